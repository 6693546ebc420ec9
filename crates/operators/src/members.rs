//! The view of a population for operators, replacement schemes and observers.

use evotsp_model::City;

/// Tours with their costs. In a population, an individual's index is its *rank*: individuals are sorted
/// by ascending cost, with ties broken in favour of the older one.
pub trait Members {
    /// Returns the number of individuals.
    fn size(&self) -> usize;

    /// Returns the cost of the individual at `rank`.
    fn cost(&self, rank: usize) -> i64;

    /// Returns the rank and cost of the last individual, which in a population is the worst.
    fn last(&self) -> (usize, i64) {
        let rank = self.size() - 1;
        (rank, self.cost(rank))
    }

    /// Returns the cities of the individual at `rank`, in visiting order.
    fn path(&self, rank: usize) -> Cities<'_>;

    /// Returns all costs by rank. After the first call a population maintains this list, so each
    /// replacement takes O(population size) time. [`Self::cost`] has no such overhead.
    fn costs(&mut self) -> &[i64];
}

/// A path with either city type. A hot loop can match on the variant once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cities<'a> {
    /// Cities as `u16`.
    Narrow(&'a [u16]),
    /// Cities as `u32`.
    Wide(&'a [u32]),
}

impl<'a> Cities<'a> {
    /// Creates a view of `path`.
    #[inline(always)]
    pub fn from_path<C: City>(path: &'a [C]) -> Self {
        match C::as_u16_slice(path) {
            Some(narrow) => Self::Narrow(narrow),
            None => Self::Wide(C::as_u32_slice(path).expect("a city is a u16 or a u32")),
        }
    }

    /// Returns the number of cities.
    #[inline]
    pub fn count(self) -> usize {
        match self {
            Self::Narrow(path) => path.len(),
            Self::Wide(path) => path.len(),
        }
    }

    /// Returns the city at `position`.
    #[inline]
    pub fn at(self, position: usize) -> usize {
        match self {
            Self::Narrow(path) => path[position].index(),
            Self::Wide(path) => path[position].index(),
        }
    }

    /// Iterates over the cities in visiting order.
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = usize> + Clone + 'a {
        (0..self.count()).map(move |position| self.at(position))
    }

    /// Iterates over the tour's edges as `(from, to)`. The edge back to the first city is last.
    #[inline]
    pub fn edges(self) -> impl Iterator<Item = (usize, usize)> + Clone + 'a {
        self.iter().zip(self.iter().cycle().skip(1))
    }
}

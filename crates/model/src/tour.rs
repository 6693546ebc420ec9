//! A permutation of the cities.

use std::ops::Deref;

use crate::City;

/// The error for a list of cities that is not a permutation. City indexes start at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TourError {
    /// The city index is out of range.
    #[error("city {0} does not exist")]
    NoSuchCity(u32),
    /// The city is listed more than once.
    #[error("city {0} is visited twice")]
    Repeated(u32),
}

/// Each of the cities `0..n` once, in visiting order. It dereferences to a slice.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tour(Vec<u32>);

impl Tour {
    /// Checks that `cities` is a permutation of `0..cities.len()`.
    pub fn new(cities: Vec<u32>) -> Result<Self, TourError> {
        let mut visited = vec![false; cities.len()];
        for &city in &cities {
            let seen = visited.get_mut(city as usize).ok_or(TourError::NoSuchCity(city))?;
            if std::mem::replace(seen, true) {
                return Err(TourError::Repeated(city));
            }
        }
        Ok(Self(cities))
    }

    /// As [`Self::new`], from either city index type.
    pub fn from_path<C: City>(path: &[C]) -> Result<Self, TourError> {
        Self::new(path.iter().map(|city| city.index() as u32).collect())
    }

    /// The tour 0, 1, .., n - 1.
    pub fn canonical(city_count: usize) -> Self {
        Self((0..city_count as u32).collect())
    }

    /// Rotates the tour to begin at `city`.
    ///
    /// # Panics
    /// If there is no such city.
    pub fn starting_at(mut self, city: usize) -> Self {
        let position = self.iter().position(|&c| c as usize == city);
        self.0.rotate_left(position.expect("the start is one of the tour's cities"));
        self
    }

    /// Iterates over the edges as `(from, to)`, the closing edge last.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let successors = self.iter().cycle().skip(1);
        self.iter().zip(successors).map(|(&from, &to)| (from as usize, to as usize))
    }

    /// The cities in order.
    pub fn into_vec(self) -> Vec<u32> {
        self.0
    }
}

impl Deref for Tour {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn new_rejects_non_permutations() {
        assert_eq!(Tour::new(vec![0, 2, 2]), Err(TourError::Repeated(2)));
        assert_eq!(Tour::new(vec![0, 3, 1]), Err(TourError::NoSuchCity(3)));
    }

    #[test]
    fn edges_include_the_closing_edge() {
        let tour = Tour::new(vec![2, 0, 1]).unwrap().starting_at(1);
        assert_eq!(tour.edges().collect::<Vec<_>>(), [(1, 2), (2, 0), (0, 1)]);
    }
}

//! The pairwise broken-pairs distances of tours: the number of edges of one that the other lacks.

use evotsp_model::City;
use evotsp_operators::Cities;

/// A count over this many cities fits in 16 bits, the width at which SIMD addition is fastest.
const BLOCK_SIZE: usize = 1 << 15;

#[derive(Clone, Debug, Default)]
pub(super) struct EdgeDistances {
    tour_count: usize,
    /// A row-major matrix with one row per tour.
    distances: Vec<u32>,
    /// For each tour, its successor array followed by its predecessor array. Only the vector of the
    /// run's city type is used.
    narrow: Vec<u16>,
    wide: Vec<u32>,
}

impl EdgeDistances {
    /// Computes the distances between `paths`. If `is_asymmetric`, edges are directed.
    pub fn fill<'a>(
        &mut self,
        paths: impl ExactSizeIterator<Item = Cities<'a>>,
        is_asymmetric: bool,
    ) {
        self.tour_count = paths.len();
        self.distances.resize(self.tour_count * self.tour_count, 0);
        self.narrow.clear();
        self.wide.clear();
        for tour in paths {
            match tour {
                Cities::Narrow(path) => append_neighbours(path, is_asymmetric, &mut self.narrow),
                Cities::Wide(path) => append_neighbours(path, is_asymmetric, &mut self.wide),
            }
        }
        if self.wide.is_empty() {
            compute_all_distances(&self.narrow, self.tour_count, &mut self.distances);
        } else {
            compute_all_distances(&self.wide, self.tour_count, &mut self.distances);
        }
    }

    /// Returns the distances from `tour` to all tours.
    #[inline]
    pub fn row(&self, tour: usize) -> &[u32] {
        &self.distances[tour * self.tour_count..][..self.tour_count]
    }
}

/// Appends the successor and predecessor arrays of `path`. If `is_asymmetric`, both hold successors.
fn append_neighbours<C: City>(path: &[C], is_asymmetric: bool, table: &mut Vec<C>) {
    let start = table.len();
    table.resize(start + 2 * path.len(), C::default());
    let (successors, predecessors) = table[start..].split_at_mut(path.len());
    let mut from = path[path.len() - 1];
    for &to in path {
        (successors[from.index()], predecessors[to.index()]) = (to, from);
        from = to;
    }
    if is_asymmetric {
        predecessors.copy_from_slice(successors);
    }
}

/// Fills `distances`. The arrays of `table` are indexed by city, so they are compared with SIMD and no
/// gathers.
fn compute_all_distances<C: City>(table: &[C], tour_count: usize, distances: &mut [u32]) {
    let city_count = table.len() / (2 * tour_count);
    let neighbours =
        |tour: usize| table[2 * city_count * tour..][..2 * city_count].split_at(city_count);
    for a in 0..tour_count {
        let (a_successors, _) = neighbours(a);
        for b in 0..a {
            let (successors, predecessors) = neighbours(b);
            let mut distance = 0;
            for start in (0..city_count).step_by(BLOCK_SIZE) {
                let block = start..city_count.min(start + BLOCK_SIZE);
                let others = successors[block.clone()].iter().zip(&predecessors[block.clone()]);
                let missing_count = a_successors[block].iter().zip(others).fold(
                    0_u16,
                    |sum, (next, (successor, predecessor))| {
                        sum.wrapping_add(u16::from((next != successor) & (next != predecessor)))
                    },
                );
                distance += u32::from(missing_count);
            }
            (distances[a * tour_count + b], distances[b * tour_count + a]) = (distance, distance);
        }
    }
}

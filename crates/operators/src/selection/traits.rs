//! The selection trait.

use evotsp_model::{Instance, Rng};

use crate::Members;

/// The maximum number of draws for the second parent in [`draw_distinct_pair`].
const MAX_ATTEMPTS: usize = 256;

/// Selects parents from a population.
pub trait Selection {
    /// Returns an index into `costs`, which is sorted in ascending order and not empty.
    fn select(&mut self, costs: &[i64], rng: &mut Rng) -> usize;

    /// Returns two distinct indices into `costs`, which has at least 2 entries. By default it calls
    /// [`Self::select`] until they differ, and falls back to the next rank after 256 attempts.
    fn select_pair(&mut self, costs: &[i64], rng: &mut Rng) -> [usize; 2] {
        draw_distinct_pair(costs.len(), || self.select(costs, rng))
    }

    /// Returns two distinct ranks of `population`; a run calls this method. Override it to inspect the
    /// tours, or to avoid the list of all [costs](Members::costs).
    fn select_among(&mut self, population: &mut dyn Members, rng: &mut Rng) -> [usize; 2] {
        self.select_pair(population.costs(), rng)
    }

    /// Returns an error message, such as "requires symmetric costs", if `instance` is unsupported. It
    /// is called before any run and should be fast.
    fn check(&self, _instance: &Instance) -> Result<(), String> {
        Ok(())
    }

    /// Precomputes per-instance data, such as neighbour lists, once at the start of a run. Long
    /// computations should poll `should_stop`; once it returns true, no offspring is created.
    fn prepare(&mut self, _instance: &Instance, _should_stop: &mut dyn FnMut() -> bool) {}
}

/// Returns two distinct ranks below `size` from `draw`. If `draw` keeps returning the first rank, as
/// under extreme selection pressure, the second is the next rank.
#[inline(always)]
pub(super) fn draw_distinct_pair(size: usize, mut draw: impl FnMut() -> usize) -> [usize; 2] {
    let first = draw();
    for _ in 0..MAX_ATTEMPTS {
        let second = draw();
        if second != first {
            return [first, second];
        }
    }
    [first, (first + 1) % size]
}

//! The local search operator of a memetic algorithm (Moscato, 1989).

use evotsp_model::{City, Rng};

/// Improves each offspring before it is evaluated.
pub trait LocalSearch<C: City> {
    /// Improves `path` in place; it must remain a permutation of its cities. Long computations should
    /// poll `should_stop` and return soon after it returns true.
    fn improve_path(
        &mut self,
        path: &mut [C],
        rng: &mut Rng,
        should_stop: &mut dyn FnMut() -> bool,
    );
}

//! The crossover trait.

use evotsp_model::{City, Instance};

use crate::{Child, Context, Individual, Members, Representation};

/// Creates an offspring from two parents in representation `R`.
pub trait Crossover<C: City, R: Representation> {
    /// Overwrites either the path or the genome of `offspring`.
    fn cross(
        &mut self,
        parents: [&Individual<C, R>; 2],
        offspring: &mut Child<C, R>,
        context: &mut Context<C>,
    );

    /// Like [`Self::cross`], with access to the population; a run calls this method. Override it to use
    /// individuals other than `parents`.
    #[inline]
    fn cross_among(
        &mut self,
        parents: [&Individual<C, R>; 2],
        _population: &dyn Members,
        offspring: &mut Child<C, R>,
        context: &mut Context<C>,
    ) {
        self.cross(parents, offspring, context);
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

//! The mutation traits.

use evotsp_model::{City, Instance, Rng};

use crate::{Child, Context, Individual, Representation};

/// Mutates an offspring in representation `R`.
pub trait Mutation<C: City, R: Representation> {
    /// Modifies the path or the genome of `offspring`. `fitter_parent` is its lower-cost parent.
    fn mutate(
        &mut self,
        offspring: &mut Child<C, R>,
        fitter_parent: &Individual<C, R>,
        context: &mut Context<C>,
    );

    /// Returns an error message, such as "requires symmetric costs", if `instance` is unsupported. It
    /// is called before any run and should be fast.
    fn check(&self, _instance: &Instance) -> Result<(), String> {
        Ok(())
    }

    /// Precomputes per-instance data, such as neighbour lists, once at the start of a run. Long
    /// computations should poll `should_stop`; once it returns true, no offspring is created.
    fn prepare(&mut self, _instance: &Instance, _should_stop: &mut dyn FnMut() -> bool) {}
}

/// A mutation of paths. It supports every representation by decoding and re-encoding the genome.
pub trait PathMutation {
    /// Mutates `path`, which has at least 3 cities.
    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng);

    /// See [`Mutation::check`].
    fn check(&self, _instance: &Instance) -> Result<(), String> {
        Ok(())
    }

    /// See [`Mutation::prepare`].
    fn prepare(&mut self, _instance: &Instance, _should_stop: &mut dyn FnMut() -> bool) {}
}

impl<C: City, R: Representation, M: PathMutation> Mutation<C, R> for M {
    fn mutate(
        &mut self,
        offspring: &mut Child<C, R>,
        _: &Individual<C, R>,
        context: &mut Context<C>,
    ) {
        self.mutate_path(offspring.edit_path(), &mut context.rng);
    }

    fn check(&self, instance: &Instance) -> Result<(), String> {
        PathMutation::check(self, instance)
    }

    fn prepare(&mut self, instance: &Instance, should_stop: &mut dyn FnMut() -> bool) {
        PathMutation::prepare(self, instance, should_stop);
    }
}

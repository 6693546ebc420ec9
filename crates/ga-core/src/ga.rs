//! The configuration of a genetic algorithm, which [`Run`](crate::Run) executes.

use evotsp_model::{City, Instance};
use evotsp_operators::selection::Tournament;
use evotsp_operators::{Crossover, Mutation, Representation, Selection};

use crate::error::GaError;
use crate::params::Params;
use crate::survival::{ReplaceWorst, Survival};

/// A genetic algorithm on genomes of representation `R`, with cities stored as `C`.
pub struct Ga<C: City, R: Representation> {
    /// Selects two distinct parents.
    pub selection: Box<dyn Selection>,
    /// Creates an offspring from the parents.
    pub crossover: Box<dyn Crossover<C, R>>,
    /// Mutates an offspring with probability `params.mutation_rate`.
    pub mutation: Option<Box<dyn Mutation<C, R>>>,
    /// The population size and the operator rates.
    pub params: Params,
    /// The replacement scheme.
    pub survival: Box<dyn Survival>,
}

impl<C: City, R: Representation> Ga<C, R> {
    /// Creates a GA with `crossover`, tournament selection, [`ReplaceWorst`], the default parameters
    /// and no mutation.
    pub fn new(crossover: Box<dyn Crossover<C, R>>) -> Self {
        Self {
            selection: Box::new(Tournament::default()),
            crossover,
            mutation: None,
            params: Params::default(),
            survival: Box::new(ReplaceWorst),
        }
    }

    /// Validates the parameters and operators for `instance`, and returns the population size.
    pub fn check(&self, instance: &Instance) -> Result<usize, GaError> {
        let population_size = self.params.resolve_population_size(instance)?;
        self.check_operators(population_size, instance)?;
        Ok(population_size)
    }

    /// Validates every operator for `instance` and a population or island of `population_size`.
    pub(crate) fn check_operators(
        &self,
        population_size: usize,
        instance: &Instance,
    ) -> Result<(), GaError> {
        self.survival.check_size(population_size)?;
        self.survival.check_size_on(population_size, instance)?;

        let unsupported = |key| move |message| GaError::UnsupportedInstance { key, message };
        self.selection.check(instance).map_err(unsupported("selection"))?;
        self.crossover.check(instance).map_err(unsupported("crossover"))?;
        if let Some(mutation) = &self.mutation {
            mutation.check(instance).map_err(unsupported("mutation"))?;
        }
        self.survival.check(instance).map_err(unsupported("replacement"))
    }

    /// Calls `prepare` on every operator.
    pub(crate) fn prepare(&mut self, instance: &Instance, should_stop: &mut dyn FnMut() -> bool) {
        self.selection.prepare(instance, should_stop);
        self.crossover.prepare(instance, should_stop);
        if let Some(mutation) = &mut self.mutation {
            mutation.prepare(instance, should_stop);
        }
        self.survival.prepare(instance, should_stop);
    }
}

//! The GA's loop, compiled for one representation.

use std::num::NonZeroUsize;

use evotsp_ga_core::{Ga, GaError, IslandOperators, Islands, Observer, Params, Run};
use evotsp_local_search::{Graph, Moves};
use evotsp_model::{City, Instance, Monitor, Outcome, Tour};
use evotsp_operators::Representation;

use super::guard::catch_operator_error;
use super::operator::Operator;
use crate::error::SolveError;
use crate::memetic::Descent;

/// The operators and parameters of a GA.
#[derive(Clone)]
pub(crate) struct GaConfig {
    pub params: Params,
    pub selection: Operator,
    pub crossover: Operator,
    pub mutation: Option<Operator>,
    pub replacement: Operator,
    pub local_search: Option<Moves>,
    pub islands: Option<Islands>,
}

type RunFn =
    fn(&GaConfig, &[Tour], u64, Monitor, Option<&mut dyn Observer>) -> Result<Outcome, GaError>;

/// Runs the GA in a crossover's representation, which is known at registration.
#[derive(Clone, Copy)]
pub(crate) struct Engine {
    pub representation: &'static str,
    /// Whether a mutation supports this representation.
    pub supports_mutation: fn(&Operator) -> bool,
    check: fn(&GaConfig, &Instance) -> Result<usize, GaError>,
    run: RunFn,
}

impl Engine {
    pub(super) fn new<R: Representation>() -> Self {
        Self {
            representation: R::NAME,
            supports_mutation: Operator::is_mutation_for::<R>,
            check: GaConfig::check::<R>,
            run: run_in_narrowest_type::<R>,
        }
    }

    /// Returns an error if `config` cannot run on `instance`.
    pub fn check(&self, config: &GaConfig, instance: &Instance) -> Result<(), SolveError> {
        match catch_operator_error(|| (self.check)(config, instance))? {
            Ok(_) => Ok(()),
            Err(error) => Err(config.with_operator_name(error, instance)),
        }
    }

    pub fn run(
        &self,
        config: &GaConfig,
        initial_tours: &[Tour],
        seed: u64,
        monitor: Monitor,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Outcome, SolveError> {
        Ok(catch_operator_error(|| (self.run)(config, initial_tours, seed, monitor, observer))??)
    }
}

impl GaConfig {
    /// Allows the islands `thread_count` threads, unless an operator is custom. That may depend on the
    /// calling thread, as in an interpreter, and its errors must unwind to the caller.
    pub fn set_thread_count(&mut self, thread_count: NonZeroUsize) {
        let are_all_built_in = self.operators().all(Operator::is_built_in);
        if are_all_built_in && let Some(islands) = &mut self.islands {
            islands.threads = thread_count;
        }
    }

    fn operators(&self) -> impl Iterator<Item = &Operator> {
        [&self.selection, &self.crossover, &self.replacement].into_iter().chain(&self.mutation)
    }

    fn check<R: Representation>(&self, instance: &Instance) -> Result<usize, GaError> {
        let ga = self.assemble::<u32, R>();
        match &self.islands {
            Some(islands) => islands.check(&ga, instance),
            None => ga.check(instance),
        }
    }

    fn assemble<C: City, R: Representation>(&self) -> Ga<C, R> {
        let mut ga = Ga::new(self.crossover.crossover());
        ga.selection = self.selection.selection();
        ga.mutation = self.mutation.as_ref().map(Operator::mutation);
        ga.survival = self.replacement.survival();
        ga.params = self.params;
        ga
    }

    /// Adds the operator's name to an `error` that identifies it only by its key.
    fn with_operator_name(&self, error: GaError, instance: &Instance) -> SolveError {
        if let GaError::UnsupportedInstance { key, message } = &error {
            for operator in self.operators() {
                if operator.id.key == *key {
                    return operator.id.reject_instance(instance, message);
                }
            }
        }
        error.into()
    }
}

fn run_in_narrowest_type<R: Representation>(
    config: &GaConfig,
    initial_tours: &[Tour],
    seed: u64,
    monitor: Monitor,
    observer: Option<&mut dyn Observer>,
) -> Result<Outcome, GaError> {
    let fits_16_bits = monitor.instance().cities() <= u16::LIMIT;
    let run = if fits_16_bits { run::<u16, R> } else { run::<u32, R> };
    run(config, initial_tours, seed, monitor, observer)
}

fn run<C: City, R: Representation>(
    config: &GaConfig,
    initial_tours: &[Tour],
    seed: u64,
    mut monitor: Monitor,
    observer: Option<&mut dyn Observer>,
) -> Result<Outcome, GaError> {
    let instance = monitor.instance();
    let graph = config.local_search.map(|_| Graph::new(instance, &mut || monitor.should_stop()));
    let build_descent = || Some(Descent::new(graph.as_ref()?, config.local_search?));
    if let Some(islands) = &config.islands {
        let build_operators = || IslandOperators {
            ga: config.assemble::<C, R>(),
            local_search: build_descent().map(|descent| Box::new(descent) as _),
        };
        return islands.run(&build_operators, initial_tours, seed, monitor, observer);
    }

    let mut descent = build_descent();
    let mut ga = config.assemble::<C, R>();
    let mut run = Run::new(&mut ga, initial_tours, seed, monitor)?;
    if let Some(descent) = &mut descent {
        run.set_local_search(descent);
    }
    if let Some(observer) = observer {
        run.observe_with(observer);
    }
    Ok(run.complete())
}

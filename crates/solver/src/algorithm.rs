//! The interface that every solver implements.

use std::num::NonZeroUsize;

use evotsp_ga_core::Observer;
use evotsp_heuristics::Pool;
use evotsp_model::{Budget, Instance, Monitor, Outcome, Tour};

use crate::error::SolveError;
use crate::pool::PoolRecipe;

/// A configured solver. [`Registry::add_solver`](crate::Registry::add_solver) makes it available by
/// name. One value serves many runs, also concurrently.
pub trait Algorithm: Send + Sync + 'static {
    /// Solves [`Monitor::instance`], and ends with [`Monitor::finish`].
    ///
    /// A search calls [`Monitor::next_evaluation`] before each evaluation, which enforces the budget,
    /// and passes each new cost to [`Monitor::offer`], which records the trace.
    fn solve(&self, monitor: Monitor, context: RunContext) -> Result<Outcome, SolveError>;

    /// The instances and stop rules that it supports. Others are rejected before a run.
    fn capabilities(&self) -> Capabilities {
        Capabilities::default()
    }

    /// Rejects an `instance` for a reason that [`Capabilities`] cannot express.
    fn check_instance(&self, _instance: &Instance) -> Result<(), SolveError> {
        Ok(())
    }

    /// The approximate CPU time of a run on `city_count` cities, if it can be predicted. The time
    /// limits of the budget are applied by the caller.
    fn estimate_seconds(&self, _city_count: usize, _budget: &Budget) -> Option<f64> {
        None
    }

    /// The heuristic tours that it starts from. Plans build them once, outside the runs' budgets, and
    /// pass them as [`RunContext::pool`].
    fn pool_recipe(&self, _instance: &Instance) -> Option<PoolRecipe> {
        None
    }
}

/// The inputs of one run, besides the instance and the budget in its [`Monitor`].
#[non_exhaustive]
pub struct RunContext<'a> {
    /// The seed of all random choices.
    pub seed: u64,
    /// The number of threads that may be used. It must not affect the result.
    pub thread_count: NonZeroUsize,
    /// The city that the setting `start` names. The caller rotates a closed tour to it.
    pub start_city: Option<usize>,
    /// A tour to improve, which satisfies the instance's constraints.
    pub initial_tour: Option<Tour>,
    /// The tours of [`Algorithm::pool_recipe`], if they were built beforehand.
    pub pool: Option<&'a Pool>,
    /// Receives the events of a population.
    pub observer: Option<&'a mut dyn Observer>,
}

/// What an [`Algorithm`] supports. The default describes a randomised search for closed tours on
/// symmetric costs that counts evaluations and runs until its budget is spent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Capabilities {
    /// Whether it handles costs that differ by direction.
    pub supports_asymmetric: bool,
    /// Whether it honours [`Instance::ends`].
    pub supports_paths: bool,
    /// Whether it honours [`Instance::fixed_edges`].
    pub supports_fixed_edges: bool,
    /// Whether it uses [`RunContext::initial_tour`].
    pub supports_initial_tour: bool,
    /// Whether it notifies [`RunContext::observer`].
    pub supports_observer: bool,
    /// Whether the stop rules `evaluations` and `target` apply.
    pub counts_evaluations: bool,
    /// Whether it calls [`Monitor::end_generation`], so that `generations` and `stall` apply.
    pub counts_generations: bool,
    /// Whether it needs a stop rule to terminate.
    pub needs_budget: bool,
    /// How the result depends on the seed.
    pub seed_use: SeedUse,
}

impl Default for Capabilities {
    fn default() -> Self {
        Self {
            supports_asymmetric: false,
            supports_paths: false,
            supports_fixed_edges: false,
            supports_initial_tour: false,
            supports_observer: false,
            counts_evaluations: true,
            counts_generations: false,
            needs_budget: true,
            seed_use: SeedUse::Always,
        }
    }
}

/// How a solver's result depends on the seed. Reports do not count identical runs as a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeedUse {
    /// The solver is randomised.
    Always,
    /// The seed only chooses the start city, if none is given.
    StartCity,
    /// The solver is deterministic.
    Never,
}

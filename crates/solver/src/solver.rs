//! A validated choice of algorithm and settings, and the pipeline that every run goes through.

use std::borrow::Cow;
use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;

use evotsp_ga_core::Observer;
use evotsp_heuristics::Pool;
use evotsp_keys::SettingError;
use evotsp_model::{Budget, Count, Instance, Monitor, Outcome, StopReason, Tour};

use crate::algorithm::{Algorithm, Capabilities, RunContext, SeedUse};
use crate::algorithms::DEFAULT_TIME_LIMIT;
use crate::endpoints::{EndpointSettings, align_initial_tour};
use crate::error::SolveError;
use crate::feasibility;
use crate::identity::Identity;
use crate::inspect::Sampler;
use crate::pool::PoolRecipe;
use crate::registry::Registry;
use crate::run::{RunOptions, RunResult};
use crate::settings::{Settings, SettingsReader, Unused};

/// The stall limit of a solver that needs a budget and is given none.
const DEFAULT_STALL: Count = Count::PerCity(50);

/// A solver with validated settings, ready to run on any instance.
#[derive(Clone)]
pub struct Solver {
    name: &'static str,
    algorithm: Arc<dyn Algorithm>,
    capabilities: Capabilities,
    endpoints: EndpointSettings,
    initial_tour: Option<Tour>,
    thread_count: NonZeroUsize,
    values: Vec<(&'static str, String)>,
    identity: Identity,
    unused: Vec<Unused>,
}

impl Solver {
    /// Looks up the names in `settings` and fills in the defaults. Settings without effect are no
    /// error here; see [`Self::unused`].
    pub fn new(settings: &Settings, registry: &Registry) -> Result<Self, SettingError> {
        let mut reader = SettingsReader::new(settings);
        let endpoints = EndpointSettings::read(&mut reader)?;
        let (name, algorithm) = registry.build_solver(&mut reader)?;
        let identity = std::mem::take(&mut reader.identity);
        let (values, unused) = reader.finish(&format!("the solver is {name}"));
        Ok(Self {
            name,
            capabilities: algorithm.capabilities(),
            algorithm,
            endpoints,
            initial_tour: None,
            thread_count: NonZeroUsize::MIN,
            values,
            identity,
            unused,
        })
    }

    /// Allows `thread_count` threads instead of one. They do not affect the result.
    pub fn with_threads(self, thread_count: NonZeroUsize) -> Self {
        Self { thread_count, ..self }
    }

    /// Starts each run from `tour`, so that the result is no longer than it.
    pub fn with_initial_tour(self, tour: Tour) -> Self {
        Self { initial_tour: Some(tour), ..self }
    }

    /// The value of the `solver` setting.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What the algorithm supports.
    pub fn capabilities(&self) -> Capabilities {
        self.capabilities
    }

    /// Every setting that applies, defaults included, as canonical text in the order of
    /// [`Settings::KEYS`]. The parameters of the solver and its operators follow.
    pub fn values(&self) -> Vec<(&'static str, String)> {
        self.values.clone()
    }

    /// The settings that were given but have no effect.
    pub fn unused(&self) -> &[Unused] {
        &self.unused
    }

    /// Text that is equal for solvers whose runs are equal. It omits defaults, so that a new setting
    /// does not change it.
    pub fn identity(&self) -> String {
        self.identity.format_text(&self.values, Settings::KEYS)
    }

    /// Whether the stop rule called `key` has no effect.
    pub fn ignores_budget_key(&self, key: &str) -> bool {
        match key {
            "evaluations" | "target" => !self.capabilities.counts_evaluations,
            "generations" | "stall" => !self.capabilities.counts_generations,
            _ => false,
        }
    }

    /// Whether the seed has an effect.
    pub fn uses_seed(&self) -> bool {
        match self.capabilities.seed_use {
            SeedUse::Always => true,
            SeedUse::StartCity => !self.endpoints.has_start(),
            SeedUse::Never => false,
        }
    }

    /// The budget for a user who gives none. It is empty unless the algorithm needs one.
    pub fn default_budget(&self) -> Budget {
        let mut budget = Budget::default();
        if self.capabilities.needs_budget {
            budget.stall = self.capabilities.counts_generations.then_some(DEFAULT_STALL);
            budget.time_limit = Some(DEFAULT_TIME_LIMIT);
        }
        budget
    }

    /// The approximate CPU time of one run, if it can be predicted.
    pub fn estimate_seconds(&self, city_count: usize, budget: &Budget) -> Option<f64> {
        let time_limits = [budget.cpu_limit, budget.time_limit].into_iter().flatten();
        let estimate = self.algorithm.estimate_seconds(city_count, budget);
        time_limits.map(|limit| limit.as_secs_f64()).chain(estimate).reduce(f64::min)
    }

    /// Returns `instance` with the ends of the path, if the settings ask for one.
    pub fn apply_endpoints<'i>(
        &self,
        instance: &'i Instance,
    ) -> Result<Cow<'i, Instance>, SolveError> {
        self.endpoints.apply_endpoints(instance)
    }

    /// Returns an error if it cannot run on `instance`.
    pub fn check(&self, instance: &Instance) -> Result<(), SolveError> {
        self.validate(&*self.apply_endpoints(instance)?).map(drop)
    }

    /// Validates an `instance` that has its endpoints, and returns the initial tour aligned to them.
    fn validate(&self, instance: &Instance) -> Result<Option<Tour>, SolveError> {
        let capabilities = self.capabilities;
        let requirements = [
            ("fixed edges", !instance.fixed_edges().is_empty(), capabilities.supports_fixed_edges),
            ("open paths", instance.ends().is_some(), capabilities.supports_paths),
            ("asymmetric costs", !instance.is_symmetric(), capabilities.supports_asymmetric),
            ("an initial tour", self.initial_tour.is_some(), capabilities.supports_initial_tour),
        ];
        for (feature, is_required, is_supported) in requirements {
            if is_required && !is_supported {
                let instance = instance.name().into();
                return Err(SolveError::Unsupported { solver: self.name, feature, instance });
            }
        }
        self.algorithm.check_instance(instance)?;
        self.initial_tour.as_ref().map(|tour| align_initial_tour(tour, instance)).transpose()
    }

    /// The heuristic pool that it starts from on `instance`, if any.
    pub fn pool_recipe(&self, instance: &Instance) -> Option<PoolRecipe> {
        self.algorithm.pool_recipe(instance)
    }

    /// Runs on `instance` within `budget`. Every front end and every plan solves through this.
    pub fn run<'i>(
        &self,
        instance: &'i Instance,
        budget: &Budget,
        options: RunOptions,
    ) -> Result<RunResult<'i>, SolveError> {
        let instance = self.apply_endpoints(instance)?;
        let (seed, pool) = (options.seed, options.pool);
        let mut sampler = options.inspect.then(|| Sampler::new(&instance));
        let observer = sampler.as_mut().map(|sampler| sampler as _);
        let outcome =
            self.solve_observed(options.start_monitor(&instance, budget), seed, pool, observer)?;
        let samples = sampler.map(Sampler::into_samples).unwrap_or_default();
        Ok(RunResult { instance, outcome, samples })
    }

    /// Runs on the monitor's instance. A closed tour begins at the `start` city, or else at the first.
    ///
    /// `pool` is what [`Self::pool_recipe`] builds. Without it, building it is part of the run.
    pub fn solve(
        &self,
        monitor: Monitor,
        seed: u64,
        pool: Option<&Pool>,
    ) -> Result<Outcome, SolveError> {
        self.solve_observed(monitor, seed, pool, None)
    }

    /// As [`Self::solve`], notifying `observer` of the GA's offspring and generations. That changes no
    /// tour.
    pub fn solve_observed(
        &self,
        monitor: Monitor,
        seed: u64,
        pool: Option<&Pool>,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Outcome, SolveError> {
        let instance = &*self.apply_endpoints(monitor.instance())?;
        let mut monitor = monitor.with_instance(instance);
        let initial_tour = self.validate(instance)?;
        feasibility::check(instance)?;
        let start_city = self.endpoints.find_start_city(instance)?;
        let mut outcome = match initial_tour {
            // Set-up work such as the first descent is not counted, but would change the tour.
            Some(tour) if monitor.budget().is_zero() && monitor.is_exhausted() => {
                monitor.finish(tour)
            }
            _ => {
                let (thread_count, observer) =
                    (self.thread_count, observer.map(|observer| observer as _));
                let context =
                    RunContext { seed, thread_count, start_city, initial_tour, pool, observer };
                self.algorithm.solve(monitor, context)?
            }
        };
        if instance.ends().is_none() {
            outcome.tour = outcome.tour.starting_at(start_city.unwrap_or(0));
        }
        tracing::debug!(instance = instance.name(), solver = ?self, seed, length = outcome.length, stop = %outcome.stop_reason, "solved");
        if outcome.length.is_finite() {
            Ok(outcome)
        } else {
            Err(build_no_tour_error(instance, &outcome))
        }
    }
}

/// The error for an `outcome` whose tour uses a forbidden edge.
fn build_no_tour_error(instance: &Instance, outcome: &Outcome) -> SolveError {
    let edges = instance.iter_edges(&outcome.tour);
    let forbidden: Vec<_> = edges.filter(|&(from, to)| instance.is_forbidden(from, to)).collect();
    let get_label = |city: usize| {
        instance.names().map_or(instance.id(city).to_string(), |names| names[city].clone())
    };
    SolveError::NoTour {
        instance: instance.name().into(),
        proven: outcome.stop_reason == StopReason::Optimal,
        count: forbidden.len(),
        from: get_label(forbidden[0].0),
        to: get_label(forbidden[0].1),
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.values.iter().map(|(key, value)| (key, value))).finish()
    }
}

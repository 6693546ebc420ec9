//! The parameters of a search.

use std::collections::BTreeMap;
use std::fmt;
use std::num::NonZeroUsize;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use evotsp_model::{Budget, Tour};
use evotsp_solver::{BUDGET_KEYS, Key, Registry, Settings, Solver, budget_values, set_budget};
use evotsp_text::Mention;

use crate::city_selector::CitySelector;
use crate::cores::count_available_cores;
use crate::error::Error;
use crate::problem::Problem;

const DEFAULT_SEED: u64 = 1;

static BUILT_IN_REGISTRY: LazyLock<Registry> = LazyLock::new(Registry::default);

/// The solver, settings, endpoints and budget of a search. One request can be used for many problems.
///
/// The default is the solver `auto`, a closed tour and all cores. That search stops by itself, within a
/// minute. With several stop rules, the first one that is met applies.
#[derive(Clone, Default)]
pub struct Request {
    /// The settings and stop rules, by their keys.
    values: BTreeMap<String, String>,
    /// `start` and `end`, which can only be resolved against a problem.
    endpoints: BTreeMap<&'static str, CitySelector>,
    seed: Option<u64>,
    threads: Option<NonZeroUsize>,
    initial_tour: Option<Tour>,
    pub(crate) inspect: bool,
    registry: Option<Arc<Registry>>,
}

impl Request {
    /// Creates a request with default values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a setting or stop rule by its plan key, as in `set("population", "3n")` or
    /// `set("mutation_rate", 0.2)`. An invalid key or value is reported when the request is used.
    pub fn set(mut self, key: &str, value: impl ToString) -> Self {
        match key {
            "start" => self.start(value.to_string()),
            "end" => self.end(value.to_string()),
            _ => {
                self.values.insert(key.into(), value.to_string());
                self
            }
        }
    }

    /// Selects `auto`, `eax`, `local-search`, `ga`, or a construction heuristic such as `greedy`.
    pub fn solver(self, name: &str) -> Self {
        self.set("solver", name)
    }

    /// Requests an open path instead of a closed tour.
    pub fn open(self) -> Self {
        self.set("open", true)
    }

    /// Sets the first city of the tour.
    pub fn start(mut self, city: impl Into<CitySelector>) -> Self {
        self.endpoints.insert("start", city.into());
        self
    }

    /// Requests a path that ends at `city`.
    pub fn end(mut self, city: impl Into<CitySelector>) -> Self {
        self.endpoints.insert("end", city.into());
        self
    }

    /// Stops after `time` of wall-clock time.
    pub fn time_limit(self, time: Duration) -> Self {
        self.set("time_limit", time.as_secs_f64())
    }

    /// Stops after `time` of CPU time, summed over all threads.
    pub fn cpu_limit(self, time: Duration) -> Self {
        self.set("cpu_limit", time.as_secs_f64())
    }

    /// Stops after `count` offspring and kicks.
    pub fn evaluations(self, count: u64) -> Self {
        self.set("evaluations", count)
    }

    /// Stops after `count` generations.
    pub fn generations(self, count: u64) -> Self {
        self.set("generations", count)
    }

    /// Stops after `generations` generations without improvement.
    pub fn stall(self, generations: u64) -> Self {
        self.set("stall", generations)
    }

    /// Stops at a tour of at most `length`.
    pub fn target(self, length: f64) -> Self {
        self.set("target", length)
    }

    /// Sets the seed, which defaults to 1. With a counted budget it determines the tour, on any number
    /// of threads.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Limits the number of threads. The default is [`count_available_cores`].
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Starts the search from `tour`. The answer is never longer than it.
    pub fn initial_tour(self, tour: Tour) -> Self {
        Self { initial_tour: Some(tour), ..self }
    }

    /// Samples the population of `ga` during the search, for
    /// [`Answer::samples`](crate::Answer::samples). It does not affect the tour.
    pub fn inspect(self) -> Self {
        Self { inspect: true, ..self }
    }

    /// Looks up operators in `registry`, which may contain custom operators.
    pub fn registry(self, registry: Registry) -> Self {
        Self { registry: Some(Arc::new(registry)), ..self }
    }

    /// Validates everything that does not depend on the problem, so that errors are reported before a
    /// large file is read. A setting without effect is an error.
    pub fn check(&self) -> Result<(), Error> {
        self.resolve(None).map(drop)
    }

    /// Returns text that is equal only for requests that give the same answers. The thread count does
    /// not affect them.
    pub(crate) fn compute_identity(&self) -> Result<String, Error> {
        let (solver, budget) = self.resolve(None)?;
        let settings = (solver.identity(), solver.values(), budget_values(&budget));
        Ok(format!("{:?}", (settings, self.seed_or_default(), &self.endpoints, &self.initial_tour)))
    }

    pub(crate) fn seed_or_default(&self) -> u64 {
        self.seed.unwrap_or(DEFAULT_SEED)
    }

    pub(crate) fn threads_or_default(&self) -> NonZeroUsize {
        self.threads.unwrap_or_else(count_available_cores)
    }

    /// Returns the key of the setting or stop rule called `name`.
    pub(crate) fn find_key(&self, name: &str) -> Result<&Key, Error> {
        Ok(Key::find(self.registry_or_default().keys().chain(BUDGET_KEYS), name)?)
    }

    fn registry_or_default(&self) -> &Registry {
        self.registry.as_deref().unwrap_or(&BUILT_IN_REGISTRY)
    }

    /// Returns the solver and its budget, with defaults applied.
    pub(crate) fn resolve(&self, problem: Option<&Problem>) -> Result<(Solver, Budget), Error> {
        let mut settings = Settings::default();
        for (key, value) in self.values.iter().filter(|(key, _)| !is_stop_rule(key)) {
            settings.set_key(self.find_key(key)?, value)?;
        }
        for (key, city) in &self.endpoints {
            settings.set(key, &city.to_label(key, problem)?)?;
        }
        let mut solver = Solver::new(&settings, self.registry_or_default())?;
        if let Some(tour) = &self.initial_tour {
            solver = solver.with_initial_tour(tour.clone());
        }
        let mut budget = self.apply_stop_rules(Budget::default())?;
        // A target alone may be unreachable.
        if !budget.is_bounded() {
            budget = self.apply_stop_rules(solver.default_budget())?;
        }
        self.reject_unused_keys(&solver)?;
        Ok((solver, budget))
    }

    fn apply_stop_rules(&self, mut budget: Budget) -> Result<Budget, Error> {
        for (key, value) in self.values.iter().filter(|(key, _)| is_stop_rule(key)) {
            if key == "target"
                && let Some(target) = describe_relative_target(value)
            {
                let message = format!("{target} works only in plans and reports; give a length");
                return Err(Error::Request(format!("{}: {message}", Mention::new(key))));
            }
            set_budget(&mut budget, key, value)?;
        }
        Ok(budget)
    }

    fn reject_unused_keys(&self, solver: &Solver) -> Result<(), Error> {
        let name = solver.name();
        let mut messages = Vec::new();
        let mut report_unused = |key: &str, reason: &str| {
            messages.push(format!("{} has no effect, as {reason}", Mention::new(key)));
        };
        for unused in solver.unused() {
            report_unused(unused.key, &unused.reason);
        }
        for key in BUDGET_KEYS.iter().map(|key| key.name) {
            if self.values.contains_key(key) && solver.ignores_budget_key(key) {
                report_unused(key, &format!("the solver {name} does not use this stop rule"));
            }
        }
        if self.seed.is_some() && !solver.uses_seed() {
            report_unused(
                "seed",
                &format!("the solver {name} is deterministic with these settings"),
            );
        }
        if self.inspect && !solver.capabilities().supports_observer {
            report_unused("inspect", &format!("the solver {name} has no population to sample"));
        }
        if messages.is_empty() { Ok(()) } else { Err(Error::Request(messages.join("; "))) }
    }
}

impl fmt::Debug for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Request")
            .field("values", &self.values)
            .field("ends", &self.endpoints)
            .field("seed", &self.seed)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

fn is_stop_rule(name: &str) -> bool {
    BUDGET_KEYS.iter().any(|key| key.name == name)
}

/// Returns a description of `value` if it is a target relative to the optimum.
fn describe_relative_target(value: &str) -> Option<&'static str> {
    match value.trim() {
        gap if gap.ends_with('%') => Some("a gap in percent"),
        word if word.eq_ignore_ascii_case("optimum") => Some("the word `optimum`"),
        _ => None,
    }
}

//! The options and the result of [`Solver::run`](crate::Solver::run).

use std::borrow::Cow;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use evotsp_heuristics::Pool;
use evotsp_model::{Budget, Instance, Monitor, Outcome, Progress};

use crate::inspect::Sample;

/// How one run is seeded, observed and stopped.
#[derive(Default)]
pub struct RunOptions<'a> {
    /// The seed of all random choices.
    pub seed: u64,
    /// What [`Solver::pool_recipe`](crate::Solver::pool_recipe) builds. Without it, building it is
    /// part of the run.
    pub pool: Option<&'a Pool>,
    /// Whether to sample the population.
    pub inspect: bool,
    /// The instant from which the time limit is measured, if it precedes the run.
    pub start_time: Option<Instant>,
    /// How long before the time limit the search must end.
    pub time_reserve: Duration,
    /// Stops the run soon after it is set.
    pub interrupt: Option<&'a AtomicBool>,
    /// Is called whenever the clocks are read.
    pub on_progress: Option<&'a mut dyn FnMut(&Progress)>,
}

impl<'a> RunOptions<'a> {
    pub(crate) fn start_monitor<'m>(self, instance: &'m Instance, budget: &Budget) -> Monitor<'m>
    where
        'a: 'm,
    {
        let mut monitor = Monitor::new(instance, budget);
        if let Some(start_time) = self.start_time {
            monitor = monitor.with_start_time(start_time);
        }
        if let Some(limit) = budget.time_limit {
            monitor = monitor.with_time_limit(limit.saturating_sub(self.time_reserve));
        }
        if let Some(flag) = self.interrupt {
            monitor = monitor.with_interrupt(flag);
        }
        if let Some(on_progress) = self.on_progress {
            monitor = monitor.with_observer(on_progress);
        }
        monitor
    }
}

/// The result of one run.
pub struct RunResult<'i> {
    /// The instance that was solved, which is owned if the settings gave it ends.
    pub instance: Cow<'i, Instance>,
    /// The tour and the run's statistics.
    pub outcome: Outcome,
    /// The samples of the population, if the run was inspected.
    pub samples: Vec<Sample>,
}

//! Records an island's progress on a worker thread, for replay into the run's monitor.

use std::time::Duration;

use cpu_time::ThreadTime;
use evotsp_model::{City, Deadline, StopReason};

use crate::evaluation_counter::{EvaluationCounter, RunLog};

/// The clocks are polled once per this many cities, summed over offspring.
const CITIES_PER_POLL: usize = 200_000;

/// The log of one round of an island. It is passed between threads, and its buffers are reused.
#[derive(Default)]
pub(super) struct IslandLog<C> {
    /// For each generation, the cumulative offspring count at its end, and whether it was completed.
    generations: Vec<(u64, bool)>,
    /// For each new best tour, the cumulative offspring count and its cost.
    improvements: Vec<(u64, i64)>,
    /// The concatenated paths of `improvements`.
    paths: Vec<C>,
    /// The replay cursors.
    replayed_offspring_count: u64,
    replayed_improvement_count: usize,
    /// The immigrants when the log is sent to the worker, and the emigrants when it is returned.
    pub migrants: Vec<C>,
}

impl<C: City> IslandLog<C> {
    /// Returns the cost of the last improvement, or `i64::MAX` if there is none.
    pub fn best_cost(&self) -> i64 {
        self.improvements.last().map_or(i64::MAX, |&(_, cost)| cost)
    }

    pub fn is_complete(&self, generation: usize) -> bool {
        self.generations[generation].1
    }

    /// Resets the cursors, and replays into `run_log` any improvement that precedes the first
    /// offspring. Only an initial population has one.
    pub fn replay_initial_best(&mut self, run_log: &mut RunLog<C>) {
        (self.replayed_offspring_count, self.replayed_improvement_count) = (0, 0);
        if let Some(&(0, cost)) = self.improvements.first() {
            run_log.record_initial_best(cost, self.path(0));
            self.replayed_improvement_count = 1;
        }
    }

    /// Replays `generation` into `run_log`. Returns false if the run stops before its last offspring.
    pub fn replay_generation(&mut self, generation: usize, run_log: &mut RunLog<C>) -> bool {
        let (end, _) = self.generations[generation];
        while let Some(&(offspring_count, cost)) =
            self.improvements.get(self.replayed_improvement_count)
            && offspring_count <= end
        {
            if !self.replay_offspring(offspring_count, run_log) {
                return false;
            }
            run_log.record_tour(cost, self.path(self.replayed_improvement_count));
            self.replayed_improvement_count += 1;
        }
        self.replay_offspring(end, run_log)
    }

    /// Counts the evaluations up to `end_count` in `run_log`. Returns false if the run stops earlier.
    fn replay_offspring(&mut self, end_count: u64, run_log: &mut RunLog<C>) -> bool {
        let count = end_count - std::mem::replace(&mut self.replayed_offspring_count, end_count);
        let has_met_target = run_log.monitor.stop_reason() == Some(StopReason::Target);
        count == 0 || (!has_met_target && run_log.monitor.count_evaluations(count))
    }

    fn path(&self, improvement: usize) -> &[C] {
        let city_count = self.paths.len() / self.improvements.len();
        &self.paths[improvement * city_count..][..city_count]
    }
}

/// Checks the time limits and the interrupt flag on one worker thread.
pub(super) struct StopCheck<'a> {
    deadline: Deadline<'a>,
    start_time: ThreadTime,
    poll_interval: u64,
    pub stop_reason: Option<StopReason>,
}

impl<'a> StopCheck<'a> {
    pub fn new(deadline: Deadline<'a>, city_count: usize) -> Self {
        let poll_interval = CITIES_PER_POLL.div_ceil(city_count) as u64;
        Self { deadline, start_time: ThreadTime::now(), poll_interval, stop_reason: None }
    }

    pub fn cpu_time(&self) -> Duration {
        self.start_time.elapsed()
    }

    pub fn should_stop(&mut self) -> bool {
        self.stop_reason = self.stop_reason.or_else(|| self.deadline.poll(|| self.cpu_time()));
        self.stop_reason.is_some()
    }
}

/// An [`EvaluationCounter`] that writes to an [`IslandLog`].
pub(super) struct IslandRecorder<'k, 'a, C> {
    island_log: &'k mut IslandLog<C>,
    stop_check: &'k mut StopCheck<'a>,
    /// Only tours with a lower cost are logged.
    best_cost: i64,
    offspring_count: u64,
    next_poll: u64,
    /// The remaining evaluation budget of the run.
    max_offspring_count: u64,
}

impl<'k, 'a, C: City> IslandRecorder<'k, 'a, C> {
    pub fn new(
        island_log: &'k mut IslandLog<C>,
        stop_check: &'k mut StopCheck<'a>,
        best_cost: i64,
        max_offspring_count: u64,
    ) -> Self {
        island_log.generations.clear();
        island_log.improvements.clear();
        island_log.paths.clear();
        Self {
            island_log,
            stop_check,
            best_cost,
            offspring_count: 0,
            next_poll: 0,
            max_offspring_count,
        }
    }

    /// Records the end of a generation. `is_complete` is false if it was stopped early.
    pub fn record_generation(&mut self, is_complete: bool) {
        self.island_log.generations.push((self.offspring_count, is_complete));
    }
}

impl<C: City> EvaluationCounter<C> for IslandRecorder<'_, '_, C> {
    fn try_count_offspring(&mut self) -> bool {
        if self.offspring_count == self.next_poll {
            self.next_poll += self.stop_check.poll_interval;
            self.stop_check.should_stop();
        }
        let may_continue = self.stop_check.stop_reason.is_none()
            && self.offspring_count < self.max_offspring_count;
        self.offspring_count += u64::from(may_continue);
        may_continue
    }

    fn record_tour(&mut self, cost: i64, path: &[C]) {
        if cost < self.best_cost {
            self.best_cost = cost;
            self.island_log.improvements.push((self.offspring_count, cost));
            self.island_log.paths.extend(path);
        }
    }

    fn should_stop(&mut self) -> bool {
        self.stop_check.should_stop()
    }
}

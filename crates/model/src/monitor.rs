//! Enforces the stop rules of a run. All solvers share this code.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

use crate::poll_interval::PollInterval;
use crate::trace::Trace;
use crate::{Budget, Count, Deadline, Instance, Outcome, Progress, StopReason, Tour};

/// The time reserved for assembling and returning the tour.
const TEARDOWN_TIME_PER_CITY: Duration = Duration::from_nanos(200);

/// Enforces the [`Budget`] of one run, and records its trace.
///
/// It reads the CPU clock of the thread that created it, so create it on the run's thread.
pub struct Monitor<'a> {
    instance: &'a Instance,
    interrupt: Option<&'a AtomicBool>,
    observer: Option<&'a mut dyn FnMut(&Progress)>,
    state: RunState,
}

/// The result of [`Monitor::run_phase`].
pub struct Phase {
    /// The shorter of the incumbent and the search's result.
    pub tour: Option<Tour>,
    /// Whether the search was stopped at the threshold, with budget left.
    pub is_paused: bool,
}

/// The part of a monitor that carries over from one phase to the next.
#[derive(Clone)]
struct RunState {
    budget: Budget,
    start_time: Instant,
    cpu_start_time: ThreadTime,
    /// The CPU time that other threads have spent on the run.
    worker_cpu_time: Duration,
    pause_threshold: i64,
    evaluations: u64,
    generations: u64,
    /// The one-based generation of the last improvement, or 0 for the initial tours.
    last_improved_generation: u64,
    best_cost: i64,
    next_poll: u64,
    poll_interval: PollInterval,
    trace: Trace,
    stop_reason: Option<StopReason>,
}

impl<'a> Monitor<'a> {
    /// Starts the clocks.
    pub fn new(instance: &'a Instance, budget: &Budget) -> Self {
        let state = RunState {
            budget: budget.clone(),
            start_time: Instant::now(),
            cpu_start_time: ThreadTime::now(),
            worker_cpu_time: Duration::ZERO,
            pause_threshold: 0,
            evaluations: 0,
            generations: 0,
            last_improved_generation: 0,
            best_cost: i64::MAX,
            next_poll: 0,
            poll_interval: PollInterval::new(),
            trace: Trace::default(),
            stop_reason: None,
        };
        Self { instance, interrupt: None, observer: None, state }
    }

    /// Measures wall-clock time from `start_time`, for example to include reading the input.
    pub fn with_start_time(mut self, start_time: Instant) -> Self {
        self.state.start_time = start_time;
        self
    }

    /// Stops the run soon after `flag` is set.
    pub fn with_interrupt(self, flag: &'a AtomicBool) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Calls `observer` whenever the clocks are read, which may be thousands of times a second.
    pub fn with_observer(self, observer: &'a mut dyn FnMut(&Progress)) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// Replaces the budget's wall-clock limit with `time`.
    pub fn with_time_limit(mut self, time: Duration) -> Self {
        self.state.budget.time_limit = Some(time);
        self
    }

    /// Moves the clocks and rules to another `instance`. No tour may have been offered yet.
    pub fn with_instance<'b>(self, instance: &'b Instance) -> Monitor<'b>
    where
        'a: 'b,
    {
        let observer = self.observer.map(|observer| observer as _);
        Monitor { instance, interrupt: self.interrupt, observer, state: self.state }
    }

    /// Continues the run with `search` on `rescaled`, which [`Instance::rescale`] made of this
    /// monitor's instance. `search` gets the `incumbent` tour, and is paused at a tour whose cost is
    /// closer to 0 than `pause_threshold`.
    pub fn run_phase(
        &mut self,
        rescaled: &Instance,
        incumbent: Option<Tour>,
        pause_threshold: i64,
        search: &mut dyn FnMut(Option<&Tour>, &mut Monitor) -> Option<Tour>,
    ) -> Phase {
        let is_traced = self.state.best_cost != i64::MAX;
        let best_cost =
            incumbent.as_ref().filter(|_| is_traced).map_or(i64::MAX, |tour| rescaled.cost(tour));
        let mut monitor = Monitor {
            instance: rescaled,
            interrupt: self.interrupt,
            observer: self.observer.as_mut().map(|observer| &mut **observer as _),
            state: RunState { best_cost, pause_threshold, ..self.state.clone() },
        };
        let result = search(incumbent.as_ref(), &mut monitor);
        let tour = match (result, incumbent) {
            (Some(result), Some(incumbent)) if rescaled.is_shorter(&incumbent, &result) => {
                Some(incumbent)
            }
            (result, incumbent) => result.or(incumbent),
        };
        if let Some(tour) = &tour {
            monitor.offer(rescaled.cost(tour));
        }
        self.state = RunState { pause_threshold: 0, ..monitor.state };
        let is_paused =
            self.state.stop_reason.take_if(|reason| *reason == StopReason::Completed).is_some();
        if let Some(tour) = &tour {
            self.state.best_cost = self.instance.cost(tour);
            self.state.trace.correct_lengths(self.instance.length(tour));
        }
        Phase { tour, is_paused }
    }

    /// The stop rules of the run.
    pub fn budget(&self) -> &Budget {
        &self.state.budget
    }

    /// The instance being solved.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// Counts one evaluation and returns `true`, unless the run must stop.
    #[inline(always)]
    pub fn next_evaluation(&mut self) -> bool {
        if self.state.evaluations >= self.state.next_poll && self.poll_stop_rules() {
            return false;
        }
        self.state.evaluations += 1;
        true
    }

    /// Counts a batch of `count` evaluations. If it exceeds the budget, this halts the run and returns
    /// `false`, and the caller must discard the batch's result.
    pub fn count_evaluations(&mut self, count: u64) -> bool {
        let limit = self.resolve_limit(self.state.budget.evaluations);
        let is_within_budget = count <= limit - self.state.evaluations;
        self.state.evaluations = limit.min(self.state.evaluations + count);
        if !is_within_budget {
            self.halt(StopReason::Evaluations);
        }
        is_within_budget
    }

    /// Whether any count limit or time limit is reached. It reads the clocks.
    pub fn is_exhausted(&mut self) -> bool {
        self.poll_stop_rules()
    }

    /// Whether the run has been halted. It reads no clock.
    pub fn is_halted(&self) -> bool {
        self.state.stop_reason.is_some()
    }

    /// The reason for which the run was halted, if any. It reads no clock.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.state.stop_reason
    }

    /// The number of evaluations so far.
    pub fn evaluations(&self) -> u64 {
        self.state.evaluations
    }

    /// Adds CPU time that another thread spent on the run.
    pub fn add_cpu_time(&mut self, cpu_time: Duration) {
        self.state.worker_cpu_time += cpu_time;
    }

    /// Returns the time limits for one of `thread_count` concurrent workers, which share the remaining
    /// CPU time equally.
    pub fn create_deadline(&self, thread_count: usize) -> Deadline<'a> {
        let split_remaining =
            |limit: Duration| limit.saturating_sub(self.cpu_time()) / thread_count as u32;
        Deadline {
            interrupt: self.interrupt,
            wall_deadline: self
                .search_time()
                .and_then(|limit| self.state.start_time.checked_add(limit)),
            cpu_limit: self.state.budget.cpu_limit.map(split_remaining),
        }
    }

    /// Records a tour's `cost`, and returns whether it is the lowest so far.
    #[inline(always)]
    pub fn offer(&mut self, cost: i64) -> bool {
        let is_improvement = cost < self.state.best_cost;
        if is_improvement {
            self.record_improvement(cost);
        }
        is_improvement
    }

    /// Counts a completed generation.
    pub fn end_generation(&mut self) {
        self.state.generations += 1;
        if self.check_generation_limits().is_some() {
            self.state.next_poll = 0;
        }
    }

    /// Whether set-up work must be aborted. It reads the clocks, but ignores the count limits.
    pub fn should_stop(&mut self) -> bool {
        let progress = self.progress();
        if let Some(observer) = &mut self.observer {
            observer(&progress);
        }
        let is_exceeded = |limit: Option<Duration>, seconds: f64| {
            limit.is_some_and(|l| seconds >= l.as_secs_f64())
        };
        if self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            self.halt(StopReason::Interrupted);
        } else if is_exceeded(self.state.budget.cpu_limit, progress.cpu_seconds) {
            self.halt(StopReason::CpuLimit);
        } else if is_exceeded(self.search_time(), self.state.start_time.elapsed().as_secs_f64()) {
            self.halt(StopReason::TimeLimit);
        }
        self.state.stop_reason.is_some()
    }

    /// Ends the run with `tour` as its result.
    pub fn finish(mut self, tour: Tour) -> Outcome {
        self.offer(self.instance.cost(&tour));
        let length = self.instance.length(&tour);
        if self.instance.is_real_matrix() {
            self.state.trace.correct_lengths(length);
        }
        Outcome {
            length,
            tour,
            evaluations: self.state.evaluations,
            generations: self.state.generations,
            cpu_seconds: self.cpu_time().as_secs_f64(),
            wall_seconds: self.state.start_time.elapsed().as_secs_f64(),
            stop_reason: self.state.stop_reason.unwrap_or(StopReason::Completed),
            trace: self.state.trace.points,
        }
    }

    /// Stops the run with `reason`, unless it already has a stop reason.
    pub fn halt(&mut self, reason: StopReason) {
        self.state.stop_reason.get_or_insert(reason);
        self.state.next_poll = 0;
    }

    /// The wall-clock limit minus the time reserved for returning the tour.
    fn search_time(&self) -> Option<Duration> {
        let reserve = TEARDOWN_TIME_PER_CITY * self.instance.cities() as u32;
        self.state.budget.time_limit.map(|limit| limit.saturating_sub(reserve))
    }

    fn cpu_time(&self) -> Duration {
        self.state.cpu_start_time.elapsed() + self.state.worker_cpu_time
    }

    fn resolve_limit(&self, count: Option<Count>) -> u64 {
        count.map_or(u64::MAX, |count| count.for_cities(self.instance.cities()))
    }

    fn check_generation_limits(&self) -> Option<StopReason> {
        let stall_count =
            self.state.generations.saturating_sub(self.state.last_improved_generation);
        if self.state.generations >= self.resolve_limit(self.state.budget.generations) {
            Some(StopReason::Generations)
        } else {
            (stall_count >= self.resolve_limit(self.state.budget.stall))
                .then_some(StopReason::Stall)
        }
    }

    #[cold]
    fn poll_stop_rules(&mut self) -> bool {
        let limit = self.resolve_limit(self.state.budget.evaluations);
        self.state.poll_interval.update(self.state.evaluations, self.instance.cities());
        self.state.next_poll = limit.min(self.state.evaluations + self.state.poll_interval.length);
        if self.state.evaluations >= limit {
            self.halt(StopReason::Evaluations);
        } else if let Some(reason) = self.check_generation_limits() {
            self.halt(reason);
        }
        if self.state.stop_reason.is_some() {
            self.state.next_poll = 0;
        }
        self.should_stop()
    }

    #[cold]
    fn record_improvement(&mut self, cost: i64) {
        self.state.best_cost = cost;
        self.state.last_improved_generation =
            self.state.generations + u64::from(self.state.evaluations > 0);
        if !self.instance.is_feasible_cost(cost) {
            return;
        }
        self.state.trace.record(self.progress());
        let is_reached = |target| {
            self.instance.is_linear_cost(cost) && self.instance.min_length_of(cost) <= target
        };
        if self.state.budget.target.is_some_and(is_reached) {
            self.halt(StopReason::Target);
        } else if cost.abs() < self.state.pause_threshold {
            self.halt(StopReason::Completed);
        }
    }

    /// The counts, the CPU time and the best length so far. It reads the clocks.
    pub fn progress(&self) -> Progress {
        let cpu_time = self.cpu_time();
        let count_fraction =
            |used: u64, count: Option<Count>| used as f64 / self.resolve_limit(count) as f64;
        let time_fraction = |used: Duration, limit: Option<Duration>| {
            limit.map_or(0.0, |l| used.div_duration_f64(l))
        };
        let fraction = count_fraction(self.state.evaluations, self.state.budget.evaluations)
            .max(count_fraction(self.state.generations, self.state.budget.generations))
            .max(count_fraction(
                self.state.generations.saturating_sub(self.state.last_improved_generation),
                self.state.budget.stall,
            ))
            .max(time_fraction(cpu_time, self.state.budget.cpu_limit))
            .max(time_fraction(self.state.start_time.elapsed(), self.state.budget.time_limit));
        let has_tour = self.state.best_cost != i64::MAX
            && self.instance.is_feasible_cost(self.state.best_cost);
        Progress {
            evaluations: self.state.evaluations,
            cpu_seconds: cpu_time.as_secs_f64(),
            length: if has_tour {
                self.instance.length_of(self.state.best_cost)
            } else {
                f64::INFINITY
            },
            fraction: fraction.min(1.0),
        }
    }
}

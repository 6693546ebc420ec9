//! The result of a run that is stopped before it has a good tour.

use std::time::Duration;

use evotsp_heuristics::quick_tour;
use evotsp_model::{Monitor, Rng, StopReason, Tour};

/// With less time per city, the limit may expire during set-up. Building the fallback only then would
/// exceed the limit by more than a few per cent.
const SETUP_TIME_PER_CITY: Duration = Duration::from_micros(10);

/// A nearest-neighbour tour, built eagerly under a tight time limit and otherwise on demand. It affects
/// only runs that are aborted.
pub(crate) struct Fallback {
    pub start_city: usize,
    prebuilt_tour: Option<Tour>,
}

impl Fallback {
    /// The tour begins at `start`, or else at a city drawn from `seed`, as with the solver `nn`.
    pub(crate) fn new(monitor: &Monitor, start: Option<usize>, seed: u64) -> Self {
        let (instance, budget) = (monitor.instance(), monitor.budget());
        let start = start.unwrap_or_else(|| Rng::new(seed).below(instance.cities()));
        let setup_time = SETUP_TIME_PER_CITY * instance.cities() as u32;
        let mut limits = [budget.time_limit, budget.cpu_limit].into_iter().flatten();
        let is_time_tight = limits.any(|limit| limit < setup_time);
        Self {
            start_city: start,
            prebuilt_tour: is_time_tight.then(|| quick_tour(instance, start)),
        }
    }

    /// Returns the run's `result`, or the fallback if there is no result or an aborted run's is longer.
    pub(crate) fn select_tour(self, result: Option<Tour>, monitor: &Monitor) -> Tour {
        let instance = monitor.instance();
        let build = || self.prebuilt_tour.unwrap_or_else(|| quick_tour(instance, self.start_city));
        let Some(result) = result else { return build() };
        if !is_aborted_early(monitor) {
            return result;
        }
        let fallback = build();
        if instance.is_shorter(&fallback, &result) { fallback } else { result }
    }
}

/// Whether a time limit or an interrupt stopped the search before its tour is known to be good.
fn is_aborted_early(monitor: &Monitor) -> bool {
    let is_aborted = matches!(
        monitor.stop_reason(),
        Some(StopReason::TimeLimit | StopReason::CpuLimit | StopReason::Interrupted)
    );
    // The first evaluation follows the descent to a local optimum. On points that is shorter than a
    // nearest-neighbour tour, but a matrix may have arbitrary costs.
    let is_matrix = monitor.instance().geometry().is_none();
    is_aborted && (monitor.evaluations() == 0 || is_matrix)
}

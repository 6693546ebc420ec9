//! The units in which a run's progress is measured.

use evotsp_experiments::TracePoint;

use super::design::Design;
use crate::collections::deduplicate;

const STEP_COUNT: usize = 60;
/// The maximum ratio of a curve's end time to its start time.
pub(super) const MAX_TIME_RATIO: f64 = 1e4;

/// A unit of running time: evaluations or CPU seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TimeUnit {
    Evaluations,
    Seconds,
}

impl TimeUnit {
    pub const ALL: [Self; 2] = [Self::Evaluations, Self::Seconds];

    pub(super) fn get_time(self, point: TracePoint) -> f64 {
        match self {
            Self::Evaluations => (point.0 as f64).max(1.0),
            Self::Seconds => point.1.max(1e-6),
        }
    }

    /// Returns whether this unit is comparable across the plan's runs that are not imported. Evaluations
    /// are not comparable across solvers.
    pub fn is_comparable(self, design: &Design) -> bool {
        let native = design.configurations.iter().filter(|each| !each.is_imported());
        let solvers = deduplicate(native.map(|each| each.record.settings.get("solver")));
        self == Self::Seconds || solvers.len() == 1
    }

    /// Returns the maximum time of `points`, or 0 if there are none.
    pub(super) fn find_latest(self, points: impl Iterator<Item = TracePoint>) -> f64 {
        points.map(|point| self.get_time(point)).fold(0.0, f64::max)
    }
}

/// Returns times from `first` to `last`, evenly spaced on a logarithmic scale.
pub(super) fn generate_log_spaced(first: f64, last: f64) -> Vec<f64> {
    let get_time = |step: usize| first * (last / first).powf(step as f64 / STEP_COUNT as f64);
    (0..STEP_COUNT).map(get_time).chain([last]).collect()
}

//! Run-time distributions over gap targets, and the area under them.
//!
//! As with the time to target, a run reaches no further target after it ends, and a failed run reaches
//! none.

use evotsp_stats::mean;

use super::design::{Configuration, Design, FinishedRun};
use super::time_unit::{MAX_TIME_RATIO, TimeUnit, generate_log_spaced};
use crate::data::{Data, Instance, round_gap};

/// The target gaps in per cent, in descending order. They are the same in every report, so that scores
/// are comparable, and a thinned trace keeps the first hitting time of each.
pub(crate) const GAP_TARGETS: [f64; 13] =
    [500., 200., 100., 50., 20., 10., 5., 2., 1., 0.5, 0.2, 0.1, 0.];

/// The first hitting times of one configuration's runs on one instance.
struct HittingTimes {
    times: Vec<f64>,
    /// The number of runs times the number of targets.
    max_count: usize,
}

impl HittingTimes {
    fn new(data: &Data, configuration: &Configuration, instance: usize, unit: TimeUnit) -> Self {
        let runs = configuration.get_runs(instance);
        let failed_count = configuration.failed.iter().filter(|&&other| other == instance).count();
        let times =
            runs.iter().flat_map(|run| find_hitting_times(run, &data.instances[instance], unit));
        Self { times: times.collect(), max_count: (runs.len() + failed_count) * GAP_TARGETS.len() }
    }

    /// Returns the sum of `get_weight(time)` over the hitting times, in per cent of `max_count`.
    fn compute_percent(&self, get_weight: impl Fn(f64) -> f64) -> f64 {
        100.0 * self.times.iter().map(|&time| get_weight(time)).sum::<f64>() / self.max_count as f64
            + 0.0
    }
}

/// Returns the first hitting time of each target that `run` reached.
fn find_hitting_times(run: &FinishedRun, instance: &Instance, unit: TimeUnit) -> Vec<f64> {
    let mut times = Vec::new();
    for point in run.iter_trace() {
        let gap = instance.compute_gap(point.2).map_or(f64::INFINITY, round_gap);
        while GAP_TARGETS.get(times.len()).is_some_and(|&target| gap <= target) {
            times.push(unit.get_time(point));
        }
    }
    times
}

/// Returns the empirical distribution function as points `[time, per cent]`, over the pairs of a run and
/// a target. Each instance has the same weight.
pub(crate) fn compute_distribution(
    data: &Data,
    configuration: &Configuration,
    instances: &[usize],
    unit: TimeUnit,
) -> Vec<[f64; 2]> {
    let hitting_times = Vec::from_iter(
        instances.iter().map(|&instance| HittingTimes::new(data, configuration, instance, unit)),
    );
    let runs = instances.iter().flat_map(|&instance| configuration.get_runs(instance));
    let last = unit.find_latest(runs.clone().map(FinishedRun::end));
    let starts = runs.filter_map(|run| run.iter_trace().next()).map(|point| unit.get_time(point));
    let first = starts.fold(last, f64::min).max(last / MAX_TIME_RATIO);
    let build_point = |time: f64| {
        let percentages = hitting_times
            .iter()
            .map(|each| each.compute_percent(|hitting_time| f64::from(hitting_time <= time)));
        [time, mean(percentages).unwrap_or_default()]
    };
    generate_log_spaced(first, last).into_iter().map(build_point).collect()
}

/// Scores a plan's configurations by how early they reach the targets on some instances.
pub(crate) struct Anytime<'a> {
    data: &'a Data<'a>,
    unit: TimeUnit,
    /// Each instance's index, and the end time of the plan's longest run on it.
    horizons: Vec<(usize, f64)>,
}

impl<'a> Anytime<'a> {
    /// Returns `None` if `unit` is not comparable across the plan's runs, or if no run counts any.
    pub fn new(design: &Design<'a>, instances: &[usize], unit: TimeUnit) -> Option<Self> {
        let get_horizon = |&instance: &usize| {
            let native = design.configurations.iter().filter(|each| !each.is_imported());
            (
                instance,
                unit.find_latest(
                    native.flat_map(|each| each.get_runs(instance)).map(FinishedRun::end),
                ),
            )
        };
        let horizons: Vec<(usize, f64)> = instances.iter().map(get_horizon).collect();
        let has_counts =
            unit == TimeUnit::Seconds || horizons.iter().any(|&(_, horizon)| horizon > 1.0);
        (has_counts && unit.is_comparable(design)).then_some(Self {
            data: design.data,
            unit,
            horizons,
        })
    }

    /// Returns the mean height of the distribution over log time, from 0 to 100, between horizon /
    /// 10,000 and the horizon. The score is computed per instance and then averaged, so `configuration`
    /// needs runs on each. An imported configuration has no trace, and so no score.
    pub fn compute_score(&self, configuration: &Configuration) -> Option<f64> {
        if configuration.is_imported() {
            return None;
        }
        mean(self.horizons.iter().map(|&(instance, horizon)| {
            let get_time_weight =
                |hitting_time: f64| (horizon / hitting_time).log(MAX_TIME_RATIO).clamp(0.0, 1.0);
            HittingTimes::new(self.data, configuration, instance, self.unit)
                .compute_percent(get_time_weight)
        }))
    }
}

//! The mean gap over time, and its quartiles over seeds.

use evotsp_stats::{mean, quantiles};

use super::design::{Configuration, FinishedRun};
use super::time_unit::{MAX_TIME_RATIO, TimeUnit, generate_log_spaced};
use crate::data::{Data, Instance};

/// One configuration's curve, averaged over instances.
pub(crate) struct Convergence {
    /// The points `[time, mean]` of the gap or of a diagnostic.
    pub points: Vec<[f64; 2]>,
    /// The first and third quartile at each time, computed per instance and then averaged. Pooling the
    /// runs would instead show the differences between instances.
    pub quartiles: Vec<[f64; 2]>,
}

impl Convergence {
    /// Computes the curve of `configuration`, which must have runs on all `instances`. It starts when
    /// every run has a tour, and a run keeps its final gap after it ends, so every point averages the
    /// same runs.
    pub fn new(
        data: &Data,
        configuration: &Configuration,
        instances: &[usize],
        unit: TimeUnit,
    ) -> Self {
        let runs = instances.iter().flat_map(|&instance| configuration.get_runs(instance));
        let first = unit.find_latest(runs.clone().filter_map(|run| run.iter_trace().next()));
        let last = unit.find_latest(runs.map(FinishedRun::end)).max(first);
        let times = generate_log_spaced(first.max(last / MAX_TIME_RATIO), last);
        let curves = instances.iter().map(|&instance| {
            let sample_run = |run| sample_gaps(&times, run, &data.instances[instance], unit);
            configuration.get_runs(instance).iter().map(sample_run).collect()
        });
        Self::from_curves(&times, curves)
    }

    /// Averages `by_instance`, which holds for each instance and run a value at each of `times`.
    pub(super) fn from_curves(
        times: &[f64],
        by_instance: impl ExactSizeIterator<Item = Vec<Vec<f64>>>,
    ) -> Self {
        let mut points: Vec<[f64; 2]> = times.iter().map(|&time| [time, 0.0]).collect();
        let mut quartiles = vec![[0.0; 2]; times.len()];
        let weight = 1.0 / by_instance.len() as f64;
        for curves in by_instance {
            for time_index in 0..times.len() {
                let values: Vec<f64> = curves.iter().map(|curve| curve[time_index]).collect();
                let [low, high] = quantiles(&values, [0.25, 0.75]).unwrap_or_default();
                quartiles[time_index][0] += weight * low;
                quartiles[time_index][1] += weight * high;
                points[time_index][1] += weight * mean(values).unwrap_or_default();
            }
        }
        Self { points, quartiles }
    }
}

/// Returns the gap of `run` at each of the ascending `times`.
fn sample_gaps(times: &[f64], run: &FinishedRun, instance: &Instance, unit: TimeUnit) -> Vec<f64> {
    let (mut trace, mut length) = (run.iter_trace().peekable(), run.solution.length);
    let mut gaps = Vec::with_capacity(times.len());
    for &time in times {
        while let Some(point) = trace.next_if(|&point| unit.get_time(point) <= time) {
            length = point.2;
        }
        gaps.push(instance.compute_gap(length).unwrap_or(run.gap));
    }
    gaps
}

//! The success rate and the expected running time to a target.

use std::collections::BTreeMap;

use evotsp_experiments::{Record, Target, TracePoint};
use evotsp_stats::mean;

use super::design::{Configuration, Design, FinishedRun};
use crate::data::{Data, Instance, round_gap};

/// The gaps, in per cent, from which the default target is chosen.
const DEFAULT_TARGETS: [f64; 13] = [0., 1., 2., 5., 10., 20., 50., 100., 200., 500., 1e3, 2e3, 5e3];

/// The target on each instance.
pub(crate) struct Targets {
    by_instance: BTreeMap<usize, Target>,
    /// Whether some runs stopped at an easier target, and so could not reach this one.
    pub is_below_stop_target: bool,
}

/// A configuration's success rate and expected running time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TargetResult {
    /// The percentage of runs that reach the target. A failed run counts as unsuccessful.
    pub rate: f64,
    /// The number of instances with at least one successful run.
    pub reached_instance_count: usize,
    /// The expected running time (Hansen et al., 2021). On one instance it is the total time of all runs
    /// until they reach the target or end, divided by the number of successful runs. Over several
    /// instances it is the mean, which is `None` if any instance has no successful run.
    pub evaluations: Option<f64>,
    pub seconds: Option<f64>,
}

impl Targets {
    /// Selects the report's explicit target, or else the runs' stop target, or else one of
    /// [`DEFAULT_TARGETS`]. Imported results do not affect the choice.
    pub(super) fn choose(design: &Design, scope: &[usize]) -> Self {
        let get_native_runs = |instance: usize| {
            let native = design.configurations.iter().filter(|each| !each.is_imported());
            native.flat_map(move |each| each.get_runs(instance))
        };
        let gaps: Vec<f64> =
            scope.iter().flat_map(|&i| get_native_runs(i)).map(|run| run.gap).collect();
        let default_target = select_default_target(&gaps);

        let mut targets = Self { by_instance: BTreeMap::new(), is_below_stop_target: false };
        for &index in scope {
            let get_gap = |target: Target| get_max_gap(target, &design.data.instances[index]);
            // A run that stops at a harder target has also reached the easiest one.
            let stop_targets =
                get_native_runs(index).filter_map(|run| parse_stop_target(run.record));
            let easiest = stop_targets.max_by(|&a, &b| get_gap(a).total_cmp(&get_gap(b)));
            let target = design.plan.statistics.target.or(easiest).unwrap_or(default_target);
            targets.is_below_stop_target |=
                easiest.is_some_and(|rule| get_gap(rule) > get_gap(target));
            targets.by_instance.insert(index, target);
        }
        targets
    }

    pub fn get_target(&self, instance: usize) -> Target {
        self.by_instance[&instance]
    }

    /// Returns the target if it is the same on all instances.
    pub fn get_common_target(&self) -> Option<Target> {
        let first = *self.by_instance.values().next()?;
        self.by_instance.values().all(|&target| target == first).then_some(first)
    }

    /// Evaluates `configuration`, which must have runs on each of `instances`.
    pub fn evaluate(
        &self,
        data: &Data,
        configuration: &Configuration,
        instances: &[usize],
    ) -> TargetResult {
        let (mut run_count, mut total_hit_count) = (0, 0);
        let (mut evaluations, mut seconds) = (Vec::new(), Vec::new());
        for &index in instances {
            let (mut hit_count, mut total_evaluations, mut total_seconds) = (0, 0.0, 0.0);
            for run in configuration.get_runs(index) {
                let first_hit = find_first_hit(run, self.get_target(index), &data.instances[index]);
                let TracePoint(evaluations, seconds, _) = first_hit.unwrap_or(run.end());
                hit_count += usize::from(first_hit.is_some());
                total_evaluations += evaluations as f64;
                total_seconds += seconds;
            }
            run_count += configuration.get_runs(index).len();
            run_count += configuration.failed.iter().filter(|&&instance| instance == index).count();
            total_hit_count += hit_count;
            if hit_count > 0 {
                evaluations.push(total_evaluations / hit_count as f64);
                seconds.push(total_seconds / hit_count as f64);
            }
        }
        let reached_instance_count = seconds.len();
        let is_finite = reached_instance_count == instances.len();
        TargetResult {
            rate: 100.0 * total_hit_count as f64 / run_count as f64,
            reached_instance_count,
            evaluations: mean(evaluations)
                .filter(|_| is_finite && configuration.has_evaluations(instances)),
            seconds: mean(seconds).filter(|_| is_finite),
        }
    }
}

/// Returns the smallest default target that a quarter of `gaps` reach. A target of 0 would leave most
/// columns empty in most studies.
fn select_default_target(gaps: &[f64]) -> Target {
    let is_common = |&target: &f64| {
        let hit_count = gaps.iter().filter(|&&gap| round_gap(gap) <= target).count();
        4 * hit_count >= gaps.len()
    };
    Target::Gap(DEFAULT_TARGETS.into_iter().find(is_common).unwrap_or(0.0))
}

fn parse_stop_target(record: &Record) -> Option<Target> {
    record.budget.get("target")?.parse().ok()
}

/// Returns the maximum gap that meets `target` on `instance`.
fn get_max_gap(target: Target, instance: &Instance) -> f64 {
    match target {
        Target::Gap(gap) => gap,
        Target::Length(length) => instance.compute_gap(length).map_or(0.0, round_gap),
        _ => 0.0,
    }
}

/// Returns the first trace point at which `run` meets `target`.
fn find_first_hit(run: &FinishedRun, target: Target, instance: &Instance) -> Option<TracePoint> {
    // A solver compares real-valued lengths within its rounding error, so trust its stop reason.
    if run.solution.stop_reason == "target" && parse_stop_target(run.record) == Some(target) {
        return Some(run.end());
    }
    let max_gap = get_max_gap(target, instance);
    run.iter_trace()
        .find(|point| instance.compute_gap(point.2).is_some_and(|gap| round_gap(gap) <= max_gap))
}

//! One configuration's summary statistics over a set of instances.

use evotsp_stats::{Interval, mean, mean_interval, median, stratified_mean_interval};

use super::design::{Design, FinishedRun};
use super::target::{TargetResult, Targets};
use super::test_options::TestOptions;
use crate::data::round_gap;

pub(crate) struct ConfigurationSummary {
    /// The index into [`Design::configurations`].
    pub configuration: usize,
    pub instance_count: usize,
    pub run_count: usize,
    pub mean: f64,
    pub median: f64,
    /// The confidence interval of the mean, at confidence 1 - level.
    pub interval: Option<Interval>,
    /// The thesis's E_h, if every instance has a baseline.
    pub baseline_gap: Option<f64>,
    /// The percentage of runs with a gap of 0.
    pub hit_rate: f64,
    pub target_result: TargetResult,
    /// The mean evaluations per run, unless an imported run states none.
    pub evaluations: Option<f64>,
    pub seconds: f64,
}

impl ConfigurationSummary {
    /// Summarises the configuration at `index` over the instances of `scope` on which it has results.
    /// Returns `None` if there are none.
    pub(super) fn new(
        design: &Design,
        index: usize,
        scope: &[usize],
        targets: &Targets,
        options: TestOptions,
    ) -> Option<Self> {
        let configuration = &design.configurations[index];
        let mut instances = scope.to_vec();
        instances.retain(|instance| configuration.finished.contains_key(instance));
        let get_gaps = |&i: &usize| configuration.get_runs(i).iter().map(|run| run.gap).collect();
        let gaps_by_instance: Vec<Vec<f64>> = instances.iter().map(get_gaps).collect();
        let gaps = gaps_by_instance.concat();
        let get_baseline_gap = |&i: &usize| {
            design.data.instances[i]
                .compute_baseline_gap(configuration.compute_mean(&[i], |r| r.solution.length)?)
        };
        let baseline_gaps: Option<Vec<f64>> = instances.iter().map(get_baseline_gap).collect();
        let compute_average =
            |get_value: fn(&FinishedRun) -> f64| configuration.compute_mean(&instances, get_value);
        let hit_rate = 100.0 * mean(gaps.iter().map(|&gap| f64::from(gap <= 0.0)))?;
        Some(Self {
            configuration: index,
            instance_count: instances.len(),
            run_count: gaps.len(),
            mean: compute_average(|run| run.gap)?,
            median: median(&gaps)?,
            // If most gaps are 0, the mean depends on too few non-zero gaps for a valid interval.
            interval: if hit_rate > 50.0 {
                None
            } else {
                compute_interval(&gaps_by_instance, options)
            },
            baseline_gap: baseline_gaps.and_then(mean),
            hit_rate,
            target_result: targets.evaluate(design.data, configuration, &instances),
            evaluations: compute_average(|run| run.solution.evaluations as f64)
                .filter(|_| configuration.has_evaluations(&instances)),
            seconds: compute_average(|run| run.solution.cpu_seconds)?,
        })
    }
}

/// Returns the confidence interval for the question in `options`. With one run per instance, the
/// variance over seeds is unknown, so the variance over instances, which includes it, is used.
fn compute_interval(gaps_by_instance: &[Vec<f64>], options: TestOptions) -> Option<Interval> {
    let confidence = 1.0 - options.level;
    let are_single = gaps_by_instance.iter().all(|gaps| gaps.len() == 1);
    if options.is_over_instances() || are_single {
        let means = gaps_by_instance.iter().filter_map(|gaps| mean(gaps.iter().copied()));
        mean_interval(&means.map(round_gap).collect::<Vec<_>>(), confidence)
    } else {
        let round_gaps = |gaps: &Vec<f64>| gaps.iter().copied().map(round_gap).collect();
        let strata: Vec<Vec<f64>> = gaps_by_instance.iter().map(round_gaps).collect();
        stratified_mean_interval(&strata, confidence)
    }
}

//! The gaps of a comparison's two sides, instance by instance.

use std::collections::BTreeMap;

use evotsp_experiments::Record;
use evotsp_stats::mean;

use super::claims::{Assertion, Side};
use crate::collections::deduplicate;
use crate::data::{Data, Instance, Run, get_experiment_name};

/// The two sides' gaps on one instance.
pub(super) struct PairedGaps<'a> {
    pub instance: &'a Instance<'a>,
    pub gaps: [f64; 2],
}

/// The gap of each run, keyed by the values of the settings that a comparison names.
type GapsByValues<'a> = BTreeMap<Vec<&'a str>, Vec<f64>>;

/// The finished runs that an assertion applies to.
pub(super) struct RunPool<'a> {
    /// Grouped by instance, and then by the values of the settings that the assertion does not name.
    runs: Vec<(&'a Instance<'a>, Vec<GapsByValues<'a>>)>,
}

impl<'a> RunPool<'a> {
    pub fn new(data: &'a Data<'a>, assertion: &Assertion) -> Self {
        let get_value = |record: &'a Record, key: &str| {
            record.settings.get(key).or(record.budget.get(key)).map_or("", String::as_str)
        };
        let preferred_runs =
            data.runs.iter().filter(|run| belongs_to_any(run, assertion.preferred.as_slice()));
        let covered = deduplicate(preferred_runs.map(|run| data.instances[run.instance].group));
        let get_experiments =
            |run: &Run| match covered.contains(&data.instances[run.instance].group) {
                true => assertion.preferred.as_slice(),
                false => &assertion.experiments,
            };
        let runs: Vec<_> = (data.runs.iter())
            .filter(|run| belongs_to_any(run, get_experiments(run)))
            .filter(|run| {
                assertion.given.iter().all(|(key, given)| get_value(run.record, key) == given)
            })
            .filter(|run| data.instances[run.instance].optimum.is_some())
            .filter_map(|run| Some((run, data.compute_gap(run)?)))
            .collect();
        // A setting that some runs lack, as `mutation_rate` without a mutation, cannot be matched.
        let first = runs.iter().take(1).flat_map(|(run, _)| run.record.settings.keys());
        let unnamed: Vec<&String> = first
            .filter(|key| !assertion.by.contains(key))
            .filter(|&key| runs.iter().all(|(run, _)| run.record.settings.contains_key(key)))
            .collect();
        let mut grouped = BTreeMap::<usize, BTreeMap<Vec<&str>, GapsByValues>>::new();
        for (run, gap) in runs {
            let context = unnamed.iter().map(|key| get_value(run.record, key)).collect();
            let named = assertion.by.iter().map(|key| get_value(run.record, key)).collect();
            let gaps_by_values =
                grouped.entry(run.instance).or_default().entry(context).or_default();
            gaps_by_values.entry(named).or_default().push(gap);
        }
        let flatten_contexts = |(instance, contexts): (usize, BTreeMap<_, _>)| {
            (&data.instances[instance], contexts.into_values().collect())
        };
        Self { runs: grouped.into_iter().map(flatten_contexts).collect() }
    }

    /// Returns both sides' gaps on each instance of `groups`, averaged over seeds and then over the
    /// unnamed settings. Only settings that both sides have finished are used, so a missing run biases
    /// neither.
    pub fn pair_gaps(&self, [better, worse]: [&Side; 2], groups: &[String]) -> Vec<PairedGaps<'a>> {
        let pair_instance = |(instance, contexts): &(&'a Instance<'a>, Vec<GapsByValues>)| {
            let get_both_gaps = |gaps_by_values| {
                Some([
                    compute_side_gap(better, instance, gaps_by_values)?,
                    compute_side_gap(worse, instance, gaps_by_values)?,
                ])
            };
            let matched: Vec<[f64; 2]> = contexts.iter().filter_map(get_both_gaps).collect();
            let get_side_mean = |side: usize| mean(matched.iter().map(|gaps| gaps[side]));
            Some(PairedGaps { instance, gaps: [get_side_mean(0)?, get_side_mean(1)?] })
        };
        let selected =
            self.runs.iter().filter(|(i, _)| groups.iter().any(|group| group == i.group));
        selected.filter_map(pair_instance).collect()
    }
}

fn belongs_to_any(run: &Run, experiments: &[String]) -> bool {
    run.plans.iter().any(|plan| experiments.iter().any(|name| name == get_experiment_name(plan)))
}

/// Returns the mean gap of `side`, if each of its values has a result.
fn compute_side_gap(
    side: &Side,
    instance: &Instance,
    gaps_by_values: &GapsByValues,
) -> Option<f64> {
    let values = match side {
        Side::Baseline => return instance.compute_gap(instance.baseline?),
        Side::Optimum => return Some(0.0),
        Side::Runs(values) => values,
    };
    let is_match = |named: &[&str]| named.iter().zip(values).all(|(n, v)| v.iter().any(|v| v == n));
    let matching = gaps_by_values.iter().filter(|(named, _)| is_match(named));
    let means: Vec<f64> = matching.filter_map(|(_, gaps)| mean(gaps.iter().copied())).collect();
    let is_complete = means.len() == values.iter().map(Vec::len).product::<usize>();
    mean(means).filter(|_| is_complete)
}

//! Detects unequal resource usage among a ranking's top configurations, and ranks them at equal usage.

use evotsp_stats::mean;

use super::design::{Configuration, Design};
use super::ranking::Ranking;
use super::time_unit::TimeUnit;
use crate::collections::sort_by_number;
use crate::data::round_gap;
use crate::keys::Key;

/// The maximum ratio of two usages that counts as equal.
const MAX_USAGE_RATIO: f64 = 1.5;

/// Limits the top configurations, because with few runs even the last is not significantly worse.
const MAX_TOP_COUNT: usize = 3;

/// The maximum factor by which a thinned trace delays an improvement.
const TRACE_LAG: f64 = 1.04;

/// A large difference in usage among the top configurations, in one time unit.
pub(crate) struct Imbalance {
    pub unit: TimeUnit,
    /// The ranking indices of the configurations with the maximum and the minimum usage.
    pub indices: [usize; 2],
    /// The mean usage per run of these two.
    pub usages: [f64; 2],
    pub at_equal_usage: EqualUsageRanking,
    /// Whether the first two at equal usage are tied, within the resolution of the traces.
    pub is_tied: bool,
    /// The ranking indices of the top configurations whose usage is not comparable in this unit.
    pub incomparable: Vec<usize>,
}

/// The ranking when all are stopped, on each instance, at the minimum usage there.
pub(crate) struct EqualUsageRanking {
    /// The ranking indices and mean gaps at that time, in ascending order of gap.
    pub gaps: Vec<(usize, f64)>,
    /// The ranking indices of the configurations with a run that has no tour at that time.
    pub without_tour: Vec<usize>,
    /// The ranking indices of the imported configurations that use more. They have no trace.
    pub without_trace: Vec<usize>,
}

/// The reason why a configuration has no gap at a given time.
enum MissingData {
    Tour,
    Trace,
}

/// Returns the imbalances in evaluations and in CPU time, where they exist.
pub(crate) fn find_imbalances(design: &Design, ranking: &Ranking) -> Vec<Imbalance> {
    let top_indices = select_top_indices(design, ranking);
    TimeUnit::ALL
        .into_iter()
        .filter_map(|unit| find_imbalance(design, ranking, &top_indices, unit))
        .collect()
}

/// Returns the ranking indices of the top configurations: the first two, the control, the best that is
/// not imported, and the third unless it is significantly worse than the best.
fn select_top_indices(design: &Design, ranking: &Ranking) -> Vec<usize> {
    let Some(tests) = &ranking.tests else { return Vec::new() };
    let best_native = (0..ranking.ranked.len())
        .find(|&index| !ranking.get_configuration(design, index).is_imported());
    let is_top = |&index: &usize| {
        let is_worse = ranking.get_test_vs_best(index).is_some_and(|pair| pair.is_first_better());
        index < 2
            || [tests.control, best_native].contains(&Some(index))
            || (index < MAX_TOP_COUNT && !is_worse)
    };
    (0..ranking.ranked.len()).filter(is_top).collect()
}

fn find_imbalance(
    design: &Design,
    ranking: &Ranking,
    top_indices: &[usize],
    unit: TimeUnit,
) -> Option<Imbalance> {
    let get_solver = |index: usize| {
        Key::Setting("solver").value(ranking.get_configuration(design, index).record)
    };
    let is_imported = |index: usize| ranking.get_configuration(design, index).is_imported();
    let has_count =
        |index: usize| ranking.ranked[index].evaluations.is_some_and(|count| count > 0.0);
    // Each of our solvers defines an evaluation differently, so only one of them is compared. A count
    // in an imported table is taken as stated.
    let reference =
        top_indices.iter().copied().find(|&index| !is_imported(index) && has_count(index));
    let is_comparable = |index: usize| {
        is_imported(index) || reference.is_none_or(|other| get_solver(other) == get_solver(index))
    };
    let get_usage = |index: usize| match unit {
        TimeUnit::Evaluations if !is_comparable(index) => None,
        TimeUnit::Evaluations => ranking.ranked[index].evaluations,
        TimeUnit::Seconds => {
            Some(ranking.ranked[index].seconds).filter(|seconds| !seconds.is_nan())
        }
    };
    let usages: Vec<(usize, f64)> =
        top_indices.iter().filter_map(|&index| Some((index, get_usage(index)?))).collect();
    let max = *usages.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let min = *usages.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
    if max.1 <= MAX_USAGE_RATIO * min.1 {
        return None;
    }
    let indices: Vec<usize> = usages.iter().map(|&(index, _)| index).collect();
    let at_limit = rank_at_equal_usage(design, ranking, &indices, unit, 1.0);
    let after_lag = rank_at_equal_usage(design, ranking, &indices, unit, TRACE_LAG);
    let is_tied = match at_limit.gaps[..] {
        [(_, first), (second, _), ..] => {
            after_lag.gaps.iter().any(|&(index, gap)| index == second && gap <= first)
        }
        _ => false,
    };
    Some(Imbalance {
        unit,
        indices: [max.0, min.0],
        usages: [max.1, min.1],
        at_equal_usage: at_limit,
        is_tied,
        incomparable: top_indices
            .iter()
            .copied()
            .filter(|&index| get_usage(index).is_none())
            .collect(),
    })
}

/// Ranks the configurations at `indices` by their gap at `factor` times the minimum usage.
fn rank_at_equal_usage(
    design: &Design,
    ranking: &Ranking,
    indices: &[usize],
    unit: TimeUnit,
    factor: f64,
) -> EqualUsageRanking {
    let get_limit = |instance: usize| {
        let get_usage = |&index: &usize| {
            compute_mean_usage(ranking.get_configuration(design, index), instance, unit)
        };
        factor * indices.iter().map(get_usage).fold(f64::INFINITY, f64::min)
    };
    let limits: Vec<(usize, f64)> = ranking.instances.iter().map(|&i| (i, get_limit(i))).collect();

    let (mut gaps, mut without_tour, mut without_trace) = (Vec::new(), Vec::new(), Vec::new());
    for &index in indices {
        match compute_limited_gap(design, ranking.get_configuration(design, index), &limits, unit) {
            Ok(gap) => gaps.push((index, round_gap(gap))),
            Err(MissingData::Tour) => without_tour.push(index),
            Err(MissingData::Trace) => without_trace.push(index),
        }
    }
    sort_by_number(&mut gaps, &|&(_, gap)| gap);
    EqualUsageRanking { gaps, without_tour, without_trace }
}

/// Returns the mean usage per run of `configuration` on `instance`.
fn compute_mean_usage(configuration: &Configuration, instance: usize, unit: TimeUnit) -> f64 {
    configuration.compute_mean(&[instance], |run| unit.get_time(run.end())).unwrap_or(f64::INFINITY)
}

/// Returns the mean gap if the runs on each instance had stopped at its entry in `limits`.
fn compute_limited_gap(
    design: &Design,
    configuration: &Configuration,
    limits: &[(usize, f64)],
    unit: TimeUnit,
) -> Result<f64, MissingData> {
    let mut means = Vec::new();
    for &(instance, limit) in limits {
        if compute_mean_usage(configuration, instance, unit) <= limit {
            means.extend(configuration.compute_mean_gap(&[instance]));
            continue;
        }
        if configuration.is_imported() {
            return Err(MissingData::Trace);
        }
        let mut gaps = Vec::new();
        for run in configuration.get_runs(instance) {
            let last = run.iter_trace().take_while(|&point| unit.get_time(point) <= limit).last();
            let gap = last.and_then(|point| design.data.instances[instance].compute_gap(point.2));
            gaps.push(gap.ok_or(MissingData::Tour)?);
        }
        means.extend(mean(gaps));
    }
    mean(means).ok_or(MissingData::Tour)
}

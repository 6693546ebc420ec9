//! Chooses the instances on which configurations can be compared.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::design::Configuration;
use crate::collections::sort_by_number;

/// The number of largest instance sets that are tried as candidates, which bounds the search.
const MAX_CANDIDATES: usize = 32;

/// Returns the instances of `scope` to rank on. A configuration is ranked if it has results on all of
/// them.
///
/// These are the instances common to all configurations, unless leaving some configurations unranked
/// more than doubles the number of comparable results.
pub(super) fn select_common_instances(
    configurations: &[Configuration],
    scope: &[usize],
) -> Vec<usize> {
    let mut counts = BTreeMap::<Vec<bool>, usize>::new();
    for configuration in configurations {
        let covered: Vec<bool> =
            scope.iter().map(|i| configuration.finished.contains_key(i)).collect();
        if covered.contains(&true) {
            *counts.entry(covered).or_default() += 1;
        }
    }
    let count_covered = |covered: &[bool]| covered.iter().filter(|&&covered| covered).count();
    let mut coverages: Vec<(Vec<bool>, usize)> = counts.into_iter().rev().collect();
    sort_by_number(&mut coverages, &|(covered, _)| -(count_covered(covered) as f64));

    let mut candidates: Vec<Vec<bool>> = Vec::new();
    let mut common = vec![true; scope.len()];
    for (covered, _) in &coverages {
        for (is_shared, is_covered) in common.iter_mut().zip(covered) {
            *is_shared &= is_covered;
        }
        if count_covered(&common) > 0 && candidates.last() != Some(&common) {
            candidates.push(common.clone());
        }
    }
    candidates.extend(coverages.iter().take(MAX_CANDIDATES).map(|(covered, _)| covered.clone()));

    let total_count: usize = coverages.iter().map(|(_, count)| count).sum();
    let score_candidate = |candidate: &Vec<bool>| {
        let is_covered_by = |covered: &[bool]| {
            candidate
                .iter()
                .zip(covered)
                .all(|(&is_required, &is_covered)| is_covered || !is_required)
        };
        let ranked_count: usize =
            coverages.iter().filter(|(mask, _)| is_covered_by(mask)).map(|(_, n)| n).sum();
        let result_count = ranked_count * count_covered(candidate);
        (
            ranked_count > 1,
            if ranked_count == total_count { 2 * result_count } else { result_count },
            ranked_count,
        )
    };
    let best = candidates.into_iter().min_by_key(|candidate| Reverse(score_candidate(candidate)));
    scope
        .iter()
        .zip(best.unwrap_or_default())
        .filter(|(_, is_selected)| *is_selected)
        .map(|(&i, _)| i)
        .collect()
}

//! Van Elteren's stratified rank-sum test, corrected for unequal variances.

use crate::distributions::compute_normal_tail;
use crate::signed_rank;
use crate::stratum::{Stratum, build_strata};

/// The exact distribution takes time quadratic in the number of pairs of values.
const MAX_EXACT_PAIRS: usize = 600;

/// The result of [`rank_sum`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RankSum {
    /// The two-sided p-value.
    pub p_value: f64,
    /// Van Elteren's uncorrected p-value, which is valid only for equal variances.
    pub equal_variance_p_value: f64,
    /// The effect size: 1 if in each stratum every value of the second sample exceeds every value of the
    /// first, and -1 in the opposite case.
    pub rank_biserial: f64,
}

/// Tests whether one treatment tends to give larger values than another (van Elteren, 1960).
///
/// Each stratum, such as an instance, holds a sample of either treatment. The samples are not
/// paired, and may differ in size. Values are ranked within their stratum, and ties share their
/// ranks. With one stratum this is the test of Wilcoxon, Mann and Whitney.
///
/// The statistic's distribution is exact up to 600 pairs of values over all strata, and normal
/// beyond. That distribution assumes equal variances, and is too narrow otherwise. Two corrections
/// compensate, so the p-value is never below the uncorrected one:
///
/// - The statistic is scaled down by the factor by which the sample variances inflate its standard
///   deviation.
/// - Against a constant sample, each value of the other is a Bernoulli trial, and the test is a sign
///   test. So the more the variances differ, the closer the p-value is to the sign test's.
pub fn rank_sum(strata: &[[impl AsRef<[f64]>; 2]]) -> RankSum {
    let strata = build_strata(strata);
    let variance: f64 = strata.iter().map(Stratum::compute_null_variance).sum();
    if variance == 0.0 {
        return RankSum { p_value: 1.0, equal_variance_p_value: 1.0, rank_biserial: 0.0 };
    }
    let statistic: f64 = strata.iter().map(Stratum::compute_statistic).sum();
    let heteroscedastic_variance: f64 =
        strata.iter().map(Stratum::compute_heteroscedastic_variance).sum();
    let inflation = (heteroscedastic_variance / variance).max(1.0);
    let [uncorrected, scaled] =
        compute_tails(&strata, [statistic, statistic / inflation.sqrt()], variance);
    let tail = scaled.max(interpolate_sign_test(&strata, uncorrected));
    let max_statistic: usize =
        strata.iter().map(|stratum| stratum.weight * stratum.pair_count()).sum();
    RankSum {
        p_value: (2.0 * tail).min(1.0),
        equal_variance_p_value: (2.0 * uncorrected).min(1.0),
        rank_biserial: statistic / max_statistic as f64,
    }
}

/// Returns the one-sided tail probability of each of `statistics` under the null hypothesis.
fn compute_tails(strata: &[Stratum], statistics: [f64; 2], variance: f64) -> [f64; 2] {
    if strata.iter().map(Stratum::pair_count).sum::<usize>() > MAX_EXACT_PAIRS {
        // The statistic changes in steps of 2, so the continuity correction is 1.
        return statistics
            .map(|statistic| compute_normal_tail((statistic.abs() - 1.0) / variance.sqrt()));
    }
    let probabilities = compute_exact_distribution(strata);
    let zero_index = probabilities.len() / 2;
    statistics.map(|statistic| {
        // The tolerance keeps a rounding error in the scaling from skipping a value.
        let distance = (statistic.abs() - 1e-9).ceil() as usize;
        if statistic >= 0.0 {
            probabilities[zero_index + distance..].iter().sum()
        } else {
            probabilities[..=zero_index - distance].iter().sum()
        }
    })
}

/// Interpolates geometrically from `uncorrected` to the sign test's tail probability, by the inequality
/// of the variances. Large samples are not corrected.
fn interpolate_sign_test(strata: &[Stratum], uncorrected: f64) -> f64 {
    let informative: Vec<&Stratum> = strata.iter().filter(|s| s.count_untied_pairs() > 0).collect();
    let placements: Vec<f64> = informative.iter().flat_map(|s| s.compute_placements()).collect();
    if placements.len() > signed_rank::MAX_EXACT_PAIRS {
        return uncorrected;
    }
    let sizes: Vec<f64> = placements.iter().map(|placement| placement.abs()).collect();
    let minority_sum = (sizes.iter().sum::<f64>() - placements.iter().sum::<f64>().abs()) / 2.0;
    let sign_test = signed_rank::compute_exact_tail(&sizes, minority_sum);
    let inequality = informative.iter().map(|s| s.compute_variance_inequality()).sum::<f64>()
        / informative.len() as f64;
    uncorrected.powf(1.0 - inequality) * sign_test.powf(inequality)
}

/// Returns the minimum p-value of [`rank_sum`] for strata with the sample sizes `sizes`.
pub fn compute_min_rank_sum_p_value(sizes: impl IntoIterator<Item = [usize; 2]>) -> f64 {
    let mut p_value = 2.0;
    for [first, second] in sizes {
        // Exactly one assignment of a stratum's ranks is the most extreme.
        for chosen in 1..=first.min(second) {
            p_value *= chosen as f64 / (first.max(second) + chosen) as f64;
        }
    }
    f64::min(p_value, 1.0)
}

/// Returns the probability of each value of the statistic, in ascending order.
fn compute_exact_distribution(strata: &[Stratum]) -> Vec<f64> {
    let mut probabilities = vec![1.0];
    for stratum in strata {
        let stratum_probabilities = stratum.compute_distribution();
        let mut combined =
            vec![0.0; probabilities.len() + (stratum_probabilities.len() - 1) * stratum.weight];
        for (index, &stratum_probability) in
            stratum_probabilities.iter().enumerate().filter(|(_, probability)| **probability > 0.0)
        {
            for (sum, probability) in
                combined[index * stratum.weight..].iter_mut().zip(&probabilities)
            {
                *sum += stratum_probability * probability;
            }
        }
        probabilities = combined;
    }
    probabilities
}

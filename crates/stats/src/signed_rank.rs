//! Wilcoxon's signed-rank test.

use crate::distributions::compute_normal_tail;
use crate::ranks::{ranks, sum_squares};

/// The exact distribution takes time cubic in the number of pairs.
pub(crate) const MAX_EXACT_PAIRS: usize = 150;

/// The result of [`signed_rank`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SignedRank {
    /// The number of non-zero differences.
    pub pair_count: usize,
    /// The smaller of the rank sums of the positive and of the negative differences.
    pub statistic: f64,
    /// The two-sided p-value.
    pub p_value: f64,
    /// The effect size (Kerby, 2014): 1 if all differences are positive, -1 if all are negative.
    pub rank_biserial: f64,
}

/// Tests whether paired differences are centred on zero (Wilcoxon, 1945).
///
/// Zeros are dropped and ties share their ranks. Up to 150 pairs the p-value is exact, ties
/// included; above, it is the normal approximation, corrected for ties and continuity.
pub fn signed_rank(differences: &[f64]) -> SignedRank {
    let non_zero: Vec<f64> = differences.iter().copied().filter(|&d| d != 0.0).collect();
    if non_zero.is_empty() {
        return SignedRank { pair_count: 0, statistic: 0.0, p_value: 1.0, rank_biserial: 0.0 };
    }
    let ranks = ranks(&non_zero.iter().map(|d| d.abs()).collect::<Vec<_>>());
    let total: f64 = ranks.iter().sum();
    let positive: f64 =
        ranks.iter().zip(&non_zero).map(|(&r, &d)| if d > 0.0 { r } else { 0.0 }).sum();
    let statistic = positive.min(total - positive);
    let tail = if ranks.len() <= MAX_EXACT_PAIRS {
        compute_exact_tail(&ranks, statistic)
    } else {
        let deviation = sum_squares(&ranks).sqrt() / 2.0;
        compute_normal_tail((total / 2.0 - statistic - 0.5) / deviation)
    };
    SignedRank {
        pair_count: non_zero.len(),
        statistic,
        p_value: (2.0 * tail).min(1.0),
        rank_biserial: (2.0 * positive - total) / total,
    }
}

/// Returns the minimum p-value of the exact test with `pair_count` pairs.
pub fn compute_min_signed_rank_p_value(pair_count: usize) -> f64 {
    (1.0 - pair_count as f64).exp2().min(1.0)
}

/// Returns the probability that a uniformly random subset of `ranks` sums to at most `statistic`.
pub(crate) fn compute_exact_tail(ranks: &[f64], statistic: f64) -> f64 {
    // Tied ranks are multiples of 0.5, so doubled ranks are integers.
    let mut subset_counts = vec![0.0; (2.0 * statistic) as usize + 1];
    subset_counts[0] = 1.0;
    for rank in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        for sum in (rank..subset_counts.len()).rev() {
            subset_counts[sum] += subset_counts[sum - rank];
        }
    }
    subset_counts.iter().sum::<f64>() / (ranks.len() as f64).exp2()
}

//! Friedman's test.

use crate::distributions::{compute_chi_squared_tail, compute_t_tail, invert_tail};
use crate::ranks::{compute_centred_ranks, sum_squares};

/// The result of [`friedman`].
#[derive(Clone, Debug, PartialEq)]
pub struct Friedman {
    /// The chi-squared statistic, corrected for ties.
    pub statistic: f64,
    /// The probability of a statistic at least this large under the null hypothesis.
    pub p_value: f64,
    /// Each treatment's mean rank over the blocks; the smallest value of a block has rank 1.
    pub mean_ranks: Vec<f64>,
    /// The standard error of a difference of mean ranks, and its degrees of freedom.
    standard_error: (f64, f64),
}

impl Friedman {
    /// Returns the minimum difference of two mean ranks that is significant at the level `alpha`, given
    /// that the test itself is (Conover, Practical Nonparametric Statistics, 1999). It is not corrected
    /// for the number of pairs, which suits a race. With one block it is infinite.
    pub fn critical_difference(&self, alpha: f64) -> f64 {
        let (standard_error, df) = self.standard_error;
        if df == 0.0 {
            return f64::INFINITY;
        }
        invert_tail(compute_t_tail, alpha / 2.0, df) * standard_error
    }
}

/// Tests whether any treatments differ (Friedman, 1937). Each block, such as an instance, holds one
/// value for each treatment.
///
/// Returns `None` without a block, with fewer than two treatments, or if blocks differ in length.
pub fn friedman(blocks: &[impl AsRef<[f64]>]) -> Option<Friedman> {
    let treatment_count = blocks.first()?.as_ref().len();
    if treatment_count < 2 || blocks.iter().any(|block| block.as_ref().len() != treatment_count) {
        return None;
    }
    let mut rank_sums = vec![0.0; treatment_count];
    let mut total_squares = 0.0;
    for block in blocks {
        let ranks = compute_centred_ranks(block.as_ref());
        total_squares += sum_squares(&ranks);
        for (sum, rank) in rank_sums.iter_mut().zip(ranks) {
            *sum += rank;
        }
    }
    // Dividing by the observed sum of squares corrects for ties.
    let df = (treatment_count - 1) as f64;
    let statistic =
        if total_squares > 0.0 { df * sum_squares(&rank_sums) / total_squares } else { 0.0 };
    let centre = (treatment_count + 1) as f64 / 2.0;
    let block_count = blocks.len() as f64;
    let residual = (block_count * total_squares - sum_squares(&rank_sums)).max(0.0);
    let residual_df = (block_count - 1.0) * df;
    Some(Friedman {
        standard_error: ((2.0 * residual / residual_df).sqrt() / block_count, residual_df),
        statistic,
        p_value: compute_chi_squared_tail(statistic, df),
        mean_ranks: rank_sums.iter().map(|sum| centre + sum / block_count).collect(),
    })
}

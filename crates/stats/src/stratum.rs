//! One stratum of a rank-sum test: two samples, ranked together.

use std::f64::consts::FRAC_2_PI;

use crate::descriptive::standard_deviation;
use crate::distributions::{compute_chi_squared_tail, invert_tail};
use crate::ranks::{ranks, sum_squares};

pub(crate) struct Stratum<'a> {
    first: &'a [f64],
    second: &'a [f64],
    /// For each value, those of `first` first: the number of smaller values minus the number of larger
    /// ones. This is twice its centred rank, and always an integer.
    scores: Vec<f64>,
    pub weight: usize,
    /// The first sample's variance, as a fraction of the sum of both variances.
    first_fraction: f64,
}

/// Ranks and weights the strata that have two non-empty samples. Van Elteren's weight for N values is 1
/// / (N + 1). It is rounded to an integer multiple of the largest stratum's weight, so that the exact
/// distribution can be counted.
pub(crate) fn build_strata(strata: &[[impl AsRef<[f64]>; 2]]) -> Vec<Stratum<'_>> {
    let samples = strata.iter().map(|[first, second]| (first.as_ref(), second.as_ref()));
    let samples = samples.filter(|(first, second)| !first.is_empty() && !second.is_empty());
    let max_size = samples.clone().map(|(first, second)| first.len() + second.len()).max();
    let mut weighted = Vec::new();
    for (first, second) in samples {
        let size = (first.len() + second.len()) as f64;
        let ranks = ranks(&[first, second].concat());
        let scores = ranks.iter().map(|rank| 2.0 * rank - (size + 1.0)).collect();
        let weight = ((max_size.unwrap_or(0) as f64 + 1.0) / (size + 1.0)).round() as usize;
        let first_fraction = compute_variance_fraction(first, second);
        weighted.push(Stratum { first, second, scores, weight, first_fraction });
    }
    weighted
}

/// Returns the first sample's fraction of the total variance. A small sample may underestimate its
/// variance, so for unequal sizes each variance is replaced by its upper 90 % confidence bound. A single
/// value has unbounded variance.
fn compute_variance_fraction(first: &[f64], second: &[f64]) -> f64 {
    let estimate_variance = |sample: &[f64]| {
        let variance = standard_deviation(sample)?.powi(2);
        if first.len() == second.len() {
            return Some(variance);
        }
        let df = (sample.len() - 1) as f64;
        Some(variance * df / invert_tail(compute_chi_squared_tail, 0.9, df))
    };
    match (estimate_variance(first), estimate_variance(second)) {
        (None, _) => 1.0,
        (_, None) => 0.0,
        (Some(first), Some(second)) if first == second => 0.5,
        (Some(first), Some(second)) => first / (first + second),
    }
}

impl Stratum<'_> {
    /// Returns the number of pairs with one value from each sample.
    pub fn pair_count(&self) -> usize {
        self.first.len() * self.second.len()
    }

    /// Returns the weighted number of pairs in which the second sample is larger, minus the number in
    /// which it is smaller.
    pub fn compute_statistic(&self) -> f64 {
        self.weight as f64 * self.scores[self.first.len()..].iter().sum::<f64>()
    }

    /// Returns the variance of the statistic if both samples come from one distribution.
    pub fn compute_null_variance(&self) -> f64 {
        let size = self.scores.len() as f64;
        let variance = self.pair_count() as f64 * sum_squares(&self.scores) / (size * (size - 1.0));
        variance * (self.weight as f64).powi(2)
    }

    /// Returns the variance of the statistic if the samples come from normal distributions with equal
    /// means and the observed variances. Tied pairs contribute nothing.
    pub fn compute_heteroscedastic_variance(&self) -> f64 {
        let fraction = self.first_fraction;
        let per_pair = 1.0
            + (self.second.len() - 1) as f64 * compute_sign_covariance(fraction)
            + (self.first.len() - 1) as f64 * compute_sign_covariance(1.0 - fraction);
        per_pair * self.count_untied_pairs() as f64 * (self.weight as f64).powi(2)
    }

    /// Returns a value from 0 for equal variances to 1 if one sample is constant.
    pub fn compute_variance_inequality(&self) -> f64 {
        let fraction = self.first_fraction;
        // The two covariances sum to 2/3 for equal variances, and to 1 if one sample is constant.
        (3.0 * (compute_sign_covariance(fraction) + compute_sign_covariance(1.0 - fraction)) - 2.0)
            .clamp(0.0, 1.0)
    }

    /// Returns the contribution to the statistic of each value of the sample with the larger variance.
    pub fn compute_placements(&self) -> Vec<f64> {
        let (wide, narrow, sign) = if self.first_fraction > 0.5 {
            (self.first, self.second, -1.0)
        } else {
            (self.second, self.first, 1.0)
        };
        let get_placement = |value: &f64| {
            let below = narrow.iter().filter(|&other| other < value).count();
            let above = narrow.iter().filter(|&other| other > value).count();
            sign * self.weight as f64 * (below as f64 - above as f64)
        };
        wide.iter().map(get_placement).collect()
    }

    pub fn count_untied_pairs(&self) -> usize {
        let count_unequal =
            |value: &f64| self.second.iter().filter(|&other| other != value).count();
        self.first.iter().map(count_unequal).sum()
    }

    /// Returns the probability of each unweighted statistic in `-pair_count..=pair_count`, if the values
    /// are assigned to the samples uniformly at random.
    pub fn compute_distribution(&self) -> Vec<f64> {
        // Enumerating the smaller sample is faster. The scores sum to 0, so they determine the other.
        let (subset_size, sign) = if self.second.len() <= self.first.len() {
            (self.second.len(), 1)
        } else {
            (self.first.len(), -1)
        };
        // A subset of at most half the scores has an absolute sum of at most `pair_count`.
        let (zero_index, width) = (self.pair_count(), 2 * self.pair_count() + 1);
        let mut subsets = vec![vec![0.0; width]; subset_size + 1];
        subsets[0][zero_index] = 1.0;
        for &score in &self.scores {
            for size in (0..subset_size).rev() {
                for sum in 0..width {
                    let subset_count = subsets[size][sum];
                    if subset_count > 0.0 {
                        subsets[size + 1][sum.strict_add_signed(sign * score as isize)] +=
                            subset_count;
                    }
                }
            }
        }
        let total_count: f64 = subsets[subset_size].iter().sum();
        subsets[subset_size].iter().map(|subset_count| subset_count / total_count).collect()
    }
}

/// Returns the covariance of the signs of two differences with a common value, whose sample has
/// `fraction` of the variance. Assumes normal distributions with equal means.
fn compute_sign_covariance(fraction: f64) -> f64 {
    FRAC_2_PI * fraction.asin()
}

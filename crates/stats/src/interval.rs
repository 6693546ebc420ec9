//! Confidence intervals for the mean of a non-negative quantity, such as a gap.

use crate::descriptive::{mean, standard_deviation};
use crate::distributions::{compute_t_tail, invert_tail};

/// A confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The lower bound.
    pub low: f64,
    /// The upper bound.
    pub high: f64,
}

/// Returns an interval for the population mean of `values`, at a `confidence` such as 0.95.
///
/// With m the mean and h the half-width of Student's interval, the bounds are max(m - h, 0) and
/// m exp(c + min(c², 1) / 2), where c = h / m. The upper half is wider because such values are skewed: a
/// small sample that misses the rare large values underestimates both mean and variance.
///
/// Returns `None` if all values are equal, or if their mean is not positive.
pub fn mean_interval(values: &[f64], confidence: f64) -> Option<Interval> {
    let count = values.len() as f64;
    let standard_error = (compute_variance(values)? / count).sqrt();
    build_interval(mean(values.iter().copied())?, standard_error, count - 1.0, confidence)
}

/// Returns an interval like [`mean_interval`] for the mean of the means of fixed `strata`, such as the
/// runs on each instance. The degrees of freedom are Welch and Satterthwaite's. Each stratum needs at
/// least two values.
pub fn stratified_mean_interval(strata: &[impl AsRef<[f64]>], confidence: f64) -> Option<Interval> {
    let (mut sum_of_means, mut sum_of_variances, mut welch_denominator) = (0.0, 0.0, 0.0);
    for values in strata.iter().map(AsRef::as_ref) {
        let count = values.len() as f64;
        let variance_of_mean = compute_variance(values)? / count;
        sum_of_means += mean(values.iter().copied())?;
        sum_of_variances += variance_of_mean;
        welch_denominator += variance_of_mean.powi(2) / (count - 1.0);
    }
    let count = strata.len() as f64;
    let df = sum_of_variances.powi(2) / welch_denominator;
    build_interval(sum_of_means / count, sum_of_variances.sqrt() / count, df, confidence)
}

/// Returns the sample variance, which is exactly 0 for equal values despite rounding errors in their
/// mean.
fn compute_variance(values: &[f64]) -> Option<f64> {
    let deviation = standard_deviation(values)?;
    let are_equal = values.iter().all(|&value| value == values[0]);
    Some(if are_equal { 0.0 } else { deviation.powi(2) })
}

fn build_interval(mean: f64, standard_error: f64, df: f64, confidence: f64) -> Option<Interval> {
    let is_defined =
        mean > 0.0 && standard_error > 0.0 && df > 0.0 && confidence > 0.0 && confidence < 1.0;
    if !is_defined {
        return None;
    }
    let half_width = invert_tail(compute_t_tail, (1.0 - confidence) / 2.0, df) * standard_error;
    let relative = half_width / mean;
    let high = mean * (relative + relative.powi(2).min(1.0) / 2.0).exp();
    high.is_finite().then_some(Interval { low: (mean - half_width).max(0.0), high })
}

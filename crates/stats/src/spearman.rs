//! Spearman's rank correlation.

use crate::distributions::compute_t_tail;
use crate::ranks::{compute_centred_ranks, sum_squares};

/// The exact distribution takes time factorial in the number of pairs.
const MAX_EXACT_PAIRS: usize = 9;

/// The result of [`spearman`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spearman {
    /// The correlation, from -1 to 1.
    pub rho: f64,
    /// The two-sided p-value: exact up to nine pairs, and from Student's t above.
    pub p_value: f64,
}

/// Returns the correlation of the ranks of `x` and `y` (Spearman, 1904).
///
/// Returns `None` if the samples differ in length or either is constant.
pub fn spearman(x: &[f64], y: &[f64]) -> Option<Spearman> {
    let (x, mut y) = (compute_centred_ranks(x), compute_centred_ranks(y));
    let scale = (sum_squares(&x) * sum_squares(&y)).sqrt();
    if x.len() != y.len() || scale == 0.0 {
        return None;
    }
    let product: f64 = x.iter().zip(&y).map(|(x, y)| x * y).sum();
    let rho = (product / scale).clamp(-1.0, 1.0);
    let p_value = if x.len() <= MAX_EXACT_PAIRS {
        compute_permutation_tail(&x, &mut y, 0.0, product.abs())
    } else {
        let df = (x.len() - 2) as f64;
        let t = rho.abs() * (df / (1.0 - rho * rho)).sqrt();
        2.0 * compute_t_tail(t, df)
    };
    Some(Spearman { rho, p_value })
}

/// Returns the fraction of the permutations of `y` whose dot product with `x`, plus `sum`, has an
/// absolute value of at least `observed`. Ranks are multiples of 0.5, so the sums are exact.
fn compute_permutation_tail(x: &[f64], y: &mut [f64], sum: f64, observed: f64) -> f64 {
    let Some((first, rest)) = x.split_first() else {
        return f64::from(sum.abs() >= observed);
    };
    let mut fraction = 0.0;
    for index in 0..y.len() {
        y.swap(0, index);
        let sum = sum + first * y[0];
        fraction += compute_permutation_tail(rest, &mut y[1..], sum, observed);
        y.swap(0, index);
    }
    fraction / y.len() as f64
}

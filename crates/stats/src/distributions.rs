//! Tail probabilities and quantiles of the normal, Student's t and chi-squared distributions.
//!
//! The last two use the standard series and continued fractions of the incomplete beta and gamma functions.

use std::f64::consts::SQRT_2;

use libm::{erfc, exp, lgamma, log, log1p};

/// Bounds each expansion, which needs about the square root of the degrees of freedom in terms.
const MAX_TERM_COUNT: u32 = 100_000;

/// Returns P(Z > `z`) for a standard normal Z.
pub(crate) fn compute_normal_tail(z: f64) -> f64 {
    erfc(z / SQRT_2) / 2.0
}

/// Returns P(T > `t`) for `t >= 0`, where T has Student's distribution with `df` degrees of freedom.
pub(crate) fn compute_t_tail(t: f64, df: f64) -> f64 {
    if t.is_infinite() {
        return 0.0;
    }
    // The tail is half the regularised incomplete beta function I_x(a, 1/2), and y = 1 - x.
    let (a, ratio) = (df / 2.0, t * t / df);
    let (x, y) = (1.0 / (1.0 + ratio), ratio / (1.0 + ratio));
    let factor = exp(lgamma(a + 0.5) - lgamma(a) - lgamma(0.5) - a * log1p(ratio) + log(y) / 2.0);
    let evaluate_beta = |a: f64, b: f64, x: f64| {
        let get_term = |index: u32| {
            let m = f64::from(index / 2);
            let numerator = if index % 2 == 1 { -(a + m) * (a + b + m) } else { m * (b - m) };
            (numerator * x / ((a + f64::from(index) - 1.0) * (a + f64::from(index))), 1.0)
        };
        factor / (a * evaluate_continued_fraction(1.0, &get_term))
    };
    // The fraction converges quickly only below this x, and I_x(a, b) = 1 - I_y(b, a).
    let is_small = x < (a + 1.0) / (a + 2.5);
    if is_small { evaluate_beta(a, 0.5, x) / 2.0 } else { (1.0 - evaluate_beta(0.5, a, y)) / 2.0 }
}

/// Returns P(X > `statistic`), where X is chi-squared with `df` degrees of freedom.
pub(crate) fn compute_chi_squared_tail(statistic: f64, df: f64) -> f64 {
    // The tail is the regularised upper incomplete gamma function Q(a, x).
    let (a, x) = (df / 2.0, statistic / 2.0);
    let factor = exp(a * log(x) - x - lgamma(a));
    if x > a + 1.0 {
        let get_term = |index: u32| {
            let n = f64::from(index);
            (n * (a - n), x + 2.0 * n + 1.0 - a)
        };
        return factor / evaluate_continued_fraction(x + 1.0 - a, &get_term);
    }
    let (mut sum, mut term, mut denominator) = (0.0, 1.0 / a, a);
    while term > sum * f64::EPSILON {
        sum += term;
        denominator += 1.0;
        term *= x / denominator;
    }
    1.0 - factor * sum
}

/// Returns the `x >= 0` at which `compute_tail(x, df)` falls to `probability`, by bisection.
pub(crate) fn invert_tail(compute_tail: fn(f64, f64) -> f64, probability: f64, df: f64) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    while compute_tail(high, df) > probability {
        (low, high) = (high, 2.0 * high);
    }
    for _ in 0..52 {
        let middle = f64::midpoint(low, high);
        if compute_tail(middle, df) > probability { low = middle } else { high = middle }
    }
    high
}

/// Evaluates `b0 + a1 / (b1 + a2 / (b2 + ...))` by Lentz's method, where `get_term(n)` is `(an, bn)`.
fn evaluate_continued_fraction(b0: f64, get_term: &dyn Fn(u32) -> (f64, f64)) -> f64 {
    let (mut value, mut numerator_ratio, mut denominator_ratio) = (b0, b0, 0.0);
    for (a, b) in (1..MAX_TERM_COUNT).map(get_term) {
        numerator_ratio = b + a / numerator_ratio;
        denominator_ratio = 1.0 / (b + a * denominator_ratio);
        let change = numerator_ratio * denominator_ratio;
        value *= change;
        if (change - 1.0).abs() <= 2.0 * f64::EPSILON {
            break;
        }
    }
    value
}

/// The expected values come from `sf` and `isf` in SciPy 1.17.
#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_close(actual: f64, expected: f64) {
        assert!((actual / expected - 1.0).abs() < 1e-9, "{actual}, expected {expected}");
    }

    #[test]
    fn normal_tail_matches_scipy() {
        assert_close(compute_normal_tail(-1.0), 0.8413447460685429);
        assert_close(compute_normal_tail(12.0), 1.776482112077653e-33);
    }

    #[test]
    fn t_distribution_matches_scipy() {
        assert_close(compute_t_tail(0.0, 3.0), 0.5);
        assert_close(compute_t_tail(0.1, 1.0), 0.4682744825694465);
        assert_close(compute_t_tail(2.5, 1.37), 0.0922037670751548);
        assert_close(compute_t_tail(40.0, 10.0), 1.1404288715428768e-12);
        assert_close(compute_t_tail(3.0, 5000.0), 0.0013565545121428954);
        assert_close(invert_tail(compute_t_tail, 0.0005, 1.5), 82.84744670365761);
        assert_close(invert_tail(compute_t_tail, 0.4, 7.0), 0.2631668613520229);
        assert_close(invert_tail(compute_t_tail, 0.005, 1e5), 2.5758784699083757);
    }

    #[test]
    fn chi_squared_distribution_matches_scipy() {
        assert_close(compute_chi_squared_tail(0.0, 2.0), 1.0);
        assert_close(compute_chi_squared_tail(0.01, 1.0), 0.920344325445942);
        assert_close(compute_chi_squared_tail(300.0, 65.0), 6.890041430857652e-32);
        assert_close(compute_chi_squared_tail(1950.0, 1999.0), 0.7795903161776587);
        assert_close(invert_tail(compute_chi_squared_tail, 0.9, 1.0), 0.01579077409343122);
        assert_close(invert_tail(compute_chi_squared_tail, 0.9, 10_000.0), 9819.19488184482);
    }
}

//! Vectorisable arithmetic on non-NaN floats. On baseline x86-64, `f64::min` spends several
//! instructions on NaN handling, and `floor` and `ceil` are library calls.

#[inline(always)]
pub(crate) fn fast_min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Rounds `x` to the nearest integer. `x` must be in `0..2^52`, as every distance of an instance
/// with three or more cities is.
#[inline(always)]
fn round(x: f64) -> f64 {
    // From 2^52 on, an `f64` has no fraction bits, so the addition itself rounds.
    const TWO_POW_52: f64 = (1_u64 << 52) as f64;
    (x + TWO_POW_52) - TWO_POW_52
}

#[inline(always)]
pub(crate) fn floor(x: f64) -> f64 {
    round(x) - if round(x) > x { 1.0 } else { 0.0 }
}

#[inline(always)]
pub(crate) fn ceil(x: f64) -> f64 {
    round(x) + if round(x) < x { 1.0 } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floor_and_ceil_match_standard_library() {
        for x in [0.0, 0.5, 1.0, 1.5, 2.5, 3.0, 1e9 + 0.5, 3e15_f64] {
            for x in [x.next_down().max(0.0), x, x.next_up()] {
                assert_eq!((floor(x), ceil(x)), (x.floor(), x.ceil()), "{x}");
            }
        }
    }
}

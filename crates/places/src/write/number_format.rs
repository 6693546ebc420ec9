//! Formats numbers exactly as `Display` does, but faster.

use std::fmt::Write;

pub(super) fn push_integer(text: &mut String, number: impl itoa::Integer) {
    text.push_str(itoa::Buffer::new().format(number));
}

/// Appends the shortest digits that round-trip to `number`, without an exponent.
pub(super) fn push_float(text: &mut String, number: f64) {
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format(number);
    if digits.contains('e') {
        let _ = write!(text, "{number}");
    } else {
        text.push_str(digits.strip_suffix(".0").unwrap_or(digits));
    }
}

/// Appends `number` with `decimals` decimal places, at most 15.
pub(super) fn push_fixed(text: &mut String, number: f64, decimals: usize) {
    let unit = 10_u64.pow(decimals as u32);
    let scaled = number * unit as f64;
    let units = (scaled + 0.5) as u64;
    // In this range the scaling error is below 0.001, so it affects the rounding only near a tie.
    let is_in_range = scaled.is_sign_positive() && scaled < 1e12;
    let is_near_half = (scaled - units as f64).abs() > 0.499;
    if !is_in_range || is_near_half {
        let _ = write!(text, "{number:.decimals$}");
        return;
    }
    push_integer(text, units / unit);
    if decimals > 0 {
        text.push('.');
        // The leading 1 preserves the fraction's leading zeros.
        text.push_str(&itoa::Buffer::new().format(unit + units % unit)[1..]);
    }
}

/// Rounds `number` to `decimals` decimal places, at most 22.
pub(super) fn round_to_decimals(number: f64, decimals: usize) -> f64 {
    const MAX_EXACT_INTEGER: f64 = (1_u64 << 53) as f64;
    let scale = 10_u128.pow(decimals as u32) as f64;
    let scaled = number * scale;
    if scaled.abs() >= MAX_EXACT_INTEGER {
        return number;
    }
    // If rounding the product produced a tie, the sign of its error breaks the tie.
    let mut units = scaled.round_ties_even();
    if (scaled - units).abs() == 0.5 {
        let error = number.mul_add(scale, -scaled);
        if error != 0.0 {
            units = scaled + 0.5_f64.copysign(error);
        }
    }
    // Adding zero turns -0 into 0.
    units / scale + 0.0
}

#[cfg(test)]
mod tests {
    use evotsp_model::Rng;

    use super::*;

    #[test]
    fn formatting_matches_the_standard_library() {
        let mut rng = Rng::new(1);
        let mut numbers = vec![0.0, -0.0, 0.125, 2.675, 0.5, 1.5, -3.0, 1e21, 1e-7, f64::INFINITY];
        for _ in 0..20_000 {
            numbers.push(rng.unit() * 10_f64.powi(rng.below(20) as i32 - 8));
            numbers.push(rng.below(100_000) as f64 / 1000.0);
        }
        for number in numbers {
            let (mut text, decimals) = (String::new(), rng.below(16));
            push_float(&mut text, number);
            push_fixed(&mut text, number, 2);
            push_fixed(&mut text, number, decimals);
            assert_eq!(text, format!("{number}{number:.2}{number:.decimals$}"));
            let more_decimals = decimals + 6;
            assert_eq!(
                Ok(round_to_decimals(number, more_decimals)),
                format!("{number:.more_decimals$}").parse()
            );
        }
    }
}

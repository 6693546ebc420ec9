//! Parses angles in degrees, minutes and seconds.

use evotsp_text::normalize_typography;

use super::notation::Notation;

/// The letters of the positive and the negative hemisphere, for a latitude and for a longitude.
const HEMISPHERES: [[char; 2]; 2] = [['N', 'S'], ['E', 'W']];

/// The symbols of degrees, minutes and seconds, with the number of each unit in a degree.
const UNITS: [(&[char], f64); 3] =
    [(&['°', 'º'], 1.0), (&['\'', '′', '’'], 60.0), (&['"', '″', '”'], 3600.0)];

/// Parses a latitude (`axis` 0) or a longitude (1), such as `-33.9`, `33.9° S` or `S 33°54'10"`.
pub(super) fn parse_degrees(cell: &str, axis: usize, notation: Notation) -> Option<f64> {
    if let Some(number) = notation.parse_ungrouped(cell) {
        return Some(number);
    }
    let cell = normalize_typography(cell);
    let (sign, mut rest) = split_sign(cell.trim(), axis)?;
    let mut sum = 0.0;
    for (symbols, per_degree) in UNITS {
        let (part, remainder) = rest.split_once(symbols).unwrap_or((rest, ""));
        let part = notation.parse_ungrouped(part).filter(|part| part.is_sign_positive())?;
        rest = remainder.trim_start();
        let overflows = per_degree > 1.0 && part >= 60.0;
        let has_inner_fraction = part.fract() != 0.0 && !rest.is_empty();
        if overflows || has_inner_fraction {
            return None;
        }
        sum += part / per_degree;
        if rest.is_empty() {
            return Some(sign * sum);
        }
    }
    None
}

/// Returns the sign from a minus or a hemisphere letter, and the rest of `cell`. Returns `None` if the
/// two conflict.
fn split_sign(cell: &str, axis: usize) -> Option<(f64, &str)> {
    let [positive, negative] = HEMISPHERES[axis];
    let strip = |letter: char| cell.strip_prefix(letter).or_else(|| cell.strip_suffix(letter));
    match (strip(positive), strip(negative).or(cell.strip_prefix('-'))) {
        (Some(_), Some(_)) => None,
        (Some(rest), None) => Some((1.0, rest.trim())),
        (None, Some(rest)) => Some((-1.0, rest.trim())),
        (None, None) => Some((1.0, cell)),
    }
}

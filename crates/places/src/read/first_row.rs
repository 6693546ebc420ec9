//! Detects a first row of numbers that may be metadata, in a table without a header.
//!
//! Such a row must differ from the others and match a known kind of metadata. Differing is not
//! sufficient, since a depot at (0, 0) or (50, 50) is often the only city with round coordinates.

/// The minimum number of other rows for a meaningful comparison.
const MIN_OTHER_ROWS: usize = 3;

/// Returns a description of the metadata that `points[0]` may be.
pub(super) fn detect_metadata(points: &[[f64; 2]]) -> Option<&'static str> {
    let (&[x, y], others) = points.split_first()?;
    if others.len() < MIN_OTHER_ROWS || x.fract() != 0.0 || y.fract() != 0.0 {
        return None;
    }
    let is_rounder_by = |unit: f64| {
        let is_round = |point: &&[f64; 2]| point.iter().all(|value| value % unit == 0.0);
        is_round(&&[x, y]) && 4 * others.iter().filter(is_round).count() <= others.len()
    };
    let is_only_integer_row = is_rounder_by(1.0);

    // Among integer points, (0, 1) is a plausible city unless the other coordinates are large.
    let has_large_values = others.as_flattened().iter().any(|value| value.abs() >= 50.0);
    let is_column_numbers = [x, y] == [0.0, 1.0] || [x, y] == [1.0, 2.0];
    if is_column_numbers && (is_only_integer_row || (x == 0.0 && has_large_values)) {
        return Some("column numbers");
    }
    let other_count = others.len() as f64;
    let is_table_shape = x == other_count && y == 2.0 && has_large_values;
    if is_table_shape || (is_only_integer_row && (x == other_count || y == other_count)) {
        return Some("the city count");
    }
    let contains = |&[a, b]: &[f64; 2]| (0.0..=x).contains(&a) && (0.0..=y).contains(&b);
    let is_round = is_only_integer_row || is_rounder_by(10.0) || is_rounder_by(64.0);
    if (is_round || is_screen_size(x, y)) && others.iter().all(contains) {
        return Some("a canvas size");
    }
    None
}

/// Returns whether the size has a common aspect ratio to within a pixel, as 1366 by 768 has.
fn is_screen_size(width: f64, height: f64) -> bool {
    const ASPECT_RATIOS: [f64; 4] = [5.0 / 4.0, 4.0 / 3.0, 16.0 / 10.0, 16.0 / 9.0];
    // Small numbers match these ratios by coincidence.
    const MIN_HEIGHT: f64 = 240.0;
    let is_match = |ratio: &f64| (width - height * ratio).abs() < 1.0;
    height >= MIN_HEIGHT && height % 4.0 == 0.0 && ASPECT_RATIOS.iter().any(is_match)
}

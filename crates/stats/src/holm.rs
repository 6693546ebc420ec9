//! Step-down corrections for multiple comparisons.

/// Returns the adjusted `p_values` in their original order (Holm, 1979). Rejecting where the result is
/// at most α keeps the family-wise error rate at most α.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    adjust_step_down(p_values, |remaining_count| remaining_count)
}

/// Returns the adjusted `p_values` of the best treatment against each other one, where the best was
/// selected from the same data.
///
/// Any pair might then have been tested, so [`holm`] would correct too little. While m treatments
/// remain, including the best, the factor is their number of pairs, m (m - 1) / 2.
pub fn holm_against_best(p_values: &[f64]) -> Vec<f64> {
    adjust_step_down(p_values, |remaining_count| remaining_count * (remaining_count + 1.0) / 2.0)
}

/// Multiplies each p-value, in ascending order, by `get_factor` of the number of remaining tests, and
/// makes the results monotone.
fn adjust_step_down(p_values: &[f64], get_factor: fn(f64) -> f64) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut adjusted = vec![0.0; p_values.len()];
    let mut running_max = 0.0_f64;
    for (step, &index) in order.iter().enumerate() {
        running_max = running_max.max(p_values[index] * get_factor((p_values.len() - step) as f64));
        adjusted[index] = running_max.min(1.0);
    }
    adjusted
}

//! Means, standard deviations and quantiles.

/// Returns the arithmetic mean of `values`, or `None` if there are none.
pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.into_iter().fold((0.0, 0_usize), |(sum, n), x| (sum + x, n + 1));
    (count > 0).then(|| sum / count as f64)
}

/// Returns the sample standard deviation of `values`, or `None` if there are fewer than two.
pub fn standard_deviation(values: &[f64]) -> Option<f64> {
    let sample_mean = mean(values.iter().copied()).filter(|_| values.len() > 1)?;
    let squares: f64 = values.iter().map(|value| (value - sample_mean).powi(2)).sum();
    Some((squares / (values.len() - 1) as f64).sqrt())
}

/// Returns the median of `values`, or `None` if there are none.
pub fn median(values: &[f64]) -> Option<f64> {
    quantiles(values, [0.5]).map(|[median]| median)
}

/// Returns the quantiles of `values` at `levels` in `0..=1`, interpolated linearly (Hyndman and Fan's
/// definition 7, the default of R and NumPy).
pub fn quantiles<const N: usize>(values: &[f64], levels: [f64; N]) -> Option<[f64; N]> {
    let last_index = values.len().checked_sub(1)?;
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    Some(levels.map(|level| {
        let position = level.clamp(0.0, 1.0) * last_index as f64;
        let (below, above) = (sorted[position as usize], sorted[position.ceil() as usize]);
        if below == above { below } else { below + (above - below) * position.fract() }
    }))
}

//! Ranks, with ties.

/// Returns the rank of each of `values`, where the smallest has rank 1. Ties get the mean of their
/// ranks.
pub fn ranks(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
    let mut ranks = vec![0.0; values.len()];
    let mut smaller_count = 0;
    for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
        for &index in tied {
            ranks[index] = smaller_count as f64 + (tied.len() + 1) as f64 / 2.0;
        }
        smaller_count += tied.len();
    }
    ranks
}

/// Returns the ranks of `values` minus their mean.
pub(crate) fn compute_centred_ranks(values: &[f64]) -> Vec<f64> {
    let centre = (values.len() + 1) as f64 / 2.0;
    ranks(values).into_iter().map(|rank| rank - centre).collect()
}

pub(crate) fn sum_squares(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum()
}

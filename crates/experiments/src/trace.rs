//! Downsamples a run's trace for storage.

use crate::record::TracePoint;

/// Improvements are merged while the evaluation count grows by less than `1 / RESOLUTION`, so the
/// stored trace shows any length at most 4 % late.
const RESOLUTION: u64 = 25;

/// The gaps in percent whose first hitting time is stored exactly. They are common targets.
const EXACT_GAPS: [f64; 20] = [
    0., 0.01, 0.05, 0.1, 0.2, 0.5, 1., 2., 3., 4., 5., 10., 15., 20., 25., 30., 50., 100., 200.,
    500.,
];

/// Keeps the last point of each interval of evaluations, and each point that is the first within
/// one of [`EXACT_GAPS`] of `optimum`.
pub(crate) fn downsample_trace(trace: &[TracePoint], optimum: Option<f64>) -> Vec<TracePoint> {
    let count_gaps_reached = |length: f64| match optimum {
        Some(optimum) => {
            let gap = 100.0 * (length - optimum) / optimum.abs();
            EXACT_GAPS.iter().filter(|&&threshold| gap <= threshold + 1e-9).count()
        }
        None => 0,
    };
    let mut kept = Vec::new();
    let (mut interval_end, mut reached_count, mut must_keep_last) = (0, 0, true);
    for &point in trace {
        let TracePoint(evaluations, _, length) = point;
        if evaluations >= interval_end {
            interval_end = evaluations + evaluations / RESOLUTION + 1;
        } else if !must_keep_last {
            kept.pop();
        }
        kept.push(point);
        let new_reached_count = count_gaps_reached(length);
        must_keep_last = new_reached_count > reached_count;
        reached_count = new_reached_count;
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hitting_times_are_within_four_percent_and_exact_at_listed_gaps() {
        let point = |evaluations: u64| TracePoint(evaluations, 0.0, (200_000 - evaluations) as f64);
        let full_trace: Vec<TracePoint> = (0..=100_000).map(point).collect();
        let find_hitting_time =
            |trace: &[TracePoint], length: f64| trace.iter().find(|p| p.2 <= length).unwrap().0;
        let kept = downsample_trace(&full_trace, Some(100_000.0));
        assert!(kept.len() < 300, "{}", kept.len());
        for &TracePoint(evaluations, _, length) in full_trace.iter().step_by(37) {
            assert!(
                find_hitting_time(&kept, length) as f64 <= 1.04 * evaluations as f64,
                "{evaluations}"
            );
        }
        let exact_lengths = [150_000.0, 105_000.0, 101_000.0, 100_000.0];
        assert_eq!(
            exact_lengths.map(|length| find_hitting_time(&kept, length)),
            [50_000, 95_000, 99_000, 100_000]
        );
    }
}

//! The improvements of a run's best length.

use crate::Progress;

/// Improvements are merged while the evaluation count rises by less than one part in this many.
const RESOLUTION: u64 = 10_000;

#[derive(Clone, Default)]
pub(crate) struct Trace {
    pub points: Vec<Progress>,
    /// An improvement before this evaluation count replaces the last point.
    merge_limit: u64,
}

impl Trace {
    pub fn record(&mut self, progress: Progress) {
        if progress.evaluations >= self.merge_limit {
            self.merge_limit = progress.evaluations + progress.evaluations / RESOLUTION + 1;
        } else {
            self.points.pop();
        }
        self.points.push(progress);
    }

    /// Makes the trace decrease to the best tour's exact `length`, which costs only approximate.
    pub fn correct_lengths(&mut self, length: f64) {
        let mut later_length = length;
        for (index, point) in self.points.iter_mut().rev().enumerate() {
            point.length = if index == 0 { length } else { point.length.max(later_length) };
            later_length = point.length;
        }
    }
}

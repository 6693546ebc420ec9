//! Disables a fast path temporarily while it keeps exceeding its work limit. This affects only speed.

/// The credit is capped at the cost of this many failed attempts.
const MAX_CREDIT_FAILURES: usize = 8;
/// The number of calls that skip the fast path once the credit is exhausted.
const BACKOFF_CALL_COUNT: usize = 60;

/// The step limit of a fast path whose step count is known only after an attempt.
#[derive(Clone, Debug)]
pub(crate) struct AdaptiveWorkLimit {
    /// The step count above which the general path is faster.
    max_steps: usize,
    /// The steps saved by recent successes, minus the steps wasted by failures.
    credit: usize,
    /// The number of calls to skip before the next attempt.
    skip_count: usize,
}

impl AdaptiveWorkLimit {
    /// Creates a limit of `max_steps`. If that is below `min_steps`, the fast path is never attempted.
    pub fn new(max_steps: usize, min_steps: usize) -> Self {
        Self {
            max_steps,
            credit: 0,
            skip_count: if max_steps >= min_steps { 0 } else { usize::MAX },
        }
    }

    /// Returns the step limit for the next attempt, or `None` if the fast path should be skipped.
    #[inline(always)]
    pub fn next_limit(&mut self) -> Option<usize> {
        if self.skip_count == 0 {
            return Some(self.max_steps);
        }
        self.skip_count -= 1;
        None
    }

    #[inline]
    pub fn record_success(&mut self, step_count: usize) {
        self.credit =
            (self.credit + self.max_steps - step_count).min(MAX_CREDIT_FAILURES * self.max_steps);
    }

    #[inline]
    pub fn record_failure(&mut self) {
        match self.credit.checked_sub(self.max_steps) {
            Some(credit) => self.credit = credit,
            None => self.skip_count = BACKOFF_CALL_COUNT,
        }
    }
}

//! Rate-limits calls to the caller's `should_stop` callback.

/// Distance evaluations between two polls. Each takes 1 to 100 ns.
const POLL_INTERVAL: usize = 50_000;

/// Polls `should_stop` once per [`POLL_INTERVAL`] of work, because the callback may read a clock.
pub(crate) struct StopCheck<'a> {
    should_stop: &'a mut dyn FnMut() -> bool,
    /// Distance evaluations since the last poll.
    work: usize,
    is_stopped: bool,
}

impl<'a> StopCheck<'a> {
    pub(crate) fn new(should_stop: &'a mut dyn FnMut() -> bool) -> Self {
        Self { should_stop, work: 0, is_stopped: false }
    }

    /// Adds `distance_count` evaluations to the work counter, and polls if the interval has
    /// elapsed.
    #[inline]
    pub(crate) fn add_work(&mut self, distance_count: usize) {
        self.work += distance_count;
        if self.work >= POLL_INTERVAL {
            self.poll();
        }
    }

    /// Polls immediately, unless already stopped. Returns whether the build must stop.
    pub(crate) fn poll(&mut self) -> bool {
        self.work = 0;
        self.is_stopped = self.is_stopped || (self.should_stop)();
        self.is_stopped
    }

    /// Returns whether an earlier poll returned true. It does not poll.
    #[inline]
    pub(crate) fn is_stopped(&self) -> bool {
        self.is_stopped
    }
}

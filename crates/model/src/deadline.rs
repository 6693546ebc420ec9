//! A run's time limits and interrupt flag, for worker threads without access to its monitor.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::StopReason;

/// The result of [`Monitor::create_deadline`](crate::Monitor::create_deadline).
#[derive(Clone, Copy, Debug)]
pub struct Deadline<'a> {
    pub(crate) interrupt: Option<&'a AtomicBool>,
    pub(crate) wall_deadline: Option<Instant>,
    pub(crate) cpu_limit: Option<Duration>,
}

impl Deadline<'_> {
    /// Returns the reason to stop, if any. `get_cpu_time` returns the calling thread's CPU time since
    /// this value was created.
    pub fn poll(&self, get_cpu_time: impl FnOnce() -> Duration) -> Option<StopReason> {
        if self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Some(StopReason::Interrupted)
        } else if self.cpu_limit.is_some_and(|limit| get_cpu_time() >= limit) {
            Some(StopReason::CpuLimit)
        } else {
            self.wall_deadline
                .filter(|&deadline| Instant::now() >= deadline)
                .map(|_| StopReason::TimeLimit)
        }
    }
}

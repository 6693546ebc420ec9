//! Adapts the number of evaluations between two clock readings.

use std::time::{Duration, Instant};

/// Reading the CPU clock is a system call, so it is read once per this many cities processed.
const CITIES_PER_POLL: usize = 200_000;

/// The approximate time between polls if evaluations are slow, as with a Python operator.
const TARGET_PERIOD: Duration = Duration::from_millis(5);

#[derive(Clone)]
pub(crate) struct PollInterval {
    pub length: u64,
    /// The evaluation count and the time of the last update of `length`.
    last_update: (u64, Instant),
}

impl PollInterval {
    pub fn new() -> Self {
        Self { length: 1, last_update: (0, Instant::now()) }
    }

    /// Doubles the interval if it elapsed within [`TARGET_PERIOD`], and otherwise halves it.
    pub fn update(&mut self, evaluation_count: u64, city_count: usize) {
        let (last_count, last_time) = self.last_update;
        if evaluation_count < last_count + self.length {
            return;
        }
        let now = Instant::now();
        let length =
            if now - last_time < TARGET_PERIOD { self.length * 2 } else { self.length / 2 };
        let max_length = (CITIES_PER_POLL / city_count).clamp(1, 4096) as u64;
        *self = Self { length: length.clamp(1, max_length), last_update: (evaluation_count, now) };
    }
}

//! Observing and interrupting a running search.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use evotsp_model::Progress;
use evotsp_solver::RunOptions;

/// Observes a search, interrupts it, and defines which time counts towards its time limit.
///
/// ```
/// use std::sync::atomic::{AtomicBool, Ordering};
///
/// use evotsp::{Control, Problem, Progress, Request, StopReason};
///
/// let problem = Problem::from(evotsp::datasets::generate::uniform(100, 1));
/// let interrupt = AtomicBool::new(false);
/// let mut observer = |progress: &Progress| interrupt.store(progress.evaluations > 0, Ordering::Relaxed);
/// let control = Control::new().observed_by(&mut observer).interrupted_by(&interrupt);
/// let answer = evotsp::solve_with(&problem, &Request::new().solver("ga"), control)?;
/// assert_eq!(answer.stop_reason, StopReason::Interrupted);
/// # Ok::<(), evotsp::Error>(())
/// ```
pub struct Control<'a> {
    pub(crate) options: RunOptions<'a>,
}

impl Default for Control<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Control<'a> {
    /// Creates a control whose time limit is measured from now.
    pub fn new() -> Self {
        Self { options: RunOptions::default() }.started_at(Instant::now())
    }

    /// Measures the time limit from `started`, such as the instant before the input was read.
    pub fn started_at(self, started: Instant) -> Self {
        Self { options: RunOptions { start_time: Some(started), ..self.options } }
    }

    /// Ends the search `reserve` before its time limit, which leaves time to write the answer.
    pub fn with_time_reserve(self, reserve: Duration) -> Self {
        Self { options: RunOptions { time_reserve: reserve, ..self.options } }
    }

    /// Ends the search soon after `flag` is set. The answer is then the best tour so far.
    pub fn interrupted_by(self, flag: &'a AtomicBool) -> Self {
        Self { options: RunOptions { interrupt: Some(flag), ..self.options } }
    }

    /// Calls `observer` on the calling thread during the search, up to thousands of times per second.
    pub fn observed_by(self, observer: &'a mut dyn FnMut(&Progress)) -> Self {
        Self { options: RunOptions { on_progress: Some(observer), ..self.options } }
    }
}

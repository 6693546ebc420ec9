//! The progress bar, which is drawn only if standard error is a terminal.

use std::io::{self, IsTerminal};
use std::sync::LazyLock;
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

use crate::format::escape_controls;

static PROGRESS_BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

const BAR_LENGTH: u64 = 10_000;

/// The interval between redraws.
pub(crate) const REFRESH_INTERVAL: Duration = Duration::from_millis(100);

/// A progress bar that is cleared when it is dropped.
pub(crate) struct Bar(ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style =
            ProgressStyle::with_template("{elapsed_precise} [{bar:20}] {percent:>3}% {wide_msg}");
        let style = style.expect("the template is valid").progress_chars("=> ");
        let bar = PROGRESS_BARS.add(ProgressBar::new(BAR_LENGTH).with_style(style));
        if !bar.is_hidden() {
            bar.enable_steady_tick(REFRESH_INTERVAL);
        }
        Self(bar)
    }

    /// Sets the completed `fraction` of the work, from 0 to 1.
    pub fn set_fraction(&self, fraction: f64) {
        self.0.set_position((fraction * BAR_LENGTH as f64) as u64);
    }

    pub fn set_message(&self, message: &str) {
        self.0.set_message(escape_controls(message).into_owned());
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// Hides the progress bars while `write` runs.
pub(crate) fn suspend<T>(write: impl FnOnce() -> T) -> T {
    // After a hangup standard error is no longer a terminal, and indicatif would panic on redrawing.
    if io::stderr().is_terminal() { PROGRESS_BARS.suspend(write) } else { write() }
}

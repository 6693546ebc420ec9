//! Observing and interrupting a running plan.

use std::sync::atomic::AtomicBool;

use evotsp_experiments::{Event, RunOptions};

use super::options::Options;

/// An optional event observer and an optional interrupt flag.
#[derive(Clone, Copy, Default)]
pub struct Watch<'a> {
    interrupt: Option<&'a AtomicBool>,
    observer: Option<&'a (dyn Fn(&Event) + Sync)>,
}

impl<'a> Watch<'a> {
    /// Creates a value without an observer or an interrupt flag.
    pub fn new() -> Self {
        Self::default()
    }

    /// Cancels the active runs soon after `flag` is set, and starts no more. Finished runs are kept.
    pub fn interrupted_by(self, flag: &'a AtomicBool) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Calls `observer` with each [`Event`], from any of the runner's threads.
    pub fn observed_by(self, observer: &'a (dyn Fn(&Event) + Sync)) -> Self {
        Self { observer: Some(observer), ..self }
    }

    pub(crate) fn to_run_options(self, options: &Options) -> RunOptions<'a> {
        let mut run_options = RunOptions::default();
        run_options.jobs = Some(options.jobs);
        run_options.shard = options.shard;
        run_options.interrupt = self.interrupt;
        run_options.observer = self.observer;
        run_options
    }
}

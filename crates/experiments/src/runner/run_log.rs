//! Appends finished runs to the log and tracks progress.

use super::events::{Event, RunSummary};
use crate::error::Result;
use crate::experiment::Task;
use crate::record::Solution;
use crate::store::log::{LogRecord, LogWriter};
use crate::store::manifest::{Manifest, Run};
use crate::store::validation::compute_checksum;

pub(super) struct RunLog {
    log: LogWriter,
    summary: RunSummary,
    /// The estimated seconds of all pending runs.
    total_seconds: f64,
    /// The estimated seconds of the runs that have ended.
    finished_seconds: f64,
}

impl RunLog {
    pub fn new(log: LogWriter) -> Self {
        Self { log, summary: RunSummary::default(), total_seconds: 0.0, finished_seconds: 0.0 }
    }

    /// Records the `pending` tasks and the number of reused runs.
    pub fn set_pending(&mut self, pending: &[Task], reused_count: usize) {
        self.summary.remaining = pending.len();
        self.summary.reused = reused_count;
        self.total_seconds = pending.iter().map(|task| task.cost).sum();
    }

    /// Stores and counts a run, and returns its [`Event::Finished`].
    pub fn append_run<'a>(
        &mut self,
        manifest: &'a Manifest,
        task: &Task,
        result: &'a Result<Solution, String>,
    ) -> Result<Event<'a>> {
        let Run { id, instance, config, seed } = task.run;
        let (metadata, config) = (&manifest.instances[instance], &manifest.configs[config]);
        let (solution, error) = (result.as_ref().ok(), result.as_ref().err().map(String::as_str));
        self.log.append(&LogRecord {
            id,
            instance: &metadata.name,
            sha256: &metadata.sha256,
            read_options: metadata.read_options.as_deref(),
            seed,
            settings: &config.settings,
            budget: &config.budget,
            error,
            solution,
            tour: solution.map(|solution| &solution.tour[..]),
            checksum: solution.map(|solution| compute_checksum(id, solution)),
        })?;

        match result {
            Ok(_) => self.summary.done += 1,
            Err(_) => self.summary.failed += 1,
        }
        // A race does not announce its number of runs in advance.
        self.summary.remaining = self.summary.remaining.saturating_sub(1);
        self.finished_seconds += task.cost;
        let finished_count = self.summary.done + self.summary.failed;
        let progress = (self.finished_seconds / self.total_seconds).min(1.0);
        Ok(Event::Finished { finished_count, progress, instance: &metadata.name, seed, error })
    }

    /// Syncs the log to disk and returns the summary.
    pub fn finish(&mut self) -> Result<RunSummary> {
        self.log.sync()?;
        Ok(self.summary)
    }
}

//! Executes the runs that are missing from a results directory.

pub(crate) mod events;
pub(crate) mod execution;
mod prepare;
mod reference;
mod run_log;
mod schedule;
mod worker_pool;

use std::path::Path;

use evotsp_datasets::Store;

use self::events::{Event, RunOptions, RunSummary};
use self::execution::Runner;
use crate::error::Result;
use crate::experiment::{Experiment, Task};
use crate::store::directory::ResultsDirectory;

impl Experiment {
    /// Fetches the instances through `store` and executes the runs that `directory` does not
    /// contain yet. Each run is stored when it ends, so the same call resumes after any
    /// interruption.
    ///
    /// A failed run is recorded and counted in the summary, and is not an error. A run with a
    /// corrupt record is repeated with a warning.
    pub fn run(
        &self,
        directory: impl AsRef<Path>,
        store: &Store,
        options: &RunOptions,
    ) -> Result<RunSummary> {
        self.run_in(directory.as_ref(), store, options)
    }

    fn run_in(&self, directory: &Path, store: &Store, options: &RunOptions) -> Result<RunSummary> {
        self.check_output_directory(directory)?;
        store.fetch(&self.catalogue_entries())?;
        let runner = Runner::new(directory, store, options);
        let lock = runner.lock_directory(options.shard)?;

        let mut tasks = match options.shard {
            Some(shard) => self.partition_runs(shard.count().get()).swap_remove(shard.index()),
            None => self.partition_runs(1).swap_remove(0),
        };
        let instances = tasks.iter().map(|task| task.run.instance).collect();
        let reused_count = self.remove_finished(&mut tasks, &runner.directory)?;
        runner.set_pending(&tasks, reused_count);
        // The lock is only missing after an interrupt, in which case no run starts.
        if lock.is_some() {
            runner.directory.write_manifest(&self.manifest)?;
            runner.emit_event(Event::Started { pending_count: tasks.len(), reused_count });
        }
        runner.execute_all(self, &tasks, &instances, |_, _| ())?;
        runner.finish()
    }

    /// Removes the tasks whose runs are stored in `directory`, and returns their number.
    fn remove_finished(
        &self,
        tasks: &mut Vec<Task>,
        directory: &ResultsDirectory,
    ) -> Result<usize> {
        let (total_count, logs) = (tasks.len(), directory.list_logs()?);
        let (finished, scan) = logs.read_finished_ids(&self.manifest)?;
        tasks.retain(|task| !finished.contains(&task.run.id));
        scan.warn_about_unreadable_lines();
        scan.warn_about_corruption(tasks.iter().map(|task| task.run.id), "repeating the run");
        Ok(total_count - tasks.len())
    }
}

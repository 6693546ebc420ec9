//! Estimates the remaining work of an experiment without running it.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::Path;

use crate::error::Result;
use crate::experiment::{Experiment, Task};
use crate::store::directory::ResultsDirectory;
use crate::store::id::Id;

/// Run counts and estimated CPU time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Workload {
    /// The number of runs, duplicates included.
    pub run_count: usize,
    /// The number of runs that duplicate no earlier run of the study.
    pub distinct_count: usize,
    /// The number of distinct runs that are already stored.
    pub stored_count: usize,
    /// The estimated CPU seconds of the pending runs.
    pub cpu_seconds: f64,
    /// The number of pending runs that `cpu_seconds` omits because their budgets allow no estimate.
    pub unestimated_count: usize,
}

impl Workload {
    /// The number of distinct runs that are not stored yet.
    pub fn pending_count(&self) -> usize {
        self.distinct_count - self.stored_count
    }

    fn add_distinct(&mut self, is_stored: bool, seconds: Option<f64>) {
        self.distinct_count += 1;
        match seconds {
            _ if is_stored => self.stored_count += 1,
            Some(seconds) => self.cpu_seconds += seconds,
            None => self.unestimated_count += 1,
        }
    }
}

/// The workload of an experiment, by plan and in total.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WorkEstimate {
    /// Each plan's name and workload.
    pub plans: Vec<(String, Workload)>,
    /// The sum over all plans.
    pub total: Workload,
}

impl Experiment {
    /// Estimates the work that remains given the results in `directory`, which need not exist.
    /// Fetches and writes nothing.
    pub fn estimate_work(&self, directory: impl AsRef<Path>) -> Result<WorkEstimate> {
        let finished = self.read_finished_ids(directory.as_ref())?;
        let mut seen = HashSet::new();
        let mut estimate = WorkEstimate::default();
        for plan in &self.manifest.plans {
            let mut workload = Workload::default();
            for (run, seconds) in self.estimate_runs(plan) {
                workload.run_count += 1;
                estimate.total.run_count += 1;
                if seen.insert(run.id) {
                    let is_stored = finished.contains(&run.id);
                    workload.add_distinct(is_stored, seconds);
                    estimate.total.add_distinct(is_stored, seconds);
                }
            }
            estimate.plans.push((plan.name.clone(), workload));
        }
        Ok(estimate)
    }

    /// Like [`Self::estimate_work`], for each of `shard_count` [shards](crate::Shard).
    pub fn estimate_shard_work(
        &self,
        directory: impl AsRef<Path>,
        shard_count: NonZeroUsize,
    ) -> Result<Vec<Workload>> {
        let finished = self.read_finished_ids(directory.as_ref())?;
        let sum_tasks = |tasks: Vec<Task>| {
            let mut workload = Workload { run_count: tasks.len(), ..Workload::default() };
            for Task { run, .. } in tasks {
                workload.add_distinct(
                    finished.contains(&run.id),
                    self.estimated_seconds(run.instance, run.config),
                );
            }
            workload
        };
        Ok(self.partition_runs(shard_count.get()).into_iter().map(sum_tasks).collect())
    }

    fn read_finished_ids(&self, directory: &Path) -> Result<HashSet<Id>> {
        let logs = ResultsDirectory::new(directory).list_logs()?;
        let (finished, _) = logs.read_finished_ids(&self.manifest)?;
        Ok(finished)
    }
}

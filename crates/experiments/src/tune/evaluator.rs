//! Evaluates the runs of a tuning, reusing stored results.

use std::collections::{HashMap, HashSet};

use crate::error::{Error, Result};
use crate::experiment::Experiment;
use crate::runner::execution::Runner;
use crate::store::id::Id;
use crate::store::manifest::Run;
use crate::store::scan::{Logs, ScanResult};

/// The reason why a tuning ends early.
pub(super) enum Abort {
    Interrupted,
    Failed(Error),
}

/// Looks up run lengths in one results directory and executes the missing runs.
pub(super) struct RunEvaluator<'a> {
    pub runner: &'a Runner<'a>,
    scan: ScanResult<'a>,
    /// The length of every finished run.
    length_by_id: HashMap<Id, f64>,
    /// The number of failed runs and the last error message.
    pub failures: Option<(usize, String)>,
}

impl<'a> RunEvaluator<'a> {
    /// `logs` must belong to the directory of `runner`.
    pub fn new(runner: &'a Runner<'a>, logs: &'a Logs, experiment: &Experiment) -> Result<Self> {
        let mut length_by_id = HashMap::new();
        let scan = logs.scan(&experiment.manifest.instances, &mut |id, result, _| {
            if let Ok(solution) = result {
                length_by_id.entry(id).or_insert(solution.length);
            }
        })?;
        scan.warn_about_unreadable_lines();
        Ok(Self { runner, scan, length_by_id, failures: None })
    }

    /// Returns the length of each of `runs`, or infinity for a failed run.
    pub fn evaluate(&mut self, experiment: &Experiment, runs: &[Run]) -> Result<Vec<f64>, Abort> {
        let missing_runs = runs.iter().filter(|run| !self.length_by_id.contains_key(&run.id));
        let tasks: Vec<_> = missing_runs
            .map(|&run| {
                experiment.make_task(run, experiment.estimated_seconds(run.instance, run.config))
            })
            .collect();
        self.scan.warn_about_corruption(tasks.iter().map(|task| task.run.id), "repeating the run");

        let results = self.runner.execute_all(experiment, &tasks, &HashSet::new(), |id, result| {
            (id, result.map(|solution| solution.length))
        });
        let results = results.map_err(Abort::Failed)?;
        if results.len() < tasks.len() {
            return Err(Abort::Interrupted);
        }
        for (id, result) in results {
            match result {
                Ok(length) => _ = self.length_by_id.insert(id, length),
                Err(message) => {
                    let previous_count = self.failures.as_ref().map_or(0, |(count, _)| *count);
                    self.failures = Some((previous_count + 1, message));
                }
            }
        }
        let get_length =
            |run: &Run| self.length_by_id.get(&run.id).copied().unwrap_or(f64::INFINITY);
        Ok(runs.iter().map(get_length).collect())
    }
}

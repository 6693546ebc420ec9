//! Runs a complete tuning: the races, the ablation and the output files.

use std::path::{Path, PathBuf};

use evotsp_datasets::Store;

use super::ablation::{Ablation, run_ablation};
use super::csv_tables::write_csv_tables;
use super::evaluator::{Abort, RunEvaluator};
use super::race_runner::{History, run_races};
use super::tuning::{ABLATION_DIRECTORY, Tuning};
use super::winner::{SettingValues, write_winner_file};
use crate::error::Result;
use crate::runner::events::RunOptions;
use crate::runner::execution::Runner;

/// The result of a tuning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TuningResult {
    /// All settings of the best candidate.
    pub winner: SettingValues,
    /// The plan that runs the winner and the comparators on the test instances.
    pub plan: PathBuf,
    /// The number of failed runs in the races and the ablation, and the last error message.
    pub failures: Option<(usize, String)>,
    /// The ablation; `None` if the plan disables it or the default settings cannot run.
    pub ablation: Option<Ablation>,
}

impl Tuning {
    /// Runs the races and the ablation, and writes `winner.toml`, `candidates.csv`, `races.csv` and
    /// `ablation.csv` to `directory`. Each run is stored when it ends, so the same call resumes
    /// after any interruption. Returns `None` if interrupted.
    ///
    /// With an evaluation or generation budget the results are deterministic. `options.shard` is
    /// ignored.
    pub fn race(
        self,
        directory: impl AsRef<Path>,
        store: &Store,
        options: &RunOptions,
    ) -> Result<Option<TuningResult>> {
        self.race_in(directory.as_ref(), store, options)
    }

    fn race_in(
        mut self,
        directory: &Path,
        store: &Store,
        options: &RunOptions,
    ) -> Result<Option<TuningResult>> {
        self.check_output_directory(directory)?;
        store.fetch(&self.catalogue_entries())?;
        let runner = Runner::new(directory, store, options);
        let Some(_lock) = runner.lock_directory(None)? else { return Ok(None) };
        let mut failures = None;
        let Some(history) = self.run_stage(&runner, &mut failures, run_races)? else {
            return Ok(None);
        };

        let ablation_runner = Runner::new(&directory.join(ABLATION_DIRECTORY), store, options);
        let stage = |tuning: &mut Self, evaluator: &mut RunEvaluator| {
            run_ablation(tuning, &history, evaluator)
        };
        let Some(ablation) = self.run_stage(&ablation_runner, &mut failures, stage)? else {
            return Ok(None);
        };

        write_csv_tables(&self, &history, ablation.as_ref(), &runner.directory)?;
        let History { candidates, elites, .. } = history;
        let elites: Vec<SettingValues> =
            elites.iter().map(|&index| candidates[index].clone()).collect();
        let text = self.holdout_test.format_plan(&self.experiment, &elites, &runner.directory)?;
        let plan = write_winner_file(&runner.directory, &text)?;
        Ok(Some(TuningResult { winner: elites[0].clone(), plan, failures, ablation }))
    }

    /// Calls `stage` with an evaluator for the directory of `runner`, and updates `failures`.
    /// Returns `None` if interrupted.
    fn run_stage<T>(
        &mut self,
        runner: &Runner,
        failures: &mut Option<(usize, String)>,
        stage: impl FnOnce(&mut Self, &mut RunEvaluator) -> Result<T, Abort>,
    ) -> Result<Option<T>> {
        let logs = runner.directory.list_logs()?;
        let mut evaluator = RunEvaluator::new(runner, &logs, &self.experiment)?;
        evaluator.failures = failures.take();
        let result = stage(self, &mut evaluator);
        *failures = evaluator.failures;
        runner.finish()?;
        match result {
            Ok(result) => Ok(Some(result)),
            Err(Abort::Interrupted) => Ok(None),
            Err(Abort::Failed(error)) => Err(error),
        }
    }
}

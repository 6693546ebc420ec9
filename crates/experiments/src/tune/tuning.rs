//! A validated tuning plan.

use std::borrow::Cow;
use std::fmt;
use std::path::{Path, PathBuf};

use evotsp_datasets::Entry;
use evotsp_model::Rng;
use evotsp_solver::{Settings, Solver};

use super::space::{Point, Space};
use super::winner::{HoldoutTest, check_winner_file};
use crate::configuration::Configuration;
use crate::error::Result;
use crate::experiment::Experiment;
use crate::stop_rules::StopRules;
use crate::store::directory::ResultsDirectory;
use crate::store::manifest::Run;

/// The file name and fixed columns of each output table. Setting columns follow those of
/// `candidates.csv`.
pub(super) const CANDIDATES_CSV: (&str, &str) =
    ("candidates.csv", "candidate,origin,first_race,last_race,runs,final_rank");
pub(super) const RACES_CSV: (&str, &str) =
    ("races.csv", "race,round,candidate,run,instance,seed,length,mean_rank,dropped");
pub(super) const ABLATION_CSV: (&str, &str) =
    ("ablation.csv", "step,setting,from,to,chosen,excess_percent,p_value,rounds");
/// Separates the ablation's runs from those of the races and the holdout test.
pub(super) const ABLATION_DIRECTORY: &str = "ablation";

/// A validated plan with a `[tune]` table.
pub struct Tuning {
    pub(crate) path: PathBuf,
    /// Holds the instances, and one configuration for each candidate.
    pub(crate) experiment: Experiment,
    /// The indices of the training instances in `experiment`.
    pub(crate) training: Vec<usize>,
    pub(crate) space: Space,
    /// The distinct candidates that the plan specifies for the first race.
    pub(crate) initial_candidates: Vec<Point>,
    /// `None` derives the count from `max_runs`.
    pub(crate) ablation_rounds: Option<usize>,
    /// The stop rules of each run in a race.
    pub(crate) rules: StopRules,
    pub(crate) max_runs: usize,
    pub(crate) seed: u64,
    pub(crate) holdout_test: HoldoutTest,
}

impl Tuning {
    /// The plan's name.
    pub fn name(&self) -> &str {
        self.experiment.name()
    }

    /// Returns `results/NAME`.
    pub fn default_output_directory(&self) -> PathBuf {
        self.experiment.default_output_directory()
    }

    /// The catalogue instances that the races and the test need.
    pub fn catalogue_entries(&self) -> Vec<&'static Entry> {
        self.experiment.catalogue_entries()
    }

    /// The maximum number of runs in all races.
    pub fn max_runs(&self) -> usize {
        self.max_runs
    }

    /// The numbers of training instances and of test instances.
    pub fn instance_counts(&self) -> [usize; 2] {
        [self.training.len(), self.holdout_test.instances.len()]
    }

    /// Estimates the CPU seconds of the races from uniformly sampled candidates.
    pub fn estimated_seconds(&self) -> Option<f64> {
        const SAMPLE_COUNT: usize = 200;
        let mut rng = Rng::new(0);
        let configs = (0..SAMPLE_COUNT)
            .filter_map(|_| self.build_config(&self.space.sample_uniform(&mut rng)));
        let mut seconds = Vec::new();
        for (config, &index) in configs.zip(self.training.iter().cycle()) {
            let metadata = &self.experiment.manifest.instances[index];
            let budget = config.rules.to_budget(metadata.stated_length());
            seconds.push(config.solver.estimate_seconds(metadata.cities, &budget)?);
        }
        Some(self.max_runs as f64 * evotsp_stats::mean(seconds)?)
    }

    /// The instance files that the races and the test need.
    pub fn instance_files(&self) -> Vec<&Path> {
        self.experiment.instance_files()
    }

    /// Checks that tuning in `directory` would overwrite no user file. Writes nothing.
    pub fn check_output_directory(&self, directory: impl AsRef<Path>) -> Result<()> {
        let directory = ResultsDirectory::new(directory.as_ref());
        directory.check()?;
        ResultsDirectory::new(&directory.path().join(ABLATION_DIRECTORY)).check()?;
        for (name, _) in [CANDIDATES_CSV, RACES_CSV, ABLATION_CSV] {
            directory.generated_files().check(name)?;
        }
        check_winner_file(&directory, &self.path)
    }

    /// Returns the configuration at `point`, or `None` if its settings are invalid.
    pub(super) fn build_config(&self, point: &Point) -> Option<Configuration<'static>> {
        let settings = self.space.to_settings(point).ok()?;
        let solver = Solver::new(&settings, &self.experiment.solvers.registry).ok()?;
        Configuration::new(Cow::Owned(solver), &self.rules)
    }

    /// Returns the solver with `values`, or `None` if they are invalid. A later value of a key
    /// overrides an earlier one.
    pub(super) fn build_solver<'v>(
        &self,
        values: impl IntoIterator<Item = &'v (&'static str, String)>,
    ) -> Option<Solver> {
        let (registry, mut settings) = (&self.experiment.solvers.registry, Settings::default());
        for (key, value) in values {
            settings.set_key(registry.key(key).ok()?, value).ok()?;
        }
        Solver::new(&settings, registry).ok()
    }

    /// Adds `config` to the experiment and returns its index.
    pub(super) fn add_config(&mut self, config: Configuration) -> usize {
        let Experiment { manifest, solvers, .. } = &mut self.experiment;
        solvers.add(config, &mut manifest.configs)
    }

    /// Returns the run of `config` on `block`. Blocks cycle through the training instances,
    /// with the next seed in each pass.
    pub(super) fn make_run(&self, config: usize, block: usize) -> Run {
        let (index, pass) = (block % self.training.len(), block / self.training.len());
        self.experiment.manifest.make_run(self.training[index], config, pass as u64 + 1)
    }
}

impl fmt::Debug for Tuning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Tuning");
        fields.field("name", &self.name()).field("runs", &self.max_runs).finish_non_exhaustive()
    }
}

//! A validated plan or study that is ready to run.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;
use std::path::{Path, PathBuf};

use evotsp_datasets::Entry;
use evotsp_model::Budget;
use evotsp_solver::Solver;

use crate::configuration::SolverCache;
use crate::error::Result;
use crate::plan_instance::InstanceSource;
use crate::record::{Claims, Study};
use crate::slurm_resources::Slurm;
use crate::statistics::Statistics;
use crate::stop_rules::StopRules;
use crate::store::directory::ResultsDirectory;
use crate::store::manifest::{Manifest, PlanMetadata, Run};
use crate::{shard, study};

/// The validated runs of a plan or of a directory of plans.
pub struct Experiment {
    pub(crate) manifest: Manifest,
    /// Parallel to `manifest.instances`.
    pub(crate) sources: Vec<InstanceSource>,
    pub(crate) solvers: SolverCache,
    pub(crate) slurm: Slurm,
    /// Whether the caller requested a profile other than the default.
    pub(crate) has_other_profile: bool,
}

/// A pending run.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    pub run: Run,
    /// The estimated CPU seconds.
    pub cost: f64,
    /// Whether the run's population is sampled.
    pub inspect: bool,
}

/// The dimensions of a plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlanSize {
    /// The plan's name.
    pub name: String,
    /// The number of instances.
    pub instance_count: usize,
    /// The number of seeds.
    pub seed_count: usize,
    /// The maximum number of distinct configurations on one instance.
    pub configuration_count: usize,
    /// The number of runs.
    pub run_count: usize,
}

impl Experiment {
    /// The name of the plan or study.
    pub fn name(&self) -> &str {
        &self.manifest.name
    }

    /// The profile that was applied.
    pub fn profile(&self) -> Option<&str> {
        self.manifest.profile.as_deref()
    }

    /// The description of that profile.
    pub fn profile_description(&self) -> Option<&str> {
        self.manifest.profile_description.as_deref()
    }

    /// Whether a report will test the thesis's claims.
    pub fn claims(&self) -> Claims {
        self.manifest.claims
    }

    /// The resources that the `[slurm]` table requests.
    pub fn slurm(&self) -> &Slurm {
        &self.slurm
    }

    /// Returns `results/NAME`, or `results/NAME-PROFILE` for a non-default profile so that each
    /// profile keeps its report.
    pub fn default_output_directory(&self) -> PathBuf {
        let name = match self.profile() {
            Some(profile) if self.has_other_profile => {
                format!("{}-{}", self.name(), profile.replace(['/', '\\', ':'], "-"))
            }
            _ => self.name().to_owned(),
        };
        Path::new("results").join(name)
    }

    /// The size of each plan, in the study's order.
    pub fn plans(&self) -> Vec<PlanSize> {
        let get_size = |plan: &PlanMetadata| {
            let config_counts = plan.rows.iter().map(|(_, configs)| configs.len());
            PlanSize {
                name: plan.name.clone(),
                instance_count: plan.rows.len(),
                seed_count: plan.seeds.len(),
                configuration_count: config_counts.clone().max().unwrap_or(0),
                run_count: config_counts.sum::<usize>() * plan.seeds.len(),
            }
        };
        self.manifest.plans.iter().map(get_size).collect()
    }

    /// The `[statistics]` table of each plan, in the study's order.
    pub fn statistics(&self) -> Vec<&Statistics> {
        self.manifest.plans.iter().map(|plan| &plan.statistics).collect()
    }

    /// The catalogue instances that the runs need.
    pub fn catalogue_entries(&self) -> Vec<&'static Entry> {
        self.sources.iter().filter_map(InstanceSource::entry).collect()
    }

    /// The instance files that the runs need.
    pub fn instance_files(&self) -> Vec<&Path> {
        let mut files: Vec<_> = self.sources.iter().filter_map(InstanceSource::path).collect();
        // The instances of a batch share one file.
        files.dedup();
        files
    }

    /// Checks that storing runs in `directory` would overwrite no user file. Writes nothing.
    pub fn check_output_directory(&self, directory: impl AsRef<Path>) -> Result<()> {
        ResultsDirectory::new(directory.as_ref()).check()
    }

    /// Loads this experiment's stored runs from `directory`. Unlike [`Study::load`], the result
    /// does not depend on which plan last ran there.
    pub fn load_results(&self, directory: impl AsRef<Path>) -> Result<Study> {
        study::load_study(&[ResultsDirectory::new(directory.as_ref())], &self.manifest)
    }

    /// Partitions the distinct runs into `shard_count` shards.
    pub(crate) fn partition_runs(&self, shard_count: usize) -> Vec<Vec<Task>> {
        let mut seen = HashSet::new();
        let runs = self.manifest.plans.iter().flat_map(|plan| self.estimate_runs(plan));
        let distinct = runs.filter(|(run, _)| seen.insert(run.id));
        let inspected = self.manifest.inspected_runs();
        let to_task = |(run, seconds): (Run, _)| Task {
            inspect: inspected.contains(&run.id),
            ..self.make_task(run, seconds)
        };
        let tasks = distinct.map(to_task).collect();
        drop(seen);
        shard::partition(tasks, shard_count, |task| task.cost)
    }

    /// Creates the task for `run`, whose estimated CPU time is `seconds`.
    pub(crate) fn make_task(&self, run: Run, seconds: Option<f64>) -> Task {
        /// The fallback for budgets that allow no estimate.
        const SECONDS_PER_CITY: f64 = 0.01;
        let fallback = SECONDS_PER_CITY * self.manifest.instances[run.instance].cities as f64;
        Task { run, cost: seconds.unwrap_or(fallback).max(1e-6), inspect: false }
    }

    /// Yields each run of `plan` with its estimated CPU seconds.
    pub(crate) fn estimate_runs<'a>(
        &'a self,
        plan: &'a PlanMetadata,
    ) -> impl Iterator<Item = (Run, Option<f64>)> {
        plan.pairs().flat_map(move |(instance, config)| {
            let seconds = self.estimated_seconds(instance, config);
            plan.seeds
                .iter()
                .map(move |&seed| (self.manifest.make_run(instance, config, seed), seconds))
        })
    }

    pub(crate) fn estimated_seconds(&self, instance: usize, config: usize) -> Option<f64> {
        let cities = self.manifest.instances[instance].cities;
        self.get_solver(config)
            .ok()?
            .estimate_seconds(cities, &self.resolve_budget(instance, config))
    }

    pub(crate) fn get_solver(&self, config: usize) -> Result<Cow<'_, Solver>, String> {
        self.solvers.get(config, &self.manifest.configs).map_err(|error| error.to_string())
    }

    /// Returns the configuration's budget on `instance`, with a gap target converted to a length.
    pub(crate) fn resolve_budget(&self, instance: usize, config: usize) -> Budget {
        let rules = StopRules::from_values(self.manifest.configs[config].budget.iter());
        rules.to_budget(self.manifest.instances[instance].stated_length())
    }
}

impl fmt::Debug for Experiment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Experiment");
        fields.field("name", &self.name()).field("plans", &self.plans()).finish_non_exhaustive()
    }
}

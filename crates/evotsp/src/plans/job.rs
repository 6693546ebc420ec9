//! Runs a plan into its output directory.

use std::path::{Path, PathBuf};

use evotsp_experiments::{Experiment, Plan, RunSummary, Study, WorkEstimate, Workload};

use super::options::Options;
use super::watch::Watch;
use crate::error::Error;

/// Executes the runs of `plan` that are not yet stored, and returns all runs.
///
/// A failed run is not an error: its record holds the message.
pub fn run(plan: &Plan, options: &Options) -> Result<Study, Error> {
    Job::new(plan, options)?.run_to_completion()
}

/// A validated plan and its output directory.
///
/// ```
/// use std::sync::atomic::{AtomicBool, Ordering};
///
/// use evotsp::datasets::generate;
/// use evotsp::plans::{Event, Job, Options, Plan, Watch};
///
/// let text = "instances = 'towns'\nseeds = 100\nmatrix = { solver = 'nn' }";
/// let plan = Plan::from_text(text, ".").with_instance("towns", generate::uniform(30, 1));
/// # let directory = tempfile::tempdir()?;
/// let job = Job::new(&plan, &Options::new().out(directory.path()).jobs(1.try_into()?))?;
/// assert_eq!(job.estimate_workload()?.pending_count(), 100);
///
/// let interrupt = AtomicBool::new(false);
/// let stop_after_ten = |event: &Event| {
///     if let Event::Finished { finished_count: 10, .. } = event {
///         interrupt.store(true, Ordering::Relaxed);
///     }
/// };
/// job.run(Watch::new().observed_by(&stop_after_ten).interrupted_by(&interrupt))?;
/// assert_eq!(job.estimate_workload()?.pending_count(), 90);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Job {
    pub(super) experiment: Experiment,
    pub(super) output_directory: PathBuf,
    pub(super) options: Options,
    /// The path of the plan, unless it is in memory.
    pub(super) plan_path: Option<PathBuf>,
}

/// The result of [`Job::run`].
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The counts of executed, reused, failed and remaining runs.
    pub summary: RunSummary,
    /// The study, if a report was written. No report is written after an interrupt.
    pub reported_study: Option<Study>,
}

impl Job {
    /// Reads and validates the plan, and checks that its results would overwrite no user file. It
    /// fetches and writes nothing.
    pub fn new(plan: &Plan, options: &Options) -> Result<Self, Error> {
        let experiment = Experiment::from_plan(plan, &options.overrides, &options.registry)?;
        let output_directory =
            options.out.clone().unwrap_or_else(|| experiment.default_output_directory());
        experiment.check_output_directory(&output_directory)?;
        options.check_report(&output_directory, &experiment.instance_files())?;
        let plan_path = plan.path().map(PathBuf::from);
        Ok(Self { experiment, output_directory, options: options.clone(), plan_path })
    }

    /// Returns the plan's name, profile and size.
    pub fn experiment(&self) -> &Experiment {
        &self.experiment
    }

    /// Returns the directory of the results.
    pub fn output_directory(&self) -> &Path {
        &self.output_directory
    }

    /// Returns a warning for each plan that has too few runs for any difference to be significant.
    #[cfg(feature = "reports")]
    pub fn list_power_warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for (plan, statistics) in self.experiment.plans().iter().zip(self.experiment.statistics()) {
            let warning = evotsp_report::format_power_warning(
                statistics,
                plan.instance_count,
                plan.seed_count,
                plan.configuration_count,
            );
            warnings.extend(warning.map(|warning| format!("{}: {warning}", plan.name)));
        }
        warnings
    }

    /// Estimates the pending work of each plan, over all shards.
    pub fn estimate_plans(&self) -> Result<WorkEstimate, Error> {
        Ok(self.experiment.estimate_work(&self.output_directory)?)
    }

    /// Estimates the work of this job, which is that of its shard if it has one.
    pub fn estimate_workload(&self) -> Result<Workload, Error> {
        Ok(match self.options.shard {
            Some(shard) => self
                .experiment
                .estimate_shard_work(&self.output_directory, shard.count())?[shard.index()],
            None => self.estimate_plans()?.total,
        })
    }

    /// Returns the estimated wall-clock seconds of `work` and the core count, or `None` if no pending
    /// run has an estimate.
    pub fn estimate_duration(&self, work: &Workload) -> Option<(f64, usize)> {
        let core_count =
            self.options.count_usable_cores().min(work.pending_count() - work.unestimated_count);
        (core_count > 0).then(|| (work.cpu_seconds / core_count as f64, core_count))
    }

    /// Fetches the TSPLIB instances that the plan names. [`Self::run`] does that too, but cannot be
    /// interrupted meanwhile.
    pub fn fetch(&self) -> Result<(), Error> {
        self.options.store.fetch(&self.experiment.catalogue_entries())?;
        Ok(())
    }

    /// Executes the missing runs, and then writes the report if the options enable it. Each run is
    /// stored when it ends, so a later call resumes.
    pub fn run(&self, watch: Watch) -> Result<Outcome, Error> {
        let run_options = watch.to_run_options(&self.options);
        let summary =
            self.experiment.run(&self.output_directory, &self.options.store, &run_options)?;
        #[cfg(feature = "reports")]
        if self.options.with_report && !summary.interrupted {
            let study = self.load_study()?;
            evotsp_report::write_all(&study, &self.output_directory)?;
            return Ok(Outcome { summary, reported_study: Some(study) });
        }
        Ok(Outcome { summary, reported_study: None })
    }

    /// Loads the plan's stored runs from the output directory.
    pub fn load_study(&self) -> Result<Study, Error> {
        Ok(self.experiment.load_results(&self.output_directory)?)
    }

    pub(crate) fn run_to_completion(&self) -> Result<Study, Error> {
        match self.run(Watch::new())?.reported_study {
            Some(study) => Ok(study),
            None => self.load_study(),
        }
    }
}

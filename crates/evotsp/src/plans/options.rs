//! The options for running a plan.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use evotsp_datasets::Store;
use evotsp_experiments::{Overrides, Shard};
use evotsp_model::Budget;
use evotsp_solver::Registry;

use crate::cores::count_available_cores;
use crate::error::Error;

/// The options for running a plan. By default it runs unchanged, on all cores, into `results/NAME`,
/// without a report.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) overrides: Overrides,
    pub(crate) out: Option<PathBuf>,
    pub(crate) jobs: NonZeroUsize,
    pub(crate) shard: Option<Shard>,
    pub(crate) store: Store,
    pub(crate) registry: Registry,
    #[cfg(feature = "reports")]
    pub(crate) with_report: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// Creates the default options, with the TSPLIB store that the environment configures.
    pub fn new() -> Self {
        Self {
            overrides: Overrides::default(),
            out: None,
            jobs: count_available_cores(),
            shard: None,
            store: Store::from_env(),
            registry: Registry::default(),
            #[cfg(feature = "reports")]
            with_report: false,
        }
    }

    /// Stores the results in `directory`.
    pub fn out(self, directory: impl Into<PathBuf>) -> Self {
        Self { out: Some(directory.into()), ..self }
    }

    /// Applies the plan's profile `name`. Unless it is the default profile, the results directory is
    /// `results/NAME-PROFILE`.
    pub fn profile(mut self, name: &str) -> Self {
        self.overrides.profile = Some(name.to_owned());
        self
    }

    /// Overrides the plan's seeds with 1 to `count`.
    pub fn seeds(mut self, count: u64) -> Self {
        self.overrides.seeds = Some(count);
        self
    }

    /// Replaces all stop rules of the plan with `budget`.
    pub fn budget(mut self, budget: Budget) -> Self {
        self.overrides.budget = Some(budget);
        self
    }

    /// Replaces the profile, seeds and budget that were set before with `overrides`.
    pub fn overrides(self, overrides: Overrides) -> Self {
        Self { overrides, ..self }
    }

    /// Executes `jobs` runs in parallel. The results do not depend on it.
    pub fn jobs(self, jobs: NonZeroUsize) -> Self {
        Self { jobs, ..self }
    }

    /// Executes only the runs of `shard`.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard: Some(shard), ..self }
    }

    /// Reads and fetches TSPLIB instances through `store`.
    pub fn store(self, store: Store) -> Self {
        Self { store, ..self }
    }

    /// Looks up the plan's operators in `registry`.
    pub fn registry(self, registry: Registry) -> Self {
        Self { registry, ..self }
    }

    /// Also writes the tables, charts and HTML page to the results directory.
    #[cfg(feature = "reports")]
    pub fn with_report(self) -> Self {
        Self { with_report: true, ..self }
    }

    /// Returns the job count, limited to the available cores.
    pub(crate) fn count_usable_cores(&self) -> usize {
        self.jobs.min(count_available_cores()).get()
    }

    /// If a report is enabled, checks that it would overwrite none of `inputs` and no other user file
    /// in `directory`.
    #[cfg_attr(not(feature = "reports"), expect(unused_variables))]
    pub(crate) fn check_report(&self, directory: &Path, inputs: &[&Path]) -> Result<(), Error> {
        #[cfg(feature = "reports")]
        if self.with_report {
            evotsp_report::check_inputs(directory, inputs)?;
            evotsp_report::check_output_directory(directory)?;
        }
        Ok(())
    }
}

//! Tunes settings by racing, and tests the winner on held-out instances. Requires the feature `tuning`.
//!
//! [`tune`] does both. A [`Contest`] separates the steps, so that a program can observe and interrupt
//! them.
//!
//! ```
//! use evotsp::datasets::generate;
//! use evotsp::plans::{Options, Plan};
//! use evotsp::tuning::{self, Races};
//!
//! let text = r#"
//!     instances = ["a"]
//!     budget = { evaluations = 1000 }
//!     matrix = [{ crossover = "pmx" }]    # compared with the winner
//!     tune = { test_instances = ["b"], space = { crossover = ["cx", "hx", "obx"] } }
//! "#;
//! let plan = Plan::from_text(text, ".")
//!     .with_instance("a", generate::uniform(40, 1))
//!     .with_instance("b", generate::uniform(40, 2));
//! # let directory = tempfile::tempdir()?;
//! let (tuned, test) = tuning::tune(&plan, Races::new().runs(60), &Options::new().out(directory.path()))?;
//! assert!(tuned.winner.contains(&("crossover", "hx".into())));
//! assert_eq!(test.plans[0].records.len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::path::{Path, PathBuf};

pub use evotsp_experiments::{Ablation, AblationChange, Tuning, TuningResult};
use evotsp_experiments::{Plan, Study};
use evotsp_text::Mention;

use crate::error::Error;
use crate::plans::job::Job;
use crate::plans::options::Options;
use crate::plans::watch::Watch;

/// Races the candidates of a plan with a `[tune]` table. Returns the winner, and the study that
/// compares it with the plan's configurations on the test instances.
pub fn tune(plan: &Plan, races: Races, options: &Options) -> Result<(TuningResult, Study), Error> {
    let winner = Contest::new(plan, races, options)?.race(Watch::new())?;
    let Winner { tuned, test } = winner.expect("nothing can interrupt the races");
    Ok((tuned, test.run_to_completion()?))
}

/// Overrides for a plan's `[tune]` table. The default overrides nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Races {
    runs: Option<usize>,
    seed: Option<u64>,
}

impl Races {
    /// Creates an empty set of overrides.
    pub fn new() -> Self {
        Self::default()
    }

    /// Limits the races to `runs` runs in total.
    pub fn runs(self, runs: usize) -> Self {
        Self { runs: Some(runs), ..self }
    }

    /// Sets the seed for sampling candidates.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }
}

/// A validated plan with a `[tune]` table, and its output directory.
#[derive(Debug)]
pub struct Contest {
    plan: Plan,
    tuning: Tuning,
    output_directory: PathBuf,
    options: Options,
}

/// The result of the races.
#[derive(Debug)]
pub struct Winner {
    /// The winning settings, and the plan that tests them.
    pub tuned: TuningResult,
    /// The job for that plan, which has not run yet.
    pub test: Job,
}

impl Contest {
    /// Reads and validates the plan, and checks that its results would overwrite no user file. It
    /// fetches and writes nothing. `options` must have no profile, seeds, budget or shard.
    pub fn new(plan: &Plan, races: Races, options: &Options) -> Result<Self, Error> {
        reject_unused_options(options)?;
        let tuning = Tuning::from_plan(plan, races.runs, races.seed, &options.registry)?;
        let output_directory =
            options.out.clone().unwrap_or_else(|| tuning.default_output_directory());
        tuning.check_output_directory(&output_directory)?;
        options.check_report(&output_directory, &tuning.instance_files())?;
        Ok(Self { plan: plan.clone(), tuning, output_directory, options: options.clone() })
    }

    /// Returns the plan's name and size.
    pub fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    /// Returns the directory of the results.
    pub fn output_directory(&self) -> &Path {
        &self.output_directory
    }

    /// Returns the estimated wall-clock seconds of the races and the ablation, and the core count, if
    /// the budget allows an estimate.
    pub fn estimate_duration(&self) -> Option<(f64, usize)> {
        let core_count = self.options.count_usable_cores();
        let seconds_per_run = self.tuning.estimated_seconds()? / self.tuning.max_runs() as f64;
        let run_count = self.tuning.max_runs() + self.tuning.estimate_ablation_runs();
        Some((seconds_per_run * run_count as f64 / core_count as f64, core_count))
    }

    /// Fetches the TSPLIB instances that the plan names. [`Self::race`] does that too, but cannot be
    /// interrupted meanwhile.
    pub fn fetch(&self) -> Result<(), Error> {
        self.options.store.fetch(&self.tuning.catalogue_entries())?;
        Ok(())
    }

    /// Races the candidates, and writes `winner.toml` and the tuning tables. Returns `None` if it is
    /// interrupted. Each run is stored when it ends, so a later call resumes.
    pub fn race(self, watch: Watch) -> Result<Option<Winner>, Error> {
        let Self { plan, tuning, output_directory, options } = self;
        let result =
            tuning.race(&output_directory, &options.store, &watch.to_run_options(&options))?;
        let Some(tuned) = result else { return Ok(None) };
        let test_plan = Plan::from_path(&tuned.plan).with_instances_of(&plan);
        Ok(Some(Winner { test: Job::new(&test_plan, &options.out(output_directory))?, tuned }))
    }
}

fn reject_unused_options(options: &Options) -> Result<(), Error> {
    let mut keys = Vec::new();
    keys.extend(options.overrides.profile.is_some().then_some("profile"));
    keys.extend(options.overrides.seeds.is_some().then_some("seeds"));
    keys.extend(options.shard.is_some().then_some("shard"));
    keys.extend(options.overrides.stop_rule_values().into_iter().map(|(key, _)| key));
    match keys.first() {
        Some(key) => Err(Error::Request(format!("{} has no effect on tuning", Mention::new(key)))),
        None => Ok(()),
    }
}

//! The arguments that select a plan's runs and its output directory.

use std::num::NonZeroU64;
use std::path::PathBuf;

use clap::Args;
use evotsp::model::Budget;
use evotsp::plans::{Job, Options, Overrides, Plan};
use evotsp::solver::{BUDGET_KEYS, Key, Kind, Registry};

use crate::error::Result;
use crate::flags::{Flag, KeyFlags, Keyed, MirrorFlag, parse_positive};

#[derive(Args)]
pub(crate) struct PlanFlags {
    /// A plan in TOML, or a directory of plans
    #[arg(value_name = "PLAN")]
    path: PathBuf,
    /// The results directory [default: results/NAME, or results/NAME-PROFILE]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Apply one of the plan's named sets of overrides
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
    /// Run the seeds 1 to N; overrides the plan
    #[arg(long, value_name = "N", value_parser = parse_positive::<NonZeroU64>)]
    seeds: Option<NonZeroU64>,
    #[command(flatten)]
    source: MirrorFlag,
    #[command(flatten)]
    budget: KeyFlags<Overrides>,
}

impl PlanFlags {
    /// Creates the job for these flags and `options`. Warns if it has too few runs for a significant
    /// result.
    pub fn create_job(&self, options: Options, registry: &Registry) -> Result<Job> {
        let mut overrides = self.budget.apply_to(Overrides::default())?;
        overrides.profile.clone_from(&self.profile);
        overrides.seeds = self.seeds.map(u64::from);
        let mut options = options
            .overrides(overrides)
            .store(self.source.create_store()?)
            .registry(registry.clone());
        if let Some(directory) = &self.out {
            options = options.out(directory);
        }
        let job = Job::new(&Plan::from_path(&self.path), &options)?;
        for warning in job.list_power_warnings() {
            tracing::warn!("{warning}");
        }
        Ok(job)
    }
}

/// The budget flags of a plan, whose target may also depend on the instance.
impl Keyed for Overrides {
    const HEADING: &str = Budget::HEADING;

    fn keys() -> impl Iterator<Item = Flag> {
        const HELP: &str = "Stop at this target: a length, `optimum`, or a gap such as 1%";
        const TARGET: &Key = &Key::new("target", "TARGET", Kind::Text, HELP);
        BUDGET_KEYS.iter().map(|key| Flag::from(if key.name == TARGET.name { TARGET } else { key }))
    }

    fn set_key(&mut self, key: &str, value: &str) -> Result {
        Ok(self.set_stop_rule(key, value)?)
    }
}

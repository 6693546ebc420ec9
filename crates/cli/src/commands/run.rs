//! `evotsp run`.

mod estimate;
mod outcome;
mod plan_flags;
mod progress_reporter;

use clap::Args;
use evotsp::plans::{Job, Options, Shard};

pub(super) use self::outcome::{print_outcome, print_report};
pub(super) use self::plan_flags::PlanFlags;
pub(super) use self::progress_reporter::run_with_progress;
use crate::context::Context;
use crate::error::Result;
use crate::flags::JobsFlag;
use crate::terminal::{print, print_stderr};

const AFTER_HELP: &str = "\
A budget flag replaces all stop rules of the plan. Each run is stored when it ends, so after Ctrl-C
or a crash the same command resumes.

Examples:
  evotsp run configs/quick.toml
  evotsp run configs/thesis --profile full --dry-run
  evotsp run plan.toml --seeds 10 --cpu-limit 2 --jobs 4 --out results/longer
  evotsp run plan.toml --shard 0/2";

#[derive(Args)]
#[command(after_help = AFTER_HELP, allow_negative_numbers = true)]
pub(crate) struct Run {
    #[command(flatten)]
    plan: PlanFlags,
    #[command(flatten)]
    jobs: JobsFlag,
    /// Only count the runs and estimate their time
    #[arg(long)]
    dry_run: bool,
    /// Execute only shard I, from 0, of N shards of equal expected cost
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Store the runs without writing a report; `evotsp report` can write it later
    #[arg(long)]
    no_report: bool,
}

impl Run {
    pub fn execute(&self, context: &Context) -> Result {
        let mut options = Options::new().jobs(self.jobs.job_count());
        if let Some(shard) = self.shard {
            options = options.shard(shard);
        }
        if !self.no_report {
            options = options.with_report();
        }
        let job = self.plan.create_job(options, context.registry)?;
        if self.dry_run {
            return self.print_estimate(&job);
        }
        let headline = estimate::format_headline(&job, self.shard, &job.estimate_workload()?);
        // Signals are not deferred yet, so Ctrl-C ends a slow download immediately.
        job.fetch()?;
        print_stderr(&headline);
        let outcome =
            run_with_progress(job.output_directory(), &context.signals, |watch| job.run(watch))?;
        print_outcome(&outcome, job.output_directory())
    }

    fn print_estimate(&self, job: &Job) -> Result {
        let estimates = job.estimate_plans()?;
        let workload =
            if self.shard.is_some() { job.estimate_workload()? } else { estimates.total };
        let table = estimate::format_plan_table(job.experiment(), &estimates);
        let headline = estimate::format_headline(job, self.shard, &workload);
        print(&format!("{table}\n{headline}\nResults go to {}", job.output_directory().display()))
    }
}

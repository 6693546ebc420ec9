//! `evotsp tune`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use evotsp::Registry;
use evotsp::plans::{Options, Plan};
use evotsp::tuning::{Ablation, Contest, Races, Winner};

use super::run::{print_outcome, run_with_progress};
use crate::context::Context;
use crate::error::{CliError, Result};
use crate::flags::{JobsFlag, MirrorFlag, parse_positive};
use crate::format::{format_count, format_duration, format_settings, format_table};
use crate::terminal::{print, print_stderr};

const AFTER_HELP: &str = "\
Candidates race on the plan's instances, and an ablation shows which of the winner's settings
mattered. The winner is then compared with the plan's configurations on held-out instances, through
winner.toml in the results directory. After Ctrl-C or a crash, the same command resumes.

Examples:
  evotsp tune configs/tune.toml
  evotsp tune plan.toml --runs 5000 --seed 2 --out results/again";

#[derive(Args)]
#[command(after_help = AFTER_HELP, allow_negative_numbers = true)]
pub(crate) struct Tune {
    #[arg(help = "A plan with a [tune] table")]
    plan: PathBuf,
    /// The results directory [default: results/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    jobs: JobsFlag,
    /// Only check the plan and estimate the time
    #[arg(long)]
    dry_run: bool,
    /// The maximum number of runs in all races; overrides the plan
    #[arg(long, value_name = "N", value_parser = parse_positive::<NonZeroUsize>)]
    runs: Option<NonZeroUsize>,
    /// The seed for sampling candidates; overrides the plan
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    source: MirrorFlag,
}

impl Tune {
    pub fn execute(&self, context: &Context) -> Result {
        let contest = self.create_contest(context.registry)?;
        let directory = contest.output_directory().to_owned();
        if self.dry_run {
            return print(&format!(
                "{}\nResults go to {}",
                format_headline(&contest),
                directory.display()
            ));
        }
        // Signals are not deferred yet, so Ctrl-C ends a slow download immediately.
        contest.fetch()?;
        print_stderr(&format_headline(&contest));

        let winner = run_with_progress(&directory, &context.signals, |watch| contest.race(watch))?;
        let Some(Winner { tuned, test }) = winner else {
            let message = "the runs so far are stored. Run the same command again to resume.";
            return Err(CliError::Interrupted(message.into()));
        };
        if let Some((count, message)) = &tuned.failures {
            let runs = format_count(*count, "run");
            tracing::warn!("{runs} failed and lost their rounds; the last error was: {message}");
        }
        print(&format!(
            "Winner: {}\nPlan:   {}\n\n",
            format_settings(&tuned.winner),
            tuned.plan.display()
        ))?;
        if let Some(ablation) = &tuned.ablation {
            print(&format!("{}\n", format_ablation(ablation)))?;
        }
        let outcome = run_with_progress(&directory, &context.signals, |watch| test.run(watch))?;
        print_outcome(&outcome, &directory)
    }

    fn create_contest(&self, registry: &Registry) -> Result<Contest> {
        let options = Options::new().jobs(self.jobs.job_count()).with_report();
        let mut options = options.store(self.source.create_store()?).registry(registry.clone());
        if let Some(directory) = &self.out {
            options = options.out(directory);
        }
        let mut races = Races::new();
        if let Some(runs) = self.runs {
            races = races.runs(runs.get());
        }
        if let Some(seed) = self.seed {
            races = races.seed(seed);
        }
        Ok(Contest::new(&Plan::from_path(&self.plan), races, &options)?)
    }
}

fn format_headline(contest: &Contest) -> String {
    let tuning = contest.tuning();
    let [training, test] = tuning.instance_counts().map(|count| format_count(count, "instance"));
    let time = match contest.estimate_duration() {
        Some((seconds, core_count)) => {
            format!(", about {} on {}", format_duration(seconds), format_count(core_count, "core"))
        }
        None => String::new(),
    };
    let (name, runs) = (tuning.name(), format_count(tuning.max_runs(), "run"));
    let ablation = match tuning.estimate_ablation_runs() {
        0 => String::new(),
        runs => format!(" and about {runs} for the ablation"),
    };
    format!("{name}: up to {runs} on {training}{ablation}{time}; then a test on {test}")
}

/// Formats the ablation path from the defaults to the winner as a table.
fn format_ablation(ablation: &Ablation) -> String {
    if ablation.changes.is_empty() {
        return "The winner has the default of every setting that was tuned.\n".into();
    }
    let format_percent = |excess: f64| match excess.is_finite() {
        true => format!("{excess:>7.2} %"),
        false => "   failed".into(),
    };
    let mut rows = vec![
        ["Change", "From", "   Excess", "p"].map(String::from),
        [
            "(the defaults)".into(),
            String::new(),
            format_percent(ablation.excess_of_defaults),
            String::new(),
        ],
    ];
    for change in ablation.changes.iter().filter(|change| change.chosen) {
        let previous_values: Vec<_> =
            change.previous_settings.iter().map(|(_, value)| value.as_str()).collect();
        let p_value = match change.p_value {
            ..0.001 => "< 0.001".into(),
            p_value => format!("{p_value:.3}"),
        };
        rows.push([
            format_settings(&change.settings),
            previous_values.join(" "),
            format_percent(change.excess),
            p_value,
        ]);
    }
    format!(
        "From the defaults to the winner, the most helpful change first. The excess is how much longer\n\
         the tours are than the winner's, over {} on the races' instances.\n{}",
        format_count(ablation.round_count, "new round"),
        format_table(&rows)
    )
}

//! `evotsp slurm`.

use std::env;
use std::path::{Path, PathBuf};

use clap::Args;
use evotsp::plans::{self, Options, Submission, Workload};

use super::run::PlanFlags;
use crate::context::Context;
use crate::error::{CliError, Result};
use crate::flags::KeyFlags;
use crate::format::{format_count, format_duration};
use crate::terminal::{print, print_stderr};

const AFTER_HELP: &str = "\
It fetches the instances, and writes a job array and a report job into slurm/ in the results directory.
The nodes must see this program, the plan, the instances and that directory under the same paths.
The same command submits only what is still missing.

Examples:
  evotsp slurm configs/thesis --profile full
  evotsp slurm plan.toml --partition short --time 30 --memory 2G --cpus 8 --submit";

#[derive(Args)]
#[command(after_help = AFTER_HELP, allow_negative_numbers = true)]
pub(crate) struct Slurm {
    #[command(flatten)]
    plan: PlanFlags,
    /// Also submit the jobs with sbatch
    #[arg(long)]
    submit: bool,
    #[command(flatten)]
    resources: KeyFlags<plans::Slurm>,
}

impl Slurm {
    pub fn execute(&self, context: &Context) -> Result {
        let job = self.plan.create_job(Options::new(), context.registry)?;
        let resources = self.resources.apply_to(job.experiment().slurm().clone())?;
        let program = find_executable(context.script)?;
        let Submission { tasks, script, .. } = job.write_slurm_scripts(&resources, &program)?;
        let Some(script) = script else {
            let directory = job.output_directory().display();
            return print(&format!(
                "No run is missing. `evotsp report {directory}` reports on them."
            ));
        };
        print(&format!("{}: {}", job.experiment().name(), describe_tasks(&tasks)))?;
        if self.submit {
            let output = plans::submit(&script)?;
            print_stderr(&output.warnings);
            print(&output.jobs)
        } else {
            print(&format!(
                "Nothing is submitted yet. Add --submit, or run {} with sh.",
                script.display()
            ))
        }
    }
}

/// Returns the executable that the cluster nodes run.
fn find_executable(script: Option<&Path>) -> Result<PathBuf> {
    match script {
        Some(script) if is_executable(script) => Ok(script.into()),
        Some(script) => Err(CliError::Input(format!(
            "the nodes cannot run {}; add a #! line, and make it executable",
            script.display()
        ))),
        None => env::current_exe().map_err(|error| {
            CliError::Runtime(format!("cannot locate the current executable: {error}"))
        }),
    }
}

#[cfg(unix)]
fn is_executable(script: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    let has_execute_bit =
        script.metadata().is_ok_and(|metadata| metadata.permissions().mode() & 0o111 != 0);
    has_execute_bit && std::fs::read(script).is_ok_and(|text| text.starts_with(b"#!"))
}

#[cfg(not(unix))]
fn is_executable(script: &Path) -> bool {
    script.is_file()
}

fn describe_tasks(tasks: &[Workload]) -> String {
    let pending = tasks.iter().filter(|task| task.pending_count() > 0);
    let runs = format_count(pending.clone().map(Workload::pending_count).sum(), "run");
    let mut text = format!("{runs} to make, in {}", format_count(pending.count(), "task"));
    if tasks.iter().all(|task| task.unestimated_count == 0) {
        let max_seconds = tasks.iter().map(|task| task.cpu_seconds).fold(0.0, f64::max);
        text += &format!(" of up to about {} of CPU time", format_duration(max_seconds));
    }
    text
}

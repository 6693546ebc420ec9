//! Runs a plan as a job array on a Slurm cluster.

use std::path::Path;
use std::process::Command;

use evotsp_experiments::{Overrides, Slurm, Submission};
use evotsp_text::Mention;

use super::job::Job;
use crate::error::Error;

impl Job {
    /// Fetches the instances, and writes the scripts of a job array and a report job to `slurm/` in the
    /// output directory. [`submit`] submits them.
    ///
    /// `resources` is usually a copy of [`Experiment::slurm`](evotsp_experiments::Experiment::slurm).
    /// The nodes run `program`, which is the `evotsp` command or a program built on it, and read the
    /// plan again, so the plan and its instances must be files.
    pub fn write_slurm_scripts(
        &self,
        resources: &Slurm,
        program: &Path,
    ) -> Result<Submission, Error> {
        let Some(plan) = &self.plan_path else {
            return Err(Error::Request(
                "cluster nodes cannot read a plan in memory; save it to a file".into(),
            ));
        };
        if self.options.shard.is_some() {
            let message =
                format!("{} has no effect, as each task is a shard", Mention::new("shard"));
            return Err(Error::Request(message));
        }
        #[cfg(feature = "reports")]
        self.options
            .clone()
            .with_report()
            .check_report(&self.output_directory, &self.experiment.instance_files())?;
        let flags = format_run_flags(&self.options.overrides);
        let paths = [program, plan, &self.output_directory];
        Ok(self.experiment.write_slurm_scripts(resources, paths, &flags, &self.options.store)?)
    }
}

/// Returns the flags of `evotsp run` that apply `overrides`.
fn format_run_flags(overrides: &Overrides) -> Vec<String> {
    let mut flags = Vec::new();
    flags.extend(overrides.profile.as_ref().map(|name| format!("--profile={name}")));
    flags.extend(overrides.seeds.map(|count| format!("--seeds={count}")));
    for (key, value) in overrides.stop_rule_values() {
        flags.push(format!("--{}={value}", key.replace('_', "-")));
    }
    flags
}

/// The output of a successful submission.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SubmitOutput {
    /// A line for each job, with its number.
    pub jobs: String,
    /// Any warnings of `sbatch`.
    pub warnings: String,
}

/// Runs the script of a [`Submission`], which passes its jobs to `sbatch`.
pub fn submit(script: &Path) -> Result<SubmitOutput, Error> {
    /// The exit status of a shell for a missing command.
    const COMMAND_NOT_FOUND: i32 = 127;
    let build_error = |message: String| Error::Submit { script: script.to_owned(), message };
    let output = Command::new("sh").arg("--").arg(script).output();
    let output = output.map_err(|error| build_error(format!("cannot start sh: {error}")))?;
    let [jobs, warnings] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    match output.status.code() {
        Some(0) => Ok(SubmitOutput { jobs, warnings }),
        Some(COMMAND_NOT_FOUND) => {
            Err(build_error("sbatch was not found; submit from a login node".into()))
        }
        // The array job may have been accepted, and only the report job rejected.
        _ => Err(build_error(format!("sbatch rejected a job:\n{}", (jobs + &warnings).trim_end()))),
    }
}

//! Generates the Slurm scripts of a job array and its report job.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{self, Path, PathBuf};

use evotsp_datasets::Store;

use crate::error::{Error, Result};
use crate::estimate::Workload;
use crate::experiment::Experiment;
use crate::plan_instance::InstanceSource;
use crate::slurm_resources::Slurm;
use crate::store::directory::ResultsDirectory;

const ARRAY_SCRIPT: &str = "slurm/array.sh";
const REPORT_SCRIPT: &str = "slurm/report.sh";
const SUBMIT_SCRIPT: &str = "slurm/submit.sh";
const LOG_DIRECTORY: &str = "slurm/logs";

/// The generated Slurm job for an experiment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Submission {
    /// The workload of each array task. Tasks without pending runs are not submitted.
    pub tasks: Vec<Workload>,
    /// The shell script that submits the array and the report job; `None` if no run is pending.
    pub script: Option<PathBuf>,
}

impl Experiment {
    /// Fetches the instances and writes the scripts to `slurm/` in `directory`. Each array task is
    /// a [shard](crate::Shard) that calls `program run` with `plan` and `flags`, which must yield
    /// this experiment. The nodes must see the program, the plan, `directory` and `store` under the
    /// same paths.
    pub fn write_slurm_scripts(
        &self,
        slurm: &Slurm,
        [program, plan, directory]: [&Path; 3],
        flags: &[String],
        store: &Store,
    ) -> Result<Submission> {
        let paths = ScriptPaths {
            program: to_absolute_text(program)?,
            plan: to_absolute_text(plan)?,
            output_directory: to_absolute_text(directory)?,
            data_directory: to_absolute_text(store.directory())?,
        };
        if paths.output_directory.contains('\\') {
            return Err(Error::input(
                directory,
                "Slurm cannot write logs to a path with a backslash",
            ));
        } else if self.sources.iter().any(|source| matches!(source, InstanceSource::Memory(_))) {
            return Err(Error::input(
                plan,
                "a cluster's nodes cannot access an instance in memory",
            ));
        }
        let results = ResultsDirectory::new(directory);
        check_output_directory(&results)?;

        let shard_count = self.count_array_tasks(slurm);
        let tasks = self.estimate_shard_work(directory, shard_count)?;
        let pending: Vec<_> =
            (0..tasks.len()).filter(|&task| tasks[task].pending_count() > 0).collect();
        self.warn_about_resources(slurm, &tasks);

        store.fetch(&self.catalogue_entries())?;
        results.create()?;
        // The report job needs a manifest to list the missing runs even if no task starts. An
        // existing manifest is kept until a task does start.
        if pending.is_empty() || results.read_manifest().is_err() {
            results.write_manifest(&self.manifest)?;
        }
        if pending.is_empty() {
            return Ok(Submission { tasks, script: None });
        }

        let mut array_options = build_job_options(slurm, self.name());
        array_options.push(format!("--cpus-per-task={}", slurm.cpus()));
        array_options.push(format!("--array={}", format_ranges(&pending)));
        let report_options = build_job_options(slurm, &format!("{}-report", self.name()));

        let logs = directory.join(LOG_DIRECTORY);
        fs::create_dir_all(&logs).map_err(Error::storage("create", &logs))?;
        results.write_text(
            ARRAY_SCRIPT,
            &paths.format_array_script(&array_options, shard_count, flags),
        )?;
        results.write_text(REPORT_SCRIPT, &paths.format_report_script(&report_options))?;
        let script = paths.format_submit_script(&array_options, &report_options);
        Ok(Submission { tasks, script: Some(results.write_text(SUBMIT_SCRIPT, &script)?) })
    }

    fn count_array_tasks(&self, slurm: &Slurm) -> NonZeroUsize {
        let runs = self.partition_runs(1).swap_remove(0);
        slurm.count_tasks(runs.len(), runs.iter().map(|task| task.cost).sum())
    }

    fn warn_about_resources(&self, slurm: &Slurm, tasks: &[Workload]) {
        if slurm.requests_all_memory() {
            tracing::warn!(
                "a `memory` of 0 requests all memory of a node, so each task needs a separate node"
            );
        }
        let Some(limit) = slurm.time_limit_seconds() else { return };
        let pairs = self.manifest.plans.iter().flat_map(|plan| plan.pairs());
        let runs = pairs.filter_map(|(instance, config)| self.estimated_seconds(instance, config));
        let max_run_seconds = runs.fold(0.0, f64::max);
        let max_task_seconds = tasks.iter().map(|task| task.cpu_seconds).fold(0.0, f64::max);
        if max_run_seconds > limit as f64 {
            tracing::warn!(
                "one run takes about {max_run_seconds:.0} s, which exceeds the task time limit of {limit} s; raise `time`"
            );
        } else if max_task_seconds / slurm.cpus() as f64 > limit as f64 {
            tracing::warn!(
                "a task may exceed its time limit of {limit} s; submit again to complete the remaining runs"
            );
        }
    }
}

/// Checks that neither the runs nor the scripts would overwrite a user file.
fn check_output_directory(results: &ResultsDirectory) -> Result<()> {
    results.check()?;
    let generated_files = results.generated_files();
    generated_files.check_directories(&["slurm", LOG_DIRECTORY])?;
    for name in [ARRAY_SCRIPT, REPORT_SCRIPT, SUBMIT_SCRIPT] {
        generated_files.check(name)?;
    }
    Ok(())
}

/// Returns the `sbatch` options of the job `name`. None of them needs quoting.
fn build_job_options(slurm: &Slurm, name: &str) -> Vec<String> {
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let mut options = vec![format!("--job-name=evotsp-{name}"), "--ntasks=1".to_owned()];
    options.extend(slurm.sbatch_options());
    options
}

/// The absolute paths that the scripts refer to.
struct ScriptPaths {
    program: String,
    plan: String,
    output_directory: String,
    data_directory: String,
}

impl ScriptPaths {
    fn format_array_script(
        &self,
        options: &[String],
        shard_count: NonZeroUsize,
        flags: &[String],
    ) -> String {
        let [program, plan, output_directory, data_directory] =
            [&self.program, &self.plan, &self.output_directory, &self.data_directory]
                .map(|path| shell_quote(path));
        let flags: String = flags.iter().map(|flag| format!(" {}", shell_quote(flag))).collect();
        format!(
            "{}export EVOTSP_DATA={data_directory} EVOTSP_OFFLINE=1\n\
             # With exec, Slurm's SIGTERM reaches the runner, which keeps its finished runs.\n\
             exec {program} run {plan} --out {output_directory} --no-report --shard \"$SLURM_ARRAY_TASK_ID/{shard_count}\"{flags}\n",
            format_header(options)
        )
    }

    fn format_report_script(&self, options: &[String]) -> String {
        format!(
            "{}exec {} report {}\n",
            format_header(options),
            shell_quote(&self.program),
            shell_quote(&self.output_directory)
        )
    }

    fn format_submit_script(&self, array_options: &[String], report_options: &[String]) -> String {
        let format_arguments = |options: &[String], script: &str, log: &str| {
            let log = format!(
                "--output={}/{LOG_DIRECTORY}/{log}.out",
                self.output_directory.replace('%', "%%")
            );
            let script = format!("{}/{script}", self.output_directory);
            format!("{} {} {}", options.join(" "), shell_quote(&log), shell_quote(&script))
        };
        format!(
            "#!/bin/sh\nset -eu\n\
             # Variables such as SBATCH_PARTITION override #SBATCH lines, but not these options.\n\
             # Where there are several clusters, sbatch prints \"JOB;CLUSTER\".\n\
             array=$(sbatch --parsable {})\n\
             echo \"Submitted the array as job ${{array%%;*}}\"\n\
             report=$(sbatch --parsable --dependency=\"afterany:${{array%%;*}}\" {})\n\
             echo \"Submitted the report as job ${{report%%;*}}\"\n",
            format_arguments(array_options, ARRAY_SCRIPT, "%A_%a"),
            format_arguments(report_options, REPORT_SCRIPT, "%j-report"),
        )
    }
}

/// Formats a job script's header, whose `#SBATCH` lines apply if it is passed to `sbatch` directly.
fn format_header(options: &[String]) -> String {
    let lines: String = options.iter().map(|option| format!("#SBATCH {option}\n")).collect();
    format!(
        "#!/bin/sh\n{lines}# submit.sh passes these options again, and those take precedence.\n\n"
    )
}

fn to_absolute_text(path: &Path) -> Result<String> {
    let absolute_path = path::absolute(path).map_err(|error| Error::input(path, error))?;
    // sbatch rejects scripts with CRLF line endings.
    let text = absolute_path.to_str().filter(|text| !text.contains(char::is_control));
    text.map(String::from).ok_or_else(|| {
        Error::input(path, "a path in a job script must be UTF-8 without control characters")
    })
}

fn shell_quote(argument: &str) -> String {
    let quoted = shlex::Quoter::new().allow_nul(true).quote(argument);
    quoted.expect("quoting fails only for NUL, which is allowed").into_owned()
}

/// Formats ascending `numbers` as ranges, such as `0-3,7`.
fn format_ranges(numbers: &[usize]) -> String {
    let format_range = |chunk: &[usize]| match chunk {
        [first, .., last] => format!("{first}-{last}"),
        _ => chunk[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(format_range).collect::<Vec<_>>().join(",")
}

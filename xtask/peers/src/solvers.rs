//! Runs evotsp and the peer solvers. Every returned tour is validated, and its length is recomputed.

use std::ffi::OsStr;
use std::process::{ExitStatus, Output};

use anyhow::{Context, Result, ensure};
use evotsp_solver::model::Tour;
use serde_json::Value;

use crate::instance_file::InstanceFile;
use crate::python::{create_script_command, run_with_matrix};
use crate::resource_usage::{ResourceUsage, measure_evotsp};

#[derive(Clone, Copy)]
pub enum Solver {
    Evotsp,
    Lkh { popmusic: bool },
}

/// The result of one run of any solver.
pub struct Measurement {
    pub length: i64,
    /// For evotsp the time of the whole process, and for a peer only that of its solver call.
    pub cpu_seconds: f64,
}

impl Solver {
    pub const ALL: [Self; 3] =
        [Self::Evotsp, Self::Lkh { popmusic: false }, Self::Lkh { popmusic: true }];
    pub const NAMES: [&str; 3] = ["evotsp", "LKH", "LKH, POPMUSIC"];

    /// Returns the CPU-seconds to the optimum, or `None` if it is not reached within `cpu_limit`.
    pub fn run_until_optimum(
        self,
        file: &InstanceFile,
        seed: u64,
        cpu_limit: f64,
    ) -> Result<Option<f64>> {
        let optimum = file.optimum()?;
        let run = match self {
            Self::Evotsp => {
                let flags = format!("{} --target {optimum}", format_cpu_limit_flags(cpu_limit));
                run_evotsp(file, seed, &flags)?.to_measurement()
            }
            Self::Lkh { popmusic } => {
                let output = run_lkh(file, seed, cpu_limit, popmusic, Some(optimum))?;
                if is_cpu_timeout(output.status) {
                    return Ok(None);
                }
                let run = parse_peer_output("LKH", file, output)?;
                ensure!(run.length == optimum, "LKH stopped before the optimum of {}", file.name());
                run
            }
        };
        Ok((run.length == optimum && run.cpu_seconds <= cpu_limit).then_some(run.cpu_seconds))
    }

    /// Returns the best length after about `cpu_limit` CPU-seconds.
    pub fn run_until_limit(
        self,
        file: &InstanceFile,
        seed: u64,
        cpu_limit: f64,
    ) -> Result<Measurement> {
        match self {
            Self::Evotsp => {
                Ok(run_evotsp(file, seed, &format_cpu_limit_flags(cpu_limit))?.to_measurement())
            }
            Self::Lkh { popmusic } => {
                parse_peer_output("LKH", file, run_lkh(file, seed, cpu_limit, popmusic, None)?)
            }
        }
    }
}

/// The result of `evotsp solve`.
pub struct Solution {
    pub tour: Tour,
    pub length: i64,
    pub lower_bound: Option<f64>,
    pub evaluation_count: u64,
    /// The CPU time of the search alone, as reported by evotsp.
    pub search_seconds: f64,
    pub usage: ResourceUsage,
}

impl Solution {
    pub fn to_measurement(&self) -> Measurement {
        Measurement { length: self.length, cpu_seconds: self.usage.cpu_seconds }
    }
}

/// Returns the flags for a single-threaded search of `cpu_limit` CPU-seconds.
pub fn format_cpu_limit_flags(cpu_limit: f64) -> String {
    format!("--threads 1 --cpu-limit {cpu_limit}")
}

/// Runs `evotsp solve` with `flags`, which are split at spaces.
pub fn run_evotsp(file: &InstanceFile, seed: u64, flags: &str) -> Result<Solution> {
    let flags = format!("--json --seed {seed} {flags}");
    let mut args = vec![OsStr::new("solve"), file.path.as_os_str()];
    args.extend(flags.split(' ').map(OsStr::new));
    let solve = || {
        let (stdout, usage) = measure_evotsp(&args)?;
        let mut json: Value = serde_json::from_str(&stdout)?;
        let ids: Vec<u32> = serde_json::from_value(json["tour"].take())?;
        let (tour, length) = file.evaluate_tour(&ids)?;
        ensure!(json["length"] == length, "reported length {}, expected {length}", json["length"]);
        let lower_bound = json["lower_bound"].as_f64();
        let evaluation_count = json["evaluations"].as_u64().context("missing field evaluations")?;
        let search_seconds = json["cpu_seconds"].as_f64().context("missing field cpu_seconds")?;
        Ok(Solution { tour, length, lower_bound, evaluation_count, search_seconds, usage })
    };
    solve().with_context(|| format!("evotsp failed on {} with {flags}", file.name()))
}

/// Runs fast-tsp for `time_limit` wall-clock seconds. It has no seed parameter.
pub fn run_fast_tsp(file: &InstanceFile, time_limit: f64) -> Result<Measurement> {
    let mut command = create_script_command("run_fast_tsp.py")?;
    let output = run_with_matrix(command.arg(time_limit.to_string()), &file.instance)?;
    parse_peer_output("fast-tsp", file, output)
}

fn run_lkh(
    file: &InstanceFile,
    seed: u64,
    cpu_limit: f64,
    popmusic: bool,
    optimum: Option<i64>,
) -> Result<Output> {
    let mut command = create_script_command("run_lkh.py")?;
    command.arg(&file.path).args([format!("--seed={seed}"), format!("--cpu-limit={cpu_limit}")]);
    command.args(optimum.map(|optimum| format!("--optimum={optimum}")));
    command.args(popmusic.then_some("--popmusic")).output().context("cannot start Python")
}

/// Parses the output of a peer's script: the CPU-seconds, then the 1-based tour.
fn parse_peer_output(peer_name: &str, file: &InstanceFile, output: Output) -> Result<Measurement> {
    let parse = || {
        ensure!(output.status.success(), "its script failed with {}", output.status);
        let mut tokens = str::from_utf8(&output.stdout)?.split_whitespace();
        let cpu_seconds = tokens.next().context("its script printed nothing")?.parse()?;
        let ids = tokens.map(str::parse).collect::<Result<Vec<_>, _>>()?;
        Ok(Measurement { length: file.evaluate_tour(&ids)?.1, cpu_seconds })
    };
    parse().with_context(|| format!("{peer_name} failed on {}", file.name()))
}

/// Returns whether the CPU timer of `run_lkh.py` terminated the process.
#[cfg(unix)]
fn is_cpu_timeout(status: ExitStatus) -> bool {
    std::os::unix::process::ExitStatusExt::signal(&status) == Some(libc::SIGPROF)
}

#[cfg(not(unix))]
fn is_cpu_timeout(_: ExitStatus) -> bool {
    false
}

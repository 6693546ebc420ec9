//! Measures the classic GA's CPU time per offspring through the command line.

use std::ffi::OsStr;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::environment::read_variable;
use crate::instance_file::InstanceFile;
use crate::interleave::run_interleaved;
use crate::statistics::median;

/// Returns the median nanoseconds per offspring for each of `flag_sets`, including the time for the
/// initial population. Fails unless all flag sets give the same tour for each seed.
pub fn measure_offspring_time<const N: usize>(
    flag_sets: [&[&OsStr]; N],
    file: &InstanceFile,
    offspring_count: u64,
    seed_count: u64,
) -> Result<[f64; N]> {
    let solve = |flags: &[&OsStr], seed: u64| {
        let common_flags = format!("--json --seed {seed} --evaluations {offspring_count}");
        let mut command = Command::new(read_variable("EVOTSP_BIN")?);
        command.arg("solve").arg(&file.path).args(common_flags.split(' ')).args(flags);
        let output = command.output()?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let mut json: Value = serde_json::from_slice(&output.stdout)?;
        ensure!(json["evaluations"] == offspring_count, "{command:?} stopped early");
        let seconds = json["cpu_seconds"].as_f64().context("missing field cpu_seconds")?;
        Ok((json["tour"].take(), seconds * 1e9 / offspring_count as f64))
    };
    let runs: [(Vec<_>, Vec<_>); N] =
        run_interleaved(flag_sets, seed_count, 1, solve)?.map(|runs| runs.into_iter().unzip());
    for (flags, (tours, _)) in flag_sets.iter().zip(&runs) {
        ensure!(*tours == runs[0].0, "{flags:?} changes the tour of {}", file.name());
    }
    Ok(runs.map(|(_, nanoseconds)| median(nanoseconds)))
}

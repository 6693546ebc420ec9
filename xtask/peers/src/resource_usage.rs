//! Measures the time and peak memory of a process of the release binary.
//!
//! On Linux a child process inherits its parent's peak memory. So evotsp is started by a wrapper: a new
//! process of this program, which has loaded no instance and has no other child processes.

use std::ffi::OsStr;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::environment::read_variable;

/// The first argument of the wrapper process.
pub const WRAPPER_FLAG: &str = "--measure-usage";

#[derive(Clone, Copy)]
pub struct ResourceUsage {
    pub cpu_seconds: f64,
    pub wall_seconds: f64,
    /// In millions of bytes.
    pub peak_megabytes: f64,
}

/// Runs `evotsp` with `args`, and returns its standard output and resource usage.
pub fn measure_evotsp(args: &[&OsStr]) -> Result<(String, ResourceUsage)> {
    let mut wrapper = Command::new(std::env::current_exe()?);
    let output = wrapper.arg(WRAPPER_FLAG).arg(read_variable("EVOTSP_BIN")?).args(args).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
    let text = String::from_utf8(output.stdout)?;
    let (stdout, metrics) = text.rsplit_once('\n').context("the wrapper printed no metrics")?;
    let [cpu_seconds, wall_seconds, peak_megabytes] = serde_json::from_str(metrics)?;
    Ok((stdout.into(), ResourceUsage { cpu_seconds, wall_seconds, peak_megabytes }))
}

/// Runs `command`, and appends its resource usage to standard output as a line of JSON.
pub fn run_as_wrapper(command: &[String]) -> Result<()> {
    let (program, args) = command.split_first().context("expected a program to measure")?;
    let start_time = Instant::now();
    let status = Command::new(program).args(args).status();
    let wall_seconds = start_time.elapsed().as_secs_f64();
    let status = status.with_context(|| format!("cannot start {program}"))?;
    ensure!(status.success(), "`{}` failed with {status}", command.join(" "));
    let (cpu_seconds, peak_bytes) = get_child_usage()?;
    print!("\n{}", serde_json::to_string(&[cpu_seconds, wall_seconds, peak_bytes / 1e6])?);
    Ok(())
}

/// Returns the CPU-seconds and the peak resident bytes of the terminated child processes.
#[cfg(unix)]
fn get_child_usage() -> Result<(f64, f64)> {
    // SAFETY: `rusage` holds only integers, so zeros are valid, and the call writes only to it.
    let (code, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage), usage)
    };
    ensure!(code == 0, std::io::Error::last_os_error());
    let to_seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let bytes_per_unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let cpu_seconds = to_seconds(usage.ru_utime) + to_seconds(usage.ru_stime);
    Ok((cpu_seconds, usage.ru_maxrss as f64 * bytes_per_unit))
}

#[cfg(not(unix))]
fn get_child_usage() -> Result<(f64, f64)> {
    anyhow::bail!("measuring a process requires Unix")
}

//! The speedup of a plan with a second job.

use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::environment::read_variable;
use crate::instance_file::load_instance;
use crate::statistics::median;
use crate::table::{print_header, print_row};

const INSTANCES: [&str; 2] = ["berlin52", "kroA100"];

const PLAN: &str = r#"
name = "scaling"
seeds = 10

[budget]
evaluations = 500_000

[[matrix]]
crossover = ["pmx", "ox", "hx"]
"#;

const MIN_SPEEDUP: f64 = 1.8;

pub fn measure_speedup() -> Result<Vec<String>> {
    // Fetching must not be timed.
    INSTANCES.iter().try_for_each(|name| load_instance(name).map(drop))?;
    let (mut serial_times, mut parallel_times) = (Vec::new(), Vec::new());
    for _ in 0..3 {
        serial_times.push(time_plan(1)?);
        parallel_times.push(time_plan(2)?);
    }
    let (serial_time, parallel_time) = (median(serial_times), median(parallel_times));
    let speedup = serial_time / parallel_time;
    print_header("Seconds for a plan of 60 runs, report included", &["1 job", "2 jobs", "speedup"]);
    print_row("evotsp run", &[serial_time, parallel_time, speedup], 2);
    let message =
        format!("the speedup with two jobs is {speedup:.2}, expected at least {MIN_SPEEDUP}");
    Ok(Vec::from_iter((speedup < MIN_SPEEDUP).then_some(message)))
}

/// Returns the wall-clock seconds of `evotsp run` with `job_count` jobs.
fn time_plan(job_count: usize) -> Result<f64> {
    let directory = tempfile::tempdir()?;
    std::fs::write(directory.path().join("plan.toml"), format!("instances = {INSTANCES:?}{PLAN}"))?;
    let start_time = Instant::now();
    let output = Command::new(read_variable("EVOTSP_BIN")?)
        .args(["run", "plan.toml", "--jobs"])
        .arg(job_count.to_string())
        .current_dir(directory.path())
        .output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(start_time.elapsed().as_secs_f64())
}

//! Runs DEAP in a Python process, which measures its own CPU time.

use std::time::Duration;

use anyhow::{Result, ensure};
use evotsp_solver::model::Instance;

use crate::python::{create_script_command, run_with_matrix};

/// Returns the offspring per CPU-second with OX.
pub fn measure_throughput(instance: &Instance, cpu_limit: Duration) -> Result<f64> {
    let mut command = create_script_command("deap_ox.py")?;
    let output = run_with_matrix(command.arg(cpu_limit.as_secs_f64().to_string()), instance)?;
    ensure!(output.status.success(), "deap_ox.py failed with {}", output.status);
    Ok(String::from_utf8(output.stdout)?.trim().parse()?)
}

//! Starts the Python scripts that run the peers.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Output, Stdio};

use anyhow::{Context, Result};
use evotsp_solver::model::Instance;

use crate::environment::read_variable;

/// Returns a command for the script `name` in this package's directory. It inherits standard error.
pub fn create_script_command(name: &str) -> Result<Command> {
    let mut command = Command::new(read_variable("EVOTSP_PYTHON")?);
    command.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).stderr(Stdio::inherit());
    Ok(command)
}

/// Runs `command` with the distance matrix of `instance` on its standard input, one row per line.
pub fn run_with_matrix(command: &mut Command, instance: &Instance) -> Result<Output> {
    command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut process = command.spawn().context("cannot start Python")?;
    let mut stdin = BufWriter::new(process.stdin.take().context("no pipe to Python")?);
    for from in 0..instance.cities() {
        for to in 0..instance.cities() {
            write!(stdin, "{} ", instance.distance(from, to))?;
        }
        writeln!(stdin)?;
    }
    drop(stdin.into_inner()?);
    Ok(process.wait_with_output()?)
}

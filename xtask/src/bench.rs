//! `cargo xtask bench`: installs the dependencies of the package in `xtask/peers`, and runs it.

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::checkout::Checkout;
use crate::shell::{Result, Shell, TaskError};

const SYSTEM_PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };
/// Relative to the virtual environment.
const VENV_PYTHON: &str = if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" };

const PROFILE: &str = "release";

pub fn run_benchmarks(checkout: &Checkout, shell: &Shell, args: &[OsString]) -> Result {
    checkout.build_evotsp(shell, PROFILE)?;
    let python = prepare_venv(checkout, shell)?;
    let mut peers = checkout.create_cargo_command("run", "xtask/peers/Cargo.toml", PROFILE);
    peers.arg("--target-dir").arg(checkout.target_directory.join("peers")).arg("--").args(args);
    peers
        .env("EVOTSP_DATA", &checkout.data_directory)
        .env("EVOTSP_BIN", checkout.binary_path(PROFILE));
    shell.run_command(peers.env("EVOTSP_PYTHON", python))
}

/// Creates a virtual environment with the peers' requirements if necessary, and returns its interpreter.
fn prepare_venv(checkout: &Checkout, shell: &Shell) -> Result<PathBuf> {
    let venv = checkout.target_directory.join("peers-venv");
    let python = venv.join(VENV_PYTHON);
    let requirements = checkout.resolve_path("xtask/peers/requirements.txt");
    // This copy is written last, so an interrupted or outdated installation is repeated.
    let installed_requirements = venv.join("requirements.txt");
    if !python.exists() || fs::read(&installed_requirements).ok() != fs::read(&requirements).ok() {
        shell
            .run_command(Command::new(SYSTEM_PYTHON).args(["-m", "venv", "--clear"]).arg(&venv))?;
        let pip_args = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r"];
        shell.run_command(Command::new(&python).args(pip_args).arg(&requirements))?;
        fs::copy(&requirements, &installed_requirements).map_err(|error| {
            TaskError::Io(format!("cannot write {}: {error}", installed_requirements.display()))
        })?;
    }
    Ok(python)
}

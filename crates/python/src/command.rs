//! The `evotsp` command, run by Python.

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

use crate::operators::OperatorRegistry;
use crate::warnings;

/// Runs the command line with `arguments`, and returns its exit status. `script` is the executable
/// that Slurm jobs invoke.
#[pyfunction]
pub fn run_command(
    py: Python,
    script: PathBuf,
    arguments: Vec<OsString>,
    operators: &OperatorRegistry,
) -> PyResult<u8> {
    let status = py.detach(|| evotsp_cli::main_of_script(&script, &operators.registry, arguments));
    // If the script has called the library before, the subscriber of this crate is installed and
    // has collected the command's warnings.
    warnings::emit_unattributed(py)?;
    Ok(status)
}

//! The module `evotsp._core`, which the Python package in `python/evotsp` is built on.
//!
//! The package validates and converts user input, so this crate receives only strings and
//! contiguous arrays. Its type stubs are in `python/evotsp/_core.pyi`.

#![cfg(feature = "bindings")]

mod command;
mod conversions;
mod errors;
mod operators;
mod problem;
mod request;
mod result_data;
mod solving;
mod studies;
mod sync;
mod task;
mod warnings;

/// The compiled core of evotsp. It is not a public interface.
#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::command::run_command;
    #[pymodule_export]
    use crate::operators::{BuiltInOperator, OperatorRegistry};
    #[pymodule_export]
    use crate::problem::{LazyProblem, read_file};
    #[pymodule_export]
    use crate::request::Request;
    #[pymodule_export]
    use crate::solving::{compute_lower_bound, render_svg, save_route, solve, solve_many};
    #[pymodule_export]
    use crate::studies::{Plan, run_plan, tune_plan, write_report};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

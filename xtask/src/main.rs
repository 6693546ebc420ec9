//! The workspace's development tasks: `cargo xtask help` lists them. Each only starts other programs.

mod bench;
mod checkout;
mod experiments;
mod shell;

use std::env;
use std::ffi::OsString;
use std::process::{Command, ExitCode};

use crate::checkout::Checkout;
use crate::shell::{Result, Shell, TaskError};

const USAGE: &str = "\
Usage: cargo xtask TASK

  experiments [PLAN|DIR|NAME ...] [FLAGS]
                Build evotsp, then fetch, run and report on each plan, with the flags of
                `evotsp run`. NAME is configs/NAME.toml or configs/NAME/; the default is quick.
  fetch [ARGS]  Run `evotsp fetch`; by default for the quick plan
  bench [BENCHMARK ...] [FLAGS]
                Benchmark evotsp against other GA libraries and solvers; --help lists the benchmarks
  ci            Run every check, as .ci/run does

Instances are stored in datasets/tsplib, unless EVOTSP_DATA names another directory.

Examples:
  cargo xtask experiments
  cargo xtask experiments thesis --profile smoke --dry-run";

fn main() -> ExitCode {
    let args: Vec<_> = env::args_os().skip(1).collect();
    run_task(&args).map_or_else(TaskError::print_error, |()| ExitCode::SUCCESS)
}

fn run_task(args: &[OsString]) -> Result {
    let (checkout, shell) = (&Checkout::from_env()?, &Shell::new()?);
    let task = args.first().map_or("help".into(), |task| task.to_string_lossy());
    match (&*task, args.get(1..).unwrap_or_default()) {
        ("experiments", args) => experiments::run_plans(checkout, shell, args),
        ("fetch", args) => experiments::fetch_instances(checkout, shell, args),
        ("bench", args) => bench::run_benchmarks(checkout, shell, args),
        ("ci", []) => shell.run_command(Command::new("bash").arg(checkout.resolve_path(".ci/run"))),
        ("ci", _) => Err(TaskError::Usage("ci takes no arguments".into())),
        ("help" | "--help" | "-h", _) => {
            println!("{USAGE}");
            Ok(())
        }
        (task, _) => Err(TaskError::Usage(format!("unknown task {task:?}\n\n{USAGE}"))),
    }
}

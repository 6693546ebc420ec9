#![doc = include_str!("../README.md")]

mod commands;
mod context;
mod error;
mod flags;
mod format;
mod input;
mod key_names;
mod logging;
mod progress;
mod signals;
mod terminal;

use std::ffi::OsString;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use clap::{ArgAction, ArgMatches, CommandFactory, FromArgMatches, Parser};
pub use evotsp::{Registry, solver};

use crate::commands::Command;
use crate::context::Context;
use crate::error::{CliError, Result};
use crate::flags::Flag;
use crate::signals::Signals;

const AFTER_HELP: &str = "\
Examples:
  evotsp solve berlin52 --time-limit 5
  evotsp solve cities.tsp --crossover hx --evaluations 1000n --output best.tour
  evotsp init && evotsp run plan.toml

Variables:
  EVOTSP_DATA       The directory for fetched instances
  EVOTSP_MIRROR     A directory or URL to fetch from before any other source
  EVOTSP_OFFLINE=1  Fetch only from EVOTSP_MIRROR and --from

Exit status: 0 done, 2 bad input or usage, 1 any other failure, 130 interrupted.";

/// Genetic algorithms for the travelling salesman problem
#[derive(Parser)]
#[command(name = "evotsp", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log progress to standard error; -vv logs more
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 900)]
    verbose: u8,
}

/// Runs the command in `args`, whose first item is the program name, and returns its exit status.
///
/// Call it once, at the start of `main`: it starts the clock of `--time-limit`, and installs the
/// process's signal handlers and logger.
pub fn main(registry: &Registry, args: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    run(registry, args.into_iter().map(Into::into).collect(), None).into()
}

/// Like [`main`], for a command that runs in an interpreter. `script` is the executable file that
/// starts it, which cluster jobs then invoke instead of the interpreter.
pub fn main_of_script(script: &Path, registry: &Registry, args: Vec<OsString>) -> u8 {
    run(registry, args, Some(script))
}

fn run(registry: &Registry, args: Vec<OsString>, script: Option<&Path>) -> u8 {
    let started = Instant::now();
    let program_name = args.first().and_then(|path| Path::new(path).file_stem());
    let program_name = program_name.map_or("evotsp".into(), |name| name.to_string_lossy().into());
    let result = match build_command(registry).try_get_matches_from(args) {
        Ok(matches) => execute(&matches, registry, program_name, script, started),
        Err(usage) if usage.use_stderr() => Err(CliError::Usage(usage)),
        Err(help) => terminal::ignore_broken_pipe(help.print()),
    };
    let Err(error) = result else { return 0 };
    terminal::print_stderr(&error.format_message());
    error.exit_status()
}

/// Builds the definition of all commands and flags, including the parameters of custom operators.
fn build_command(registry: &Registry) -> clap::Command {
    let flags =
        registry.parameters().map(|key| Flag::from(key).into_arg("Parameters of operators"));
    Cli::command().mut_subcommand("solve", |solve| solve.args(flags))
}

fn execute(
    matches: &ArgMatches,
    registry: &Registry,
    program_name: String,
    script: Option<&Path>,
    started: Instant,
) -> Result {
    let cli = Cli::from_arg_matches(matches).map_err(CliError::Usage)?;
    logging::install(cli.verbose, cli.command.key_formatter());
    let arguments = matches.subcommand().map_or(matches, |(_, arguments)| arguments);
    let signals = Signals::install()?;
    let context =
        Context { registry, build_command, program_name, script, arguments, started, signals };
    // A custom operator may panic, and scripts rely on the documented exit statuses.
    panic::catch_unwind(AssertUnwindSafe(|| cli.command.execute(&context)))
        .unwrap_or_else(|_| Err(CliError::Runtime("internal error: the program panicked".into())))
}

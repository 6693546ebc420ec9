//! The process state that commands share.

use std::path::Path;
use std::time::Instant;

use clap::ArgMatches;
use evotsp::Registry;

use crate::signals::Signals;

pub(crate) struct Context<'a> {
    pub registry: &'a Registry,
    /// Builds the clap definition of all commands, for shell completions.
    pub build_command: fn(&Registry) -> clap::Command,
    /// The name by which the program was invoked.
    pub program_name: String,
    /// The script that starts the program, if the running executable is an interpreter.
    pub script: Option<&'a Path>,
    /// The subcommand's arguments, including the flags that the registry adds.
    pub arguments: &'a ArgMatches,
    /// The start time of the process.
    pub started: Instant,
    pub signals: Signals,
}

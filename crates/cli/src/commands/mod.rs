//! One module for each command.

mod completions;
mod fetch;
mod generate;
mod init;
mod length;
mod list;
mod report;
mod run;
mod slurm;
mod solve;
mod tune;

use clap::Subcommand;
use evotsp::Mention;

use crate::context::Context;
use crate::error::Result;
use crate::key_names::format_key_as_flag;
use crate::terminal::print;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find a short tour of an instance, or of each instance of a batch
    Solve(solve::Solve),
    /// Print the length of a tour
    Length(length::Length),
    /// Write a plan template
    Init(init::Init),
    /// Run a plan of experiments and report on it
    Run(run::Run),
    /// Write the tables and charts of a results directory
    Report(report::Report),
    /// Find the best settings by racing
    Tune(tune::Tune),
    /// Run a plan as a job array on a Slurm cluster
    Slurm(slurm::Slurm),
    /// List the operators and the TSPLIB instances
    List(list::List),
    /// Fetch TSPLIB instances for offline use
    Fetch(fetch::Fetch),
    /// Generate a random instance
    Generate(generate::Generate),
    /// Print the JSON Schema of plans, for editors
    #[command(after_help = "Example:\n  evotsp schema > evotsp.schema.json")]
    Schema,
    /// Print a shell completion script
    Completions(completions::Completions),
}

impl Command {
    /// Returns the formatter for keys in warnings. Commands that read a plan use TOML syntax, because
    /// the plan holds the reading options.
    pub fn key_formatter(&self) -> fn(&Mention) -> String {
        match self {
            Self::Run(_) | Self::Tune(_) | Self::Slurm(_) | Self::Fetch(_) => |key| key.to_toml(),
            _ => format_key_as_flag,
        }
    }

    pub fn execute(&self, context: &Context) -> Result {
        match self {
            Self::Solve(command) => command.execute(context),
            Self::Length(command) => command.execute(),
            Self::Init(command) => command.execute(context.registry),
            Self::Run(command) => command.execute(context),
            Self::Report(command) => command.execute(),
            Self::Tune(command) => command.execute(context),
            Self::Slurm(command) => command.execute(context),
            Self::List(command) => command.execute(context.registry),
            Self::Fetch(command) => command.execute(context.registry),
            Self::Generate(command) => command.execute(),
            Self::Schema => print(&evotsp::plans::build_schema(context.registry)),
            Self::Completions(command) => command.execute(context),
        }
    }
}

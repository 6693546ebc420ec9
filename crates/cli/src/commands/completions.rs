//! `evotsp completions`.

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Arg, Args};
use clap_complete::Shell;
use evotsp::solver::Listing;

use crate::context::Context;
use crate::error::Result;
use crate::terminal::print_bytes;

const AFTER_HELP: &str = "\
Examples:
  evotsp completions bash > ~/.local/share/bash-completion/completions/evotsp
  evotsp completions zsh > ~/.zfunc/_evotsp
  evotsp completions fish > ~/.config/fish/completions/evotsp.fish";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(crate) struct Completions {
    /// The shell that the script is for
    shell: Shell,
}

impl Completions {
    pub fn execute(&self, context: &Context) -> Result {
        // Only completions give clap the operator names. Elsewhere the solver validates them, with
        // better suggestions.
        let listings = context.registry.list();
        let mut command = (context.build_command)(context.registry)
            .mut_subcommand("solve", |solve| {
                solve.mut_args(|flag| add_operator_names(&listings, flag))
            });

        // The Bash script parses a hyphen in the program name as a subcommand separator. So it is
        // generated for a name without hyphens, and then registered for the real name.
        let program_name = &context.program_name;
        let name =
            if self.shell == Shell::Bash { &program_name.replace('-', "_") } else { program_name };
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, name, &mut script);
        let script = String::from_utf8_lossy(&script)
            .replace(&format!("default {name}\n"), &format!("default {program_name}\n"));
        print_bytes(script.as_bytes())
    }
}

/// Returns `flag` with the names of its operators, if any, as its possible values.
fn add_operator_names(listings: &[Listing], flag: Arg) -> Arg {
    let operators = listings.iter().filter(|listing| flag.get_id() == listing.key);
    let names: Vec<_> =
        operators.map(|listing| PossibleValue::new(listing.name).help(listing.summary)).collect();
    if names.is_empty() { flag } else { flag.value_parser(PossibleValuesParser::new(names)) }
}

//! `evotsp list`.

use clap::{Args, ValueEnum};
use evotsp::datasets::{Entry, catalogue};
use evotsp::solver::{Listing, Registry};

use crate::error::Result;
use crate::format::format_table;
use crate::key_names::format_flag;
use crate::terminal::print;

const AFTER_HELP: &str = "\
Examples:
  evotsp list operators
  evotsp list instances | grep GEO";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(crate) struct List {
    /// What to list [default: both]
    #[arg(value_name = "WHAT")]
    topic: Option<Topic>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Topic {
    Operators,
    Instances,
}

impl List {
    pub fn execute(&self, registry: &Registry) -> Result {
        print(&match self.topic {
            Some(Topic::Operators) => format_operators(registry),
            Some(Topic::Instances) => format_instances(),
            None => [format_operators(registry), format_instances()].join("\n"),
        })
    }
}

fn format_operators(registry: &Registry) -> String {
    let mut rows = vec![["flag", "name", "representation", "description"].map(String::from)];
    let listings = registry.list();
    for &Listing { key, name, representation, summary, aliases, .. } in &listings {
        // A custom operator may shadow an alias.
        let mut aliases = aliases.to_vec();
        aliases.retain(|&alias| !listings.iter().any(|row| (row.key, row.name) == (key, alias)));
        let summary = &match aliases[..] {
            [] => summary.to_owned(),
            _ => format!("{summary} (also called {})", aliases.join(", ")),
        };
        rows.push(
            [&format_flag(key), name, representation.unwrap_or("-"), summary].map(String::from),
        );
    }
    for key in registry.parameters() {
        rows.push(
            [&format_flag(key.name), key.default.unwrap_or("-"), "-", key.help].map(String::from),
        );
    }
    format_table(&rows)
}

fn format_instances() -> String {
    let header = ["instance", "type", "cities", "metric", "optimum", "group"];
    let mut rows = vec![header.map(String::from)];
    for Entry { name, problem_type: kind, cities, metric, optimum, group, .. } in catalogue() {
        let cells: [&dyn ToString; 6] = [name, kind, cities, metric, optimum, group];
        rows.push(cells.map(ToString::to_string));
    }
    format_table(&rows)
}

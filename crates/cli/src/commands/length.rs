//! `evotsp length`.

use std::path::PathBuf;

use clap::Args;
use evotsp::{Reading, Tour};

use crate::error::Result;
use crate::flags::KeyFlags;
use crate::input::InstanceArg;
use crate::terminal::print;

const AFTER_HELP: &str = "\
Fixed edges are not enforced.

Examples:
  evotsp length berlin52 best.tour
  evotsp length places.csv route.csv --open
  evotsp length cities.tsp";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(crate) struct Length {
    #[command(flatten)]
    instance: InstanceArg,
    /// A TOUR file, a CSV route that solve wrote, or a list of ids or row numbers [default: the
    /// tour 1, 2, .., n]
    tour: Option<PathBuf>,
    /// Evaluate an open path, without the edge back to its start
    #[arg(long)]
    open: bool,
    #[command(flatten)]
    reading: KeyFlags<Reading>,
}

impl Length {
    pub fn execute(&self) -> Result {
        let problem = self.instance.load(&self.reading)?;
        let tour = match &self.tour {
            Some(path) => problem.read_tour(path)?,
            None => Tour::canonical(problem.cities()),
        };
        let length = if self.open { problem.path_length(&tour) } else { problem.length(&tour) };
        print(&length?.to_string())
    }
}

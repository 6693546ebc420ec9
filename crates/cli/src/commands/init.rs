//! `evotsp init`.

use std::path::PathBuf;

use clap::Args;
use evotsp::Registry;
use evotsp::plans::{SCHEMA_FILE, write_plan_template};

use crate::error::Result;
use crate::terminal::print;

const AFTER_HELP: &str = "\
It also writes evotsp.schema.json beside the plan, which gives completion in editors.

Examples:
  evotsp init && evotsp run plan.toml
  evotsp init mutations.toml";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(crate) struct Init {
    /// The plan to write; it must not exist yet
    #[arg(value_name = "FILE.toml", default_value = "plan.toml")]
    path: PathBuf,
}

impl Init {
    pub fn execute(&self, registry: &Registry) -> Result {
        write_plan_template(&self.path, registry)?;
        let path = self.path.display();
        print(&format!(
            "Wrote {path} and {SCHEMA_FILE}. Edit the plan, then give it to `evotsp run`."
        ))
    }
}

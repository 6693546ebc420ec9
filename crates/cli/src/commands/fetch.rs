//! `evotsp fetch`.

use std::path::PathBuf;

use clap::Args;
use evotsp::Registry;
use evotsp::plans::{copy_mirror, resolve_instances};

use crate::error::{CliError, Result};
use crate::flags::MirrorFlag;
use crate::format::format_count;
use crate::input::LIST_INSTANCES_HINT;
use crate::terminal::print;

const AFTER_HELP: &str = "\
`solve` and `run` fetch what they need, so this is for machines that will be offline later.

Examples:
  evotsp fetch berlin52 200-500
  evotsp fetch configs/thesis --profile full
  evotsp fetch --from ~/Downloads/tsplib";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(crate) struct Fetch {
    /// TSPLIB names, groups, `all`, plans or directories of plans [default: everything in --from]
    #[arg(value_name = "WHAT", required_unless_present = "from")]
    targets: Vec<PathBuf>,
    /// Fetch what the plans need under this profile
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
    #[command(flatten)]
    source: MirrorFlag,
}

impl Fetch {
    pub fn execute(&self, registry: &Registry) -> Result {
        let store = self.source.create_store()?;
        let entries = resolve_instances(&self.targets, self.profile.as_deref(), registry);
        let entries = entries.map_err(|error| match error {
            evotsp::Error::UnknownFetchTarget { suggestion: None, .. } => {
                CliError::Input(format!("{error}; {LIST_INSTANCES_HINT}"))
            }
            error => error.into(),
        })?;
        let count = match self.source.check_mirror()? {
            Some(mirror) if self.targets.is_empty() => copy_mirror(mirror, &store)?,
            _ => store.fetch(&entries)?.len(),
        };
        print(&format!(
            "{} ready in {}",
            format_count(count, "instance"),
            store.directory().display()
        ))
    }
}

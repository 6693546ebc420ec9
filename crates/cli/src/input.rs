//! The positional instance argument.

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use evotsp::{Contents, Problem, Reading};

use crate::error::{CliError, Result};
use crate::flags::KeyFlags;

/// The hint for an unknown name that is not similar to any known name.
pub(crate) const LIST_INSTANCES_HINT: &str = "`evotsp list instances` gives the names";

#[derive(Args)]
pub(crate) struct InstanceArg {
    /// A CSV file of points or distances; a TSPLIB file; a TSPLIB name such as berlin52; or - for
    /// standard input
    #[arg(value_name = "INSTANCE")]
    pub path: PathBuf,
}

impl InstanceArg {
    /// Loads the problem. A batch must have exactly one selected instance.
    pub fn load(&self, flags: &KeyFlags<Reading>) -> Result<Problem> {
        match self.load_contents(flags)? {
            Contents::Problem(problem) => Ok(problem),
            Contents::Batch(batch) => Ok(batch.into_problem()?),
        }
    }

    pub fn load_contents(&self, flags: &KeyFlags<Reading>) -> Result<Contents> {
        let reading = flags.apply_to(Reading::default())?;
        if self.is_stdin() {
            return Ok(Contents::read(&mut io::stdin(), "stdin", &reading)?);
        }
        Contents::load(&self.path, &reading).map_err(|error| match error {
            evotsp::Error::NotFound { suggestion: None, .. } => {
                CliError::Input(format!("{error}; {LIST_INSTANCES_HINT}"))
            }
            _ => error.into(),
        })
    }

    /// Returns the input path, which no output may overwrite. On Linux, `/dev/stdin` resolves to a file
    /// that the shell redirected.
    pub fn input_path(&self) -> &Path {
        if self.is_stdin() { Path::new("/dev/stdin") } else { &self.path }
    }

    fn is_stdin(&self) -> bool {
        self.path == Path::new("-")
    }
}

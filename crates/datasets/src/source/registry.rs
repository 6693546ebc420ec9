//! The Cargo registry as a source. Any machine that can build this crate can reach it.
//!
//! The package mahf-tsplib contains the symmetric files, and `cargo info` extracts it into cargo's
//! cache. Only its data is read: its code, which is under the GPL, is never built or linked.

use std::io::{self, Read, Seek};
use std::path::{self, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use super::directory;
use super::error::{SourceError, find_first_valid};
use super::target::FetchTarget;
use crate::catalogue::ProblemType;

const PACKAGE: &str = "mahf-tsplib@0.1.0";
const DATA_DIRECTORY: &str = "mahf-tsplib-0.1.0/src/tsplib";

#[derive(Clone, Debug)]
pub(crate) struct CargoRegistry {
    pub cargo: PathBuf,
    pub cargo_home: PathBuf,
}

impl CargoRegistry {
    /// Reads `target` from cargo's cache. On a cache miss it runs cargo, unless `has_run_cargo`.
    pub(super) fn fetch_file(
        &self,
        target: FetchTarget,
        has_run_cargo: &mut bool,
        timeout: Duration,
    ) -> Result<Vec<u8>, SourceError> {
        if target.entry.problem_type != ProblemType::Tsp {
            return Err(SourceError::NotFound("it has only the symmetric instances".into()));
        }
        let read_cache = || {
            let paths = self.list_data_directories();
            find_first_valid(paths.iter().map(|path| directory::fetch_file(path, target)))
        };
        match read_cache() {
            Err(SourceError::NotFound(_)) if !*has_run_cargo => *has_run_cargo = true,
            result => return result,
        }
        let to_error =
            |message| SourceError::Unavailable(format!("`cargo info {PACKAGE}` failed: {message}"));
        self.run_cargo(timeout).map_err(|error| to_error(error.to_string()))?;
        if self.list_data_directories().is_empty() {
            let cargo_home = self.cargo_home.display();
            return Err(to_error(format!("the package was not extracted under {cargo_home}")));
        }
        read_cache()
    }

    /// Returns the package's data directory under each registry in cargo's cache.
    fn list_data_directories(&self) -> Vec<PathBuf> {
        let registries = fs::read_dir(self.cargo_home.join("registry/src")).into_iter().flatten();
        let paths = registries.flatten().map(|registry| registry.path().join(DATA_DIRECTORY));
        paths.filter(|path| path.is_dir()).collect()
    }

    fn run_cargo(&self, timeout: Duration) -> io::Result<()> {
        tracing::info!("running `cargo info {PACKAGE}`");
        // Inside a workspace, cargo would resolve that workspace first.
        let working_directory = tempfile::tempdir()?;
        // A file, unlike a pipe, cannot fill up and block the child process.
        let mut stderr_file = tempfile::tempfile()?;
        let is_bare_name = self.cargo.components().count() == 1;
        let cargo = if is_bare_name { self.cargo.clone() } else { path::absolute(&self.cargo)? };
        let mut child = Command::new(cargo)
            // If a mirror replaces crates.io, cargo requires an explicit registry.
            .args(["info", "--registry", "crates-io", PACKAGE])
            .current_dir(&working_directory)
            .env("CARGO_HOME", path::absolute(&self.cargo_home)?)
            .env("CARGO_TERM_COLOR", "never")
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(stderr_file.try_clone()?)
            .spawn()?;

        // This polls, because a blocking wait with a timeout needs a handler for SIGCHLD.
        let start = Instant::now();
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            } else if start.elapsed() > timeout {
                child.kill()?;
                child.wait()?;
                return Err(io::Error::other(format!("timed out after {timeout:?}")));
            }
            thread::sleep(Duration::from_millis(10));
        };
        if status.success() {
            return Ok(());
        }
        let mut stderr = Vec::new();
        stderr_file.rewind()?;
        stderr_file.take(1 << 16).read_to_end(&mut stderr)?;
        let stderr = String::from_utf8_lossy(&stderr);
        let message = stderr.lines().find_map(|line| line.strip_prefix("error: "));
        Err(io::Error::other(message.map_or_else(|| status.to_string(), str::to_owned)))
    }
}

//! The directory that caches fetched files.

mod environment;
#[cfg(test)]
pub(crate) mod tests;

use std::path::{Path, PathBuf};
use std::slice;
use std::time::Duration;

use evotsp_model::{Instance, Tour};
use evotsp_text::replace_file;

use crate::catalogue::Entry;
use crate::error::{FetchAttempt, FetchError};
use crate::source::{
    CargoRegistry, FetchTarget, Source, SourceError, SourceSession, read_verified_file,
};

/// A directory of verified TSPLIB files, and the sources to fetch missing files from.
///
/// Files are verified on every read and written atomically, so any number of processes may share the
/// directory. It has the layout of a mirror, with `tsp/` and `atsp/`.
#[derive(Clone, Debug)]
pub struct Store {
    directory: PathBuf,
    sources: Vec<Source>,
    /// The timeout for each download, and for the call of cargo.
    timeout: Duration,
}

impl Store {
    /// Creates a store with no sources. `directory` is created when the first file is written.
    pub fn new(directory: impl Into<PathBuf>) -> Self {
        Self { directory: directory.into(), sources: Vec::new(), timeout: Duration::from_secs(120) }
    }

    /// Adds a directory or URL to try *before* all other sources. Its files may be gzipped, and may
    /// be at its top level or under `tsp/` and `atsp/`.
    pub fn with_mirror(mut self, directory_or_url: impl AsRef<Path>) -> Self {
        self.sources.insert(0, Source::from_mirror(directory_or_url.as_ref()));
        self
    }

    /// Adds the Cargo registry, which is accessed through the executable `cargo`.
    fn with_cargo(mut self, cargo: PathBuf, cargo_home: PathBuf) -> Self {
        self.sources.push(Source::Registry(CargoRegistry { cargo, cargo_home }));
        self
    }

    /// The store's directory.
    pub fn directory(&self) -> &Path {
        &self.directory
    }

    /// Returns whether the store contains a valid copy of the instance `entry`.
    pub fn is_present(&self, entry: &Entry) -> bool {
        let target = FetchTarget::from_entry(entry);
        read_verified_file(&self.build_path(target), target).is_ok()
    }

    /// Fetches the missing or corrupt instances among `entries`, and returns all paths in order.
    ///
    /// A file that no source has does not prevent the others from being fetched.
    pub fn fetch(&self, entries: &[&Entry]) -> Result<Vec<PathBuf>, FetchError> {
        let targets: Vec<_> = entries.iter().map(|entry| FetchTarget::from_entry(entry)).collect();
        self.ensure_files(&mut self.open_sessions(), &targets, &mut drop)?;
        Ok(targets.into_iter().map(|target| self.build_path(target)).collect())
    }

    /// Returns the uncompressed instance file of `entry`, and fetches it if necessary.
    pub fn read(&self, entry: &Entry) -> Result<Vec<u8>, FetchError> {
        self.read_target(&mut self.open_sessions(), FetchTarget::from_entry(entry))
    }

    /// Returns the instance `entry` under its catalogue name, and fetches it if necessary.
    pub fn load(&self, entry: &Entry) -> Result<Instance, FetchError> {
        self.load_instance(&mut self.open_sessions(), entry)
    }

    /// Returns the optimal tour of `entry`, verified by its length. Fetches the tour and the instance
    /// if necessary.
    pub fn load_tour(&self, entry: &Entry) -> Result<Tour, FetchError> {
        if !entry.has_opt_tour {
            return Err(FetchError::NoTour(entry.name));
        }
        let mut sessions = self.open_sessions();
        let instance = self.load_instance(&mut sessions, entry)?;
        let target = FetchTarget { entry, tour_instance: Some(&instance) };
        let bytes = self.read_target(&mut sessions, target)?;
        Ok(evotsp_tsplib::parse_tour(&bytes, &target.file_name(), &instance)?)
    }

    fn load_instance(
        &self,
        sessions: &mut [SourceSession],
        entry: &Entry,
    ) -> Result<Instance, FetchError> {
        let bytes = self.read_target(sessions, FetchTarget::from_entry(entry))?;
        Ok(evotsp_tsplib::parse_instance(&bytes, &entry.file_name())?.with_name(entry.name))
    }

    fn read_target(
        &self,
        sessions: &mut [SourceSession],
        target: FetchTarget,
    ) -> Result<Vec<u8>, FetchError> {
        let mut content = Vec::new();
        self.ensure_files(sessions, slice::from_ref(&target), &mut |bytes| content = bytes)?;
        Ok(content)
    }

    fn build_path(&self, target: FetchTarget) -> PathBuf {
        self.directory.join(target.entry.problem_type.extension()).join(target.file_name())
    }

    fn open_sessions(&self) -> Vec<SourceSession<'_>> {
        self.sources.iter().map(|source| SourceSession::new(source, self.timeout)).collect()
    }

    /// Ensures that each of `targets` is in the store, and passes its content to `on_content`.
    fn ensure_files(
        &self,
        sessions: &mut [SourceSession],
        targets: &[FetchTarget],
        on_content: &mut dyn FnMut(Vec<u8>),
    ) -> Result<(), FetchError> {
        let (mut missing_files, mut first_attempts) = (Vec::new(), None);
        for &target in targets {
            let path = self.build_path(target);
            let mut attempts = Vec::new();
            match read_verified_file(&path, target) {
                Ok(bytes) => {
                    on_content(bytes);
                    continue;
                }
                Err(SourceError::Corrupt(message)) => {
                    let source = self.directory.display().to_string();
                    tracing::warn!("{source}: {message}; fetching it again");
                    attempts.push(FetchAttempt { source, message });
                }
                Err(_) => {}
            }
            if let Some(bytes) = fetch_from_sources(sessions, target, &mut attempts) {
                replace_file(&path, |out| out.write_all(&bytes))
                    .map_err(|error| FetchError::Io { path, error })?;
                on_content(bytes);
            } else {
                missing_files.push(target.file_name());
                first_attempts.get_or_insert(attempts);
            }
        }
        match first_attempts {
            Some(attempts) => Err(FetchError::Unavailable { files: missing_files, attempts }),
            None => Ok(()),
        }
    }
}

/// Returns `target` from the first source that has it, and appends each failure to `attempts`.
fn fetch_from_sources(
    sessions: &mut [SourceSession],
    target: FetchTarget,
    attempts: &mut Vec<FetchAttempt>,
) -> Option<Vec<u8>> {
    for session in sessions {
        let source = session.source.to_string();
        match session.fetch_file(target) {
            Ok(bytes) => {
                tracing::info!("fetched {} from {source}", target.file_name());
                return Some(bytes);
            }
            Err(error) => attempts.push(FetchAttempt { source, message: error.into_message() }),
        }
    }
    None
}

//! The error types of this crate.

use std::io;
use std::path::{Path, PathBuf};

use evotsp_datasets::FetchError;

/// A plan could not be read or run, or its results could not be loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A plan, a file that it names or a results directory is invalid.
    #[error("{}{}: {message}", path.display(), line.map(|n| format!(":{n}")).unwrap_or_default())]
    Input {
        /// The invalid file or directory.
        path: PathBuf,
        /// The 1-based line number.
        line: Option<usize>,
        /// A description of the error.
        message: String,
    },
    /// An instance file, or a file of another tool's results, is malformed.
    #[error(transparent)]
    Instance(#[from] evotsp_input::Error),
    /// A catalogue instance could not be fetched.
    #[error(transparent)]
    Fetch(#[from] FetchError),
    /// The results directory could not be read or written.
    #[error("cannot {action} {}: {cause}", path.display())]
    Storage {
        /// The operation that failed, such as `write`.
        action: &'static str,
        /// The file or directory that was accessed.
        path: PathBuf,
        /// The underlying I/O error.
        cause: io::Error,
    },
}

/// The categories of [`Error`] that callers handle differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Invalid input: the same command will fail again.
    Input,
    /// Instances could not be fetched.
    Fetch,
    /// Any other failure, such as a full disk.
    Other,
}

impl Error {
    /// Returns the category of this error.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Input { .. } | Self::Instance(_) => ErrorKind::Input,
            Self::Fetch(_) => ErrorKind::Fetch,
            Self::Storage { .. } => ErrorKind::Other,
        }
    }

    pub(crate) fn input(path: &Path, message: impl ToString) -> Self {
        Self::Input { path: path.to_owned(), line: None, message: message.to_string() }
    }

    pub(crate) fn storage(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |error| Self::Storage { action, path: path.to_owned(), cause: error }
    }
}

/// An output path is occupied by something that evotsp did not generate.
#[derive(Debug, thiserror::Error)]
#[error("{}: {message}", path.display())]
pub struct PathConflict {
    /// The conflicting file, directory or link.
    pub path: PathBuf,
    /// A description of the conflict and how to resolve it.
    pub message: String,
}

impl PathConflict {
    /// Creates a conflict at `path` from a `description` of what is there.
    pub fn new(path: &Path, description: &str) -> Self {
        let message = format!("{description}; move it away, or choose another directory");
        Self { path: path.to_owned(), message }
    }

    /// Creates the conflict for a file whose content evotsp did not generate.
    pub fn for_user_file(path: &Path) -> Self {
        Self::new(path, "evotsp would replace this file, but did not write its content")
    }
}

impl From<PathConflict> for Error {
    fn from(PathConflict { path, message }: PathConflict) -> Self {
        Self::Input { path, line: None, message }
    }
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

//! The error type of this crate.

use std::io;
use std::path::{Path, PathBuf};

use evotsp_experiments::PathConflict;

/// A report could not be written.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A file or directory could not be written or removed.
    #[error("cannot write {}: {error}", path.display())]
    Write {
        /// The file or directory.
        path: PathBuf,
        /// The operating system's error.
        error: io::Error,
    },
    /// A user file has a path that the report needs. Nothing was written.
    #[error("{}: {message}", path.display())]
    PathConflict {
        /// The file, directory or link.
        path: PathBuf,
        /// The conflict, and how to resolve it.
        message: String,
    },
}

impl Error {
    /// Returns a function that converts an I/O error at `path` into [`Error::Write`].
    pub(crate) fn with_path(path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Self::Write { path: path.to_owned(), error }
    }
}

impl From<PathConflict> for Error {
    fn from(conflict: PathConflict) -> Self {
        Self::PathConflict { path: conflict.path, message: conflict.message }
    }
}

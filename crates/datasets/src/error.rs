//! The errors of fetching.

use std::fmt::Write;
use std::io;
use std::path::PathBuf;

/// The reason why a [`Store`](crate::Store) could not provide a file.
#[derive(Debug, thiserror::Error)]
pub enum FetchError {
    /// No source had a valid copy of `files`. All other requested files are in the store.
    #[error("{}", format_unavailable(files, attempts))]
    Unavailable {
        /// The names of the missing files.
        files: Vec<String>,
        /// The failure of each source for the first missing file.
        attempts: Vec<FetchAttempt>,
    },
    /// The store's directory is not writable.
    #[error("cannot write {}: {error}; set EVOTSP_DATA to another directory", path.display())]
    Io {
        /// The file that could not be written.
        path: PathBuf,
        /// The operating system's error.
        error: io::Error,
    },
    /// A tour was requested for an instance that has no published optimal tour.
    #[error("TSPLIB has no optimal tour for {0}")]
    NoTour(&'static str),
    /// A file passed verification but could not be parsed.
    #[error(transparent)]
    Parse(#[from] evotsp_tsplib::Error),
}

/// A failed attempt to fetch a file from one source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FetchAttempt {
    /// The directory, the URL or the registry.
    pub source: String,
    /// The error message.
    pub message: String,
}

fn format_unavailable(files: &[String], attempts: &[FetchAttempt]) -> String {
    const MAX_LISTED_FILES: usize = 6;
    let first = files.first().map_or("the file", String::as_str);
    let mut text =
        format!("cannot fetch {}", files[..files.len().min(MAX_LISTED_FILES)].join(", "));
    if files.len() > MAX_LISTED_FILES {
        let _ = write!(text, " and {} more", files.len() - MAX_LISTED_FILES);
    }
    if attempts.is_empty() {
        text += ": there is no source to try.";
    } else {
        let _ = write!(text, ". Tried, for {first}:");
    }
    for FetchAttempt { source, message } in attempts {
        let _ = write!(text, "\n  {source}: {message}");
    }
    text + &format!(
        "\nTo use a local copy, set EVOTSP_MIRROR to a directory that contains {first} or {first}.gz."
    )
}

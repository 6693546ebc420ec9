//! The errors of all readers.

use std::io;
use std::path::PathBuf;

use crate::mention::{Mention, find_mentions};

/// An error in reading an instance or a tour.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The file could not be read.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The path of the file.
        path: PathBuf,
        /// The underlying error.
        cause: io::Error,
    },
    /// The file's content is invalid.
    #[error("{source_name}{}: {message}", line.map(|line| format!(":{line}")).unwrap_or_default())]
    Malformed {
        /// The file's name.
        source_name: String,
        /// The 1-based line number, if the error has one.
        line: Option<usize>,
        /// The description, which refers to cities by the file's ids.
        message: String,
    },
}

impl Error {
    /// Returns whether this is an [`Error::Io`].
    pub fn is_io(&self) -> bool {
        matches!(self, Self::Io { .. })
    }

    /// Returns the keys that the message names. [`spelled`](crate::spelled) formats them for a front
    /// end.
    pub fn keys(&self) -> Vec<Mention<'_>> {
        match self {
            Self::Io { .. } => Vec::new(),
            Self::Malformed { message, .. } => find_mentions(message).collect(),
        }
    }
}

/// An [`Error::Malformed`] without a source name.
#[derive(Debug)]
pub struct ParseError {
    /// The 1-based line number, if the error has one.
    pub line: Option<usize>,
    /// The description.
    pub message: String,
}

/// The result of parsing.
pub type ParseResult<T> = Result<T, ParseError>;

impl ParseError {
    /// Creates an error for the 1-based `line`.
    pub fn at_line(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), message: message.into() }
    }

    /// Creates an error that applies to the entire file.
    pub fn without_line(message: impl ToString) -> Self {
        Self { line: None, message: message.to_string() }
    }

    /// Converts this into an [`Error`] for the file called `source_name`.
    pub fn into_error(self, source_name: &str) -> Error {
        Error::Malformed {
            source_name: source_name.to_owned(),
            line: self.line,
            message: self.message,
        }
    }
}

/// Returns early with a [`ParseError`] for a line, with a formatted message.
#[macro_export]
macro_rules! bail {
    ($line:expr, $($message:tt)+) => {
        return Err($crate::ParseError::at_line($line, format!($($message)+)))
    };
}

//! Converts the library's errors and messages to Python's conventions.

use evotsp::solver::SolveError;
use evotsp::{Error, Mention};
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(evotsp._errors, NotFoundError);
pyo3::import_exception!(evotsp._errors, OperatorError);

/// The source name of a data frame in messages. Its header is line 1.
pub const FRAME_SOURCE_NAME: &str = "DataFrame";
/// The source name of an array in messages. An array has no header.
pub const ARRAY_SOURCE_NAME: &str = "array";

/// Converts `error` to the corresponding Python exception.
pub fn to_exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = format_message(&error.to_string());
    match error {
        // The library prefixes the key, which is redundant if the message already names it.
        Error::Setting(source) if source.to_string().contains(source.key()) => {
            PyValueError::new_err(format_message(&source.to_string()))
        }
        Error::NotFound { .. } => NotFoundError::new_err(message),
        _ if error.is_bad_input() => PyValueError::new_err(message),
        Error::Solve(SolveError::Operator { .. }) => OperatorError::new_err(message),
        Error::Solve(_) => PyRuntimeError::new_err(message),
        _ => PyOSError::new_err(message),
    }
}

/// Returns `message` with keys formatted as Python keywords, and with a table's line number
/// replaced by a zero-based row index.
pub fn format_message(message: &str) -> String {
    let rewritten = replace_line_with_row(message, FRAME_SOURCE_NAME, 2)
        .or_else(|| replace_line_with_row(message, ARRAY_SOURCE_NAME, 1));
    evotsp::spelled(rewritten.as_deref().unwrap_or(message), format_keyword)
}

/// Replaces the line number in a `message` of the form `source_name:line:text` by a row index. Row
/// 0 is on `first_line`. Returns `None` for any other message.
fn replace_line_with_row(message: &str, source_name: &str, first_line: usize) -> Option<String> {
    let (line, text) = message.strip_prefix(source_name)?.strip_prefix(':')?.split_once(':')?;
    Some(match line.parse::<usize>().ok()?.checked_sub(first_line) {
        Some(row) => format!("{source_name}, row {row}:{text}"),
        None => format!("{source_name}:{text}"),
    })
}

fn format_keyword(mention: &Mention) -> String {
    let key = mention.key;
    match mention.value {
        None => key.into(),
        Some("true") => format!("{key}=True"),
        Some("false") => format!("{key}=False"),
        Some(number) if number.parse::<i64>().is_ok() => format!("{key}={number}"),
        Some(text) => format!("{key}={text:?}"),
    }
}

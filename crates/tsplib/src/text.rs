//! Text normalization for the reader and the writer.

use evotsp_text::{Error, ParseError, normalize_typography};

/// Calls `parse` on `text` with all whitespace converted to ASCII, and adds `source_name` to errors.
pub(crate) fn parse_normalized<T>(
    text: &str,
    source_name: &str,
    parse: impl FnOnce(&str) -> Result<T, ParseError>,
) -> Result<T, Error> {
    parse(normalize_typography(text).trim_end()).map_err(|error| error.into_error(source_name))
}

/// Replaces each whitespace or control character in `text` by a space.
pub(crate) fn to_single_line(text: &str) -> String {
    text.replace(|c: char| c.is_control() || c.is_whitespace(), " ")
}

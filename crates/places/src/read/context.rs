//! The state that all stages of reading share.

use std::path::Path;

use evotsp_text::sanitize_text;

use super::reading::Reading;

/// The name of the file being read, and its options.
#[derive(Clone, Copy)]
pub(super) struct ReadContext<'a> {
    /// The file's name in messages.
    pub source_name: &'a str,
    pub reading: &'a Reading,
}

impl ReadContext<'_> {
    pub fn warn(&self, line: usize, message: &str) {
        tracing::warn!("{}:{line}: {message}", self.source_name);
    }

    /// Returns the file name without its directory and extensions.
    pub fn instance_name(&self) -> String {
        let path = self.source_name.strip_suffix(".gz").unwrap_or(self.source_name);
        sanitize_text(&Path::new(path).file_stem().unwrap_or_default().to_string_lossy())
    }
}

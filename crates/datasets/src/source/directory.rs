//! A mirror in a local directory.

use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;

use super::error::{SourceError, find_first_valid};
use super::layout::{LAYOUTS, expand_layout};
use super::target::FetchTarget;
use crate::catalogue::MAX_FILE_BYTES;

pub(super) fn fetch_file(directory: &Path, target: FetchTarget) -> Result<Vec<u8>, SourceError> {
    if !directory.is_dir() {
        return Err(SourceError::Unavailable("no such directory".into()));
    }
    let names = [target.file_name(), target.file_name().to_ascii_lowercase()];
    let paths = names.iter().flat_map(|name| {
        LAYOUTS.map(|layout| expand_layout(layout, target.entry.problem_type, name))
    });
    find_first_valid(paths.map(|path| read_verified_file(&directory.join(path), target)))
}

/// Returns the uncompressed content of `path` if it is a valid copy of `target`.
pub(crate) fn read_verified_file(path: &Path, target: FetchTarget) -> Result<Vec<u8>, SourceError> {
    let to_error = |message| SourceError::Corrupt(format!("{}: {message}", target.file_name()));
    match File::open(path).and_then(|file| evotsp_text::read_to_limit(file, MAX_FILE_BYTES)) {
        Ok(bytes) => target.verify_content(&bytes).map_err(to_error),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Err(SourceError::NotFound("no such file".into()))
        }
        Err(error) => Err(to_error(error.to_string())),
    }
}

//! Parses a file as either one problem or a batch.

use std::io::Read;
use std::path::Path;

use evotsp_input::Reading;
use evotsp_text::{MAX_BYTES, ParseError, decompress, read_file, read_to_limit};

use crate::batch::Batch;
use crate::error::Error;
use crate::problem::Problem;

/// The parsed content of a file. Use [`Problem::load`] if batches are not needed.
#[derive(Debug)]
pub enum Contents {
    /// One problem, from a file or a TSPLIB name.
    Problem(Problem),
    /// A file in a batch format, for [`solve_batch`](crate::solve_batch).
    Batch(Batch),
}

impl Contents {
    /// Like [`Problem::load_with`], but also accepts a batch.
    pub fn load(file_or_name: impl AsRef<Path>, reading: &Reading) -> Result<Self, Error> {
        let path = file_or_name.as_ref();
        if !path.exists() || path.is_dir() {
            return Problem::load_with(path, reading).map(Self::Problem);
        }
        let mut contents =
            Self::parse(&read_file(path, MAX_BYTES)?, &path.to_string_lossy(), reading)?;
        if let Self::Problem(problem) = &mut contents {
            problem.file = path.canonicalize().ok();
        }
        Ok(contents)
    }

    /// Reads `reader` to its end, and parses the bytes as [`Self::parse`] does.
    pub fn read(
        reader: &mut dyn Read,
        source_name: &str,
        reading: &Reading,
    ) -> Result<Self, Error> {
        let bytes = read_to_limit(reader, MAX_BYTES)
            .map_err(|error| ParseError::without_line(error.to_string()).into_error(source_name))?;
        Self::parse(&bytes, source_name, reading)
    }

    /// Like [`Problem::parse`], but also accepts a batch.
    pub fn parse(bytes: &[u8], source_name: &str, reading: &Reading) -> Result<Self, Error> {
        // Decompress once for both parsers.
        let bytes = decompress(bytes, MAX_BYTES)
            .map_err(|message| ParseError::without_line(message).into_error(source_name))?;
        match Batch::parse(&bytes, source_name, reading)? {
            Some(batch) => Ok(Self::Batch(batch)),
            None => Problem::parse(&bytes, source_name, reading).map(Self::Problem),
        }
    }
}

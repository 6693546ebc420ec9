//! The output files of a batch.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use evotsp_input::BatchInstance;
use evotsp_model::Tour;

use super::checkpoint::{Checkpoint, warn_not_resumable};
use super::input::Batch;
use crate::error::Error;
use crate::output_file::{OutputFile, has_extension};
use crate::request::Request;
use crate::signature;

/// JSON Lines, a NumPy array, and lines of the format `x y x y ... output tour`.
const EXTENSIONS: &[&str] =
    if cfg!(feature = "npy") { &["jsonl", "npy", "txt"] } else { &["jsonl", "txt"] };

/// The results of the first instances of a batch, in input order.
#[derive(Debug, Default)]
pub struct BatchResults {
    /// The tour of each instance.
    pub tours: Vec<Tour>,
    /// Whether the tours are open paths.
    pub is_open: bool,
    /// The content of a `.jsonl` file, if [`BatchFiles::needs_json`].
    pub json_lines: String,
}

/// The validated output files of a batch.
#[derive(Debug)]
pub struct BatchFiles<'a>(Vec<OutputFile<'a>>);

impl<'a> BatchFiles<'a> {
    /// Returns whether `path` has the extension of a batch output format.
    pub fn is_supported(path: &Path) -> bool {
        EXTENSIONS.iter().any(|extension| has_extension(path, extension))
    }

    /// Returns whether `path` has an extension that the route of a single instance cannot have.
    pub fn is_batch_only(path: &Path) -> bool {
        has_extension(path, "jsonl") || has_extension(path, "npy")
    }

    /// Checks that each of `outputs` is writable and is not `input`, and that an existing file holds
    /// the tours of a batch.
    pub fn check(outputs: &'a [PathBuf], input: &Path) -> Result<Self, Error> {
        let mut files = Vec::new();
        for path in outputs {
            let file = OutputFile::check("output", path, EXTENSIONS, Some(input))?;
            let is_previous_output = if has_extension(path, "jsonl") {
                signature::is_batch_json_lines
            } else if has_extension(path, "npy") {
                signature::is_tour_array
            } else {
                signature::is_batch_text
            };
            file.check_existing("the tours of a batch", &is_previous_output)?;
            files.push(file);
        }
        Ok(Self(files))
    }

    /// Checks that the format of each file can represent the tours of `batch`.
    pub fn check_formats(&self, batch: &Batch) -> Result<(), Error> {
        let instances = batch.instances();
        let has_equal_sizes =
            instances.iter().all(|other| other.city_count() == instances[0].city_count());
        for file in &self.0 {
            let message = if has_extension(file.path(), "npy") && !has_equal_sizes {
                ".npy requires instances of equal size; use .jsonl or .txt"
            } else if has_extension(file.path(), "txt")
                && !instances.iter().all(BatchInstance::has_2d_points)
            {
                ".txt requires two-dimensional points; use .jsonl or .npy"
            } else {
                continue;
            };
            return Err(file.build_error(message));
        }
        Ok(())
    }

    /// Opens the checkpoint in the directory of the first file.
    ///
    /// Without files it uses the working directory. That need not be writable, so an I/O error is then
    /// only a warning, and the result is `None`.
    pub fn open_checkpoint(
        &self,
        batch: &Batch,
        request: &Request,
    ) -> Result<Option<Checkpoint>, Error> {
        if let Some(file) = self.0.first() {
            return Checkpoint::open(batch, request, &file.resolve_target().with_file_name(""))
                .map(Some);
        }
        match Checkpoint::open(batch, request, Path::new("")) {
            Err(error @ Error::Write { .. }) => {
                warn_not_resumable(&error);
                Ok(None)
            }
            result => Ok(Some(result?.into_optional())),
        }
    }

    /// Returns whether there are no output files.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns whether a file needs [`BatchResults::json_lines`].
    pub fn needs_json(&self) -> bool {
        self.0.iter().any(|file| has_extension(file.path(), "jsonl"))
    }

    /// Writes every file, and returns the written paths and the first error. Without any tour it leaves
    /// existing files unchanged.
    pub fn write(&self, batch: &Batch, results: &BatchResults) -> (Vec<&Path>, Result<(), Error>) {
        let (mut saved_paths, mut status) = (Vec::new(), Ok(()));
        for file in self.0.iter().filter(|_| !results.tours.is_empty()) {
            let result = file.write(|out| write_results(file.path(), batch, results, out));
            saved_paths.extend(result.is_ok().then(|| file.path()));
            status = status.and(result);
        }
        (saved_paths, status)
    }
}

fn write_results(
    path: &Path,
    batch: &Batch,
    results: &BatchResults,
    out: &mut dyn Write,
) -> io::Result<()> {
    #[cfg(feature = "npy")]
    if has_extension(path, "npy") {
        return evotsp_input::write_tours_as_array(
            &results.tours,
            batch.instances()[0].city_count(),
            out,
        );
    }
    if has_extension(path, "jsonl") {
        return out.write_all(results.json_lines.as_bytes());
    }
    let mut pairs = batch.instances().iter().zip(&results.tours);
    pairs.try_for_each(|(instance, tour)| instance.write_line(tour, results.is_open, out))
}

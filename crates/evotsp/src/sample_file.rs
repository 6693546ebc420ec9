//! Writes the population samples of a search to a CSV file.

use std::path::{self, Path, PathBuf};

use evotsp_solver::Sample;

use crate::answer::Answer;
use crate::error::Error;
use crate::output_file::OutputFile;
use crate::signature;

/// A CSV file for [`Answer::samples`]. It is checked before the search, so that an invalid path fails
/// early.
#[derive(Debug)]
pub struct SampleFile<'a>(OutputFile<'a>);

impl<'a> SampleFile<'a> {
    /// Checks that `path` ends in `.csv`, is writable, and is neither `input` nor one of `route_paths`,
    /// and that an existing file holds samples.
    pub fn check(
        path: &'a Path,
        input: Option<&Path>,
        route_paths: &[&PathBuf],
    ) -> Result<Self, Error> {
        let file = OutputFile::check("inspect", path, &["csv"], input)?;
        let canonical_path = canonicalize_path(path);
        if route_paths.iter().any(|other| canonicalize_path(other) == canonical_path) {
            return Err(file.build_error("a route has the same path, and would be overwritten"));
        }
        file.check_existing("population samples", &signature::is_sample_table)?;
        Ok(Self(file))
    }

    /// Writes a row for each sample of each answer. The columns are `run`, which counts the answers
    /// from 1, `seed`, and [`Sample::COLUMNS`].
    pub fn write(&self, answers: &[&Answer]) -> Result<(), Error> {
        self.0.write(|out| {
            let mut writer = csv::Writer::from_writer(out);
            writer.write_record(["run", "seed"].iter().chain(Sample::COLUMNS))?;
            for (run, answer) in (1_u64..).zip(answers) {
                for sample in &answer.samples {
                    let values =
                        sample.values().into_iter().map(|value| value.map(|x| x.to_string()));
                    let keys = [run, answer.seed].map(|key| key.to_string());
                    let fields = keys.into_iter().chain(values.map(Option::unwrap_or_default));
                    writer.write_record(fields)?;
                }
            }
            writer.flush()
        })
    }
}

/// Returns the canonical form of `path`, whose file need not exist.
fn canonicalize_path(path: &Path) -> PathBuf {
    let canonicalize_parent = || {
        let absolute_path = path::absolute(path).ok()?;
        Some(absolute_path.parent()?.canonicalize().ok()?.join(absolute_path.file_name()?))
    };
    path.canonicalize().ok().or_else(canonicalize_parent).unwrap_or_else(|| path.to_owned())
}

//! The error type of this crate.

use std::path::PathBuf;

use evotsp_datasets::FetchError;
use evotsp_model::{InstanceError, TourError};
use evotsp_solver::{SettingError, SolveError};
use evotsp_text::Mention;

/// An error from loading, solving, running a plan or writing a report.
///
/// Messages contain key placeholders such as `⟨x_column⟩`. A front end formats them in its own syntax
/// with [`spelled`](crate::spelled).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no file at this path, and TSPLIB has no instance of this name.
    #[error("{}: no such file or TSPLIB instance{}", path.display(), format_suggestion(*suggestion))]
    NotFound {
        /// The requested path or name.
        path: PathBuf,
        /// The most similar TSPLIB name, if any is close.
        suggestion: Option<&'static str>,
    },
    /// A file cannot be read, or holds no instance or tour.
    #[error(transparent)]
    Read(#[from] evotsp_input::Error),
    /// No source has a valid copy of a TSPLIB instance.
    #[error(transparent)]
    Fetch(#[from] FetchError),
    /// The points or the matrix are invalid.
    #[error(transparent)]
    Instance(#[from] InstanceError),
    /// A list of cities is not a permutation.
    #[error(transparent)]
    Tour(#[from] TourError),
    /// A key is unknown, or its value is invalid.
    #[error("{}: {}", Mention::new(.0.key()), .0)]
    Setting(SettingError),
    /// The request has an inapplicable setting, or is invalid for the problem.
    #[error("{0}")]
    Request(String),
    /// The solver does not support the problem, or found no feasible tour.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// One instance of a batch could not be solved.
    #[error("instance {number}: {cause}")]
    InBatch {
        /// The one-based number of the instance in the file.
        number: usize,
        /// The error of that instance.
        cause: Box<Error>,
    },
    /// A plan cannot be read or run, or its results cannot be loaded.
    #[cfg(feature = "plans")]
    #[error(transparent)]
    Plan(#[from] evotsp_experiments::Error),
    /// A report cannot be written.
    #[cfg(feature = "reports")]
    #[error(transparent)]
    Report(#[from] evotsp_report::Error),
    /// A fetch target is not a TSPLIB instance, a group or a plan.
    #[error("{}: no such TSPLIB instance, group or plan{}", path.display(), format_suggestion(*suggestion))]
    UnknownFetchTarget {
        /// The requested path or name.
        path: PathBuf,
        /// The most similar instance or group name, if any is close.
        suggestion: Option<&'static str>,
    },
    /// Writing a file failed, as on a full disk.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// The I/O error.
        cause: std::io::Error,
    },
    /// Submitting jobs to Slurm failed.
    #[error("{message}\nThe jobs are in {}", script.display())]
    Submit {
        /// The script that submits them.
        script: PathBuf,
        /// The description of the failure.
        message: String,
    },
}

impl Error {
    /// Returns whether the input is invalid, so that the same call would fail again. It is `false` for
    /// I/O and network errors, operator errors, and a search that ended before finding a feasible tour.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::InBatch { cause, .. } => cause.is_bad_input(),
            Self::Fetch(_) | Self::Write { .. } | Self::Submit { .. } => false,
            Self::Solve(SolveError::NoTour { proven: false, .. } | SolveError::Operator { .. }) => {
                false
            }
            #[cfg(feature = "plans")]
            Self::Plan(error) => error.kind() == evotsp_experiments::ErrorKind::Input,
            #[cfg(feature = "reports")]
            Self::Report(error) => matches!(error, evotsp_report::Error::PathConflict { .. }),
            _ => true,
        }
    }
}

impl From<SettingError> for Error {
    fn from(error: SettingError) -> Self {
        Self::Setting(error)
    }
}

fn format_suggestion(suggestion: Option<&str>) -> String {
    suggestion.map(|name| format!("; did you mean {name}?")).unwrap_or_default()
}

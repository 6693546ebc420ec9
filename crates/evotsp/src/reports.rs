//! Tables, charts and findings from stored runs. Requires the feature `reports`.
//!
//! [`report`] writes the files for one or more results directories. For the same content as data, pass
//! the study that [`load`] returns to [`findings`] or to a [`Csv`] table.
//!
//! ```
//! use evotsp::datasets::generate;
//! use evotsp::plans::{self, Plan, Question};
//! use evotsp::reports;
//!
//! let text = "instances = 'towns'\nseeds = 8\nmatrix = { crossover = ['cx', 'hx'], evaluations = 900 }";
//! let plan = Plan::from_text(text, ".").with_instance("towns", generate::uniform(40, 1));
//! # let directory = tempfile::tempdir()?;
//! plans::run(&plan, &plans::Options::new().out(directory.path()))?;
//!
//! let options = reports::Options::new().question(Question::TheseInstances);
//! let report = reports::report(&[directory.path()], &options)?;
//! assert!(report.directory.join("report.html").is_file());
//! assert_eq!(reports::findings(&report.study)[0].ranking[0].label, "hx");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::path::{Path, PathBuf};

use evotsp_experiments::{Question, Statistics, Study, Target};
use evotsp_input::Reading;
use evotsp_report::OptionalFiles;
pub use evotsp_report::{Csv, Finding, Interval, Ranked, Test, findings, terminal_summary};
use evotsp_text::Mention;

use crate::error::Error;

/// The options of a report. By default it follows the plans, and is written to the first results
/// directory.
#[derive(Clone, Debug, Default)]
pub struct Options {
    out: Option<PathBuf>,
    imports: Vec<PathBuf>,
    reading: Reading,
    statistics: Statistics,
    extras: OptionalFiles,
}

impl Options {
    /// Creates the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes the report to `directory`.
    pub fn out(self, directory: impl Into<PathBuf>) -> Self {
        Self { out: Some(directory.into()), ..self }
    }

    /// Imports another tool's results from a table with the columns `instance` and `length`, and
    /// optionally `solver`, `seed` and `cpu_seconds`.
    pub fn with(mut self, table: impl Into<PathBuf>) -> Self {
        self.imports.push(table.into());
        self
    }

    /// Also writes the traces to `iohanalyzer.csv`, in IOHanalyzer's format.
    pub fn iohanalyzer(mut self) -> Self {
        self.extras.iohanalyzer = true;
        self
    }

    /// Overrides the question that the headline answers.
    pub fn question(mut self, question: Question) -> Self {
        self.statistics.question = Some(question);
        self
    }

    /// Overrides the target of the time-to-target statistics.
    pub fn target(mut self, target: Target) -> Self {
        self.statistics.target = Some(target);
        self
    }

    /// Overrides the significance level, which must be above 0 and below 0.5.
    pub fn level(self, level: f64) -> Result<Self, Error> {
        self.set("level", &level.to_string())
    }

    /// Sets `question`, `level`, `target` or `decimal` from text. `decimal` is the decimal mark of the
    /// imported tables.
    pub fn set(mut self, key: &str, value: &str) -> Result<Self, Error> {
        let result = match key {
            "decimal" => self.reading.set(key, value),
            _ => self.statistics.set(key, value),
        };
        result.map_err(|message| Error::Request(format!("{}: {message}", Mention::new(key))))?;
        Ok(self)
    }
}

/// A report that has been written.
#[derive(Clone, Debug)]
pub struct Report {
    /// The reported study.
    pub study: Study,
    /// The directory of the report.
    pub directory: PathBuf,
    /// The files that were written.
    pub files: Vec<PathBuf>,
}

/// Merges the results in `directories`, and applies the imports and overrides of `options`. Each is a
/// results directory of the same plan, such as a shard, or a parent of such directories.
pub fn load(directories: &[impl AsRef<Path>], options: &Options) -> Result<Study, Error> {
    let mut study = Study::merge(get_first_directory(directories)?, &directories[1..])?;
    for plan in &mut study.plans {
        plan.statistics.override_with(&options.statistics);
    }
    for table in &options.imports {
        study.import(table, &options.reading)?;
    }
    Ok(study)
}

/// Writes the tables, charts and HTML page of the study that [`load`] returns. It writes nothing if
/// that would overwrite a user file.
pub fn report(directories: &[impl AsRef<Path>], options: &Options) -> Result<Report, Error> {
    let directory = options.out.as_deref().unwrap_or(get_first_directory(directories)?);
    evotsp_report::check_inputs(directory, &options.imports)?;
    let study = load(directories, options)?;
    let files = evotsp_report::write_report(&study, directory, options.extras)?;
    Ok(Report { study, directory: directory.into(), files })
}

/// Like [`report`], for a loaded `study`. Returns the paths of the written files.
pub fn write(study: &Study, directory: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
    Ok(evotsp_report::write_all(study, directory)?)
}

fn get_first_directory(directories: &[impl AsRef<Path>]) -> Result<&Path, Error> {
    let first = directories.first().map(AsRef::as_ref);
    first.ok_or_else(|| Error::Request("a report requires at least one results directory".into()))
}

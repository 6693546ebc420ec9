#![doc = include_str!("../README.md")]

mod analysis;
mod charts;
mod collections;
mod content;
mod csv_files;
mod data;
mod document;
mod error;
mod file_names;
mod findings;
mod format;
mod iohanalyzer;
mod keys;
mod output_directory;
mod population;
mod runs;
mod table;
mod text;
mod thesis;

use std::path::{Path, PathBuf};

use evotsp_experiments::Study;

pub use analysis::format_power_warning;
use content::{Report, instance_table, page, published, summary, terminal, verdicts};
pub use csv_files::Csv;
use data::Data;
pub use error::Error;
pub use evotsp_experiments as experiments;
pub use evotsp_stats::Interval;
pub use findings::{Finding, Ranked, Test, findings};
use format::{csv, html, latex, markdown};
use output_directory::OutputDirectory;
pub use output_directory::{check_inputs, check_output_directory};

/// Writes every result file of `study` into `directory`, and returns their paths.
///
/// The files are `runs.csv`, `traces.csv`, `by_instance.csv`, `instance_table.csv`, `instance_table.tex`,
/// `summary.csv`, `summary.md`, `summary.tex`, `charts/*.svg`, `report.html` and `.evotsp-written`;
/// `missing.csv` while runs are missing; `population.csv` and `why.csv` if a plan sets `inspect`; and
/// `verdicts.md`, `verdicts.csv` and `thesis_tables.csv` for a study of the thesis's claims.
///
/// Each file is replaced atomically, and two processes may write to one directory concurrently. Stale
/// files of an earlier report are removed. If a user file has one of these names, nothing is written and
/// the error is [`Error::PathConflict`].
pub fn write_all(study: &Study, directory: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
    write_report(study, directory.as_ref(), OptionalFiles::default())
}

/// The files that are written only on request, because they are large.
#[derive(Clone, Copy, Debug, Default)]
pub struct OptionalFiles {
    /// Whether to write `iohanalyzer.csv`, which is [`Csv::IohAnalyzer`].
    pub iohanalyzer: bool,
}

/// Writes the files of [`write_all`] and those that `optional` selects.
pub fn write_report(
    study: &Study,
    directory: &Path,
    optional: OptionalFiles,
) -> Result<Vec<PathBuf>, Error> {
    let data = Data::new(study);
    let report = Report::new(&data);
    let mut page = page::build_blocks(&report);
    let figures = document::assign_figure_names(&mut page);
    let charts: Vec<_> = figures.iter().map(|figure| figure.name.clone()).collect();

    let mut output = OutputDirectory::open(directory, &charts)?;
    let is_inspected = study.plans.iter().any(|plan| plan.inspect);
    let has_verdicts = !report.claim_results.is_empty();
    for (table, name, is_needed) in [
        (Csv::Runs, file_names::RUNS, true),
        (Csv::Traces, file_names::TRACES, true),
        (Csv::Population, file_names::POPULATION, is_inspected),
        (Csv::Why, file_names::WHY, is_inspected),
        (Csv::IohAnalyzer, file_names::IOHANALYZER, optional.iohanalyzer),
        (
            Csv::Missing,
            file_names::MISSING,
            study.plans.iter().any(|plan| !plan.missing.is_empty()),
        ),
        (Csv::Summary, file_names::SUMMARY_CSV, true),
        (Csv::ByInstance, file_names::BY_INSTANCE, true),
        (Csv::InstanceTable, file_names::INSTANCE_TABLE_CSV, true),
        (Csv::Verdicts, file_names::VERDICTS_CSV, has_verdicts),
    ] {
        if is_needed {
            output.write_file(name, &|out| table.write_table(&data, &|| &report, out))?;
        }
    }

    let blocks = summary::build_blocks(&report);
    output.write_text(file_names::SUMMARY_MD, &markdown::render(&study.name, &blocks))?;
    output.write_text(file_names::SUMMARY_TEX, &latex::render(&study.name, &blocks))?;
    let tables = latex::render_untitled(&instance_table::build_blocks(&report));
    output.write_text(file_names::INSTANCE_TABLE_TEX, &tables)?;
    if has_verdicts {
        let blocks = verdicts::build_blocks(&report);
        output.write_text(file_names::VERDICTS_MD, &markdown::render(&study.name, &blocks))?;
    }
    if !report.replications.is_empty() {
        let table = published::build_csv_table(&report.replications);
        output.write_file(file_names::THESIS_TABLES, &|out| csv::write(&table, out))?;
    }

    for figure in figures {
        output.write_text(&format!("{}/{}", file_names::CHARTS, figure.name), &figure.chart.svg)?;
    }
    output.write_file(file_names::PAGE, &|out| html::write(&study.name, &page, out))?;
    output.finish()
}

/// Returns the mean gaps, the headline and any failures as plain text that ends in a newline. For a
/// study of the thesis's claims it ends with the verdicts.
pub fn terminal_summary(study: &Study) -> String {
    format::terminal::render(&terminal::build_blocks(&Report::new(&Data::new(study))))
}

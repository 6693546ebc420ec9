//! Prints the outcome of a plan.

use std::path::Path;

use evotsp::plans::{Outcome, RunSummary, Study};
use evotsp::reports::terminal_summary;

use crate::error::{CliError, Result};
use crate::format::format_count;
use crate::terminal::print;

/// Prints `outcome`. Returns an error if the plan was interrupted or a run failed.
pub(crate) fn print_outcome(outcome: &Outcome, directory: &Path) -> Result {
    let RunSummary { done, reused, failed, remaining, interrupted, .. } = outcome.summary;
    let (stored, path) = (format_count(done + reused, "run"), directory.display());
    if interrupted {
        return Err(CliError::Interrupted(format!(
            "{stored} stored, {remaining} remaining. Run the same command again to resume.\n\
             `evotsp report {path}` reports on the stored runs."
        )));
    }
    match &outcome.reported_study {
        Some(study) => print_report(study, directory)?,
        None => print(&format!("{stored} stored in {path}"))?,
    }
    if failed > 0 {
        let total = format_count(done + reused + failed, "run");
        let error_source =
            if outcome.reported_study.is_some() { "the report" } else { "`evotsp report`" };
        return Err(CliError::Runtime(format!(
            "{failed} of {total} failed; {error_source} lists the errors"
        )));
    }
    Ok(())
}

/// Prints the summary of `study`, and the paths of its report in `directory`.
pub(crate) fn print_report(study: &Study, directory: &Path) -> Result {
    let summary = terminal_summary(study);
    let paths =
        ["runs.csv", "summary.md", "charts", "report.html"].map(|name| directory.join(name));
    let [runs, tables, charts, page] = paths.each_ref().map(|path| path.display());
    print(&format!(
        "{summary}\nRuns:   {runs}\nTables: {tables}, also as .tex and .csv\nCharts: {charts}\nReport: {page}"
    ))
}

//! The report's content: the analysis as text, tables and figures.

mod anytime;
pub(crate) mod by_instance;
mod caveats;
mod diagnostics_section;
pub(crate) mod diagnostics_table;
mod figures;
mod glossary;
mod headline;
pub(crate) mod instance_table;
mod method;
pub(crate) mod page;
mod progress;
pub(crate) mod published;
mod python;
mod report;
mod selection;
pub(crate) mod summary;
mod tables;
pub(crate) mod terminal;
mod test_caveats;
mod tours;
mod usage_notes;
pub(crate) mod verdicts;

pub(crate) use caveats::collect_caveats;
pub(crate) use headline::format_headline;
pub(crate) use report::Report;

//! The report's CSV tables, which can be written to any writer.

use std::cell::LazyCell;
use std::io::{self, Write};

use evotsp_experiments::Study;

use crate::content::{Report, by_instance, diagnostics_table, instance_table, summary, verdicts};
use crate::data::Data;
use crate::format::csv;
use crate::{iohanalyzer, population, runs};

/// A CSV table of the report, named after its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Csv {
    /// A row for each run.
    Runs,
    /// Each run's best length against evaluations and CPU time.
    Traces,
    /// A row for each run that is not stored yet.
    Missing,
    /// A row for each configuration.
    Summary,
    /// A row for each configuration on each instance.
    ByInstance,
    /// A row for each comparison that tests a claim of the thesis.
    Verdicts,
    /// A row for each instance, with columns for each configuration.
    InstanceTable,
    /// The traces, as IOHanalyzer reads them.
    IohAnalyzer,
    /// A row for each sample of each inspected run.
    Population,
    /// A row of population diagnostics for each configuration that has samples.
    Why,
}

impl Csv {
    /// Writes this table of `study` to `out`, byte for byte as in its file.
    pub fn write(self, study: &Study, out: &mut dyn Write) -> io::Result<()> {
        let data = Data::new(study);
        let report = LazyCell::new(|| Report::new(&data));
        self.write_table(&data, &|| &report, out)
    }

    /// Calls `get_report` only for a table that needs the analysis, which is expensive.
    pub(crate) fn write_table<'r, 'a: 'r>(
        self,
        data: &Data,
        get_report: &dyn Fn() -> &'r Report<'a>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match self {
            Self::Runs => runs::write_runs(data, out),
            Self::Traces => runs::write_traces(data, out),
            Self::Population => population::write(data, out),
            Self::Why => csv::write(&diagnostics_table::build_csv_table(get_report()), out),
            Self::Missing => runs::write_missing(data.study, out),
            Self::Summary => csv::write(&summary::build_csv_table(get_report()), out),
            Self::ByInstance => csv::write(&by_instance::build_csv_table(get_report()), out),
            Self::InstanceTable => csv::write(&instance_table::build_csv_table(get_report()), out),
            Self::IohAnalyzer => iohanalyzer::write(data, out),
            Self::Verdicts => csv::write(&verdicts::build_csv_table(get_report()), out),
        }
    }
}

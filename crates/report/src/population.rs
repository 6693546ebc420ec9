//! `population.csv`: the raw samples of inspected runs.

use std::io::{self, Write};

use evotsp_experiments::solver::Sample;

use crate::data::Data;
use crate::format::csv::CsvWriter;

pub(crate) fn write(data: &Data, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = CsvWriter::new(out);
    writer.write_texts(["run", "instance", "seed"])?.write_texts(Sample::COLUMNS)?.end_row()?;
    for record in data.runs.iter().map(|run| run.record) {
        for sample in record.result.iter().flat_map(|solution| &solution.samples) {
            writer.write_texts([&record.id, &record.instance])?.write_integer(record.seed)?;
            for value in sample.values() {
                writer.write_exact(value)?;
            }
            writer.end_row()?;
        }
    }
    writer.finish()
}

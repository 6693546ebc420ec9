//! `iohanalyzer.csv`: the traces in the custom CSV format that IOHanalyzer reads.
//!
//! That format is described at <https://iohprofiler.github.io/IOHanalyzer/data>. It is one table,
//! whose columns the user matches to an evaluation counter, a function value, a function, an
//! algorithm, a dimension and a run. IOHanalyzer misreads a column of function values that has
//! only integers, so these always have a decimal point.

use std::io::{self, Write};

use evotsp_experiments::TracePoint;

use crate::analysis::{Design, FinishedRun};
use crate::data::Data;
use crate::format::csv::CsvWriter;

pub(crate) fn write(data: &Data, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = CsvWriter::new(out);
    writer
        .write_texts([
            "evaluations",
            "gap_percent",
            "length",
            "instance",
            "algorithm",
            "cities",
            "seed",
        ])?
        .end_row()?;
    for plan in 0..data.plan_indices.len() {
        let design = Design::new(data, plan);
        // Equal labels in two plans may stand for different settings.
        let prefix = if data.plan_indices.len() > 1 {
            format!("{}: ", design.plan.name)
        } else {
            String::new()
        };
        for configuration in design.configurations.iter().filter(|each| !each.is_imported()) {
            let algorithm = format!("{prefix}{}", configuration.label);
            for (&index, runs) in &configuration.finished {
                let instance = &data.instances[index];
                for run in runs {
                    for (evaluations, length) in build_trace(run) {
                        writer
                            .write_integer(evaluations)?
                            .write_float(
                                instance.compute_gap(length).map(|gap| (gap * 1e6).round() / 1e6),
                            )?
                            .write_float(Some(length))?
                            .write_texts([&instance.name, &algorithm])?
                            .write_integer(instance.cities as u64)?
                            .write_integer(run.record.seed)?
                            .end_row()?;
                    }
                }
            }
        }
    }
    writer.finish()
}

/// Returns the best length at strictly increasing evaluation counts of at least 1. The last point is the
/// end of `run`, which gives the running time of a run that misses a target.
fn build_trace(run: &FinishedRun) -> Vec<(u64, f64)> {
    let mut trace: Vec<(u64, f64)> = Vec::new();
    for TracePoint(evaluations, _, length) in run.iter_trace() {
        let evaluations = evaluations.max(1);
        trace.pop_if(|last| last.0 == evaluations);
        trace.push((evaluations, length));
    }
    trace
}

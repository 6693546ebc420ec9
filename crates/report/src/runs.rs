//! `runs.csv`, `traces.csv` and `missing.csv`: the raw records.

use std::collections::HashSet;
use std::io::{self, Write};

use evotsp_experiments::{Study, TracePoint};

use crate::collections::deduplicate;
use crate::data::{Data, Instance, compute_excess, get_evaluations};
use crate::format::csv::CsvWriter;
use crate::keys::Key;

const IDENTITY_COLUMNS: [&str; 6] = ["plan", "run", "instance", "cities", "group", "seed"];
const RESULT_COLUMNS: [&str; 11] = [
    "length",
    "optimum",
    "gap_percent",
    "baseline",
    "e_h_percent",
    "i_h_percent",
    "evaluations",
    "cpu_seconds",
    "wall_seconds",
    "stop_reason",
    "error",
];

pub(crate) fn write_runs(data: &Data, out: &mut dyn Write) -> io::Result<()> {
    let keys = Key::collect_all(data.runs.iter().map(|run| run.record));
    let mut writer = CsvWriter::new(out);
    let has_labels = data.runs.iter().any(|run| !run.labels.is_empty());
    let uses_python = data.uses_python();
    let has_best_known = data.instances.iter().any(|instance| instance.best_known.is_some());
    writer
        .write_texts(IDENTITY_COLUMNS)?
        .write_texts(has_labels.then_some("label"))?
        .write_texts(keys.iter().map(|key| key.column_name()))?
        .write_texts(RESULT_COLUMNS)?
        .write_texts(has_best_known.then_some("best_known"))?
        .write_texts(uses_python.then_some("uses_python"))?
        .end_row()?;
    for run in &data.runs {
        let (record, instance) = (run.record, &data.instances[run.instance]);
        let solution = record.result.as_ref().ok();
        let length = solution.map(|solution| solution.length);
        let baseline_gap = length.and_then(|length| instance.compute_baseline_gap(length));
        let plans: Vec<&str> = run.plans.iter().map(|plan| plan.name.as_str()).collect();
        writer
            .write_texts([&plans.join("|"), &record.id, &record.instance])?
            .write_integer(instance.cities as u64)?
            .write_texts([instance.group])?
            .write_integer(record.seed)?
            .write_texts(has_labels.then(|| deduplicate(run.labels.iter().copied()).join("|")))?
            .write_texts(keys.iter().map(|key| key.value(record).unwrap_or_default()))?
            .write_exact(length)?
            .write_exact(instance.optimum)?
            .write_rounded(length.and_then(|length| compute_fixed_gap(instance, length)))?
            .write_exact(instance.baseline)?
            .write_rounded(baseline_gap)?
            .write_rounded(baseline_gap.map(|excess| -excess))?
            .write_integer(get_evaluations(record))?
            .write_rounded(solution.map(|solution| solution.cpu_seconds))?
            .write_rounded(solution.map(|solution| solution.wall_seconds))?
            .write_texts(match &record.result {
                Ok(solution) => [&solution.stop_reason, ""],
                Err(error) => ["", error],
            })?;
        if has_best_known {
            writer.write_exact(instance.best_known)?;
        }
        writer.write_texts(uses_python.then(|| record.uses_python.to_string()))?.end_row()?;
    }
    writer.finish()
}

pub(crate) fn write_traces(data: &Data, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = CsvWriter::new(out);
    writer
        .write_texts([
            "run",
            "instance",
            "seed",
            "evaluations",
            "cpu_seconds",
            "length",
            "gap_percent",
        ])?
        .end_row()?;
    for run in &data.runs {
        let (record, instance) = (run.record, &data.instances[run.instance]);
        let trace = record.result.iter().flat_map(|solution| &solution.trace);
        for &TracePoint(evaluations, cpu_seconds, length) in trace {
            writer
                .write_texts([&record.id, &record.instance])?
                .write_integer(record.seed)?
                .write_integer(evaluations)?
                .write_rounded(cpu_seconds)?
                .write_exact(length)?
                .write_rounded(compute_fixed_gap(instance, length))?
                .end_row()?;
        }
    }
    writer.finish()
}

pub(crate) fn write_missing(study: &Study, out: &mut dyn Write) -> io::Result<()> {
    let missing =
        study.plans.iter().flat_map(|plan| plan.missing.iter().map(move |run| (plan, run)));
    let keys = Key::collect_all(missing.clone().map(|(_, record)| record));
    let mut writer = CsvWriter::new(out);
    writer
        .write_texts(["plan", "run", "instance", "seed"])?
        .write_texts(keys.iter().map(|key| key.column_name()))?
        .end_row()?;
    let mut seen = HashSet::new();
    for (plan, record) in missing.filter(|(_, record)| seen.insert(&record.id)) {
        writer
            .write_texts([&plan.name, &record.id, &record.instance])?
            .write_integer(record.seed)?
            .write_texts(keys.iter().map(|key| key.value(record).unwrap_or_default()))?
            .end_row()?;
    }
    writer.finish()
}

/// Returns the gap of `length` to the optimum or best known length only, so that a row never depends on
/// other runs.
fn compute_fixed_gap(instance: &Instance, length: f64) -> Option<f64> {
    compute_excess(length, instance.fixed_reference()?)
}

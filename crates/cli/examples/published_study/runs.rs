//! Reads `studies/thesis/runs.csv.gz` back into the study that it was written from.

use std::collections::HashMap;
use std::error::Error;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use evotsp::Registry;
use evotsp::plans::{Experiment, Overrides, Results, Solution, Study};
use flate2::read::GzDecoder;
use serde::Deserialize;

/// The result of one run. Its settings come from the plans.
#[derive(Deserialize)]
struct Row {
    run: String,
    instance: String,
    length: f64,
    baseline: Option<f64>,
    evaluations: u64,
    cpu_seconds: f64,
    wall_seconds: f64,
    stop_reason: String,
}

/// Returns the absolute path of `path`, which is relative to the repository root.
pub fn resolve_repository_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// Reads and decompresses the published `runs.csv`.
pub fn read_runs_csv() -> Result<Vec<u8>, Box<dyn Error>> {
    let mut bytes = Vec::new();
    GzDecoder::new(File::open(resolve_repository_path("studies/thesis/runs.csv.gz"))?)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Loads the study of the profile `full` with its published results, which have no tours and no traces.
///
/// Rows are matched by run id, which hashes everything that determines the result. So a run is missing
/// if its plan, its instance or the solver's version has changed since publication.
pub fn load_study() -> Result<Study, Box<dyn Error>> {
    let mut rows = HashMap::new();
    for row in csv::Reader::from_reader(&read_runs_csv()?[..]).deserialize() {
        let row: Row = row?;
        rows.insert(row.run.clone(), row);
    }

    let mut overrides = Overrides::default();
    overrides.profile = Some("full".into());
    let plans = Experiment::read(
        resolve_repository_path("configs/thesis"),
        &overrides,
        &Registry::default(),
    )?;
    // In an empty directory every run is missing.
    let mut study = plans.load_results(tempfile::tempdir()?)?;
    for plan in &mut study.plans {
        fill_records(plan, &rows);
    }
    Ok(study)
}

fn fill_records(plan: &mut Results, rows: &HashMap<String, Row>) {
    for mut record in std::mem::take(&mut plan.missing) {
        match rows.get(&record.id) {
            Some(row) => {
                record.result = Ok(to_solution(row));
                plan.records.push(record);
            }
            None => plan.missing.push(record),
        }
    }
    for instance in &mut plan.instances {
        let mut instance_rows = rows.values().filter(|row| row.instance == instance.name);
        instance.baseline = instance_rows.find_map(|row| row.baseline);
    }
}

fn to_solution(row: &Row) -> Solution {
    let mut solution = Solution::default();
    solution.length = row.length;
    solution.evaluations = row.evaluations;
    solution.cpu_seconds = row.cpu_seconds;
    solution.wall_seconds = row.wall_seconds;
    solution.stop_reason.clone_from(&row.stop_reason);
    solution
}

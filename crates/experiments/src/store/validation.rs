//! Validates stored run records.
//!
//! A length below the optimum means that either the record or the optimum is wrong. A matching
//! checksum shows that the runner measured that length. Records without a checksum are validated
//! against their trace and the optimum instead.

use std::collections::HashMap;

use evotsp_model::{Rng, Tour};
use serde::Deserialize;

use super::id::Id;
use super::manifest::InstanceMetadata;
use crate::record::Solution;
use crate::stored_samples;

/// The fields of a log record that are read back.
#[derive(Deserialize)]
pub(super) struct StoredRun {
    pub id: Id,
    sha256: String,
    #[serde(rename = "reading")]
    read_options: Option<String>,
    error: Option<String>,
    solution: Option<Solution>,
    tour: Option<Vec<u32>>,
    checksum: Option<Id>,
}

/// Returns the checksum of the lengths and evaluation counts of run `id`. It is stored, so the
/// computation must not change.
pub(crate) fn compute_checksum(id: Id, solution: &Solution) -> Id {
    // Formatting each trace value would take longer than parsing the record.
    let mut state = solution.evaluations;
    for point in &solution.trace {
        for number in [point.0, point.2.to_bits()] {
            state = Rng::new(state ^ number).bits();
        }
    }
    Id::from_parts(&[&id.to_string(), &solution.length.to_string(), &state.to_string()])
}

/// Whether the trace's minimum is its last point and matches the run's length. The tolerance covers
/// the rounded lengths in traces of real-valued instances.
fn is_trace_consistent(solution: &Solution) -> bool {
    let Some(last) = solution.trace.last() else { return true };
    let ends_at_length = (last.2 - solution.length).abs() <= 0.01 * solution.length.abs();
    ends_at_length && solution.trace.iter().all(|point| point.2 >= last.2)
}

pub(super) enum Validity {
    /// The solution without its tour, or the error message of a failed run.
    Valid(Result<Solution, String>),
    /// The reason why the record is rejected.
    Corrupt(String),
}

/// Validates records against a study's instances.
pub(super) struct RecordValidator<'a> {
    by_hash: HashMap<&'a str, Vec<&'a InstanceMetadata>>,
}

impl<'a> RecordValidator<'a> {
    pub fn new(instances: &'a [InstanceMetadata]) -> Self {
        let mut by_hash = HashMap::<_, Vec<_>>::new();
        for metadata in instances {
            by_hash.entry(metadata.sha256.as_str()).or_default().push(metadata);
        }
        Self { by_hash }
    }

    pub fn validate(&self, run: StoredRun) -> Validity {
        let Some(solution) = run.solution else {
            return match run.error {
                Some(message) => Validity::Valid(Err(message)),
                None => Validity::Corrupt("it has no result".into()),
            };
        };
        // Identical files share their runs.
        let copies = self.by_hash.get(run.sha256.as_str()).into_iter().flatten();
        let mut copies =
            copies.filter(|metadata| metadata.read_options == run.read_options).peekable();
        let Some(city_count) = copies.peek().map(|metadata| metadata.cities) else {
            return Validity::Corrupt("its instance hash is not in the plan".into());
        };
        let tour = run.tour.unwrap_or_default();
        if tour.len() != city_count || Tour::new(tour).is_err() {
            return Validity::Corrupt(format!(
                "its tour does not visit each of {city_count} cities once"
            ));
        }
        let traced_times = solution.trace.iter().map(|point| point.1);
        let mut times = traced_times.chain([solution.cpu_seconds, solution.wall_seconds]);
        if times.any(|seconds| seconds < 0.0) {
            return Validity::Corrupt("it has a negative time".into());
        }
        // The checksum excludes the samples, so releases without sampling can verify it.
        if !stored_samples::are_consistent(&solution.samples, solution.evaluations) {
            return Validity::Corrupt("its samples are out of range".into());
        }
        if run.checksum == Some(compute_checksum(run.id, &solution)) {
            return Validity::Valid(Ok(solution));
        }
        let length = solution.length;
        if !solution.open
            && let Some(beaten_instance) = copies.find(|metadata| metadata.is_below_optimum(length))
            && let Some(optimum) = beaten_instance.optimum
        {
            let name = &beaten_instance.name;
            return Validity::Corrupt(format!(
                "its length {length} is below the optimum {optimum} of {name}"
            ));
        }
        if run.checksum.is_some() {
            return Validity::Corrupt("its values do not match its checksum".into());
        }
        if !is_trace_consistent(&solution) {
            return Validity::Corrupt(format!("its trace does not end at its length {length}"));
        }
        Validity::Valid(Ok(solution))
    }
}

//! The storage format of population samples: one JSON array for each.

use evotsp_solver::Sample;
use serde::{Deserialize, Deserializer, Serializer};

/// The fields of a [`Sample`]. Their order is the file format.
type Row = (u64, Metric, Metric, f64, Metric, Metric, Metric, Metric, u64, Metric);
type Metric = Option<f64>;

pub(crate) fn serialize<S: Serializer>(
    samples: &[Sample],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(samples.iter().map(to_row))
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<Sample>, D::Error> {
    Ok(Vec::<Row>::deserialize(deserializer)?.into_iter().map(from_row).collect())
}

fn to_row(sample: &Sample) -> Row {
    (
        sample.evaluations,
        sample.best_length,
        sample.mean_length,
        sample.edge_entropy,
        sample.inherited_edges,
        sample.inherited_positions,
        sample.accepted,
        sample.improved,
        sample.measured_children,
        sample.successful,
    )
}

fn from_row(row: Row) -> Sample {
    let mut sample = Sample::default();
    (
        sample.evaluations,
        sample.best_length,
        sample.mean_length,
        sample.edge_entropy,
        sample.inherited_edges,
        sample.inherited_positions,
        sample.accepted,
        sample.improved,
        sample.measured_children,
        sample.successful,
    ) = row;
    sample
}

/// Whether `samples` are consistent with a run of `evaluation_count` evaluations.
pub(crate) fn are_consistent(samples: &[Sample], evaluation_count: u64) -> bool {
    let is_in_range = |sample: &Sample| {
        let fractions = [
            sample.inherited_edges,
            sample.inherited_positions,
            sample.accepted,
            sample.improved,
            sample.successful,
        ];
        sample.edge_entropy >= 0.0
            && fractions.iter().flatten().all(|fraction| (0.0..=1.0).contains(fraction))
    };
    samples.iter().all(is_in_range)
        && samples.is_sorted_by(|earlier, later| earlier.evaluations < later.evaluations)
        && samples.last().is_none_or(|last| last.evaluations <= evaluation_count)
}

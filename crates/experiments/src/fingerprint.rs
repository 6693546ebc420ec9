//! Content hashes of instances without a file. They are part of run ids.

use evotsp_model::{Instance, Metric};
use sha2::{Digest, Sha256};

// Hash inputs: changing any tag changes the ids of stored runs.
const IN_MEMORY_TAG: &str = "an instance in memory";
const MATRIX_TAG: &str = "matrix";
const METRIC_TAGS: [(Metric, &str); 14] = [
    (Metric::Euc2d, "Euc2d"),
    (Metric::Euc3d, "Euc3d"),
    (Metric::Max2d, "Max2d"),
    (Metric::Max3d, "Max3d"),
    (Metric::Man2d, "Man2d"),
    (Metric::Man3d, "Man3d"),
    (Metric::Ceil2d, "Ceil2d"),
    (Metric::Ceil3d, "Ceil3d"),
    (Metric::Floor2d, "Floor2d"),
    (Metric::Floor3d, "Floor3d"),
    (Metric::Geo, "Geo"),
    (Metric::Geom, "Geom"),
    (Metric::Att, "Att"),
    (Metric::Haversine, "Haversine"),
];

/// Returns the SHA-256 of everything that affects a run or its report, which excludes the
/// instance's name.
pub(crate) fn compute_fingerprint(instance: &Instance) -> String {
    let city_count = instance.cities();
    let mut hasher = FieldHasher(Sha256::new());
    hasher.add_text(IN_MEMORY_TAG);
    hasher.add_integer(city_count as i64);
    hasher.add_integer(instance.is_symmetric().into());
    // The cost unit and the rounding error.
    hasher.add_float(instance.length_of(1));
    hasher.add_integer(instance.max_rounding_error());

    if let Some((metric, points)) = instance.geometry() {
        hasher.add_text(get_metric_tag(metric));
        for &coordinate in points.as_flattened() {
            hasher.add_float(coordinate);
        }
    } else {
        hasher.add_text(MATRIX_TAG);
        for from in 0..city_count {
            for to in 0..city_count {
                hasher.add_integer(instance.distance(from, to));
                hasher.add_float(instance.edge_length(from, to));
            }
        }
    }

    hasher.add_integer(instance.fixed_edges().len() as i64);
    for &(from, to) in instance.fixed_edges() {
        hasher.add_integer(from.into());
        hasher.add_integer(to.into());
    }
    // `start` and `end` look cities up by id and name.
    for city in 0..city_count {
        hasher.add_integer(instance.id(city));
        hasher.add_text(instance.names().map_or("", |names| &names[city]));
    }
    for &coordinate in instance.display().unwrap_or_default().as_flattened() {
        hasher.add_float(coordinate);
    }
    to_hex(&hasher.0.finalize())
}

fn get_metric_tag(metric: Metric) -> &'static str {
    let entry = METRIC_TAGS.iter().find(|(tagged, _)| *tagged == metric);
    entry.expect("METRIC_TAGS lists every metric").1
}

pub(crate) fn to_hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Hashes values in a platform-independent encoding. Strings are length-prefixed.
struct FieldHasher(Sha256);

impl FieldHasher {
    fn add_integer(&mut self, number: i64) {
        self.0.update(number.to_le_bytes());
    }

    fn add_float(&mut self, number: f64) {
        self.0.update(number.to_le_bytes());
    }

    fn add_text(&mut self, text: &str) {
        self.add_integer(text.len() as i64);
        self.0.update(text);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_metric_has_a_distinct_tag() {
        let metrics = [Metric::ALL, Metric::ADDED, &[Metric::Haversine]].concat();
        let tags = metrics.iter().map(|&metric| get_metric_tag(metric));
        assert_eq!(std::collections::HashSet::<_>::from_iter(tags).len(), metrics.len());
    }
}

//! Tests of the readers and writers through their public interface.

mod encodings;
mod matrices;
mod points;
mod properties;
mod routes;

use evotsp_model::Instance;
use evotsp_places::{Error, Reading, Table};

/// Parses `file` with `keys`, which are written as `x_column=2 matrix=true`.
fn try_parse(file: impl AsRef<[u8]>, keys: &str) -> Result<(Instance, Table), Error> {
    let mut reading = Reading::default();
    for (key, value) in keys.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        reading.set(key, value).unwrap();
    }
    evotsp_places::parse(file.as_ref(), "f", &reading)
}

#[track_caller]
fn parse_instance(file: &str, keys: &str) -> Instance {
    try_parse(file, keys).unwrap_or_else(|error| panic!("{error} in\n{file}")).0
}

fn collect_costs(instance: &Instance) -> Vec<f64> {
    let city_count = instance.cities();
    (0..city_count * city_count)
        .map(|index| instance.edge_length(index / city_count, index % city_count))
        .collect()
}

#[track_caller]
fn assert_rejected(file: &str, keys: &str, expected: &str) {
    let actual = try_parse(file, keys).map(drop).expect_err(file).to_string();
    assert!(actual.contains(expected), "{actual}\nexpected to contain: {expected}");
}

//! Tests of the reader and the writer through their public interface.

mod instances;
mod known_answers;
mod lkh;
mod properties;
mod tours;

use std::path::{Path, PathBuf};

use evotsp_model::Instance;

/// A right triangle with sides of 30, 40 and 50.
const TRIANGLE: &str = "NAME : triangle\nTYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\n\
                        NODE_COORD_SECTION\n1 0 0\n2 -30 0\n3 0 40\nEOF\n";

fn build_data_path(file_name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(file_name)
}

fn parse_valid_instance(text: impl AsRef<[u8]>) -> Instance {
    evotsp_tsplib::parse_instance(text.as_ref(), "f").unwrap_or_else(|error| panic!("{error}"))
}

fn collect_ids(instance: &Instance) -> Vec<i64> {
    (0..instance.cities()).map(|city| instance.id(city)).collect()
}

fn collect_edge_lengths(instance: &Instance) -> Vec<f64> {
    let city_count = instance.cities();
    (0..city_count * city_count)
        .map(|cell| instance.edge_length(cell / city_count, cell % city_count))
        .collect()
}

#[track_caller]
fn assert_rejected<T: std::fmt::Debug>(result: Result<T, evotsp_tsplib::Error>, expected: &str) {
    let error = result.expect_err(expected);
    assert!(
        !error.is_io() && error.to_string().contains(expected),
        "expected {expected:?} in: {error}"
    );
}

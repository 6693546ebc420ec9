//! Two-dimensional NumPy arrays.

use crate::support::*;

const POINTS: [f64; 8] = [12.0, 340.0, 455.0, 78.0, 230.0, 901.0, 777.0, 512.0];

/// Encodes a `.npy` file according to NumPy's format specification.
fn encode_array(dtype: &str, shape: &str, fortran_order: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': '{dtype}', 'fortran_order': {fortran_order}, 'shape': ({shape}), }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), data].concat()
}

fn encode_f64_array(shape: &str, values: &[f64]) -> Vec<u8> {
    encode_array(
        "<f8",
        shape,
        "False",
        &Vec::from_iter(values.iter().flat_map(|x| x.to_le_bytes())),
    )
}

#[test]
fn points_parse_in_any_dtype_and_memory_order() {
    assert_parses(encode_f64_array("4, 2", &POINTS), "", &build_planar());
    let f32_bytes = POINTS.map(|x| (x as f32).to_be_bytes());
    assert_parses(
        encode_array(">f4", "4, 2", "False", f32_bytes.as_flattened()),
        "",
        &build_planar(),
    );
    let column_major = [12_i16, 455, 230, 777, 340, 78, 901, 512].map(i16::to_le_bytes);
    assert_parses(
        encode_array("<i2", "4, 2", "True", column_major.as_flattened()),
        "",
        &build_planar(),
    );
    let degrees =
        encode_f64_array("4, 2", &[43.5, 104.25, 44.75, 104.5, 43.25, 103.5, 44.5, 103.75]);
    assert_hint_resolves(degrees, "format=lat-lon", &build_geographic());
}

#[test]
fn infinity_and_nan_forbid_matrix_edges() {
    let expected = build_matrix_with(&[(1, 2, f64::INFINITY)]);
    let mut costs = collect_edge_lengths(&expected);
    assert_parses(encode_f64_array("4, 4", &costs), "", &expected);
    costs[6] = 1e30;
    let f32_bytes = Vec::from_iter(costs.iter().flat_map(|&cost| (cost as f32).to_le_bytes()));
    assert_parses(encode_array("<f4", "4, 4", "False", &f32_bytes), "no_road=1e30", &expected);
    costs[6] = f64::NAN;
    assert_hint_resolves(encode_f64_array("4, 4", &costs), "no_road=NaN", &expected);
}

#[test]
fn invalid_or_oversized_array_is_rejected() {
    for (file, message) in [
        (encode_f64_array("8,", &POINTS), "this array has the shape [8]"),
        (encode_f64_array("2, 2", &[1.0, 2.0, f64::NAN, 4.0]), "f:2: x is `NaN`"),
        (encode_f64_array("5, 2", &POINTS), "its shape needs 80 bytes, and 64 follow"),
        (encode_f64_array("1000000000, 2", &POINTS), "declares more than the limit"),
        (encode_f64_array("4294967296, 4294967296", &[]), "declares more than the limit"),
        (encode_array("|u1", "1, 10001", "False", &[0; 10_001]), "at most 10000 cities"),
        (encode_array("|O", "4, 2", "False", b"pickle"), "expected integers, or floats"),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff".into(), "its header declares 4294967295 bytes"),
    ] {
        assert_rejected(file, "", message);
    }
}

//! Formatting variants of instance files, and invalid files.

use std::io::Write;

use evotsp_tsplib::parse_instance;
use flate2::write::GzEncoder;

use crate::{TRIANGLE, assert_rejected, collect_edge_lengths, collect_ids, parse_valid_instance};

const TRIANGLE_DISTANCES: [f64; 9] = [0.0, 30.0, 40.0, 30.0, 0.0, 50.0, 40.0, 50.0, 0.0];

fn compress_gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn format_matrix_file(format: &str, weights: &str) -> String {
    format!("DIMENSION: 3\nEDGE_WEIGHT_FORMAT: {format}\nEDGE_WEIGHT_SECTION\n{weights}\n")
}

#[test]
fn formatting_variants_parse_to_same_instance() {
    for (from, to) in [
        ("\n", "\r"),
        ("\n", "\r\r\n"),
        ("\n", " \n\n\t"),
        ("\n", " # a comment\n# and another\n"),
        (" ", "\u{a0}"),
        (" : ", " "),
        (" : ", "="),
        ("-30", "\u{2212}30"),
        ("-30", "-3.0D+01"),
        ("2 -30 0", "2.000e+00 -30. +.0"),
        ("3 0 40", "\u{feff}003 0 40\n-1"),
        ("SECTION\n", "SECTION : "),
        ("EOF\n", "eof\nMade by hand.\n"),
        ("TYPE : TSP\n", "BEST_KNOWN : 120\n"),
        ("DIMENSION : 3\n", ""),
        ("DIMENSION : 3\n", "DIMENSION : 3\nDimension: 3\n"),
    ] {
        assert_eq!(
            collect_edge_lengths(&parse_valid_instance(TRIANGLE.replace(from, to))),
            TRIANGLE_DISTANCES,
            "{from:?} as {to:?}"
        );
    }
}

#[test]
fn fields_may_follow_their_data() {
    let text = "EDGE_WEIGHT_SECTION\n30 40 50\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nDIMENSION: 3";
    assert_eq!(collect_edge_lengths(&parse_valid_instance(text)), TRIANGLE_DISTANCES);
}

#[test]
fn all_encodings_parse_to_same_name_and_distances() {
    let text = TRIANGLE.replace("triangle", "Köln\u{a0}€");
    let with_bom = format!("\u{feff}{text}");
    let encode_utf16 =
        |text: &str, to_bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(to_bytes).collect();
    let files: [Vec<u8>; 5] = [
        with_bom.clone().into(),
        encode_utf16(&with_bom, u16::to_le_bytes),
        encode_utf16(&with_bom, u16::to_be_bytes),
        compress_gzip(text.as_bytes()),
        [compress_gzip(&text.as_bytes()[..50]), compress_gzip(&text.as_bytes()[50..])].concat(),
    ];
    for instance in files.map(parse_valid_instance) {
        assert_eq!(
            (instance.name(), &*collect_edge_lengths(&instance)),
            ("Köln €", &TRIANGLE_DISTANCES[..])
        );
    }
}

#[test]
fn name_defaults_to_file_name_without_extension() {
    let unnamed = TRIANGLE.replace("triangle", "");
    assert_eq!(parse_instance(unnamed.as_bytes(), "a/v1.2.TSP.gz").unwrap().name(), "v1.2");
    assert_eq!(
        parse_valid_instance(TRIANGLE.replace("triangle", "ulysses3.tsp")).name(),
        "ulysses3"
    );
}

#[test]
fn cities_are_sorted_by_id_and_keep_it() {
    let instance =
        parse_valid_instance(TRIANGLE.replace("1 0 0\n2 -30 0\n3 0 40", "70 0 40\n0 0 0\n9 -30 0"));
    assert_eq!(
        (collect_ids(&instance), collect_edge_lengths(&instance)),
        (vec![0, 9, 70], TRIANGLE_DISTANCES.to_vec())
    );
}

#[test]
fn coordinates_with_matrix_are_display_data() {
    let instance = parse_valid_instance(format_matrix_file(
        "LOWER_ROW",
        "30 40 50\nNODE_COORD_SECTION\n2 5 6\n0 1 2\n1 3 4",
    ));
    assert_eq!(
        (collect_ids(&instance), collect_edge_lengths(&instance)),
        (vec![0, 1, 2], TRIANGLE_DISTANCES.to_vec())
    );
    assert_eq!(instance.display().unwrap(), [[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]]);
}

#[test]
fn matrix_diagonal_is_ignored() {
    let instance = parse_valid_instance(format_matrix_file(
        "FULL_MATRIX",
        "inf 30 40\n30 1e99 50\n40 50 -0.5",
    ));
    assert!(instance.is_integral());
    assert_eq!(collect_edge_lengths(&instance), TRIANGLE_DISTANCES);
}

#[test]
fn invalid_coordinate_file_reports_line_and_reason() {
    for (from, to, expected) in [
        (": 3", ": 10000000", "f:3: DIMENSION is 10000000 but 3 nodes"),
        (": 3", ": 4000000000", "f:3: DIMENSION must be from 1 to 10000000,"),
        (": 3", ": 0", "f:3: DIMENSION must be from 1"),
        (": 3", ": 3.5", "f:3: DIMENSION must be an integer"),
        (": 3", ": 3\nDIMENSION: 4", "f:4: DIMENSION is `4` here but `3` on line 3"),
        ("EDGE_WEIGHT_TYPE : EUC_2D\n", "", "f:4: EDGE_WEIGHT_TYPE is missing"),
        ("EUC_2D", "EXPLICIT", "f:9: there is no EDGE_WEIGHT_SECTION"),
        ("NODE_COORD_SECTION\n", "", "f:5: numbers must follow a keyword"),
        ("NAME : ", "", "f:1: expected a TSPLIB keyword"),
        (": TSP", ": TOUR", "f:2: TYPE is TOUR"),
        (
            "-30 0",
            "-30 0 7",
            "f:7: NODE_COORD_SECTION needs an id and 2 coordinates, but node 2 has 3",
        ),
        ("-30 0", "-30", "but node 2 has 1"),
        ("-30", "-30,5", "f:7: `-30,5` is not a number: separate numbers with spaces"),
        ("-30", "\x1b[2J", r"f:7: `\u{1b}[2J` is not a number"),
        ("-30", "1e300", "f:7: distances up to"),
        ("2 -30", "-2 -30", "f:7: node id -2 is negative"),
        ("3 0 40\nEOF", "", "f:7: the file ends inside NODE_COORD_SECTION after node 2 of 3"),
        ("EOF", "EOF\n4 1 1", "f:10: there is more data after EOF"),
        ("EOF", "NODE_COORD_SECTION", "f:9: NODE_COORD_SECTION appears twice"),
        ("EOF", "EDGE_DATA_SECTION\n1 2", "f:9: `EDGE_DATA_SECTION` is not supported"),
        ("EOF", "EDGE_WEIGHT_SECTION\n1 2 3", "f:9: EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE"),
        ("EOF", "DISPLAY_DATA_SECTION\n1 0 0\n2 0 0\n4 0 0", "f:12: the instance has no node 4"),
        ("EOF", "FIXED_EDGES_SECTION\n1 4", "f:10: the instance has no node 4"),
        (
            "EOF",
            "FIXED_EDGES_SECTION\n1 2\n3\n-1",
            "f:11: the fixed edge from node 3 has no second",
        ),
        ("EOF", "FIXED_EDGES :\n3 3", "f:10: node 3 is on a cycle"),
        ("-30", "-3\0", "f:7: unexpected NUL byte"),
    ] {
        let text = TRIANGLE.replace(from, to).replace('\n', "\r\n");
        assert_rejected(parse_instance(text.as_bytes(), "f"), expected);
    }
}

#[test]
fn invalid_matrix_file_reports_line_and_reason() {
    let with_dimension =
        |dimension| format_matrix_file("FULL_MATRIX", "1 2 3").replacen('3', dimension, 1);
    for (text, expected) in [
        (with_dimension("10000"), "f:4: EDGE_WEIGHT_SECTION has 3 of 100000000 numbers"),
        (
            with_dimension("10001"),
            "f:1: DIMENSION is 10001, but a matrix may have at most 10000 cities",
        ),
        (format_matrix_file("UPPER_ROW", "0 1 2 1 0 3 2 3 0"), "that count matches FULL_MATRIX"),
        (
            format_matrix_file("FUNCTION", "1 2 3"),
            "f:2: EDGE_WEIGHT_FORMAT `FUNCTION` is not one of",
        ),
        (format_matrix_file("", "1 2 3"), "f:3: EDGE_WEIGHT_SECTION needs an EDGE_WEIGHT_FORMAT"),
        (format_matrix_file("UPPER_ROW", "1\ninf\n3"), "f:5: the weight `inf` is not finite"),
        (format_matrix_file("UPPER_ROW", "1\nNaN\n3"), "f:5: the weight `NaN` is not finite"),
        (format_matrix_file("UPPER_ROW", "1\n9e17\n3"), "f:5: distances up to 9e17 are too large"),
        (
            format_matrix_file("UPPER_ROW", "1 2 3\nDISPLAY_DATA_SECTION\n1 0 0\n2 0 0\n4 0 0"),
            "f:5: the ids in",
        ),
    ] {
        assert_rejected(parse_instance(text.as_bytes(), "f"), expected);
    }
}

#[test]
fn truncated_gzip_is_rejected() {
    let compressed = compress_gzip(TRIANGLE.as_bytes());
    assert_rejected(
        parse_instance(&compressed[..compressed.len() - 4], "f"),
        "f: the gzip data is corrupt",
    );
}

#[test]
fn atsp_fixed_edges_are_directed_even_with_symmetric_weights() {
    let text = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n\
                EDGE_WEIGHT_SECTION\n0 1 2\n1 0 3\n2 3 0\nFIXED_EDGES_SECTION\n2 1\n-1\n";
    let forward_tour = evotsp_model::Tour::canonical(3);
    assert!(parse_valid_instance(format!("TYPE: TSP\n{text}")).is_valid_tour(&forward_tour));
    assert!(!parse_valid_instance(format!("TYPE: ATSP\n{text}")).is_valid_tour(&forward_tour));
}

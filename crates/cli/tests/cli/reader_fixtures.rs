//! The fixtures of the reader crates, checked against their `expected.csv`.

use std::fs;
use std::path::Path;

use crate::test_dir::{Row, TestDir};

/// Copies the fixtures to `dir`, and returns the rows that have `outcome`.
fn copy_fixtures(dir: &TestDir, outcome: &str) -> Vec<Row> {
    let mut rows = Vec::new();
    for name in ["tsplib", "places"] {
        let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../{name}/tests/data"));
        for row in csv::Reader::from_path(directory.join("expected.csv")).unwrap().deserialize() {
            let row: Row = row.unwrap();
            fs::copy(directory.join(&row["file"]), dir.path(&row["file"])).unwrap();
            rows.extend((row["outcome"] == outcome).then_some(row));
        }
    }
    rows
}

/// Solves with `flags`, asserts that the tour is valid and has the reported length, and returns that
/// length.
fn solve_and_verify(dir: &TestDir, row: &Row, flags: &str) -> f64 {
    let file = &row["file"];
    let actual = dir.solve_json(&format!("{file} {flags}"));
    assert_eq!(actual["cities"].to_string(), row["cities"], "{file}");
    dir.write("tour.json", &actual["tour"].to_string());
    assert_eq!(actual["tour"].as_array().unwrap().len().to_string(), row["cities"], "{file}");
    let length: f64 = dir.run_ok(&format!("length {file} tour.json")).trim().parse().unwrap();
    assert!((actual["length"].as_f64().unwrap() - length).abs() < 1e-9, "{file} {flags}");
    length
}

#[test]
fn each_valid_fixture_is_solved_to_optimality() {
    let dir = TestDir::new();
    let rows = copy_fixtures(&dir, "solve");
    assert_eq!(rows.len(), 58);
    for row in rows {
        let length = solve_and_verify(&dir, &row, "");
        assert!(
            (length - row["optimum"].parse::<f64>().unwrap()).abs() < 1e-6,
            "{length}: {row:?}"
        );
    }
}

#[test]
fn each_solver_returns_a_valid_tour_or_an_unsupported_error() {
    let dir = TestDir::new();
    for row in copy_fixtures(&dir, "solve") {
        for solver in ["ga", "eax", "local-search"] {
            let flags = format!("--solver {solver} --evaluations 300 --threads 1");
            if solver == "ga" && row["note"].contains("fixed edges") {
                let message = "does not support fixed edges";
                dir.assert_fails(&format!("solve {} {flags}", row["file"]), 2, message);
            } else {
                // A tour that left out a fixed edge could be shorter.
                let optimum: f64 = row["optimum"].parse().unwrap();
                assert!(
                    solve_and_verify(&dir, &row, &flags) >= optimum - 1e-6,
                    "{solver}: {row:?}"
                );
            }
        }
    }
}

#[test]
fn each_invalid_fixture_is_rejected_with_its_line() {
    let expected = [
        "11: the file ends inside NODE_COORD_SECTION at node 5 of 6",
        "13: EDGE_WEIGHT_SECTION has 18 of 21 numbers",
        "4: DIMENSION is 8 but 6 nodes are listed",
        "4: DIMENSION is 5 but 6 nodes are listed",
        "9: node 3 has the coordinate `NaN`",
        "11: node id 2 appears twice",
        "3: TYPE `CVRP` is not supported",
        "1: this is an HTML page, not a TSPLIB file",
        "1: the file is empty",
        "5: unknown EDGE_WEIGHT_TYPE `EUCLID`",
        "9: TYPE is TSP but the matrix is not symmetric: 1 to 2 is 102",
        "9: node 2 has three fixed edges",
        "4: latitude 136.05 is out of the range -90 to 90; are the columns swapped?",
        "3: lon is missing",
        "1: no x/y or lat/lon columns were found",
    ];
    let dir = TestDir::new();
    let rows = copy_fixtures(&dir, "reject");
    assert_eq!(rows.len(), expected.len());
    for (row, message) in rows.iter().zip(expected) {
        dir.assert_fails(
            &format!("solve {}", row["file"]),
            2,
            &format!("{}:{message}", row["file"]),
        );
    }
}

#[test]
fn open_paths_from_the_first_row_have_the_expected_lengths() {
    let dir = TestDir::new();
    let mut rows = copy_fixtures(&dir, "solve");
    rows.retain(|row| row["note"].contains("best open path"));
    assert_eq!(rows.len(), 2);
    for row in rows {
        let optimum: f64 = row["note"].rsplit(' ').next().unwrap().parse().unwrap();
        let actual = dir.solve_json(&format!("{} --open --start 1", row["file"]));
        assert!((actual["length"].as_f64().unwrap() - optimum).abs() < 1e-6, "{actual}");
    }
}

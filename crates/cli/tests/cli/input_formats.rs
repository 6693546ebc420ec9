//! Common input formats and layouts: each is read correctly, or causes a warning or an error.
//!
//! All data in `tests/formats` is synthetic. Its `expected.csv` gives each file's flags and outcome:
//! `solve` with the optimal length, `batch` with several lengths, `warn` if it is ambiguous, or
//! `reject`.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::test_dir::{Row, TestDir, wait_for_exit};

/// The expected warning or error of each file.
const MESSAGES: [(&str, &str); 10] = [
    ("two_label_columns.csv", ":2: all cells above the diagonal are empty"),
    ("matrix_nan.txt", ":1: `nan` is read as a forbidden edge; confirm with --no-road"),
    ("canvas_first.txt", ":1: the first row differs from the others and may be a canvas size"),
    ("pandas_header.csv", ":1: the first row differs from the others and may be column numbers"),
    ("geo_not_degrees.tsp", ":6: under GEO, node 1 has the latitude 4808"),
    ("zero_means_no_road.csv", ":1: 24 of the 42 edges cost 0, which may mark forbidden edges"),
    ("stand_in_taken.csv", ":5: row 5 is reached only at a cost of 2147483647, which appears to"),
    ("names_only.txt", "these are names without positions"),
    ("matrix_totals.csv", ":7: this is a row of totals, not a city; remove the row `Total`"),
    ("matrix_then_windows.txt", "these look like time windows, which are not supported"),
];

/// Returns a directory with all fixtures, and the rows of `expected.csv`.
fn create_test_dir() -> (TestDir, Vec<Row>) {
    let dir = TestDir::new();
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats");
    for file in directory.read_dir().unwrap().map(Result::unwrap) {
        fs::copy(file.path(), dir.path(file.file_name().to_str().unwrap())).unwrap();
    }
    let mut expected = csv::Reader::from_path(directory.join("expected.csv")).unwrap();
    (dir, expected.deserialize().map(Result::unwrap).collect())
}

/// Solves `args`, asserts that there is no warning, and returns the JSON object.
#[track_caller]
fn solve_without_warnings(dir: &TestDir, args: &str) -> Value {
    let (stdout, stderr) = wait_for_exit(dir.spawn(&format!("solve {args} --json")), 0);
    assert_eq!(stderr, "", "{args}");
    serde_json::from_str(&stdout).unwrap()
}

#[track_caller]
fn assert_length(actual: &Value, optimum: &str) {
    let difference = actual["length"].as_f64().unwrap() - optimum.parse::<f64>().unwrap();
    assert!(difference.abs() < 1e-6, "{actual} is not {optimum}");
}

#[test]
fn each_fixture_is_solved_warned_about_or_rejected() {
    let (dir, rows) = create_test_dir();
    assert_eq!(rows.len(), 35);
    for row in rows {
        let (file, outcome) = (&*row["file"], &*row["outcome"]);
        let args = format!("{file} {}", row["flags"]);
        let message = MESSAGES.iter().find(|(name, _)| *name == file).map(|&(_, message)| message);
        if outcome == "reject" {
            dir.assert_fails(&format!("solve {args}"), 2, message.unwrap());
            continue;
        }
        let (stdout, stderr) = wait_for_exit(dir.spawn(&format!("solve {args} --json")), 0);
        let warnings: Vec<_> = stderr.lines().filter(|line| line.starts_with("warning:")).collect();
        assert_eq!(warnings.len(), usize::from(outcome == "warn" || message.is_some()), "{stderr}");
        for warning in warnings {
            assert!(
                warning.starts_with(&format!("warning: {file}{}", message.unwrap())),
                "{stderr}"
            );
        }
        if outcome != "warn" {
            let optima: Vec<_> = row["optimum"].split(' ').collect();
            assert_eq!(stdout.lines().count(), optima.len(), "{file}");
            for (line, optimum) in stdout.lines().zip(optima) {
                assert_length(&serde_json::from_str(line).unwrap(), optimum);
            }
        }
    }
}

#[test]
fn suggested_flag_resolves_each_ambiguity() {
    let (dir, _) = create_test_dir();
    // The expected lengths come from exhaustive enumeration.
    for (file, flag, city_count, optimum) in [
        ("canvas_first.txt", "--skip-rows 1", 8, "1603.546852"),
        ("canvas_first.txt", "--skip-rows 0", 9, "2023.995693"),
        ("pandas_header.csv", "--skip-rows 1", 8, "1627.660950"),
        ("geo_not_degrees.tsp", "--edge-weight-type EUC_2D", 6, "5793"),
        ("geo_not_degrees.tsp", "--edge-weight-type GEO", 6, "46028"),
        ("zero_means_no_road.csv", "--no-road 0", 7, "413"),
        ("zero_means_no_road.csv", "--matrix", 7, "0"),
        ("stand_in_taken.csv", "--matrix", 7, "4294967504"),
    ] {
        let (_, warning) = wait_for_exit(dir.spawn(&format!("solve {file}")), 0);
        assert!(warning.contains(flag), "{warning}");
        let actual = solve_without_warnings(&dir, &format!("{file} {flag}"));
        assert_eq!(actual["cities"], city_count, "{file} {flag}");
        assert_length(&actual, optimum);
    }
    dir.assert_fails("solve stand_in_taken.csv --no-road 2147483647", 2, "there is no tour");
}

#[test]
fn flags_matching_the_detected_format_change_nothing() {
    let (dir, rows) = create_test_dir();
    for (file, flags) in [
        ("count_xy.txt", "--skip-rows 1"),
        ("count_matrix.txt", "--skip-rows 1"),
        ("count_id_xy.txt", "--skip-rows 1 --x-column 2 --y-column 3"),
        ("pandas_index_and_header.csv", "--skip-rows 1 --x-column 2 --y-column 3"),
        ("matrix_nan.txt", "--no-road NaN"),
        ("edge_list.tsv", "--format edges --cost-column distance"),
        ("places.xlsx", "--format xlsx --sheet 1"),
        ("points.geojson", "--format geojson --name-column name"),
    ] {
        let row = rows.iter().find(|row| row["file"] == file).unwrap();
        assert_length(&solve_without_warnings(&dir, &format!("{file} {flags}")), &row["optimum"]);
    }
}

#[test]
fn plan_accepts_reading_keys_and_warns_in_toml_syntax() {
    let (dir, _) = create_test_dir();
    let plan = |instances: &str| {
        dir.write("plan.toml", &format!("instances = [{instances}]\nseeds = 1\n[[matrix]]\n"));
    };
    plan("'canvas_first.txt'");
    let (_, stderr) = wait_for_exit(dir.spawn("run plan.toml --dry-run"), 0);
    assert!(
        stderr.contains("Skip it with `skip_rows = 1`") && !stderr.contains("--skip"),
        "{stderr}"
    );
    dir.write("towns.csv", "town,east,north\nA,0,0\nB,3,4\n");
    plan("'towns.csv'");
    dir.assert_fails("run plan.toml", 2, "`x_column = 2` `y_column = 3` (in a plan: instances = ");

    plan(
        "{ file = 'canvas_first.txt', skip_rows = 1 }, { file = 'zero_means_no_road.csv', no_road = 0 },
        { file = 'geo_not_degrees.tsp', edge_weight_type = 'EUC_2D' }",
    );
    dir.run_ok("run plan.toml --out out");
    let runs = dir.read_runs("out");
    assert_eq!([&runs[0]["cities"], &runs[1]["length"], &runs[2]["length"]], ["8", "413", "5793"]);
}

#[test]
fn plan_accepts_every_format_that_solve_does() {
    let (dir, mut rows) = create_test_dir();
    rows.retain(|row| row["outcome"] == "solve" && row["flags"].is_empty());
    let files: Vec<_> = rows.iter().map(|row| row["file"].as_str()).collect();
    dir.write("all.toml", &format!("instances = {files:?}\nseeds = 1\n[[matrix]]\n"));
    dir.write(
        "keys.toml",
        "seeds = 1
        instances = [{ file = 'xyz.csv', z_column = 'z' }, { file = 'places.xlsx', sheet = 1 },
            { file = 'edge_list.tsv', format = 'two-way', cost_column = 'distance' }]
        [[matrix]]",
    );
    let optima = rows.iter().map(|row| row["optimum"].parse().unwrap()).collect();
    for (plan, optima) in [("all", optima), ("keys", vec![3142.915520, 550.463624, 248.0])] {
        dir.run_ok(&format!("run {plan}.toml --out {plan}"));
        let runs = dir.read_runs(plan);
        assert_eq!(runs.len(), optima.len());
        for (run, optimum) in runs.iter().zip(optima) {
            assert!((run["length"].parse::<f64>().unwrap() - optimum).abs() < 1e-6, "{run:?}");
        }
    }
}

#[test]
fn written_route_is_readable_as_instance_and_as_tour() {
    let (dir, _) = create_test_dir();
    for route in ["r.csv", "r.txt", "r.geojson", "r.gpx"] {
        let actual = solve_without_warnings(&dir, &format!("places.xlsx --output {route}"));
        let length = dir.run_ok(&format!("length places.xlsx {route}"));
        assert_length(&actual, length.trim());
        let resolved = solve_without_warnings(&dir, &format!("{route} --initial-tour {route}"));
        assert_eq!(resolved["cities"], 7);
        assert_length(&resolved, "550.463624");
    }
}

/// Solves a file with `content`, and returns standard error.
fn collect_warnings(dir: &TestDir, content: &str) -> String {
    dir.write("f.csv", content);
    wait_for_exit(dir.spawn("solve f.csv"), 0).1
}

#[test]
fn ambiguous_tables_cause_a_warning() {
    let dir = TestDir::new();
    let integer_points = "145 326\n223 361\n374 43\n12 499\n158 143\n";
    let two_towns = "0,3,999,999\n3,0,999,999\n999,999,0,4\n999,999,4,0";
    let dead_end = ",A,B,C,D\nA,0,3,4,5\nB,3,0,6,99999\nC,4,6,0,99999\nD,5,99999,99999,0";
    let two_tables = ",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\n\n,A,B,C\nA,0,5,6\nB,5,0,7\nC,6,7,0";
    for (content, expected_warning) in [
        (format!("800 600\n{integer_points}").as_str(), "a canvas size"),
        (&format!("1024 768\n{integer_points}"), "a canvas size"),
        (&format!("1366 768\n{integer_points}"), "a canvas size"),
        (&format!("512 512\n{integer_points}"), "a canvas size"),
        (
            &format!("\n0 1\n{integer_points}"),
            "column numbers; it is read as a city. Skip it with --skip-rows 2",
        ),
        (&format!("5 2\n{integer_points}"), "the city count"),
        ("1;2\n-0,5;3,25\n1,75;0,5\n2,5;-1,5\n", "column numbers"),
        (&format!("0.0e+00 1.0e+00\n{integer_points}"), "column numbers"),
        ("NaN,5,3,4\n5,0,6,7\n3,6,0,8\n4,7,8,0", "the first row and column are read as labels"),
        (",5.5,3,4\n5.5,0,6,7\n3,6,0,8\n4,7,8,0", "the first row and column are read as labels"),
        (two_towns, "is reached only at a cost of 999"),
        ("0,1,2\n3,0,4\n1e9,1e9,0", "row 3 is left only at a cost of 1000000000"),
        (dead_end, "f: the tour uses the edge from row"),
        ("0,<NA>,2\n3,0,4\n5,6,0", "confirm with --no-road \"<NA>\""),
        ("0,-1,2\n3,0,4\n5,6,0", "if it marks a forbidden edge, set --no-road -1"),
        (
            two_tables,
            "f.csv:2: these numbers are ignored, as the matrix appears to start on line 6",
        ),
    ] {
        let stderr = collect_warnings(&dir, content);
        assert!(stderr.contains(expected_warning), "{content}\n{stderr}");
    }
}

#[test]
fn unambiguous_tables_cause_no_warning() {
    let dir = TestDir::new();
    let points = "14.5,32.6\n82.3,36.1\n37.4,94.3\n1.2,49.9\n65.8,14.3\n";
    for content in [
        // A depot at round coordinates.
        format!("0,0\n{points}").as_str(),
        &format!("50,50\n{points}"),
        &format!("x,y\n100,100\n{points}"),
        "0,1\n1,1\n1,0\n0,0\n2,2",
        "40,40\n0,0\n40,0\n0,40\n20,30",
        // A first point that lies outside the range of the others.
        "913,677\n145,326\n223,361\n374,43\n12,499",
        // Points that equal a sum or a mean by coincidence, or only have such a name.
        "name,x,y\nA,1,1\nB,2,5\nC,4,2\nD,7,8",
        "name,x,y\nA,1,1\nB,2,5\nC,3,3\nDepot,2,3",
        "name,x,y\nA,1,1\nB,2,5\nC,4,2\n,9,3",
        "name,x,y\nA,-1,1\nB,2,-5\nC,-1,4\n,0,0",
        "name,x,y\nA,1,1\nB,2,5\nC,4,2\nMean Street,9,3",
        // Stops at one address.
        "0,0,0\n0,0,0\n0,0,0",
        // Numbers as labels.
        ",17,5,9\n17,0,3,4\n5,3,0,6\n9,4,6,0",
        "#,1,2,3\n1,0,3,4\n2,3,0,6\n3,4,6,0",
        // Stops at two addresses.
        "0,0,0,7\n0,0,0,7\n0,0,0,7\n7,7,7,0",
        // A city with zero costs, which turns the tour into a path.
        "0,0,0,0\n0,0,3,4\n0,3,0,5\n0,4,5,0",
        // A sentinel cost that the tour avoids, and a city that really is distant.
        "0,1,9999,2\n1,0,3,9999\n9999,3,0,4\n2,9999,4,0",
        "0,1,2,900\n1,0,2,901\n2,2,0,902\n900,901,902,0",
        // A city whose distance to each other city equals the sum of their other distances.
        ",A,B,C,D\nA,0,10,10,20\nB,10,0,10,20\nC,10,10,0,20\nD,20,20,20,0",
        "[stops]\nx,y\n0,0\n3,4\n1,1",
    ] {
        assert_eq!(collect_warnings(&dir, content), "", "{content}");
    }
}

#[test]
fn row_of_means_or_totals_is_rejected() {
    let dir = TestDir::new();
    let points = "name,x,y\nA,10,10\nB,20,50\nC,40,20\n";
    let matrix = ",A,B,C\nA,0,3,6\nB,3,0,9\nC,6,9,0\n";
    for (content, kind) in [
        (format!("{points},70,80").as_str(), "totals"),
        (&format!("{points}Mean,23.3,26.7"), "means"),
        (&format!("{points}Average,23,27"), "means"),
        (&format!("{matrix}Mean,3,4,5"), "means"),
        (",A,B,C,Avg\nA,0,3,6,3\nB,3,0,9,4\nC,6,9,0,5\nAvg,3,4,5,4", "means"),
        (",A,B,C,Avg\nA,0,3,6,4.5\nB,3,0,9,6\nC,6,9,0,7.5\nAvg,4.5,6,7.5,6", "means"),
    ] {
        dir.write("f.csv", content);
        dir.assert_fails(
            "solve f.csv",
            2,
            &format!("f.csv:5: this is a row of {kind}, not a city"),
        );
    }
}

#[test]
fn zero_cost_tour_between_distinct_cities_causes_a_warning() {
    let dir = TestDir::new();
    // Only the edges of the cycle 1, 2, .., 8 cost 0, which are too few to cause a warning when
    // reading.
    let cost = |from: u32, to: u32| if matches!(from.abs_diff(to), 0 | 1 | 7) { "0" } else { "5" };
    let row = |from| (0..8).map(|to| cost(from, to)).collect::<Vec<_>>().join(",");
    let stderr = collect_warnings(&dir, &(0..8).map(row).collect::<Vec<_>>().join("\n"));
    assert!(
        stderr.contains("all edges of the tour cost 0") && stderr.contains("--no-road 0"),
        "{stderr}"
    );
    assert_length(&solve_without_warnings(&dir, "f.csv --no-road 0"), "40");
    assert_length(&solve_without_warnings(&dir, "f.csv --matrix"), "0");
}

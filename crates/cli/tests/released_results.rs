//! Results directories that earlier releases wrote must open completely, and their GA runs must be
//! reused. See `released_results/README.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A row of `runs.csv`, by column name.
type Row = BTreeMap<String, String>;

struct Release {
    commit: &'static str,
    run_count: usize,
    /// The number of GA runs whose solver version is still current.
    current_ga_run_count: usize,
    /// Whether the local search has its current version, which is part of a memetic GA's run id.
    has_current_local_search: bool,
}

const RELEASES: [Release; 2] = [
    Release {
        commit: "b4c701e",
        run_count: 51,
        current_ga_run_count: 38,
        has_current_local_search: false,
    },
    Release {
        commit: "3e5a4fa",
        run_count: 46,
        current_ga_run_count: 35,
        has_current_local_search: true,
    },
];

impl Release {
    fn copy_fixture(&self) -> TempDir {
        let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released_results");
        let directory = tempfile::tempdir().unwrap();
        copy_recursively(&fixtures.join(self.commit), directory.path());
        directory
    }

    /// Returns the successful GA runs in `directory`'s logs whose solver version is still current.
    fn read_current_ga_runs(&self, directory: &Path) -> Vec<Value> {
        let mut records = read_records(directory);
        records.retain(|record| {
            let settings = &record["settings"];
            settings["solver"] == "ga"
                && record["error"].is_null()
                && (self.has_current_local_search || settings["local_search"] == "none")
        });
        records.sort_by_key(|record| record["id"].to_string());
        records
    }
}

fn list_files(directory: &Path) -> BTreeSet<PathBuf> {
    fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn copy_recursively(source: &Path, destination: &Path) {
    fs::create_dir_all(destination).unwrap();
    for path in list_files(source) {
        let copy = destination.join(path.file_name().unwrap());
        if path.is_dir() {
            copy_recursively(&path, &copy);
        } else {
            fs::copy(&path, &copy).unwrap();
        }
    }
}

/// Returns the run records of all logs in the results directory `directory`.
fn read_records(directory: &Path) -> Vec<Value> {
    let mut records = Vec::new();
    for log in list_files(&directory.join("records")) {
        let text = fs::read_to_string(log).unwrap();
        records.extend(text.lines().skip(1).map(|line| line.parse::<Value>().unwrap()));
    }
    records
}

fn read_rows(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

#[track_caller]
fn run_evotsp(directory: &Path, arguments: &str, expected_status: i32) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_evotsp"));
    command.args(arguments.split(' ')).current_dir(directory);
    command.env("EVOTSP_OFFLINE", "1").env("EVOTSP_DATA", directory.join("data"));
    let output = command.output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(expected_status), "evotsp {arguments}: {stderr}");
}

/// Runs `plan.toml` into `output_directory`. The status is 1, as the plan has one run that fails.
#[track_caller]
fn run_plan(directory: &Path, output_directory: &str) {
    run_evotsp(directory, &format!("run plan.toml --no-report --out {output_directory}"), 1);
}

#[test]
fn report_lists_every_stored_run_with_its_length_and_settings() {
    for release in RELEASES {
        let directory = release.copy_fixture();
        let runs_csv = directory.path().join("results/runs.csv");
        let expected_rows = read_rows(&runs_csv);
        fs::remove_file(&runs_csv).unwrap();
        run_evotsp(directory.path(), "report results", 0);

        let actual_rows = read_rows(&runs_csv);
        assert_eq!([actual_rows.len(), expected_rows.len()], [release.run_count; 2]);
        for (actual, expected) in actual_rows.iter().zip(&expected_rows) {
            // Messages may be reworded, but a failed run must remain one.
            assert_eq!(actual["error"].is_empty(), expected["error"].is_empty(), "{expected:?}");
            for (column, value) in expected.iter().filter(|(column, _)| *column != "error") {
                let is_equal = match (actual[column].parse::<f64>(), value.parse::<f64>()) {
                    (Ok(actual), Ok(expected)) => actual == expected,
                    _ => actual[column] == *value,
                };
                assert!(is_equal, "{column} is {:?} in {expected:?}", actual[column]);
            }
        }
    }
}

#[test]
fn rerunning_the_plan_reuses_ga_runs_and_caches() {
    for release in RELEASES {
        let directory = release.copy_fixture();
        let results = directory.path().join("results");
        let list_caches = || ["instances", "pools"].map(|name| list_files(&results.join(name)));
        let expected_runs = release.read_current_ga_runs(&results);
        let expected_caches = list_caches();
        assert_eq!(expected_runs.len(), release.current_ga_run_count, "{}", release.commit);

        run_plan(directory.path(), "results");
        assert_eq!(release.read_current_ga_runs(&results), expected_runs, "{}", release.commit);
        assert_eq!(list_caches(), expected_caches, "{}", release.commit);
    }
}

/// Reuse is only correct if running a GA again would give the stored result.
#[test]
fn ga_runs_reproduce_their_stored_ids_tours_and_checksums() {
    for release in RELEASES {
        let directory = release.copy_fixture();
        run_plan(directory.path(), "fresh");
        let [actual_runs, expected_runs] = ["fresh", "results"]
            .map(|name| release.read_current_ga_runs(&directory.path().join(name)));
        assert_eq!(actual_runs.len(), expected_runs.len(), "{}", release.commit);
        for (actual, expected) in actual_runs.iter().zip(&expected_runs) {
            // b4c701e wrote no checksum.
            let checksum = expected.get("checksum").map(|_| "/checksum");
            let fields =
                ["/id", "/tour", "/solution/length", "/solution/stop_reason", "/solution/samples"];
            for field in fields.into_iter().chain(checksum) {
                assert_eq!(actual.pointer(field), expected.pointer(field), "{field} of {expected}");
            }
        }
    }
}

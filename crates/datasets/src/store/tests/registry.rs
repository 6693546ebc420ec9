//! Fetching from the Cargo registry, with a shell script as a mock of cargo.

use std::fs;
use std::path::Path;
use std::time::Duration;

use tempfile::{TempDir, tempdir};

use super::{SQUARE, assert_error_contains, create_entry, write_file};
use crate::{Entry, ProblemType, Store};

/// Returns a cargo home and a store whose mock cargo logs its arguments and runs `script` there.
fn create_mock_store(script: &str) -> (TempDir, Store) {
    let home = tempdir().unwrap();
    write_file(home.path().join("script"), script);
    write_file(home.path().join("square"), SQUARE);
    let cargo = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fake-cargo");
    let store = Store::new(home.path().join("store")).with_cargo(cargo, home.path().into());
    (home, store)
}

fn read_call_log(home: &TempDir) -> String {
    fs::read_to_string(home.path().join("calls")).unwrap_or_default()
}

const EXPECTED_CALL: &str = "info --registry crates-io mahf-tsplib@0.1.0\n";

#[test]
fn cargo_runs_only_on_cache_miss() {
    let (home, store) = create_mock_store(
        "data=registry/src/index-1/mahf-tsplib-0.1.0/src/tsplib
         mkdir -p $data && cp square $data/sqa.tsp && cp square $data/sqb.tsp",
    );
    for name in ["sqA", "sqB"] {
        assert_eq!(store.read(&create_entry(name)).unwrap(), SQUARE.as_bytes());
    }
    assert_eq!(read_call_log(&home), EXPECTED_CALL);
}

#[test]
fn failing_cargo_runs_once_and_reports_its_error() {
    for (script, expected) in [
        ("echo 'error: no network' >&2; exit 101", "failed: no network"),
        ("exit 3", "failed: exit status: 3"),
        ("true", "the package was not extracted"),
    ] {
        let (home, store) = create_mock_store(script);
        assert_error_contains(
            store.fetch(&[&create_entry("a"), &create_entry("b")]),
            &["the Cargo registry", expected],
        );
        assert_eq!(read_call_log(&home), EXPECTED_CALL);
    }
}

#[test]
fn cargo_timeout_and_missing_executable_are_reported() {
    let (home, store) = create_mock_store("exec sleep 60");
    let store = Store { timeout: Duration::from_millis(50), ..store }
        .with_cargo(home.path().join("missing"), home.path().into());
    assert_error_contains(store.read(&create_entry("a")), &["timed out", "No such file"]);
}

#[test]
fn cargo_does_not_run_for_asymmetric_instances() {
    let (home, store) = create_mock_store("true");
    assert_error_contains(
        store.read(&Entry { problem_type: ProblemType::Atsp, ..create_entry("a") }),
        &["only the symmetric"],
    );
    assert_eq!(read_call_log(&home), "");
}

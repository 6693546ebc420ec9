//! Fetching synthetic instances from directories. Each other source has a submodule.

#[cfg(feature = "download")]
mod http;
#[cfg(feature = "download")]
mod network;
#[cfg(unix)]
mod registry;

use std::io::Write;
use std::path::Path;
use std::{fs, thread};

use flate2::write::GzEncoder;
use tempfile::tempdir;

use crate::catalogue::compute_checksum;
use crate::{Entry, FetchError, ProblemType, Store, catalogue};

/// A square whose optimal tour, 1 3 2 4, has length 40.
const SQUARE: &str = "NAME: other\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n\
                      1 0 0\n2 10 10\n3 0 10\n4 10 0\nEOF\n";

fn create_entry(name: &'static str) -> Entry {
    let sha256 = compute_checksum(SQUARE.as_bytes()).leak();
    let template = catalogue()[0].clone();
    Entry { name, sha256, file_size: SQUARE.len(), optimum: 40, has_opt_tour: true, ..template }
}

pub(crate) fn compress_gzip(text: impl AsRef<[u8]>) -> Vec<u8> {
    let mut compressed = Vec::new();
    GzEncoder::new(&mut compressed, Default::default()).write_all(text.as_ref()).unwrap();
    compressed
}

fn write_file(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
    fs::create_dir_all(path.as_ref().parent().unwrap()).unwrap();
    fs::write(path, bytes).unwrap();
}

#[track_caller]
fn assert_error_contains<T: std::fmt::Debug>(result: Result<T, FetchError>, substrings: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(
        substrings.iter().all(|substring| message.contains(substring)),
        "expected {substrings:?} in: {message}"
    );
}

#[test]
fn fetch_supports_every_mirror_layout() {
    for (problem_type, relative_path) in [
        (ProblemType::Tsp, "tsp/sqA.tsp"),
        (ProblemType::Tsp, "tsp/sqA.tsp.gz"),
        (ProblemType::Tsp, "sqa.tsp"),
        (ProblemType::Atsp, "atsp/sqA.atsp"),
        (ProblemType::Atsp, "sqA.atsp.gz"),
    ] {
        let (directory, mirror) = (tempdir().unwrap(), tempdir().unwrap());
        write_file(
            mirror.path().join(relative_path),
            if relative_path.ends_with("gz") { compress_gzip(SQUARE) } else { SQUARE.into() },
        );
        let store = Store::new(directory.path()).with_mirror(mirror.path());
        let entry = Entry { problem_type, ..create_entry("sqA") };
        assert!(!store.is_present(&entry));
        let paths = store.fetch(&[&entry]).unwrap();
        assert_eq!(
            paths,
            [directory.path().join(problem_type.extension()).join(entry.file_name())]
        );
        assert_eq!(fs::read_to_string(&paths[0]).unwrap(), SQUARE);
        assert_eq!(Store::new(directory.path()).load(&entry).unwrap().name(), "sqA");
    }
}

#[test]
fn corrupt_file_is_refetched_from_first_valid_source() {
    let root = tempdir().unwrap();
    let resolve_path = |path| root.path().join(path);
    write_file(resolve_path("store/tsp/a.tsp"), &SQUARE[..30]);
    write_file(resolve_path("corrupt/a.tsp"), SQUARE.replace("10 10", "10 11"));
    write_file(resolve_path("valid/a.tsp"), SQUARE);
    let store = Store::new(resolve_path("store"))
        .with_mirror(resolve_path("valid"))
        .with_mirror(resolve_path("corrupt"));
    assert!(!store.is_present(&create_entry("a")));
    assert_eq!(store.read(&create_entry("a")).unwrap(), SQUARE.as_bytes());
    assert!(store.is_present(&create_entry("a")));
}

#[test]
fn fetch_error_lists_attempts_and_keeps_fetched_files() {
    let root = tempdir().unwrap();
    let resolve_path = |path| root.path().join(path);
    write_file(resolve_path("mirror/a.tsp"), "NAME: a");
    write_file(resolve_path("mirror/b.tsp"), SQUARE);
    let store = Store::new(resolve_path("store"))
        .with_mirror(resolve_path("mirror"))
        .with_mirror(resolve_path("typo"));
    assert_error_contains(
        store.fetch(&[&create_entry("a"), &create_entry("b"), &create_entry("c")]),
        &[
            "fetch a.tsp, c.tsp.",
            "typo: no such directory",
            "a.tsp: wrong checksum",
            "EVOTSP_MIRROR",
        ],
    );
    assert_eq!(fs::read_dir(resolve_path("store/tsp")).unwrap().count(), 1);
    assert!(store.is_present(&create_entry("b")));

    let unwritable = Store::new(resolve_path("mirror/a.tsp")).with_mirror(resolve_path("mirror"));
    assert_error_contains(unwritable.read(&create_entry("b")), &["cannot write", "EVOTSP_DATA"]);
}

#[test]
fn load_tour_verifies_length_against_optimum() {
    let (directory, mirror) = (tempdir().unwrap(), tempdir().unwrap());
    let store = Store::new(directory.path()).with_mirror(mirror.path());
    write_file(mirror.path().join("a.tsp"), SQUARE);
    write_file(mirror.path().join("a.opt.tour"), "TOUR_SECTION\n1 2 3 4 -1");
    assert_error_contains(
        store.load_tour(&create_entry("a")),
        &["tour length is 48, expected the optimum 40"],
    );
    write_file(mirror.path().join("a.opt.tour.gz"), compress_gzip("TOUR_SECTION\n1 3 2 4 -1"));
    assert_eq!(*store.load_tour(&create_entry("a")).unwrap(), [0, 2, 1, 3]);
    assert!(directory.path().join("tsp/a.opt.tour").is_file());
    assert_error_contains(
        store.load_tour(&Entry { has_opt_tour: false, ..create_entry("a") }),
        &["no optimal tour"],
    );
}

#[test]
fn concurrent_writes_are_atomic() {
    let directory = tempdir().unwrap();
    let (path, content) = (directory.path().join("tsp/a.tsp"), SQUARE.repeat(1000));
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                for _ in 0..50 {
                    evotsp_text::replace_file(&path, |out| out.write_all(content.as_bytes()))
                        .unwrap();
                    assert_eq!(fs::read(&path).unwrap().len(), content.len());
                }
            });
        }
    });
    assert_eq!(fs::read_dir(directory.path().join("tsp")).unwrap().count(), 1);
}

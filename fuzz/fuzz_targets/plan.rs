//! Any input gives an experiment or a single-line error.

#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs, process};

use evotsp_experiments::{Experiment, Overrides};
use evotsp_solver::Registry;
use libfuzzer_sys::Corpus;

static PLAN_DIRECTORY: LazyLock<PathBuf> = LazyLock::new(|| {
    let directory = env::temp_dir().join(format!("evotsp-fuzz-{}", process::id()));
    fs::create_dir_all(directory.join("mine")).unwrap();
    let tsplib = include_bytes!("../../crates/tsplib/tests/data/euc_2d.tsp");
    fs::write(directory.join("a.tsp"), tsplib).unwrap();
    fs::write(directory.join("mine/towns.csv"), include_bytes!("../../datasets/places.csv"))
        .unwrap();
    directory
});

/// Returns whether all paths in the plan stay in its directory, so that no glob traverses the disk. This
/// also excludes gzip and UTF-16, which would hide a path; the other targets cover those.
fn has_only_local_paths(bytes: &[u8]) -> bool {
    let is_slash = |byte: u8| matches!(byte, b'/' | b'\\');
    let is_safe = |&[previous, byte]: &[u8; 2]| {
        (!is_slash(byte) || previous.is_ascii_alphanumeric() || is_slash(previous))
            && !(previous == b'\\' && matches!(byte, b'u' | b'U' | b'x'))
    };
    !matches!(bytes.first(), Some(0x1f | 0xfe | 0xff))
        && !bytes.contains(&0)
        && bytes.array_windows().all(is_safe)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    if !has_only_local_paths(bytes) {
        return Corpus::Reject;
    }
    let path = PLAN_DIRECTORY.join("plan.toml");
    fs::write(&path, bytes).unwrap();
    if let Err(error) = Experiment::read(&path, &Overrides::default(), &Registry::default()) {
        assert!(!error.to_string().contains(char::is_control), "{error}");
    }
    Corpus::Keep
});

//! A plan with a counted budget resumes after any abort, and gives the rows of an uninterrupted run.

use std::fs;
use std::path::PathBuf;
use std::process::Child;
use std::sync::LazyLock;
use std::thread;
use std::time::Duration;

use crate::test_dir::{Row, TestDir, send_signal, wait_for_exit};

const PLAN: &str = "instances = ['a.tsp']
seeds = 20
budget = { evaluations = 15_000 }
matrix = [{ crossover = ['ox', 'hx', 'pmx'], init = ['random', 'heuristics'] }]";

const RUN_COUNT: usize = 120;
const RUN_ARGS: &str = "run plan.toml --out out --jobs 1";

static EXPECTED_ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let dir = create_test_dir();
    dir.run_ok(RUN_ARGS);
    dir.read_runs("out")
});

fn create_test_dir() -> TestDir {
    let dir = TestDir::new();
    dir.write("plan.toml", PLAN);
    dir
}

fn list_logs(dir: &TestDir) -> impl Iterator<Item = PathBuf> {
    dir.path("out/records").read_dir().into_iter().flatten().map(|entry| entry.unwrap().path())
}

/// Counts the complete records in all logs. The first line of each log is a header.
fn count_records(dir: &TestDir) -> usize {
    let lines = |log| fs::read(log).unwrap().iter().filter(|&&byte| byte == b'\n').count();
    list_logs(dir).map(|log| lines(log).saturating_sub(1)).sum()
}

/// Starts the plan, and waits until it has stored three more runs.
fn start_and_wait_for_records(dir: &TestDir) -> Child {
    let target_count = count_records(dir) + 3;
    let mut child = dir.spawn(RUN_ARGS);
    while count_records(dir) < target_count {
        assert_eq!(child.try_wait().unwrap(), None, "the process exited early");
        thread::sleep(Duration::from_millis(1));
    }
    child
}

/// Asserts that the same command completes the plan without storing a run twice.
#[track_caller]
fn assert_resumes(dir: &TestDir) {
    dir.run_ok(RUN_ARGS);
    assert_eq!((count_records(dir), EXPECTED_ROWS.len()), (RUN_COUNT, RUN_COUNT));
    assert_eq!(dir.read_runs("out"), *EXPECTED_ROWS);
}

#[test]
fn plan_resumes_after_signals() {
    let dir = create_test_dir();
    for signal in ["KILL", "TERM", "KILL", "INT", "HUP", "KILL"] {
        let mut child = start_and_wait_for_records(&dir);
        send_signal(signal, &child);
        if signal == "KILL" {
            assert_eq!(child.wait().unwrap().code(), None);
        } else {
            let (_, stderr) = wait_for_exit(child, 130);
            let expected = format!(
                "{} runs stored, {} remaining",
                count_records(&dir),
                RUN_COUNT - count_records(&dir)
            );
            assert!(stderr.contains(&expected) && stderr.contains("same command"), "{stderr}");
        }
    }
    dir.run_ok("report out");
    assert_eq!(dir.read_runs("out").len(), count_records(&dir));
    assert_resumes(&dir);
}

#[test]
fn plan_resumes_after_a_truncated_record() {
    let dir = create_test_dir();
    dir.run_ok(RUN_ARGS);
    let log = fs::File::options().write(true).open(list_logs(&dir).next().unwrap()).unwrap();
    log.set_len(log.metadata().unwrap().len() - 40).unwrap();
    assert_eq!(count_records(&dir), RUN_COUNT - 1);
    assert_resumes(&dir);
}

#[test]
fn plan_resumes_after_a_full_disk() {
    let dir = create_test_dir();
    // 32 or 64 KiB, depending on the shell: room for every file but the log.
    let (_, stderr) = wait_for_exit(dir.spawn_after("ulimit -f 64", RUN_ARGS), 1);
    assert!(
        stderr.contains("cannot write out/records/") && stderr.contains("same command"),
        "{stderr}"
    );
    assert!((1..RUN_COUNT).contains(&count_records(&dir)));
    assert_resumes(&dir);
}

#[test]
fn concurrent_processes_store_each_run_once() {
    let dir = create_test_dir();
    for child in [start_and_wait_for_records(&dir), dir.spawn(RUN_ARGS)] {
        wait_for_exit(child, 0);
    }
    assert_eq!(dir.read_runs("out"), *EXPECTED_ROWS);
    assert_resumes(&dir);
}

//! `evotsp run` and `evotsp report`.

use std::fs;

use evotsp::solver::Settings;

use crate::test_dir::{TestDir, wait_for_exit};

/// Five configurations and two seeds.
const PLAN: &str = "name = 'demo'
instances = ['a.tsp']
seeds = 2
budget = { evaluations = 2000 }
[[matrix]]
crossover = ['ox', 'hx']
init = ['random', 'heuristics']
[[matrix]]
solver = 'nn'
";

fn create_test_dir() -> TestDir {
    let dir = TestDir::new();
    dir.write("plan.toml", PLAN);
    dir
}

#[test]
fn run_writes_a_report_that_needs_only_the_results_directory() {
    let dir = create_test_dir();
    let (stdout, stderr) = wait_for_exit(dir.spawn("run plan.toml"), 0);
    assert!(stderr.starts_with("warning: demo: ") && stderr.contains("significant"), "{stderr}");
    assert!(
        stderr.contains("\ndemo: 10 runs, about ") && !stderr.contains(['\r', '\x1b']),
        "{stderr}"
    );
    let page = stdout.lines().last().and_then(|line| line.strip_prefix("Report: ")).unwrap();
    assert!(stdout.contains("hx") && dir.read(page).contains("<html"), "{stdout}");

    let runs = dir.read_runs("results/demo");
    assert_eq!(runs.len(), 10);
    for file in ["plan.toml", "a.tsp", "results/demo/runs.csv", page] {
        fs::remove_file(dir.path(file)).unwrap();
    }
    assert_eq!(dir.run_ok("report results/demo"), stdout);
    assert!(dir.read_runs("results/demo") == runs && dir.path(page).exists());
}

#[test]
fn runs_are_independent_of_job_count_and_reproduced_by_solve() {
    let dir = create_test_dir();
    dir.run_ok("run plan.toml --jobs 1 --out one");
    dir.run_ok("run plan.toml --jobs 2 --out two");
    let runs = dir.read_runs("one");
    assert_eq!((runs.len(), &runs), (10, &dir.read_runs("two")));
    for row in runs {
        let mut args = format!("a.tsp --seed {}", row["seed"]);
        for key in Settings::KEYS.iter().map(|key| key.name) {
            if let Some(value) = row.get(key).filter(|value| !value.is_empty()) {
                args += &format!(" --{} {value}", key.replace('_', "-"));
            }
        }
        args += if row["solver"] == "ga" { " --evaluations 2000" } else { "" };
        assert_eq!(dir.solve_json(&args)["length"].to_string(), row["length"], "{args}");
    }
}

#[test]
fn dry_run_counts_pending_runs_and_writes_nothing() {
    let dir = create_test_dir();
    assert!(dir.run_ok("run plan.toml --dry-run").contains("demo: 10 runs, about "));
    assert!(!dir.path("results").exists());
    dir.run_ok("run plan.toml");
    assert!(dir.run_ok("run plan.toml --dry-run --seeds 3").contains("15 runs, 10 already stored"));
    assert!(dir.run_ok("run plan.toml --dry-run --stall 9").contains("8 of unknown duration"));
}

#[test]
fn budget_flag_replaces_all_stop_rules() {
    let dir = create_test_dir();
    dir.run_ok("run plan.toml --generations 30 --seeds 1");
    let evaluations =
        dir.read_runs("results/demo").into_iter().map(|row| row["evaluations"].clone());
    assert_eq!(evaluations.collect::<Vec<_>>(), ["3000", "3000", "3000", "3000", "0"]);
}

#[test]
fn non_default_profile_uses_its_own_directory() {
    let dir = create_test_dir();
    dir.write("study/plan.toml", &PLAN.replace("a.tsp", "../a.tsp"));
    let profiles = "default_profile = 'one'\nprofile = { one.seeds = 1, more.seeds = 3 }";
    dir.write("study/study.toml", profiles);
    for flags in ["", "--profile more", "--profile one"] {
        dir.run_ok(&format!("run study {flags}"));
    }
    assert_eq!(
        ["results/study", "results/study-more"].map(|name| dir.read_runs(name).len()),
        [5, 15]
    );
    assert_eq!(dir.path("results").read_dir().unwrap().count(), 2);
}

#[test]
fn failed_runs_are_reported_and_other_runs_continue() {
    let dir = create_test_dir();
    dir.write("plan.toml", &PLAN.replace("'a.tsp'", "'fixed.tsp', 'a.tsp'"));
    let (stdout, stderr) = wait_for_exit(dir.spawn("run plan.toml"), 1);
    assert!(
        stdout.contains("fixed edges") && stderr.contains("10 of 20 runs failed"),
        "{stdout}{stderr}"
    );
    let runs = dir.read_runs("results/demo");
    assert_eq!(runs.iter().filter(|row| !row["length"].is_empty()).count(), 10);
}

#[test]
fn invalid_plan_is_reported_with_its_line() {
    let dir = create_test_dir();
    for (valid, invalid, message) in [
        ("crossover", "crosover", "bad.toml:6: "),
        ("'hx'", "'hxx'", "bad.toml:6: "),
        ("seeds = 2", "seeds = ", "bad.toml:3: "),
        ("a.tsp", "gone.tsp", "bad.toml:2: "),
    ] {
        dir.write("bad.toml", &PLAN.replace(valid, invalid));
        dir.assert_fails("run bad.toml", 2, message);
    }
    dir.assert_fails("run gone.toml", 2, "gone.toml: ");
    dir.assert_fails("run plan.toml --profile none", 2, "none");
    dir.assert_fails("run plan.toml --jobs 0", 2, "1 or more");
    dir.assert_fails("run plan.toml --evaluations many", 2, "--evaluations: ");
    dir.assert_fails("run plan.toml --out a.tsp", 2, "expected a directory, but found a file");
    dir.assert_fails("report .", 2, "not a results directory");
    assert!(!dir.path("results").exists());
}

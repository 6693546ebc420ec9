//! `evotsp solve`.

use std::io::{Read, Write};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use crate::test_dir::{BOX, TestDir, wait_for_exit};

#[test]
fn summary_contains_the_tour_and_stderr_is_empty() {
    let (stdout, stderr) =
        wait_for_exit(TestDir::new().spawn("solve box.tsp --solver nn --start 20"), 0);
    assert!(
        stdout.contains("\ntour      20 10 30 40\n") && stdout.ends_with("length    140\n"),
        "{stdout}"
    );
    assert_eq!(stderr, "");
}

#[test]
fn json_has_the_documented_fields_and_types() {
    let dir = TestDir::new();
    // The name of a TSPLIB instance does not give a file its optimum.
    dir.write("fake.tsp", &BOX.replace("box", "berlin52"));
    let actual = dir.solve_json("fake.tsp --population 1n --mutation-rate 0.25 --evaluations 500");
    let expected = json!({
        "instance": "berlin52", "cities": 4, "length": 140, "optimum": null, "gap_percent": null,
        "seed": 1, "evaluations": 500, "stop_reason": "evaluations", "budget": { "evaluations": 500 },
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(actual.get(field), Some(value), "{field}");
    }
    let settings = ["solver", "population", "mutation_rate", "crossover_rate"];
    assert_eq!(json!(settings.map(|key| &actual["settings"][key])), json!(["ga", "1n", 0.25, 1]));
    assert!([json!([10, 20, 40, 30]), json!([10, 30, 40, 20])].contains(&actual["tour"]));
    assert!(actual["cpu_seconds"].is_f64() && actual["wall_seconds"].is_f64());
}

#[test]
fn seed_determines_the_tour_for_any_thread_count() {
    let dir = TestDir::new();
    let tour = |args| {
        dir.solve_json(&format!("a.tsp --solver ga --evaluations 900 {args}"))["tour"].take()
    };
    assert_eq!(tour(""), tour("--seed 1 --threads 8"));
    assert_ne!(tour(""), tour("--seed 2"));
}

#[test]
fn each_stop_rule_applies_and_a_target_keeps_the_default_budget() {
    let dir = TestDir::new();
    for (rule, value) in
        [("generations", "3"), ("stall", "2"), ("cpu_limit", "0.01"), ("target", "1e9")]
    {
        let actual = dir.solve_json(&format!("a.tsp --{} {value}", rule.replace('_', "-")));
        assert_eq!(actual["stop_reason"], rule);
    }
    assert_eq!(
        dir.solve_json("box.tsp --solver ga")["budget"],
        json!({ "stall": "50n", "time_limit": 60 })
    );
    let unreachable = dir.solve_json("a.tsp --solver ga --target 1");
    assert_eq!(unreachable["budget"], json!({ "stall": "50n", "time_limit": 60, "target": 1 }));
    assert_eq!(unreachable["stop_reason"], "stall");
}

#[test]
fn auto_reports_proven_optimality() {
    let dir = TestDir::new();
    assert_eq!(dir.solve_json("box.tsp")["stop_reason"], "optimal");
    assert!(dir.run_ok("solve box.tsp").ends_with("140 (optimal)\n"));
    assert_eq!(dir.solve_json("a.tsp")["stop_reason"], "completed");
}

#[test]
fn lower_bound_is_optional_and_tight() {
    let dir = TestDir::new();
    assert!(dir.solve_json("a.tsp")["lower_bound"].is_null());
    let actual = dir.solve_json("a.tsp --lower-bound");
    let [bound, length] = ["lower_bound", "length"].map(|field| actual[field].as_f64().unwrap());
    assert!((0.97 * length..=length).contains(&bound), "{bound} for {length}");
    assert!(dir.run_ok("solve a.tsp --solver nn --lower-bound").contains("so the tour is at most"));
}

#[test]
fn result_is_never_longer_than_the_initial_tour() {
    let dir = TestDir::new();
    let best = dir.solve_json("a.tsp --output best.tour")["length"].take();
    let restarted = dir.solve_json("a.tsp --solver ga --evaluations 1 --initial-tour best.tour");
    assert_eq!(restarted["length"], best);
    dir.assert_fails("solve box.tsp --initial-tour best.tour", 2, "best.tour");
    dir.assert_fails(
        "solve a.tsp --solver nn --initial-tour best.tour",
        2,
        "does not support an initial tour",
    );
}

#[test]
fn time_limit_includes_reading() {
    let dir = TestDir::new();
    let mut child = dir.spawn("solve - --solver eax --time-limit 0.2 --json");
    let mut input = child.stdin.take().unwrap();
    // The input exceeds the pipe buffer, so the write returns only after the process starts reading.
    input.write_all((BOX.to_owned() + &"\n".repeat(2 << 20)).as_bytes()).unwrap();
    thread::sleep(Duration::from_millis(200));
    drop(input);
    let actual: Value = serde_json::from_str(&wait_for_exit(child, 0).0).unwrap();
    assert_eq!([&actual["stop_reason"], &actual["evaluations"]], [&json!("time_limit"), &json!(0)]);
}

#[test]
fn invalid_and_unused_flags_are_rejected() {
    let dir = TestDir::new();
    for (flags, message) in [
        ("--solver nn --crossover ox", "--crossover has no effect, as the solver is nn"),
        ("--elites 2", "--elites has no effect"),
        ("--heuristic-starts 2", "--heuristic-starts has no effect, as init is random"),
        ("--solver fi --evaluations 9", "--evaluations has no effect"),
        ("--solver greedy --seed 3", "--seed has no effect"),
        ("--solver nn --start 1 --seed 3", "--seed has no effect"),
        ("--crossover pxm", "did you mean \"pmx\"?"),
        ("--mutation-rate 2", "--mutation-rate: "),
        ("--time-limit -1", "seconds above 0"),
        ("--population 1e9", "too large"),
        ("--start 61", "no city has the name or id \"61\""),
        ("--threads 0", "1 or more"),
    ] {
        dir.assert_fails(&format!("solve a.tsp {flags}"), 2, message);
    }
    dir.assert_fails("solve fixed.tsp --solver ga", 2, "does not support fixed edges");
}

#[test]
fn written_tour_has_the_printed_length() {
    let dir = TestDir::new();
    let full_summary = dir.run_ok("solve a.tsp --evaluations 100");
    let tour = full_summary.lines().find_map(|line| line.strip_prefix("tour")).unwrap();
    assert_eq!(tour.split_whitespace().count(), 60);

    dir.write("best.tour", "an older tour");
    let stdout = dir.run_ok("solve a.tsp --evaluations 100 --output best.tour");
    assert!(stdout.contains(" ... (written to best.tour)\n"), "{stdout}");
    assert!(stdout.ends_with(&format!(" {}", dir.run_ok("length a.tsp best.tour"))), "{stdout}");
}

#[test]
fn invalid_output_is_rejected_before_the_search() {
    let dir = TestDir::new();
    dir.write("input.tour", BOX);
    dir.write("directory.tour/file", "");
    for (output, message) in [
        ("directory.tour/../input.tour", "this is the input"),
        ("best.xlsx", "must end in .tour"),
        ("directory.tour", "not a file"),
        ("gone/best.tour", "its directory does not exist"),
        ("a.tsp/best.tour", "a.tsp/best.tour: "),
    ] {
        dir.assert_fails(
            &format!("solve input.tour --time-limit 1000 --output {output}"),
            2,
            message,
        );
    }
    assert_eq!(dir.read("input.tour"), BOX);
}

#[test]
#[cfg(unix)]
fn full_disk_keeps_the_old_file_and_prints_the_tour() {
    let dir = TestDir::new();
    dir.write("best.tour", "an older tour");
    let count_files = || dir.path(".").read_dir().unwrap().count();
    let before = count_files();
    let args = "solve a.tsp --solver fi --output best.tour";
    let (stdout, stderr) = wait_for_exit(dir.spawn_after("ulimit -f 0", args), 1);
    assert!(stderr.contains("cannot write best.tour"), "{stderr}");
    assert!(stdout.contains("\ntour ") && !stdout.contains("..."), "{stdout}");
    assert_eq!((&*dir.read("best.tour"), count_files()), ("an older tour", before));
}

#[test]
fn each_verbose_flag_adds_a_log_level() {
    let dir = TestDir::new();
    dir.write("odd.tsp", &format!("COLOUR: red\n{BOX}"));
    let levels = |flag| {
        let (_, stderr) = wait_for_exit(dir.spawn(&format!("solve odd.tsp {flag}")), 0);
        ["warning: ", "info: ", "debug: "].map(|level| stderr.contains(level))
    };
    assert_eq!(
        ["", "-v", "-vv"].map(levels),
        [[true, false, false], [true, true, false], [true; 3]]
    );
}

#[test]
fn reported_time_includes_printing() {
    let dir = TestDir::new();
    let rows: String = (0..10_000).map(|city| format!("{},{}\n", city % 100, city / 100)).collect();
    dir.write("grid.csv", &format!("x,y\n{rows}"));
    // The route table exceeds the pipe buffer, so printing blocks until it is read.
    let mut child = dir.spawn("solve grid.csv --solver nn");
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    thread::sleep(Duration::from_secs(2));
    let (stdout, _) = wait_for_exit(child, 0);
    let seconds = stdout.split_once(" evaluations and ").unwrap().1.split(' ').next().unwrap();
    assert!(seconds.parse::<f64>().unwrap() >= 2.0, "{seconds}");
}

//! An aborted batch resumes from its checkpoint and writes the output of an uninterrupted run.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::path::PathBuf;
use std::process::Child;

use serde_json::Value;

use crate::batches::generate_batch;
use crate::test_dir::{TestDir, send_signal, wait_for_exit};

/// The JSON of this many instances exceeds the pipe buffer, so an unread process cannot finish.
const INSTANCE_COUNT: usize = 400;
const SOLVE: &str = "solve b.txt --crossover ox --evaluations 200 --threads 2 --json";
const OUTPUTS: &str = "-o out/t.jsonl -o out/t.npy -o out/t.txt";

fn create_test_dir() -> TestDir {
    let dir = TestDir::new();
    dir.write("b.txt", &generate_batch(INSTANCE_COUNT as u64, 12));
    fs::create_dir(dir.path("out")).unwrap();
    dir
}

/// Starts `args`, and returns the process with the first `line_count` lines that it prints.
fn start_and_read(dir: &TestDir, args: &str, line_count: usize) -> (Child, String) {
    let mut process = dir.spawn(args);
    let lines = BufReader::new(process.stdout.as_mut().unwrap()).lines().take(line_count);
    let text: String = lines.map(|line| line.unwrap() + "\n").collect();
    assert_eq!(text.lines().count(), line_count);
    (process, text)
}

/// Sends `signal` after `line_count` printed lines, and returns those lines.
fn abort_after(dir: &TestDir, args: &str, line_count: usize, signal: &str) -> String {
    let (process, text) = start_and_read(dir, args, line_count);
    send_signal(signal, &process);
    let status = process.wait_with_output().unwrap().status;
    assert_eq!(status.code(), (signal != "KILL").then_some(130), "{signal}");
    text
}

fn list_checkpoints(dir: &TestDir, directory: &str) -> Vec<PathBuf> {
    let paths = dir.path(directory).read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|end| end == "checkpoint")).collect()
}

fn parse_without_times(json_lines: &str) -> Vec<Value> {
    let parse_line = |line| {
        let mut object: Value = serde_json::from_str(line).unwrap();
        object.as_object_mut().unwrap().retain(|field, _| !field.ends_with("_seconds"));
        object
    };
    json_lines.lines().map(parse_line).collect()
}

fn read_outputs(dir: &TestDir) -> (Vec<Value>, Vec<u8>, String) {
    assert_eq!(dir.path("out").read_dir().unwrap().count(), 3, "expected only the outputs");
    let encode_npy = fs::read(dir.path("out/t.npy")).unwrap();
    (parse_without_times(&dir.read("out/t.jsonl")), encode_npy, dir.read("out/t.txt"))
}

fn run_uninterrupted(args: &str) -> (Vec<Value>, Vec<u8>, String) {
    let dir = create_test_dir();
    dir.run_ok(args);
    read_outputs(&dir)
}

// In these tests, a repeated line proves reuse: it contains times in nanoseconds.

#[test]
fn resume_after_each_signal_reuses_results_in_every_format() {
    for flags in ["--crossover ox", "--solver local-search --start 3 --open"] {
        let args = format!("{} {OUTPUTS}", SOLVE.replace("--crossover ox", flags));
        let (dir, mut printed) = (create_test_dir(), String::new());
        for (iteration, signal) in (1..).zip(["KILL", "HUP", "INT", "TERM"]) {
            let actual = abort_after(&dir, &args, 10 * iteration, signal);
            assert!(actual.starts_with(&printed), "{signal}");
            printed = actual;
        }
        let stdout = dir.run_ok(&args);
        assert!(stdout.starts_with(&printed) && stdout == dir.read("out/t.jsonl"));
        assert_eq!(read_outputs(&dir), run_uninterrupted(&args));
    }
}

#[test]
fn resume_works_without_output_files() {
    let dir = create_test_dir();
    let expected = parse_without_times(&dir.run_ok(SOLVE));
    let printed = abort_after(&dir, SOLVE, 10, "KILL");
    assert_eq!(list_checkpoints(&dir, ".").len(), 1);
    let actual = dir.run_ok(SOLVE);
    assert!(actual.starts_with(&printed) && list_checkpoints(&dir, ".").is_empty());
    assert_eq!(parse_without_times(&actual), expected);
}

#[test]
fn resume_after_full_disk_reuses_results() {
    let (dir, args) = (create_test_dir(), format!("{SOLVE} {OUTPUTS}"));
    // The limit is 8 or 16 KiB, depending on the shell, and it truncates the last record.
    let (printed, stderr) = wait_for_exit(dir.spawn_after("ulimit -f 16", &args), 1);
    assert!(
        stderr.contains("cannot write out/evotsp-") && stderr.contains("same command"),
        "{stderr}"
    );
    assert!((1..INSTANCE_COUNT).contains(&printed.lines().count()));
    assert!(dir.run_ok(&args).starts_with(&printed));
    assert_eq!(read_outputs(&dir), run_uninterrupted(&args));
}

#[test]
fn checkpoint_outlives_a_failed_output() {
    let (dir, args) = (create_test_dir(), format!("{SOLVE} {OUTPUTS}"));
    let (process, printed) = start_and_read(&dir, &args, 1);
    fs::create_dir(dir.path("out/t.npy")).unwrap();
    assert!(wait_for_exit(process, 1).1.contains("cannot write out/t.npy"));
    fs::remove_dir(dir.path("out/t.npy")).unwrap();
    let (stdout, stderr) = wait_for_exit(dir.spawn(&args), 0);
    assert!(stdout.starts_with(&printed) && stderr.contains("400 of 400 instances"), "{stderr}");
}

#[test]
fn unwritable_checkpoint_does_not_stop_a_batch_that_only_prints() {
    let dir = create_test_dir();
    let (stdout, stderr) = wait_for_exit(dir.spawn_after("ulimit -f 0", SOLVE), 0);
    assert_eq!(stdout.lines().count(), INSTANCE_COUNT);
    assert_eq!(stderr.matches("without a checkpoint").count(), 1, "{stderr}");
    assert!(list_checkpoints(&dir, ".").is_empty());
}

#[test]
fn resume_reruns_only_corrupt_records() {
    let dir = create_test_dir();
    let args = SOLVE.replace("--threads 2", "--threads 1");
    let expected = parse_without_times(&dir.run_ok(&args));
    let printed = abort_after(&dir, &args, 5, "KILL");
    let path = list_checkpoints(&dir, ".").remove(0);
    let mut lines: Vec<_> = fs::read_to_string(&path).unwrap().lines().map(String::from).collect();
    lines[2] = lines[2].replace("\"length\":", "\"length\":1");
    lines[3] = lines[3].replace("\"tour\":[", "\"tour\":[1");
    lines[5].truncate(40);
    fs::write(&path, lines[..6].join("\n")).unwrap();

    let reprinted = abort_after(&dir, &args, 5, "KILL");
    let is_reused: Vec<_> = printed.lines().zip(reprinted.lines()).map(|(a, b)| a == b).collect();
    assert_eq!(is_reused, [true, false, false, true, false]);
    let actual = dir.run_ok(&args);
    assert!(actual.starts_with(&reprinted));
    assert_eq!(parse_without_times(&actual), expected);
}

#[test]
fn resume_ignores_results_of_other_input_and_settings() {
    let dir = create_test_dir();
    let input: String =
        (0..INSTANCE_COUNT).map(|k| format!("0 0 1 {} 5 3 9 2 output\n", k % 80)).collect();
    dir.write("b.txt", &input);
    let printed = abort_after(&dir, SOLVE, 10, "KILL");
    let assert_not_resumed =
        |args: &str| assert_eq!(wait_for_exit(dir.spawn(args), 0).1, "", "{args}");
    for flags in ["--seed 2", "--stall 9", "--population 20", "--start 2", "--format lat-lon"] {
        assert_not_resumed(&format!("{SOLVE} {flags}"));
    }
    assert_not_resumed(&SOLVE.replace("200", "201"));
    assert_not_resumed(&SOLVE.replace("--crossover ox", "--solver eax"));
    dir.write("b.txt", &input.replacen("9 2", "9 4", 1));
    assert_not_resumed(SOLVE);
    dir.write("b.txt", &input);
    assert!(dir.run_ok(SOLVE).starts_with(&printed));
}

#[test]
fn interrupted_search_is_not_stored() {
    let dir = create_test_dir();
    let mut process = dir.spawn("solve b.txt -v --solver ga --time-limit 1000 --threads 1 --json");
    process.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    send_signal("HUP", &process);
    assert!(wait_for_exit(process, 130).0.contains(r#""stop_reason":"interrupted""#));
    assert!(list_checkpoints(&dir, ".").is_empty());
}

#[test]
fn second_process_waits_and_reuses_the_results_of_the_first() {
    let (dir, args) = (create_test_dir(), format!("{SOLVE} {OUTPUTS}"));
    let (first, printed) = start_and_read(&dir, &args, 10);
    let mut second = dir.spawn(&args);
    let mut prefix = [0; 16];
    second.stderr.as_mut().unwrap().read_exact(&mut prefix).unwrap();
    assert_eq!(&prefix, b"warning: waiting");
    wait_for_exit(first, 0);
    assert!(wait_for_exit(second, 0).0.starts_with(&printed));
    assert_eq!(read_outputs(&dir), run_uninterrupted(&args));
}

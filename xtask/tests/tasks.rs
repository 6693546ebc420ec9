//! Tests the commands that xtask runs, with mocks of cargo and evotsp.
#![cfg(unix)]

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

const BUILD_COMMAND: &str =
    "cargo build --profile experiments --manifest-path /Cargo.toml --package evotsp-cli []";

fn get_checkout_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// Returns an xtask command and its working directory, which is also its target directory.
fn create_xtask_command(args: &str) -> (Command, TempDir) {
    let directory = tempfile::tempdir().unwrap();
    fs::create_dir(directory.path().join("experiments")).unwrap();
    for program in ["cargo", "experiments/evotsp"] {
        symlink(
            get_checkout_root().join("xtask/tests/mock-command"),
            directory.path().join(program),
        )
        .unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.args(args.split(' ')).current_dir(&directory).env_remove("EVOTSP_DATA");
    command.env("CARGO", directory.path().join("cargo")).env("CARGO_TARGET_DIR", ".");
    (command, directory)
}

/// Returns the exit status, the evotsp commands that follow the build, and standard error.
fn run_xtask(args: &str, variables: &[(&str, &str)]) -> (i32, Vec<String>, String) {
    let (mut command, _directory) = create_xtask_command(args);
    let output = command.envs(variables.iter().copied()).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let text = text.replace(&format!(" {}/", get_checkout_root().display()), " /");
    let text = text.replace(&format!(" [{}/datasets/tsplib]", get_checkout_root().display()), "");
    let mut lines = text.lines().map(|line| line.trim_start_matches("evotsp ").to_owned());
    assert!(lines.next().is_none_or(|first| first == BUILD_COMMAND), "{text}");
    (output.status.code().unwrap(), lines.collect(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn experiments_defaults_to_quick_plan_with_offline_fallback() {
    let expected_fetch = "fetch /configs/quick.toml --from here";
    let args = "experiments --from here -j 2";
    assert_eq!(
        run_xtask(args, &[]).1,
        [expected_fetch, "run /configs/quick.toml --from here -j 2"]
    );

    let (status, commands, stderr) = run_xtask(args, &[("FETCH_STATUS", "1")]);
    assert_eq!(commands, [expected_fetch, "run /configs/offline.toml --from here -j 2"]);
    assert!(status == 0 && stderr.contains("cannot be fetched"), "{stderr}");

    let (status, commands, _) = run_xtask(args, &[("FETCH_STATUS", "2")]);
    assert_eq!((status, commands), (2, vec![expected_fetch.into()]));
    assert_eq!(run_xtask("experiments --dry-run", &[]).1, ["run /configs/quick.toml --dry-run"]);
}

#[test]
fn plan_names_and_flags_are_accepted_in_any_order() {
    let (_, commands, _) =
        run_xtask("experiments --profile quick -v thesis --seeds=2 offline", &[]);
    let format_run = |plan| format!("run /configs/{plan} --profile quick -v --seeds=2");
    assert_eq!(commands, ["thesis", "offline.toml"].map(format_run));
    assert_eq!(run_xtask("fetch thesis lt100", &[]).1, ["fetch /configs/thesis lt100"]);
    assert_eq!(run_xtask("fetch", &[]).1, ["fetch /configs/quick.toml"]);
}

#[test]
fn experiments_exits_with_status_of_first_failed_plan() {
    let (status, commands, _) = run_xtask("experiments quick offline", &[("RUN_STATUS", "2")]);
    assert_eq!((status, commands.len()), (2, 1));
}

#[test]
fn invalid_arguments_are_usage_errors() {
    for (args, expected_message) in [
        ("experiments quik", "offline, quick, solvers, thesis"),
        ("experiments quick offline --out here", "--out requires a single plan"),
        ("experiment", "Usage:"),
    ] {
        let (status, commands, stderr) = run_xtask(args, &[]);
        assert!(
            status == 2 && commands.is_empty() && stderr.contains(expected_message),
            "{args}: {stderr}"
        );
    }
}

#[test]
fn sigterm_is_forwarded_and_skips_remaining_plans() {
    let (mut command, _directory) = create_xtask_command("experiments quick offline");
    let mut child = command.env("WAIT_FOR_SIGNAL", "1").stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line == "waiting"));
    Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(lines.collect::<Vec<_>>(), ["terminated"]);
}

//! `length`, `list`, `generate`, `fetch`, and behaviour common to all commands.

use evotsp::solver::{BUDGET_KEYS, Registry, Settings};

use crate::test_dir::{BOX, TestDir, wait_for_exit};

#[test]
fn length_prints_only_the_number() {
    let dir = TestDir::new();
    dir.write("round.tour", "10 20 40 30");
    assert_eq!(dir.run_ok("length box.tsp"), "160\n");
    assert_eq!(dir.run_ok("length box.tsp round.tour"), "140\n");
    assert_eq!(dir.run_ok("length fixed.tsp round.tour"), "140\n");
}

#[test]
fn invalid_file_is_reported_with_its_line() {
    let dir = TestDir::new();
    dir.write("bad.tsp", &BOX.replace("30 0 40", "30 0 forty"));
    dir.write("bad.tour", "TOUR_SECTION\n10\n20\n20\n40\n-1");
    dir.assert_fails("length bad.tsp", 2, "bad.tsp:8: ");
    dir.assert_fails("solve bad.tsp", 2, "forty");
    dir.assert_fails("length box.tsp bad.tour", 2, "bad.tour:4: ");
    dir.assert_fails("length box.tsp gone.tour", 2, "gone.tour: ");
    dir.assert_fails("length gone.tsp", 2, "gone.tsp: no such file or TSPLIB instance");
    dir.assert_fails("length berln52", 2, "did you mean berlin52?");
    dir.assert_fails("length kroA100.tsp", 2, "did you mean kroA100?");
    dir.assert_fails("length .", 2, "error: .: ");
}

#[test]
fn list_prints_every_operator_and_instance() {
    let dir = TestDir::new();
    let (operators, instances) = (dir.run_ok("list operators"), dir.run_ok("list instances"));
    let has_row = |text: &str, start: &[&str]| {
        text.lines().any(|line| line.split_whitespace().collect::<Vec<_>>().starts_with(start))
    };
    for listing in Registry::default().list() {
        assert!(
            has_row(&operators, &[&format!("--{}", listing.key.replace('_', "-")), listing.name]),
            "{listing:?}"
        );
    }
    let obx = operators.lines().find(|line| line.contains(" obx ")).unwrap();
    assert!(obx.ends_with("(also called ox2)"), "{obx}");
    assert!(has_row(&instances, &["berlin52", "TSP", "52", "EUC_2D", "7542", "lt100"]));
    assert_eq!(instances.lines().count(), 131);
    assert_eq!(dir.run_ok("list"), format!("{operators}\n{instances}"));
}

#[test]
fn generate_is_determined_by_kind_and_seed() {
    let dir = TestDir::new();
    assert_eq!(dir.run_ok("generate uniform 60 --seed 1"), dir.read("a.tsp"));
    for (name, args) in [("b.tsp", "uniform 60 --seed 2"), ("c.tsp", "clustered 60")] {
        dir.run_ok(&format!("generate {args} --output {name}"));
        assert_ne!(dir.run_ok(&format!("length {name}")), dir.run_ok("length a.tsp"));
    }
    dir.assert_fails("generate uniform 0", 2, "0 is not in 1..");
    dir.assert_fails("generate uniform 5 --output b.csv", 2, "must end in .tsp");
}

#[test]
fn fetch_distinguishes_unknown_names_from_failed_downloads() {
    let dir = TestDir::new();
    dir.write("mirror/berlin52.tsp", BOX);
    dir.write("own.toml", "instances = ['a.tsp']\nmatrix = [{ solver = 'nn' }]");
    dir.write("named.toml", "instances = ['st70', 'a.tsp']\nmatrix = [{ solver = 'nn' }]");
    assert!(dir.run_ok("fetch own.toml").starts_with("0 instances ready in "));
    dir.assert_fails("fetch named.toml st70 eil51", 1, "cannot fetch st70.tsp, eil51.tsp:");
    dir.assert_fails("fetch atsp", 1, "and 13 more");
    dir.assert_fails("fetch all", 1, "and 124 more");
    dir.assert_fails("fetch berlin52 --from mirror", 1, "wrong checksum");
    dir.assert_fails("fetch --from mirror", 1, "and 124 more");
    dir.assert_fails("solve berlin52", 1, "cannot fetch berlin52.tsp");
    dir.assert_fails("run named.toml", 1, "cannot fetch st70.tsp");
    dir.assert_fails("fetch lt10", 2, "did you mean lt100?");
    dir.assert_fails("fetch st70 --from miror", 2, "miror is not a directory or URL");
    dir.assert_fails("fetch st70 --profile full", 2, "--profile has no effect");
    dir.assert_fails("fetch", 2, "required");
}

#[test]
fn help_has_examples_and_manual_lists_every_key() {
    let dir = TestDir::new();
    for command in ["", "solve", "length", "list", "generate", "fetch", "run", "report"] {
        assert!(
            dir.run_ok(&format!("{command} --help")).contains(&format!("\n  evotsp {command}"))
        );
    }
    let (help, manual) = (dir.run_ok("solve --help"), include_str!("../../../../docs/cli.md"));
    for key in Settings::KEYS.iter().chain(BUDGET_KEYS) {
        let flag = format!("--{}", key.name.replace('_', "-"));
        assert!(help.contains(&flag) && manual.contains(&flag), "{flag}");
    }
    dir.assert_fails("slove a.tsp", 2, "'solve'");
}

#[test]
fn broken_pipe_is_not_an_error() {
    let dir = TestDir::new();
    dir.run_ok("generate uniform 30000 --output big.tsp");
    // Both outputs exceed the pipe buffer, so a write fails whenever the pipe is closed.
    for args in ["generate uniform 30000", "solve big.tsp --solver nn"] {
        let mut child = dir.spawn(args);
        drop(child.stdout.take());
        assert_eq!(wait_for_exit(child, 0).1, "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn full_stdout_is_an_error() {
    let (_, stderr) =
        wait_for_exit(TestDir::new().spawn_after("exec >/dev/full", "length box.tsp"), 1);
    assert!(stderr.contains("cannot write to standard output"), "{stderr}");
}

#[test]
fn control_characters_in_names_are_escaped() {
    let dir = TestDir::new();
    dir.write("odd.tsp", &BOX.replace("box", "b\u{202e}ox"));
    let mut output = dir.run_ok("solve odd.tsp") + &dir.run_ok("solve odd.tsp --json");
    for args in ["solve \x1b[2J\u{9b}.tsp", "solve a.tsp --\x1b[2J\u{9b}"] {
        output += &wait_for_exit(dir.spawn(args), 2).1;
    }
    assert!(!output.contains(['\x1b', '\u{9b}', '\u{202e}']), "{output:?}");
    assert_eq!(dir.solve_json("odd.tsp")["instance"], "b\u{202e}ox");
}

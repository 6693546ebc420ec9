//! `init`, `--help` and `completions`.

use serde_json::Value;

use crate::test_dir::TestDir;

#[test]
fn init_writes_a_valid_plan_and_never_overwrites() {
    let dir = TestDir::new();
    dir.run_ok("init");
    assert!(dir.run_ok("run plan.toml --dry-run").contains("120 runs"));
    let plan = dir.read("plan.toml");
    let schema = dir.read(plan.lines().next().unwrap().strip_prefix("#:schema ").unwrap());
    assert_eq!(schema, dir.run_ok("schema"));
    assert!(serde_json::from_str::<Value>(&schema).unwrap()["properties"]["matrix"].is_object());

    dir.write("plan.toml", "mine");
    dir.assert_fails("init", 2, "exists already");
    dir.assert_fails("init a.tsp", 2, ".toml");
    assert_eq!(dir.read("plan.toml"), "mine");
}

#[test]
fn completions_list_commands_flags_and_operators() {
    let dir = TestDir::new();
    for shell in ["bash", "zsh", "fish"] {
        let script = dir.run_ok(&format!("completions {shell}"));
        assert!(["slurm", "mutation-rate", "opx-aligned"].iter().all(|word| script.contains(word)));
    }
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let dir = TestDir::new();
    let help = dir.run_ok("--help");
    let listed =
        help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.len() > 10, "{help}");
    for command in commands.into_iter().filter(|&command| command != "help") {
        assert!(
            dir.run_ok(&format!("{command} --help")).contains(&format!("\n  evotsp {command} ")),
            "{command}"
        );
    }
}

#[cfg(unix)]
#[test]
fn bash_completes_operators_for_a_hyphenated_program_name() {
    let dir = TestDir::new();
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_evotsp"), dir.path("my-tsp")).unwrap();
    let script = "eval \"$(./my-tsp completions bash)\"; COMP_WORDS=(my-tsp solve --crossover pm); COMP_CWORD=3
        $(complete -p my-tsp | grep -o ' _[a-z_]*') my-tsp pm --crossover; echo ${COMPREPLY[*]}";
    let bash =
        std::process::Command::new("bash").args(["-c", script]).current_dir(dir.path("")).output();
    assert_eq!(String::from_utf8(bash.unwrap().stdout).unwrap(), "pmx\n");
}

//! Invalid plans are rejected with the file, the line and the reason.

use evotsp_experiments::{Error, ErrorKind, Overrides, RunOptions};
use evotsp_model::Budget;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::project::{PLAN, Project, select_profile};

#[track_caller]
fn assert_rejected<T: std::fmt::Debug>(result: Result<T, Error>, location: &str, expected: &str) {
    let error = result.unwrap_err();
    let message = error.to_string();
    assert!(message.contains(&format!("{location}: ")) && message.contains(expected), "{message}");
    assert_eq!(error.kind(), ErrorKind::Input);
}

#[test]
fn plan_errors_name_the_line() {
    let project = Project::new("");
    project.write("broken.tsp", "DIMENSION: many\n").write("sub/x", "");
    for (old, new, line, expected) in [
        ("seeds = 3", "seeds = ", 2, "invalid TOML"),
        ("seeds = 3", "name = inversion # x", 2, "invalid TOML at `inversion`"),
        ("seeds = 3", "name = [\"ox\", pmx]", 2, "at `pmx`: string values must be quoted"),
        ("seeds = 3", "seeds = 3n", 2, "invalid TOML"),
        ("seeds = 3", "seeds = 0,1", 2, "invalid TOML"),
        ("seeds = 3", "name = \u{201c}x\u{201d}", 2, "invalid TOML"),
        ("b.tsp", "sub\\a.tsp", 1, "invalid TOML: missing escaped value"),
        ("b.tsp", "sub\\towns.csv", 1, "use single quotes or /"),
        ("seeds = 3", "seeds = 3\nseeds = 4", 3, "duplicate key"),
        ("seeds", "seed", 2, "did you mean `seeds`?"),
        ("seeds = 3", "seeds = 0", 2, "from 1 to"),
        ("seeds = 3", "seeds = -1", 2, "a count such as 5"),
        ("seeds = 3", "seeds = 9999999999999", 2, "from 1 to"),
        ("seeds = 3", "seeds = 600_000", 5, "at most 2000000 runs"),
        ("seeds = 3", "population = 3", 2, "belongs under [[matrix]]"),
        ("seeds = 3", "evaluations = 3", 2, "belongs under [budget]"),
        ("seeds = 3", "claims = 'mine'", 2, "\"thesis\""),
        ("seeds = 3", "default_profile = 'x'", 2, "unknown profile `x`"),
        ("seeds = 3", "name = '../up'", 2, "for a results directory"),
        ("seeds = 3", "name = '..'", 2, "for a results directory"),
        ("seeds = 3", "name = 'C:\\x'", 2, "for a results directory"),
        ("seeds = 3", "name = ''", 2, "for a results directory"),
        ("seeds = 3", "optimum = { c = 1 }", 2, "unknown instance `c`"),
        ("seeds = 3", "optimum = { a.tsp = 1 }", 2, "a path needs quotes"),
        ("seeds = 3", "optimum = { a = nan }", 2, "a length"),
        ("\"b.tsp\"]", "'gr17']\noptimum = { gr17 = 5 }", 2, "known to be 2085"),
        ("\"b.tsp\"", "\n'berlin25'", 2, "did you mean `berlin52`?"),
        ("b.tsp", "none/*.tsp", 1, "no file matches"),
        ("b.tsp", "[x", 1, "not a valid pattern"),
        ("b.tsp", "sub", 1, "is a directory"),
        ("b.tsp", "broken.tsp", 1, "broken.tsp:1"),
        ("instances", "# instances", 5, "no `instances`"),
        ("evaluations", "evalutions", 4, "did you mean `evaluations`?"),
        ("300", "'lots'", 4, "lots"),
        ("evaluations = 300", "target = 300", 5, "may never stop"),
        ("evaluations = 300", "", 5, "may never stop"),
        ("crossover", "crosover", 6, "did you mean `crossover`?"),
        ("crossover", "mutation-rate = 0.1\ncrossover", 6, "did you mean `mutation_rate`?"),
        ("crossover", "seeds = 1\ncrossover", 6, "belongs at the top"),
        ("crossover", "mutation_rate = 7\ncrossover", 6, "mutation_rate"),
        ("crossover", "solver = 'nn'\ncrossover", 7, "`crossover` applies to no configuration"),
        ("crossover", "elites = 2\ncrossover", 6, "`elites` applies to no configuration"),
        (
            "crossover = [\"ox\", \"hx\"]",
            "solver = 'nn'\nstall = 1",
            7,
            "`stall` applies to no configuration",
        ),
        ("\"hx\"", "\n'pmxx'", 7, "pmx"),
        (
            "crossover = [\"ox\", \"hx\"]",
            "solver = 'nn'",
            4,
            "`evaluations` applies to no configuration",
        ),
        ("\"hx\"", "['hx']", 6, "expected a number or a string"),
        ("\"ox\", \"hx\"", "", 6, "expected a non-empty list"),
        ("seeds = 3", "profile.p.seed = 1", 2, "did you mean `seeds`?"),
        ("seeds = 3", "profile.p.groups.lt10 = ['gr17']", 2, "did you mean `lt100`?"),
        ("seeds = 3", "profile.p.rule = { when = { group = 'lt100' } }", 2, "sets no `budget`"),
    ] {
        assert!(PLAN.contains(old), "{old}");
        project.write("plan.toml", PLAN.replacen(old, new, 1));
        assert_rejected(project.read(), &format!("plan.toml:{line}"), expected);
    }
}

#[test]
fn unused_budget_override_is_rejected() {
    let project = Project::new("instances = 'a.tsp'\nmatrix = { solver = 'nn' }");
    let mut overrides = Overrides::default();
    overrides.budget = Some(Budget::of_evaluations(5));
    assert_rejected(project.read_with("plan.toml", &overrides), "plan.toml", "`evaluations`");
    assert_eq!(project.run(), (1, 0, 0));
}

#[test]
fn profile_errors_name_the_location() {
    let project = Project::new("");
    for (line, expected) in [
        ("rule = { when = { crossover = 'exr' }, budget = { stall = 1 } }", "exr"),
        ("extra_plans = ['gone.toml']", "there is no plan"),
    ] {
        project.write("plan.toml", format!("{PLAN}[profile.small]\n{line}"));
        assert_rejected(
            project.read_with("plan.toml", &select_profile("small")),
            "plan.toml:8",
            expected,
        );
    }
    let misspelled = project.read_with("plan.toml", &select_profile("smal"));
    assert_rejected(misspelled, "plan.toml", "did you mean `small`?");
}

#[test]
fn study_errors_name_the_location() {
    let project = Project::new(PLAN);
    let read = |path| project.read_with(path, &Overrides::default());
    assert_rejected(read("gone.toml"), "gone.toml", "cannot read");
    project.write("empty/notes.txt", "");
    assert_rejected(read("empty"), "empty", "contains no plan");
    project.write("twin.toml", format!("name = 'plan'\n{PLAN}"));
    assert_rejected(read(""), "twin.toml", "also named `plan`");
    project.write("twin.toml", "");
    assert_rejected(read(""), "twin.toml", "no [[matrix]]");
    project.write("study.toml", "\nplans = ['plans']");
    assert_rejected(read(""), "study.toml:2", "did you mean `plan`?");
}

#[test]
fn oversized_matrix_is_rejected_before_expansion() {
    let axis: Vec<_> = (2..5000).collect();
    let plan =
        format!("{PLAN}population = {axis:?}\nelites = {axis:?}\nheuristic_starts = {axis:?}");
    assert_rejected(Project::new(&plan).read(), "plan.toml:5", "at most 100000 configurations");
}

#[test]
fn run_limit_counts_distinct_configurations_of_all_matrices() {
    let format_plan = |matrices: &str| {
        format!("instances = 'a.tsp'\nseeds = 100_000\nbudget.stall = 1\n{matrices}")
    };
    let format_matrix = |population: usize| format!("[[matrix]]\npopulation = {population}\n");
    let project = Project::new(&format_plan(&String::from_iter((2..=22).map(format_matrix))));
    assert_rejected(project.read(), "plan.toml:44", "at most 2000000 runs");

    project.write(
        "plan.toml",
        format_plan(&String::from_iter((2..=21).chain([2, 3]).map(format_matrix))),
    );
    assert_eq!(project.read().unwrap().plans()[0].run_count, 2_000_000);
}

#[test]
fn failed_fetch_has_its_own_kind_and_creates_no_directory() {
    let project = Project::new(&PLAN.replace("b.tsp", "berlin52"));
    let error = project.run_with(&project.read().unwrap(), &RunOptions::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Fetch);
    assert!(error.to_string().contains("berlin52") && !project.path("out").exists(), "{error}");
}

#[test]
fn mutated_plan_never_panics() {
    let plan =
        format!("{PLAN}[optimum]\na = 1\n[profile.p]\nseeds = [1]\ngroups.lt100 = 'a.tsp'\n");
    let project = Project::new("");
    let byte = prop_oneof![any::<u8>(), prop::sample::select(b"[]{}=\"',.\n09n-#".to_vec())];
    let edits = prop::collection::vec((0..plan.len(), byte), 1..4);
    let config = Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::with_cases(1000)
    };
    let check = |edits: Vec<(usize, u8)>| {
        let mut bytes = plan.clone().into_bytes();
        edits.into_iter().for_each(|(index, byte)| bytes[index] = byte);
        if let Err(error) =
            project.write("plan.toml", bytes).read_with("plan.toml", &select_profile("p"))
        {
            prop_assert_eq!(error.kind(), ErrorKind::Input);
            prop_assert!(error.to_string().contains("plan.toml"), "{}", error);
            prop_assert!(!error.to_string().contains(char::is_control), "{}", error);
        }
        Ok(())
    };
    TestRunner::new(config).run(&edits, check).unwrap();
}

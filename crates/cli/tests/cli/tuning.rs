//! `evotsp tune`.

use std::collections::BTreeMap;
use std::fs;

use crate::test_dir::{Row, TestDir};

const PLAN: &str = r#"instances = ["a.tsp", "b.tsp"]
seeds = 2
budget = { evaluations = 1500 }
matrix = [{ crossover = "pbx" }]

[tune]
runs = 200
test_instances = ["c.tsp"]

[tune.space]
crossover = ["cx", "hx", "obx"]
population = { min = 5, max = 60, log = true }
mutation_rate = { min = 0, max = 1 }
"#;

fn create_test_dir() -> TestDir {
    let dir = TestDir::new();
    dir.write("plan.toml", PLAN);
    dir.run_ok("generate uniform 50 --seed 2 --output b.tsp");
    dir.run_ok("generate clustered 70 --output c.tsp");
    dir
}

/// Reads the lines of the stored runs in `directory`.
fn read_records(dir: &TestDir, directory: &str) -> Vec<String> {
    let logs = fs::read_dir(dir.path(directory).join("records")).unwrap();
    let text: String = logs.map(|log| fs::read_to_string(log.unwrap().path()).unwrap()).collect();
    text.lines().filter(|line| line.contains("\"solution\"")).map(String::from).collect()
}

#[test]
fn winner_is_tested_only_on_held_out_instances() {
    let dir = create_test_dir();
    let stdout = dir.run_ok("tune plan.toml --out out");
    assert!(stdout.contains("Winner: solver=ga crossover=hx"), "{stdout}");
    let test_runs = dir.read_runs("out");
    let cells: Vec<_> =
        test_runs.iter().map(|row| [&*row["instance"], &*row["crossover"]]).collect();
    assert_eq!(cells, [["c", "hx"], ["c", "hx"], ["c", "pbx"], ["c", "pbx"]]);

    let (tests, races): (Vec<_>, Vec<_>) =
        read_records(&dir, "out").into_iter().partition(|line| line.contains("\"instance\":\"c\""));
    assert!(tests.len() == 4 && (100..=200).contains(&races.len()), "{}", races.len());

    dir.run_ok("run out/winner.toml --out again");
    assert_eq!(dir.read_runs("again"), test_runs);

    dir.write("out/winner.toml", "edited");
    dir.run_ok("tune plan.toml --out out");
    assert_eq!(dir.read("out/winner.toml.old"), "edited");

    dir.write("out/winner.toml", "edited again");
    dir.run_ok("tune plan.toml --out out");
    let kept = ["old", "old2"].map(|end| dir.read(&format!("out/winner.toml.{end}")));
    assert_eq!(kept, ["edited", "edited again"]);
}

#[test]
fn tune_rejects_conflicting_files_before_racing() {
    let dir = create_test_dir();
    dir.write("out/winner.toml", "mine");
    dir.assert_fails("tune plan.toml --out out", 2, "out/winner.toml: ");
    dir.write("winner.toml", PLAN);
    dir.assert_fails("tune winner.toml --out .", 2, "the plan being tuned");
    dir.write("other/runs.csv", "mine");
    dir.assert_fails("tune plan.toml --out other", 2, "other/runs.csv: ");
    assert_eq!([dir.read("out/winner.toml"), dir.read("winner.toml")], ["mine", PLAN]);
    assert!(
        ["out/records", "records", "other/records"].iter().all(|name| !dir.path(name).exists())
    );
}

#[test]
fn winner_test_inherits_target_and_statistics() {
    let dir = create_test_dir();
    let plan = PLAN.replace("1500 }", "1500, target = '5%' }")
        + "[statistics]\nlevel = 0.01\ncontrol = { crossover = 'pbx' }\n[optimum]\na = 1\nb = 1\n";
    dir.write("plan.toml", &plan);
    dir.assert_fails("tune plan.toml", 2, "the optimum of `c` is not known");
    dir.write("plan.toml", &(plan + "c = 1"));
    dir.run_ok("tune plan.toml --runs 60 --out out");
    assert!(dir.read_runs("out").iter().all(|row| row["budget_target"] == "5%"));
    let study: serde_json::Value = serde_json::from_str(&dir.read("out/study.json")).unwrap();
    let statistics = &study["plans"][0]["statistics"];
    assert!(
        statistics["level"] == 0.01 && statistics["control"]["crossover"] == "pbx",
        "{statistics}"
    );
}

#[test]
fn resumed_tuning_finds_the_same_winner_without_repeating_runs() {
    let dir = create_test_dir();
    dir.run_ok("tune plan.toml --jobs 1 --out whole");
    let log = fs::read_dir(dir.path("whole/records")).unwrap().map(|log| log.unwrap().path());
    let log = log.map(|path| fs::read_to_string(path).unwrap()).max_by_key(String::len).unwrap();
    dir.write("cut/records/torn.jsonl", &log[..log.len() / 2]);
    let (kept_count, total_count) =
        (read_records(&dir, "cut").len(), read_records(&dir, "whole").len());

    dir.run_ok("tune plan.toml --jobs 2 --out cut");
    for name in ["winner.toml", "candidates.csv", "races.csv", "ablation.csv"] {
        assert_eq!(dir.read(&format!("cut/{name}")), dir.read(&format!("whole/{name}")));
    }
    // The truncated line may be counted as a record.
    assert!(
        kept_count > 40
            && (total_count..=total_count + 1).contains(&read_records(&dir, "cut").len())
    );
}

#[test]
fn invalid_tuning_plan_is_reported_with_its_line() {
    let dir = create_test_dir();
    for (old, new, message) in [
        (
            "[\"c.tsp\"]",
            "[\"a.tsp\"]",
            "plan.toml:8: `a` is in both the training set and the test set",
        ),
        ("\"obx\"", "\"obz\"", "plan.toml:11: unknown crossover"),
        ("max = 60", "max = 4", "plan.toml:12:"),
        ("max = 1 }", "max = 2 }", "plan.toml:13:"),
        ("mutation_rate", "mutation_rat", "mutation_rate"),
        (
            "mutation_rate = { min = 0, max = 1 }",
            "elites = [1, 2]",
            "`elites` applies to no candidate",
        ),
        ("\"pbx\" }", "\"pbx\", start = 2 }", "plan.toml:4: a comparator needs the same"),
        ("\"obx\"", "\"greedy\"", "that is a value of solver"),
        ("runs = 200", "runs = 3", "not 3"),
    ] {
        dir.write("plan.toml", &PLAN.replace(old, new));
        dir.assert_fails("tune plan.toml", 2, message);
    }
    dir.write("plan.toml", PLAN);
    dir.assert_fails("run plan.toml", 2, "evotsp tune");
    assert!(
        dir.run_ok("tune plan.toml --dry-run --runs 300").contains("up to 300 runs on 2 instances")
    );
    assert!(!dir.path("results").exists());
}

#[test]
fn races_use_the_tune_budget() {
    let dir = create_test_dir();
    dir.write("plan.toml", &PLAN.replace("runs = 200", "runs = 60\nbudget = { evaluations = 77 }"));
    dir.run_ok("tune plan.toml --out out");
    for line in read_records(&dir, "out") {
        let evaluations = if line.contains("\"instance\":\"c\"") { 1500 } else { 77 };
        assert!(line.contains(&format!("\"evaluations\":{evaluations},")), "{line}");
    }
}

#[test]
fn tuning_tables_list_every_candidate_and_run() {
    let dir = create_test_dir();
    let stdout = dir.run_ok("tune plan.toml --out out");
    let (candidates, races) = (dir.read_rows("out/candidates.csv"), dir.read_rows("out/races.csv"));
    let winner = candidates.iter().find(|row| row["final_rank"] == "1").unwrap();
    let settings = ["population", "mutation_rate"].map(|key| format!("{key}={}", winner[key]));
    assert!(stdout.lines().next().unwrap().contains(&settings.join(" ")), "{stdout}");

    let mut stored = BTreeMap::new();
    for line in read_records(&dir, "out").iter().filter(|line| !line.contains("\"instance\":\"c\""))
    {
        let record: serde_json::Value = serde_json::from_str(line).unwrap();
        stored.insert(record["id"].as_str().unwrap().to_owned(), record);
    }
    for row in &races {
        let (record, number) = (&stored[&row["run"]], row["candidate"].parse::<usize>().unwrap());
        assert_eq!(record["solution"]["length"], row["length"].parse::<f64>().unwrap());
        assert_eq!(record["settings"]["population"], candidates[number - 1]["population"]);
    }
    let runs: usize = candidates.iter().map(|row| row["runs"].parse::<usize>().unwrap()).sum();
    assert_eq!(runs, stored.len());

    let dropped_indices: Vec<_> =
        (0..races.len()).filter(|&index| races[index]["dropped"] == "true").collect();
    assert!(!dropped_indices.is_empty());
    for index in dropped_indices {
        assert!(races[index + 1..].iter().all(|row| row["candidate"] != races[index]["candidate"]));
    }

    dir.write("other/races.csv", "mine");
    dir.assert_fails("tune plan.toml --out other", 2, "other/races.csv: ");
}

#[test]
fn initial_candidates_enter_the_first_race_unchanged() {
    let dir = create_test_dir();
    let candidates_toml = "[[tune.candidates]]\ncrossover = ['obx', 'hx']\npopulation = 17\n\
                 [[tune.candidates]]\ncrossover = 'cx'\npopulation = 60\nmutation_rate = 0.12345\n";
    dir.write("plan.toml", &format!("{PLAN}{candidates_toml}"));
    dir.run_ok("tune plan.toml --out out");
    let rows = dir.read_rows("out/candidates.csv");
    let columns = ["origin", "first_race", "crossover", "population", "mutation_rate"];
    let actual: Vec<_> = rows.iter().map(|row| columns.map(|key| &*row[key]).join(" ")).collect();
    assert_eq!(actual[..3], ["given 1 obx 17 0.1", "given 1 hx 17 0.1", "given 1 cx 60 0.12345"]);
    assert!(actual[3].starts_with("drawn 1 "), "{actual:?}");

    for (old, new, message) in [
        (
            "= 17",
            "= 61",
            "plan.toml:16: population = 61 is outside [tune.space], which has 5 to 60",
        ),
        ("= 'cx'", "= 'ox'", "crossover = ox is outside [tune.space], which has cx, hx, obx"),
        ("population = 17", "", "must set `population`: the default is 100"),
        ("population = 17", "selection = 'rank'", "`selection` only if [tune.space] has it"),
        ("population = 17", "populaton = 17", "`population`"),
        ("= 17", "= [5, 6, 7, 8]", "with 9 initial candidates needs 216 to"),
    ] {
        dir.write("plan.toml", &format!("{PLAN}{}", candidates_toml.replace(old, new)));
        dir.assert_fails("tune plan.toml", 2, message);
    }
}

/// Tunes `space`, and returns the rows of the ablation path and standard output.
fn run_ablation(dir: &TestDir, space: &str) -> (Vec<Row>, String) {
    let (head, _) = PLAN.split_once("[tune.space]").unwrap();
    dir.write("plan.toml", &format!("{head}ablation_rounds = 8\n[tune.space]\n{space}"));
    let stdout = dir.run_ok("tune plan.toml --out out");
    (
        dir.read_rows("out/ablation.csv")
            .into_iter()
            .filter(|row| row["chosen"] == "true")
            .collect(),
        stdout,
    )
}

#[test]
fn ablation_identifies_the_influential_setting() {
    let dir = create_test_dir();
    let (path, stdout) =
        run_ablation(&dir, "mutation_rate = [0.11, 0.12]\ncrossover = ['cx', 'hx']");
    let cells = |row: &Row| ["step", "setting", "from", "to"].map(|key| row[key].clone());
    assert_eq!(cells(&path[1]), ["1", "crossover", "ox", "hx"]);
    assert_eq!(cells(&path[2])[..3], ["2", "mutation_rate", "0.1"]);
    let excess: Vec<f64> = path.iter().map(|row| row["excess_percent"].parse().unwrap()).collect();
    assert!(excess[0] > 30.0 && excess[1].abs() < 10.0 && excess[2..] == [0.0], "{excess:?}");
    // All eight rounds agree, which has a probability of 2/256.
    assert_eq!(path[1]["p_value"], "0.0078125");
    assert!(stdout.contains("over 8 new rounds") && stdout.contains("\ncrossover=hx "), "{stdout}");

    // The ablation runs the defaults, each single change and the winner, and reuses no run of the
    // races.
    let ablation_records = read_records(&dir, "out/ablation");
    let races = dir.read("out/races.csv");
    assert_eq!(ablation_records.len(), 4 * 8);
    assert!(ablation_records.iter().all(|line| !races.contains(line.split('"').nth(3).unwrap())));
    assert!(ablation_records.iter().all(|line| !line.contains("\"instance\":\"c\"")));
    dir.run_ok("tune plan.toml --out out");
    assert_eq!(read_records(&dir, "out/ablation").len(), ablation_records.len());
}

#[test]
fn ablation_defers_a_setting_until_it_applies() {
    let dir = create_test_dir();
    let space = "elites = [2, 3]\nreplacement = ['generational', 'parent']\npopulation = 4";
    let (path, _) = run_ablation(&dir, &format!("{space}\nmutation_rate = 1"));
    let settings: Vec<_> = path.iter().map(|row| &*row["setting"]).collect();
    assert_eq!(settings, ["", "replacement", "elites"]);

    let (path, stdout) = run_ablation(&dir, "crossover = ['ox', 'cx']");
    assert!(path.len() == 1 && stdout.contains("The winner has the default"), "{stdout}");

    dir.write("plan.toml", &PLAN.replace("runs = 200", "runs = 60\nablation_rounds = 0"));
    assert!(!dir.run_ok("tune plan.toml --out out").contains("defaults"));
    assert!(dir.read_rows("out/ablation.csv").is_empty());
}

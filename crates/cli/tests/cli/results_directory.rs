//! No command overwrites a user file in a results directory, and a corrupt record affects only its run.

use std::fs;
use std::os::unix::fs::symlink;

use crate::test_dir::{TestDir, wait_for_exit};

const PLAN: &str = "instances = ['a.tsp', 'box.tsp']
seeds = 2
budget = { evaluations = 200 }
matrix = { crossover = ['ox', 'hx'] }
";

const POINTS: &str = "x,y\n0,0\n3,0\n3,4\n0,4\n";

fn create_test_dir() -> TestDir {
    let dir = TestDir::new();
    dir.write("plan.toml", PLAN);
    dir
}

fn list_file_names(dir: &TestDir, directory: &str) -> Vec<String> {
    let entries = dir.path(directory).read_dir().unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn conflicting_user_file_is_reported_before_any_work() {
    let dir = create_test_dir();
    dir.run_ok("run plan.toml --out whole");
    let report_files =
        ["missing.csv", "verdicts.md", "runs.csv", "summary.tex", "report.html", "charts"];
    let run_files = ["study.json", "records", "instances", "pools"];
    let slurm_files = ["slurm", "slurm/array.sh", "slurm/submit.sh", "slurm/logs"];
    for (command, names) in [
        ("report whole", [&report_files[..], &["charts/intervals.svg"]].concat()),
        ("run plan.toml", [&report_files[..], &run_files, &["charts/tour-a.svg"]].concat()),
        ("slurm plan.toml", [&report_files[..], &run_files, &slurm_files].concat()),
    ] {
        for name in names {
            let path = format!("out/{name}");
            dir.write(&path, "my notes");
            dir.assert_fails(&format!("{command} --out out"), 2, &format!("{path}: "));
            assert_eq!(
                (&*dir.read(&path), list_file_names(&dir, "out").len()),
                ("my notes", 1),
                "{name}"
            );
            fs::remove_dir_all(dir.path("out")).unwrap();
        }
    }
}

#[test]
fn user_file_added_to_a_results_directory_is_kept() {
    let dir = create_test_dir();
    dir.run_ok("run plan.toml --out out");
    for name in ["out/missing.csv", "out/summary.md"] {
        dir.write(name, POINTS);
        dir.assert_fails("report out", 2, name);
        dir.assert_fails("run plan.toml --out out", 2, name);
        dir.run_ok("run plan.toml --out out --no-report");
        assert_eq!(dir.read(name), POINTS);
        fs::remove_file(dir.path(name)).unwrap();
    }
    dir.run_ok("report out");
}

#[test]
fn symlink_is_neither_replaced_nor_followed() {
    let dir = create_test_dir();
    dir.run_ok("run plan.toml --out whole");
    fs::create_dir(dir.path("out")).unwrap();
    for (name, target) in
        [("runs.csv", "../whole/runs.csv"), ("study.json", "gone"), ("charts", "gone")]
    {
        let link = dir.path("out").join(name);
        symlink(target, &link).unwrap();
        dir.assert_fails("run plan.toml --out out", 2, &format!("out/{name}: "));
        assert_eq!(list_file_names(&dir, "out"), [name]);
        fs::remove_file(link).unwrap();
    }
    // A link to a directory is followed.
    fs::create_dir(dir.path("figures")).unwrap();
    symlink("../figures", dir.path("out/charts")).unwrap();
    dir.run_ok("run plan.toml --out out");
    assert!(dir.path("figures/tour-a.svg").is_file());
}

#[test]
fn results_may_share_a_directory_with_instances() {
    let dir = create_test_dir();
    dir.write("plan.toml", "instances = ['*.csv', 'instances/*']\nmatrix = { solver = 'nn' }");
    dir.write("instances/town.csv", POINTS);
    dir.write("missing.csv", POINTS);
    dir.assert_fails("run plan.toml --out .", 2, "missing.csv: this is an input");
    fs::rename(dir.path("missing.csv"), dir.path("city.csv")).unwrap();
    for _ in 0..2 {
        dir.run_ok("run plan.toml --out .");
        let rows = dir.read_runs(".");
        assert_eq!(Vec::from_iter(rows.iter().map(|row| &row["instance"])), ["city", "town"]);
    }
}

#[test]
fn edited_slurm_script_is_not_overwritten() {
    let dir = create_test_dir();
    dir.run_ok("slurm plan.toml --out out");
    dir.run_ok("slurm plan.toml --out out --cpus 2");
    let edited = dir.read("out/slurm/array.sh") + "module load mine\n";
    dir.write("out/slurm/array.sh", &edited);
    dir.assert_fails("slurm plan.toml --out out", 2, "array.sh: ");
    assert_eq!(dir.read("out/slurm/array.sh"), edited);
}

#[test]
fn init_keeps_a_user_schema_and_leaves_nothing_on_a_full_disk() {
    let dir = create_test_dir();
    dir.write("new/evotsp.schema.json", "{}");
    dir.assert_fails("init new/plan.toml", 2, "evotsp.schema.json: ");
    assert_eq!(list_file_names(&dir, "new"), ["evotsp.schema.json"]);
    fs::remove_file(dir.path("new/evotsp.schema.json")).unwrap();

    // The second limit fits the plan, but not the schema.
    for limit in ["ulimit -f 0", "ulimit -f 4"] {
        let (_, stderr) = wait_for_exit(dir.spawn_after(limit, "init new/plan.toml"), 1);
        assert!(
            stderr.contains("cannot write new/") && list_file_names(&dir, "new").is_empty(),
            "{stderr}"
        );
    }
    dir.run_ok("init new/plan.toml");
    dir.run_ok("init new/second.toml");
}

#[test]
fn corrupt_record_causes_a_warning_until_it_is_rerun() {
    let dir = create_test_dir();
    dir.write("plan.toml", &format!("{PLAN}optimum = {{ box = 140 }}"));
    dir.run_ok("run plan.toml --out out");
    let (expected_rows, log) =
        (dir.read_runs("out"), format!("out/records/{}", list_file_names(&dir, "out/records")[0]));
    dir.write(&log, &dir.read(&log).replacen("\"length\":140.0", "\"length\":14.0", 1));

    let warnings = |args: &str| wait_for_exit(dir.spawn(args), 0).1;
    let stderr = warnings("report out");
    assert!(
        stderr.contains(&log) && stderr.contains("14 is below the optimum 140 of box"),
        "{stderr}"
    );
    assert_eq!((dir.read_runs("out").len(), dir.read("out/missing.csv").lines().count()), (7, 2));
    assert_eq!(warnings("run plan.toml --out out").matches("corrupt").count(), 1);
    assert_eq!(dir.read_runs("out"), expected_rows);
    assert!(!warnings("run plan.toml --out out").contains("corrupt"));
}

#[test]
fn wrong_optimum_is_reported_and_gives_no_negative_gap() {
    let dir = create_test_dir();
    dir.write("plan.toml", &format!("{PLAN}optimum = {{ box = 150 }}"));
    for args in ["run plan.toml --out out", "report out"] {
        let (_, stderr) = wait_for_exit(dir.spawn(args), 0);
        assert!(
            stderr.contains("the optimum of box is not 150") && stderr.contains("140"),
            "{stderr}"
        );
        let rows = dir.read_runs("out");
        assert!(rows.len() == 8 && rows.iter().all(|row| !row["gap_percent"].starts_with('-')));
    }
}

#[test]
fn report_flags_override_the_plan() {
    let dir = create_test_dir();
    dir.write("plan.toml", &format!("{PLAN}[statistics]\ntarget = '50%'"));
    let gap = || {
        let mut summary = csv::Reader::from_path(dir.path("out/summary.csv")).unwrap();
        let row: crate::test_dir::Row = summary.deserialize().next().unwrap().unwrap();
        row["target_gap_percent"].clone()
    };
    dir.run_ok("run plan.toml --out out");
    assert_eq!(gap(), "50");
    dir.run_ok("report out --target Optimum --level 0.01 --question these-instances");
    assert_eq!(gap(), "0");
    dir.assert_fails("report out --level 0.5", 2, "--level: expected");
    dir.assert_fails("report out --question all", 2, "--question: expected");
    dir.assert_fails("run plan.toml --target best", 2, "--target: invalid");
}

//! Shards, and Slurm scripts with a fake `sbatch`. `.ci/slurm` tests a real cluster.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::test_dir::{TestDir, wait_for_exit};

/// Twelve runs.
const PLAN: &str = r#"instances = ["a.tsp", "box.tsp"]
seeds = 3
budget = { evaluations = 500 }
matrix = [{ crossover = ["ox", "erx"] }]
"#;

/// Runs a job synchronously: each array index except `$SKIP`, or the script once if it is no array.
const SBATCH: &str = r#"#!/bin/sh
for script; do :; done
printf '%s\n' "$@" >>"$0.log"
ranges=$(sed -n 's/^#SBATCH --array=//p' "$script" | tr , ' ')
cd /
for range in ${ranges:-9}; do
    for task in $(seq "${range%-*}" "${range#*-}"); do
        [ "$task" = "${SKIP-}" ] || SLURM_ARRAY_TASK_ID=$task sh "$script" >/dev/null 2>&1 || exit 1
    done
done
echo '41;cluster'
"#;

fn create_test_dir() -> TestDir {
    let dir = TestDir::new();
    dir.write("plan.toml", PLAN);
    dir.write("bin/sbatch", SBATCH);
    fs::set_permissions(dir.path("bin/sbatch"), fs::Permissions::from_mode(0o755)).unwrap();
    dir
}

#[test]
fn shards_merge_from_any_directories() {
    let dir = create_test_dir();
    dir.run_ok("run plan.toml --out whole");
    dir.run_ok("run plan.toml --shard 0/3 --out parts/a");
    dir.run_ok("run plan.toml --shard 2/3 --out parts/a");
    let (stored_count, missing) = (dir.read_runs("parts/a").len(), dir.read("parts/a/missing.csv"));
    assert!((6..=10).contains(&stored_count), "{stored_count}");
    assert!(
        dir.run_ok("report parts/a")
            .contains(&format!("missing: {} of 12 runs", 12 - stored_count))
    );

    dir.run_ok("run plan.toml --shard 1/3 --out parts/b");
    let remaining_rows = dir.read_runs("parts/b");
    assert_eq!(
        (remaining_rows.len(), missing.lines().count()),
        (12 - stored_count, 13 - stored_count)
    );
    assert!(remaining_rows.iter().all(|row| missing.contains(&row["run"])));
    for (directories, out) in
        [("parts", "parts"), ("parts/b parts/a --out m", "m"), ("parts/a parts/b whole", "parts/a")]
    {
        assert!(!dir.run_ok(&format!("report {directories}")).contains("missing"));
        assert_eq!(dir.read_runs(out), dir.read_runs("whole"));
        assert!(!dir.path(out).join("missing.csv").exists());
    }

    dir.run_ok("run plan.toml --seeds 1 --out other");
    dir.assert_fails("report whole other", 2, "other: cannot merge with whole");
    dir.assert_fails("run plan.toml --shard 3/3", 2, "I ranges from 0");
}

#[test]
fn resubmission_runs_only_the_missing_task() {
    let dir = create_test_dir();
    dir.run_ok("run plan.toml --seeds 2 --evaluations 10n --out whole");
    let special_name = "it's $(touch x) 100% \"odd\"";
    dir.write(
        &format!("{special_name}.toml"),
        &format!("{PLAN}slurm = {{ memory = \"1g\", time = 5 }}"),
    );
    let submit = |skip: &str| {
        let prelude = format!(
            "export PATH=$PWD/bin:$PATH SKIP={skip}; plan=$(echo it*.toml); set -- \"$@\" \"$plan\" --out \"${{plan%.toml}}\""
        );
        let args =
            "slurm --submit --tasks 4 --time 1:30:00 --account lab --seeds 2 --evaluations 10n";
        wait_for_exit(dir.spawn_after(&prelude, args), 0).0
    };
    assert!(submit("2").contains("8 runs to make, in 4 tasks"));
    let script = dir.read(&format!("{special_name}/slurm/array.sh"));
    for option in ["array=0-3", "time=1:30:00", "mem=1G", "account=lab", "cpus-per-task=1"] {
        assert!(script.contains(&format!("\n#SBATCH --{option}\n")), "{script}");
    }
    let calls = dir.read("bin/sbatch.log");
    assert!(
        calls.contains("\n--dependency=afterany:41\n")
            && calls.contains("100%% \"odd\"/slurm/logs/%A_%a")
    );
    assert!(dir.read_runs(special_name).len() < 8);

    assert!(submit("").contains("in 1 task "));
    assert!(dir.read(&format!("{special_name}/slurm/array.sh")).contains("--array=2\n"));
    let read_runs_without_plan =
        |directory| dir.read_runs(directory).into_iter().map(|mut row| (row.remove("plan"), row).1);
    assert!(read_runs_without_plan(special_name).eq(read_runs_without_plan("whole")));
    assert!(submit("").contains("No run is missing"));
}

#[test]
fn slurm_submits_only_on_request_and_with_valid_resources() {
    let dir = create_test_dir();
    let (out, _) =
        wait_for_exit(dir.spawn_after("export PATH=$PWD/bin:$PATH", "slurm plan.toml"), 0);
    assert!(out.contains("--submit") && !dir.path("bin/sbatch.log").exists(), "{out}");
    dir.assert_fails("slurm plan.toml --partition a;b", 2, "--partition: expected a name");
    dir.write("plan.toml", &format!("{PLAN}[slurm]\ntime = \"1h\""));
    dir.assert_fails("slurm plan.toml", 2, "plan.toml:6:");

    dir.write("plan.toml", PLAN);
    dir.write("bin/sbatch", "#!/bin/sh\necho 'no such partition' >&2; exit 1");
    let (_, stderr) =
        wait_for_exit(dir.spawn_after("export PATH=$PWD/bin:$PATH", "slurm plan.toml --submit"), 1);
    assert!(stderr.contains("no such partition") && stderr.contains("sbatch rejected"), "{stderr}");
}

#[test]
fn resources_are_passed_as_sbatch_arguments() {
    let dir = create_test_dir();
    let args =
        "slurm plan.toml --submit --partition short --account lab --time 9 --memory 2g --tasks 2";
    wait_for_exit(dir.spawn_after("export PATH=$PWD/bin:$PATH", args), 0);
    let calls = dir.read("bin/sbatch.log");
    let count = |option: &str| calls.lines().filter(|line| *line == option).count();
    let shared_options =
        ["--partition=short", "--account=lab", "--time=9", "--mem=2G", "--ntasks=1"];
    assert_eq!(shared_options.map(count), [2; 5], "{calls}");
    let array_options = ["--array=0-1", "--cpus-per-task=1", "--job-name=evotsp-plan"];
    assert_eq!(array_options.map(count), [1; 3], "{calls}");
}

#[test]
fn warnings_follow_slurm_semantics_of_time_and_memory() {
    let dir = create_test_dir();
    let warnings = |flags: &str| wait_for_exit(dir.spawn(&format!("slurm plan.toml {flags}")), 0).1;
    assert!(!warnings("--cpu-limit 100 --time 1:30").contains("time limit"));
    assert!(
        warnings("--cpu-limit 130 --time 1:30").contains("exceeds the task time limit of 120 s")
    );
    assert!(warnings("--memory 0").contains("all memory of a node"));
}

#[test]
fn gap_target_is_passed_to_the_nodes() {
    let dir = create_test_dir();
    dir.write("plan.toml", &(PLAN.replace("\"a.tsp\", ", "") + "optimum = { box = 140 }"));
    let args = "slurm plan.toml --submit --out out --evaluations 99 --target 15.0%";
    wait_for_exit(dir.spawn_after("export PATH=$PWD/bin:$PATH", args), 0);
    let rows = dir.read_runs("out");
    let stops: Vec<_> =
        rows.iter().map(|row| [&row["budget_target"], &row["stop_reason"]]).collect();
    assert_eq!(stops, [["15%", "target"]; 6]);
}

#[test]
fn job_count_is_limited_to_allocated_cores() {
    let dir = create_test_dir();
    for variable in ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"] {
        let prelude = format!("unset SLURM_CPUS_PER_TASK; export {variable}=1");
        let (out, _) = wait_for_exit(dir.spawn_after(&prelude, "run plan.toml --dry-run"), 0);
        assert!(out.contains("on 1 core\n"), "{out}");
    }
}

#[test]
fn slurm_keeps_the_last_report_and_warns_of_a_short_time_limit() {
    let dir = create_test_dir();
    dir.run_ok("run plan.toml --out out");
    let (_, stderr) =
        wait_for_exit(dir.spawn("slurm plan.toml --out out --cpu-limit 100 --time 1 --cpus 8"), 0);
    assert!(stderr.contains("exceeds the task time limit of 60 s"), "{stderr}");
    dir.run_ok("report out");
    assert_eq!(dir.read_runs("out").len(), 12);
}

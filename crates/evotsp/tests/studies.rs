//! Tests of the public API for plans, tuning and reports.

use std::fs;
use std::path::Path;

use evotsp::datasets::generate;
use evotsp::model::Budget;
use evotsp::plans::{self, Job, Options, Plan, Question, Shard, Slurm, Target, Watch};
use evotsp::reports::{self, Csv};
use evotsp::tuning::{self, Contest, Races};
use tempfile::tempdir;

const PLAN: &str = "name = 'demo'
instances = ['a', 'b']
seeds = 3
default_profile = 'usual'
budget = { evaluations = 300 }
matrix = { crossover = ['ox', 'hx'] }
profile = { usual = {}, 'very/short' = { seeds = 1 } }";

fn create_in_memory_plan(text: &str) -> Plan {
    let plan = Plan::from_text(text, "").with_instance("a", generate::uniform(20, 1));
    plan.with_instance("b", generate::uniform(30, 2))
}

#[test]
fn non_default_profile_uses_its_own_directory() {
    let directory = |options: Options| {
        Job::new(&create_in_memory_plan(PLAN), &options).unwrap().output_directory().to_owned()
    };
    assert_eq!(directory(Options::new()), Path::new("results/demo"));
    assert_eq!(directory(Options::new().profile("usual")), Path::new("results/demo"));
    assert_eq!(
        directory(Options::new().profile("very/short")),
        Path::new("results/demo-very-short")
    );
    assert_eq!(directory(Options::new().profile("very/short").out("mine")), Path::new("mine"));
}

#[test]
fn options_override_the_plan_and_enable_the_report() {
    let out = tempdir().unwrap();
    let options = Options::new().out(out.path()).seeds(2).budget(Budget::of_evaluations(50));
    let study = plans::run(&create_in_memory_plan(PLAN), &options).unwrap();
    let records = &study.plans[0].records;
    assert_eq!((records.len(), records[0].result.as_ref().unwrap().evaluations), (8, 50));
    assert!(!out.path().join("runs.csv").exists());

    assert_eq!(plans::run(&create_in_memory_plan(PLAN), &options.with_report()).unwrap(), study);
    let mut table = Vec::new();
    Csv::Runs.write(&study, &mut table).unwrap();
    assert_eq!(fs::read(out.path().join("runs.csv")).unwrap(), table);
}

#[test]
fn report_merges_shards_and_imported_results() {
    let dir = tempdir().unwrap();
    let directories = ["first", "second"].map(|name| dir.path().join(name));
    let mut pending = 0;
    for (index, directory) in directories.iter().enumerate() {
        let options = Options::new().out(directory).shard(Shard::new(index, 2).unwrap());
        pending += Job::new(&create_in_memory_plan(PLAN), &options)
            .unwrap()
            .estimate_workload()
            .unwrap()
            .pending_count();
        plans::run(&create_in_memory_plan(PLAN), &options).unwrap();
    }
    let other = dir.path().join("other.csv");
    fs::write(&other, "instance,length\na,9000000\nb,9000000\n").unwrap();

    let options = reports::Options::new().out(dir.path().join("merged")).with(&other);
    let options = options.question(Question::SimilarInstances).target(Target::Gap(5.0));
    let report = reports::report(&directories, &options.level(0.01).unwrap()).unwrap();
    assert_eq!((pending, report.study.plans[0].records.len()), (12, 14));
    assert!(report.files.contains(&dir.path().join("merged/report.html")));
    let finding = reports::findings(&report.study).remove(0);
    assert_eq!((finding.question, finding.level), (Question::SimilarInstances, 0.01));
    assert_eq!(finding.ranking.len(), 3);
}

#[test]
fn winner_test_uses_in_memory_instances_and_optima() {
    let out = tempdir().unwrap();
    let text = "instances = ['a', 'b']\noptimum = { b = 1000 }\nbudget = { evaluations = 500 }
        tune = { runs = 60, space = { crossover = ['cx', 'hx'] } }";
    let options = Options::new().out(out.path()).with_report();
    let (tuned, test) = tuning::tune(&create_in_memory_plan(text), Races::new(), &options).unwrap();
    assert!(tuned.winner.contains(&("crossover", "hx".into())));
    let instance = &test.plans[0].instances[0];
    assert_eq!((&*instance.name, instance.optimum), ("b", Some(1000.0)));
    assert!(out.path().join("report.html").is_file());
    let rerun =
        Job::new(&Plan::from_path(&tuned.plan), &options).unwrap().run(Watch::new()).unwrap();
    assert_eq!((rerun.summary.done, rerun.summary.reused), (0, test.plans[0].records.len()));

    let error =
        Contest::new(&create_in_memory_plan(text), Races::new(), &options.seeds(2)).unwrap_err();
    assert_eq!(error.to_string(), "⟨seeds⟩ has no effect on tuning");
}

#[test]
fn slurm_scripts_contain_overrides_and_reject_in_memory_plans() {
    let dir = tempdir().unwrap();
    let (path, program) = (dir.path().join("plan.toml"), Path::new("/bin/evotsp"));
    let options = Options::new().out(dir.path().join("out")).budget(Budget::of_evaluations(7));
    let write_scripts =
        |plan: &Plan| Job::new(plan, &options)?.write_slurm_scripts(&Slurm::default(), program);

    fs::write(&path, PLAN).unwrap();
    for plan in [
        create_in_memory_plan(PLAN),
        Plan::from_path(&path).with_instances_of(&create_in_memory_plan(PLAN)),
    ] {
        let error = write_scripts(&plan).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains("in memory"), "{error}");
    }

    fs::write(dir.path().join("a"), "x,y\n0,0\n1,0\n1,1\n").unwrap();
    fs::write(dir.path().join("b"), "x,y\n0,0\n2,0\n2,2\n").unwrap();
    assert!(write_scripts(&Plan::from_path(&path)).unwrap().script.unwrap().is_file());
    let array = fs::read_to_string(dir.path().join("out/slurm/array.sh")).unwrap();
    assert!(
        array.contains("exec /bin/evotsp run ") && array.contains("--evaluations=7"),
        "{array}"
    );
}

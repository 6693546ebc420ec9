//! `inspect = true`: samples are stored with their runs, and change nothing else.

use std::fs;
use std::num::NonZeroUsize;

use evotsp_datasets::Store;
use evotsp_experiments::{Overrides, Record, RunOptions, Study};

use crate::project::{PLAN, Project, run_uninterrupted, zero_times};

/// Formats a plan with twelve runs of `ga` and six of a heuristic.
fn format_plan(inspect: bool) -> String {
    format!("inspect = {inspect}\n{PLAN}[[matrix]]\nsolver = 'nn'\n")
}

fn count_sampled(records: &[Record]) -> usize {
    records.iter().flat_map(|record| &record.result).filter(|s| !s.samples.is_empty()).count()
}

#[test]
fn only_runs_without_samples_are_repeated() {
    let project = Project::new(&format_plan(true).replace("seeds = 3", "seeds = 1"));
    assert_eq!(project.run(), (6, 0, 0));
    assert_eq!(project.write("plan.toml", format_plan(false)).run(), (12, 6, 0));
    let uninspected = project.load_records();
    assert_eq!(count_sampled(&uninspected), 0);

    let experiment = project.write("plan.toml", format_plan(true)).read().unwrap();
    assert_eq!(experiment.estimate_work(project.path("out")).unwrap().total.pending_count(), 8);
    let shards = experiment.estimate_shard_work(project.path("out"), NonZeroUsize::new(3).unwrap());
    assert_eq!(shards.unwrap().iter().map(|shard| shard.pending_count()).sum::<usize>(), 8);
    // The records without samples remain valid until they are replaced.
    let before = experiment.load_results(project.path("out")).unwrap().plans.remove(0);
    assert_eq!((before.records.len(), count_sampled(&before.records)), (18, 4));

    assert_eq!(project.run(), (8, 10, 0));
    assert_eq!(project.run(), (0, 18, 0));
    let mut inspected = project.load_records();
    assert_eq!(count_sampled(&inspected), 12);
    assert_eq!(inspected, run_uninterrupted(&format_plan(true)));
    for solution in inspected.iter_mut().flat_map(|record| &mut record.result) {
        solution.samples.clear();
    }
    assert_eq!(inspected, uninspected);
}

#[test]
fn merged_shards_keep_their_samples() {
    let project = Project::new(&format_plan(true));
    for index in 0..2 {
        let mut options = RunOptions::default();
        options.shard = Some(format!("{index}/2").parse().unwrap());
        let (directory, store) = (project.path(&format!("out/{index}")), project.path("tsplib"));
        project.read().unwrap().run(directory, &Store::new(store), &options).unwrap();
    }
    let merged = Study::load(project.path("out")).unwrap().plans.remove(0);
    assert_eq!(zero_times(merged.records), run_uninterrupted(&format_plan(true)));
}

#[test]
fn shared_run_is_sampled_if_any_plan_requests_it() {
    let project = Project::new("");
    project.write_instance("study/a.tsp", 20).write_instance("study/b.tsp", 30);
    project.write("study/study.toml", "inspect = true");
    project.write("study/1.toml", format_plan(false));
    project.write("study/2.toml", PLAN.replace("\"ox\", ", ""));
    project.write("study/3.toml", "instances = 'a.tsp'\nmatrix = { solver = 'nn' }");
    let experiment = project.read_with("study", &Overrides::default()).unwrap();
    assert_eq!(project.run_with(&experiment, &RunOptions::default()).unwrap().done, 18);
    let plans = project.load_study().plans;
    let actual: Vec<_> =
        plans.iter().map(|plan| (plan.inspect, count_sampled(&plan.records))).collect();
    assert_eq!(actual, [(false, 6), (true, 6), (false, 0)]);
}

#[test]
fn run_with_invalid_samples_is_repeated() {
    let project = Project::new(&format_plan(true));
    project.run();
    let log = &project.list_files("out/records")[0];
    let text = fs::read_to_string(log).unwrap();
    fs::write(log, text.replacen("\"samples\":[[0,", "\"samples\":[[900,", 1)).unwrap();
    assert_eq!(project.run(), (1, 17, 0));
    assert_eq!(project.load_records(), run_uninterrupted(&format_plan(true)));
}

#[test]
fn invalid_inspect_key_is_rejected() {
    for (plan, expected) in [
        ("inspect = true\ninstances = 'a.tsp'\nmatrix = { solver = 'eax' }", "only `ga`"),
        (&format!("inspect = 'yes'\n{PLAN}"), "true or false"),
        (&format!("{PLAN}inspect = true"), "belongs at the top of the plan"),
    ] {
        let error = Project::new(plan).read().unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

//! Loading and protecting results directories.

use std::fs;
use std::path::{Path, PathBuf};

use evotsp_experiments::{ErrorKind, RunOptions, Study};

use crate::project::{PLAN, Project};

fn get_fixture_path() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/format-1")
}

#[test]
fn format_1_loads_without_plan_or_instance_files() {
    let study = Study::load(get_fixture_path()).unwrap();
    let plan = &study.plans[0];
    assert_eq!((&*study.name, plan.records.len(), plan.missing.len()), ("format-1", 8, 0));
    assert!(plan.provenance[0].starts_with("evotsp 0.1.0 on "), "{:?}", plan.provenance);

    let ring = &plan.instances[0];
    assert_eq!((&*ring.name, ring.cities, &*ring.group), ("ring", 8, "lt100"));
    assert_eq!((ring.optimum, ring.baseline), (Some(80.0), Some(80.0)));
    assert_eq!(ring.layout.as_ref().unwrap()[1], [20.0, 20.0]);

    let first = &plan.records[0];
    assert_eq!((&*first.settings["crossover"], &*first.budget["evaluations"]), ("ox", "500"));
    let solution = first.result.as_ref().unwrap();
    assert_eq!((first.seed, solution.length, solution.evaluations), (1, 80.0, 500));
    assert_eq!((solution.tour.len(), solution.trace.last().unwrap().2), (8, 80.0));
    assert!(plan.records[7].result.as_ref().unwrap_err().contains("fixed edges"));
}

#[test]
fn user_file_is_not_overwritten() {
    let project = Project::new(PLAN);
    project.write("out/study.json", "[1]");
    let run = project.run_with(&project.read().unwrap(), &RunOptions::default());
    assert_eq!(run.unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(fs::read_to_string(project.path("out/study.json")).unwrap(), "[1]");
}

#[test]
fn newer_format_is_rejected_and_not_modified() {
    for file in ["out/study.json", "out/records/later.jsonl"] {
        let project = Project::new(PLAN);
        project.run();
        project.write(file, "{\"format\": 2}\n");
        let run = project.run_with(&project.read().unwrap(), &RunOptions::default());
        for error in [run.unwrap_err(), Study::load(project.path("out")).unwrap_err()] {
            assert!(error.to_string().contains("a newer evotsp"), "{error}");
        }
        assert_eq!(fs::read_to_string(project.path(file)).unwrap(), "{\"format\": 2}\n");
    }
}

#[test]
fn invalid_results_directory_is_an_input_error() {
    let project = Project::new(PLAN);
    let manifest = fs::read_to_string(get_fixture_path().join("study.json")).unwrap();
    project.write("truncated/study.json", &manifest[..100]);
    project.write("bad-index/study.json", manifest.replace("\"rows\":[[0,", "\"rows\":[[9,"));
    for (directory, expected) in [
        ("gone", "not a results"),
        ("a.tsp", "not a results"),
        ("truncated", "corrupt"),
        ("bad-index", "corrupt"),
    ] {
        let error = Study::load(project.path(directory)).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Input && error.to_string().contains(expected),
            "{error}"
        );
    }
}

#[test]
fn manifest_stores_the_plan_and_earlier_runs_remain_loadable() {
    let project = Project::new(PLAN);
    project.run();
    let (earlier, expected) = (project.read().unwrap(), project.load_study());
    let later = PLAN.replace("hx", "mx");
    project.write("plan.toml", &later).run();
    let manifest = fs::read(project.path("out/study.json")).unwrap();
    let manifest: serde_json::Value = serde_json::from_slice(&manifest).unwrap();
    assert_eq!(manifest["files"][0]["text"], later);
    assert_eq!(earlier.load_results(project.path("out")).unwrap(), expected);
    assert_ne!(project.load_study(), expected);
}

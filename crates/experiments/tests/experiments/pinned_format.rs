//! Stored field names and run ids. If one of these tests fails, existing results directories no
//! longer load or their runs are no longer reused, so fix the code and not the expected values.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use evotsp_experiments::{Experiment, Overrides, Plan, RunOptions};
use evotsp_model::{Instance, Metric};
use evotsp_solver::Registry;
use serde_json::Value;

use crate::project::Project;

/// Sets every optional field of the manifest and of a run record.
const PLAN_WITH_ALL_FIELDS: &str = r#"
description = "All fields."
experiment = "path"
claims = "thesis"
instances = ["a.tsp", { file = "c.csv", x_column = "east", y_column = "north" }]
reference = ["best.csv", "auto"]
inspect = true
budget = { evaluations = 20 }
matrix = [{ label = "GA", crossover = "ox" }, { solver = ["auto", "ga"], open = true }]

[statistics]
question = "these-instances"
level = 0.01
target = "1%"
control = { solver = "auto" }
"#;

const COLUMNS_CSV: &str = "east,north\n0,0\n3,0\n3,4\n1,5\n";

/// Asserts that the union of the keys of `objects` is the space-separated list `expected`.
#[track_caller]
fn assert_keys(objects: &[Value], expected: &str) {
    let keys = objects.iter().flat_map(|object| object.as_object().unwrap().keys());
    let actual: BTreeSet<&str> = keys.map(String::as_str).collect();
    assert_eq!(actual, expected.split_whitespace().collect());
}

fn read_json_lines(paths: &[PathBuf]) -> Vec<Value> {
    let texts: Vec<_> = paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
    texts.iter().flat_map(|text| text.lines()).map(|line| line.parse().unwrap()).collect()
}

#[test]
fn stored_files_have_the_field_names_of_format_1() {
    let project = Project::new(PLAN_WITH_ALL_FIELDS);
    project.write("c.csv", COLUMNS_CSV).write("best.csv", "name,best_known\na,1000\n").run();

    let manifests = read_json_lines(&[project.path("out/study.json")]);
    assert_keys(
        &manifests,
        "format program machine name profile profile_description claims files instances cells plans",
    );
    let get_list = |key: &str| manifests[0][key].as_array().unwrap();
    assert_keys(get_list("files"), "file text");
    assert_keys(
        get_list("instances"),
        "name sha256 reading cities group optimum best_known auto_reference survey",
    );
    assert_keys(get_list("cells"), "identity settings budget seeded");
    assert_keys(
        get_list("plans"),
        "name description experiment profile statistics inspect seeds rows labels",
    );
    assert_eq!(manifests[0]["claims"], "thesis");
    assert_eq!(
        get_list("plans")[0]["statistics"],
        serde_json::json!({
            "question": "these-instances",
            "level": 0.01,
            "control": { "solver": "auto" },
            "target": "1%",
        })
    );

    let lines = read_json_lines(&project.list_files("out/records"));
    assert_keys(&lines[..1], "format program machine");
    assert_keys(
        &lines[1..],
        "id instance sha256 reading seed settings budget error solution tour checksum",
    );
    let solutions: Vec<_> = lines.iter().filter_map(|line| line.get("solution").cloned()).collect();
    assert_keys(
        &solutions,
        "length open evaluations cpu_seconds wall_seconds stop_reason trace samples",
    );
    assert_keys(
        &read_json_lines(&project.list_files("out/instances")),
        "baseline layout length tour",
    );
}

/// Returns the id of the only run of `plan`.
fn compute_run_id(project: &Project, plan: &Plan) -> String {
    let experiment = Experiment::from_plan(plan, &Overrides::default(), &Registry::default());
    project.run_with(&experiment.unwrap(), &RunOptions::default()).unwrap();
    project.load_records().remove(0).id
}

/// Asserts that each pair in `actual` is the corresponding `name id` line of `expected`.
#[track_caller]
fn assert_run_ids(actual: &[(&str, String)], expected: &str) {
    let lines: Vec<_> = actual.iter().map(|(name, id)| format!("{name} {id}")).collect();
    let expected: Vec<_> = expected.trim().lines().map(str::trim).collect();
    assert_eq!(lines, expected, "actual ids:\n{}", lines.join("\n"));
}

#[test]
fn run_ids_of_instance_files_are_stable() {
    let project = Project::new("");
    let scaled =
        "DIMENSION: 2\nSCALE: 9\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4";
    project.write("c.csv", COLUMNS_CSV).write("scaled.tsp", scaled);
    project.write("batch.txt", "0 0 0.5 0 0.5 0.25 0.125 1\n0 0 0.25 0 1 0.25 0.125 0.5\n");
    let columns = "{ file = 'c.csv', x_column = 'north', y_column = 1 }";
    let cases = [
        ("tsplib", "'a.tsp'", ""),
        ("scaled", "'scaled.tsp'", ""),
        ("columns", columns, ""),
        ("scaled-with-options", "{ file = 'scaled.tsp', edge_weight_type = 'CEIL_2D' }", ""),
        ("batch", "{ file = 'batch.txt', format = 'batch', pick = 2 }", ""),
        ("gap-target", "'a.tsp'", "target = '1%'\n[optimum]\na = 12.5"),
        (
            "all-stop-rules",
            "'a.tsp'",
            "generations = 1\nstall = 2\ncpu_limit = 9\ntime_limit = 9.5",
        ),
    ];
    let actual = cases.map(|(name, instance, suffix)| {
        let text = format!(
            "instances = [{instance}]\n[[matrix]]\nsolver = 'ga'\nevaluations = 1\n{suffix}"
        );
        (name, compute_run_id(&project, &Plan::from_text(text, project.path(""))))
    });
    let expected = "
        tsplib cd971ce51a9cfc8bf8502d329560476a
        scaled 10953a7393a30e6f8f617d1e7c668763
        columns a9ebd53fdc1ae03738d9c6a55eab1641
        scaled-with-options c26c4ff7d64ad4a1ddac68bf6cbc0e51
        batch 9bfcc3ec257699f65ad377f5235491c1
        gap-target 5ccb28d87f1e7a926110973324101884
        all-stop-rules 4ec94c842fefd688c79a2d9d95b5a3b2
    ";
    assert_run_ids(&actual, expected);
}

/// The earlier ids belong to runs on other integer costs, which must not be reused.
#[test]
fn run_ids_of_rescaled_instances_differ_from_earlier_ones() {
    let project = Project::new("");
    project.write("real.csv", "0,0.5,1.25\n0.5,0,2\n1.25,2,0\n");
    project.write("remote.csv", "x,y\n0,0\n0.5,0\n1e9,0\n");
    for (instance, earlier_id) in [
        ("{ file = 'real.csv', matrix = true }", "55e36ffa65ad8dc73d58fb27908b08cc"),
        ("'remote.csv'", "d29ad811357e2c2b8a165178d187816c"),
    ] {
        let text =
            format!("instances = [{instance}]\nmatrix = {{ solver = 'ga', evaluations = 1 }}");
        assert_ne!(compute_run_id(&project, &Plan::from_text(text, project.path(""))), earlier_id);
    }
}

#[test]
fn run_ids_of_in_memory_instances_are_stable() {
    let points = [[0.0, 0.0, 0.0], [9.5, 0.0, 0.0], [9.0, 5.25, 0.0], [1.0, 7.0, 0.0]];
    let with_metric = |metric| Instance::from_points("", metric, points.to_vec()).unwrap();
    let euclidean = || with_metric(Metric::Euc2d);
    let matrix = |last| Instance::from_matrix("", 3, vec![0, 1, 2, 1, 0, 3, 2, last, 0]).unwrap();
    let cases = [
        ("Euc2d", euclidean()),
        ("Euc3d", with_metric(Metric::Euc3d)),
        ("Max2d", with_metric(Metric::Max2d)),
        ("Max3d", with_metric(Metric::Max3d)),
        ("Man2d", with_metric(Metric::Man2d)),
        ("Man3d", with_metric(Metric::Man3d)),
        ("Ceil2d", with_metric(Metric::Ceil2d)),
        ("Ceil3d", with_metric(Metric::Ceil3d)),
        ("Floor2d", with_metric(Metric::Floor2d)),
        ("Floor3d", with_metric(Metric::Floor3d)),
        ("Geo", with_metric(Metric::Geo)),
        ("Geom", with_metric(Metric::Geom)),
        ("Att", with_metric(Metric::Att)),
        ("Haversine", with_metric(Metric::Haversine)),
        ("plane", Instance::from_plane("", &points.map(|[x, y, _]| [x, y])).unwrap()),
        ("space", Instance::from_space("", &points).unwrap()),
        ("symmetric-matrix", matrix(3)),
        ("asymmetric-matrix", matrix(4)),
        ("ids", euclidean().with_ids(vec![3, 5, 7, 9]).unwrap()),
        ("names", euclidean().with_names(["a", "b", "c", "d"].map(String::from).into()).unwrap()),
        ("fixed-edges", euclidean().with_fixed_edges(vec![(0, 1)]).unwrap()),
        ("display", euclidean().with_display(vec![[1.0, 2.0]; 4]).unwrap()),
    ];
    let project = Project::new("");
    let actual = cases.map(|(name, instance)| {
        let text = "instances = 'x'\nmatrix = { solver = 'ga', evaluations = 1 }";
        (name, compute_run_id(&project, &Plan::from_text(text, "").with_instance("x", instance)))
    });
    let expected = "
        Euc2d 146842542e6198071bed953c16b0e166
        Euc3d df6ad8471fee92aa7a0a83242e76e659
        Max2d 14b4a30a58672790ca991e64580c711d
        Max3d 4c88f29a6d8b628b7419f27b57699e07
        Man2d c63725f2557eb585638d0818809ea5f6
        Man3d 28410dd9d6b19dba6617570eeeced894
        Ceil2d 04a53935bb33a5f028fea5a7ae64f621
        Ceil3d 47ffd4b0e97335cfee300bff82b5e3b9
        Floor2d a855b6eccba6933c806b1d8bd07416bb
        Floor3d 69e6b4673e0e8c6d96060bb703444abc
        Geo 272148f36ebaacc88dc77b9702a19865
        Geom 6933f73a5a392a93cc68fa5ec4645594
        Att 3b02652ac5267a51bd547727077d5c78
        Haversine 3c13466be516745824aff61ba88749a6
        plane 79489921bdc946be263f37ddfe5be178
        space 79891e668a37f47db66af1ac6bf74fd4
        symmetric-matrix ac2df9988f147d06c7df09decece9293
        asymmetric-matrix 73163cb8a2279747b92c2751b375b7a3
        ids 843dd3442e99f7c8cd901e39c0610804
        names 9fa50a6cf9fe87194bcdf41432d22e5e
        fixed-edges 2e05123515b4538a1b18721a20362423
        display 7e6b3c35c18a10384daf2c90f31acbb7
    ";
    assert_run_ids(&actual, expected);
}

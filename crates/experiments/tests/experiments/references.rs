//! Best known lengths from a directory's table, from `reference`, or from `auto`.

use std::fs;

use evotsp_datasets::generate;
use evotsp_model::{Budget, Monitor};
use evotsp_solver::{Registry, Settings, Solver};

use crate::project::{PLAN, Project};

fn load_best_known(project: &Project) -> Vec<(String, Option<f64>)> {
    let instances = project.load_study().plans.remove(0).instances;
    instances.into_iter().map(|info| (info.name, info.best_known)).collect()
}

fn solve_with_auto(city_count: usize) -> f64 {
    let (instance, settings) = (generate::uniform(city_count, 1), Settings::default());
    let solver = Solver::new(&settings, &Registry::default()).unwrap();
    solver.solve(Monitor::new(&instance, &Budget::default()), 1, None).unwrap().length
}

#[test]
fn instance_directory_supplies_best_known_lengths_for_gap_targets() {
    let plan =
        "instances = 'vlsi'\nmatrix = { solver = 'ga', evaluations = 3000, target = '150%' }";
    let project = Project::new(plan);
    project
        .write_instance("vlsi/x20.tsp", 20)
        .write("vlsi/index.csv", "name,best_known\nx20,2000000\n");
    assert_eq!(project.run(), (1, 0, 0));
    assert_eq!(load_best_known(&project), [("x20".into(), Some(2e6))]);
    let solution = project.load_records().remove(0).result.unwrap();
    assert!(solution.stop_reason == "target" && solution.length <= 5e6);

    project.write("vlsi/index.csv", "name,best_known\nx20,1900000\n");
    assert_eq!(project.run(), (1, 0, 0));
    let error = project.write_instance("vlsi/x30.tsp", 30).read().unwrap_err().to_string();
    assert!(error.contains("the optimum of `x30` is not known"), "{error}");
}

#[test]
fn auto_reference_computes_missing_lengths_once_without_reruns() {
    let project = Project::new(PLAN);
    project.run();
    assert_eq!(load_best_known(&project), [("a".into(), None), ("b".into(), None)]);

    project.write("records.csv", "Instance;Length\nA;4711\n");
    project.write("plan.toml", format!("reference = ['records.csv', 'auto']\n{PLAN}"));
    assert_eq!(project.run(), (0, 12, 0));
    assert_eq!(
        load_best_known(&project),
        [("a".into(), Some(4711.0)), ("b".into(), Some(solve_with_auto(30)))]
    );

    // A cached length is not recomputed.
    for path in project.list_files("out/instances") {
        let text = fs::read_to_string(&path).unwrap();
        fs::write(path, text.replace(&format!("{:?}", solve_with_auto(30)), "1234.0")).unwrap();
    }
    project.write("plan.toml", format!("reference = 'auto'\n{PLAN}[optimum]\na = 5")).run();
    assert_eq!(load_best_known(&project), [("a".into(), None), ("b".into(), Some(1234.0))]);
}

#[test]
fn invalid_reference_is_rejected() {
    let project = Project::new("");
    project
        .write("other.csv", "name,best_known\nc,5\n")
        .write("bad.csv", "name,best_known\na,-5\n");
    for (value, expected) in [
        ("'automatic'", "\"auto\" or a table of best known lengths"),
        ("'other.csv'", "names none of the plan's instances"),
        ("'bad.csv'", "invalid tour length -5"),
    ] {
        let error = project.write("plan.toml", format!("reference = {value}\n{PLAN}")).read();
        let error = error.unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

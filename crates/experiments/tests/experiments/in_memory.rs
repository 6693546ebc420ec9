//! Plans and instances that have no file.

use std::collections::HashSet;

use evotsp_datasets::generate;
use evotsp_experiments::{Error, Experiment, Overrides, Plan, RunOptions, toml};
use evotsp_model::{Ends, Instance, Metric};
use evotsp_solver::Registry;

use crate::project::{PLAN, Project, run_uninterrupted};

fn read_plan(plan: &Plan) -> Result<Experiment, Error> {
    Experiment::from_plan(plan, &Overrides::default(), &Registry::default())
}

/// Runs `plan` and returns the numbers of completed and reused runs.
fn run_plan(project: &Project, plan: &Plan) -> (usize, usize) {
    let summary = project.run_with(&read_plan(plan).unwrap(), &RunOptions::default()).unwrap();
    (summary.done, summary.reused)
}

#[test]
fn text_and_table_plans_reuse_the_runs_of_the_file() {
    let project = Project::new(PLAN);
    project.run();
    let table: toml::Table = PLAN.parse().unwrap();
    for plan in [Plan::from_text(PLAN, project.path("")), Plan::from_table(table, project.path(""))]
    {
        assert_eq!(run_plan(&project, &plan), (0, 12));
    }
}

#[test]
fn errors_have_line_numbers_only_for_text_plans() {
    let text = "instances = 'gr17'\nmatrix = { solver = 'nm' }";
    let get_error_message = |plan| read_plan(&plan).unwrap_err().to_string();
    assert!(get_error_message(Plan::from_text(text, "")).starts_with("<plan>:2: unknown solver"));
    let table = Plan::from_table(text.parse().unwrap(), "");
    assert!(get_error_message(table).starts_with("<plan>: unknown solver"));
}

#[test]
fn in_memory_instance_matches_its_file_and_accepts_an_optimum() {
    let project = Project::new("");
    let text = PLAN.replace(".tsp", "") + "[optimum]\nb = 1000";
    let plan = Plan::from_text(text, "").with_instance("a", generate::uniform(20, 1));
    assert_eq!(run_plan(&project, &plan.with_instance("b", generate::uniform(30, 1))), (12, 0));
    for (actual, expected) in project.load_records().iter().zip(run_uninterrupted(PLAN)) {
        assert_eq!(actual.instance, expected.instance);
        assert_eq!(actual.result.as_ref().unwrap().length, expected.result.unwrap().length);
    }
    assert_eq!(project.load_study().plans[0].instances[1].optimum, Some(1000.0));
}

#[test]
fn run_id_depends_on_instance_content_and_not_on_its_name() {
    let points = |last: f64| vec![[0.0, 0.0, 0.0], [9.0, 0.0, 0.0], [9.0, last, 0.0]];
    let with_metric = |metric, last| Instance::from_points("", metric, points(last)).unwrap();
    let euclidean = || with_metric(Metric::Euc2d, 5.0);
    let matrix = |last: f64| {
        Instance::from_incomplete_matrix("", 3, vec![0., 1., 2., 1., 0., 3., 2., last, 0.]).unwrap()
    };
    let instances = [
        euclidean(),
        with_metric(Metric::Euc2d, 6.0),
        with_metric(Metric::Ceil2d, 5.0),
        Instance::from_plane("", &[[0.0, 0.0], [9.0, 0.0], [9.0, 5.0]]).unwrap(),
        // Twice as large, which the model's scaled coordinates alone do not reveal.
        Instance::from_plane("", &[[0.0, 0.0], [18.0, 0.0], [18.0, 10.0]]).unwrap(),
        matrix(3.0).directed(),
        euclidean().with_ids(vec![3, 5, 7]).unwrap(),
        euclidean().with_names(["a", "b", "c"].map(String::from).into()).unwrap(),
        euclidean().with_fixed_edges(vec![(0, 1)]).unwrap(),
        euclidean().with_display(vec![[1.0, 1.0]; 3]).unwrap(),
        matrix(3.0),
        matrix(3.5),
        matrix(f64::INFINITY),
    ];
    let project = Project::new("");
    let get_run_id = |name: &str, instance: Instance| {
        let text = format!("instances = '{name}'\nmatrix = {{ solver = 'auto' }}");
        run_plan(&project, &Plan::from_text(text, "").with_instance(name, instance));
        project.load_records().remove(0).id
    };
    let ids = instances.map(|instance| get_run_id("mine", instance));
    assert_eq!(HashSet::<&String>::from_iter(&ids).len(), ids.len());
    assert_eq!(get_run_id("berlin52", euclidean().with_name("other")), ids[0]);
}

#[test]
fn instance_with_endpoints_is_rejected() {
    let path = generate::uniform(5, 1).with_ends(Ends::default()).unwrap();
    let plan = Plan::from_text("instances = 'p'\n[[matrix]]", "").with_instance("p", path);
    assert!(read_plan(&plan).unwrap_err().to_string().contains("already has endpoints"));
}

//! The `[statistics]` table and the other metadata that a study passes to its report.

use std::collections::BTreeMap;
use std::fs;

use evotsp_experiments::{Overrides, Question, RunOptions, Statistics, Target};

use crate::project::{PLAN, Project, select_profile};

fn to_map<const N: usize>(pairs: [(&str, &str); N]) -> BTreeMap<String, String> {
    pairs.map(|(key, value)| (key.to_owned(), value.to_owned())).into()
}

#[test]
fn table_is_stored_in_canonical_form_without_reruns() {
    let project = Project::new(PLAN);
    project.run();
    assert_eq!(project.load_study().plans[0].statistics, Statistics::default());

    let table = "[statistics]\nquestion = 'These instances'\nlevel = 0.01\ntarget = '1 %'\n\
                 control = { crossover = 'OX', evaluations = 3e2, mutation_rate = '10%' }";
    assert_eq!(project.write("plan.toml", format!("{PLAN}{table}")).run(), (0, 12, 0));
    let actual = project.load_study().plans.remove(0).statistics;
    assert_eq!((actual.question, actual.level), (Some(Question::TheseInstances), Some(0.01)));
    assert_eq!(actual.target, Some(Target::Gap(1.0)));
    let control = [("crossover", "ox"), ("evaluations", "300"), ("mutation_rate", "0.1")];
    assert_eq!(actual.control, to_map(control));
}

#[test]
fn study_table_supplies_defaults_for_each_key() {
    let project = Project::new(PLAN);
    project.write("study.toml", "[statistics]\nlevel = 0.01\ncontrol = { crossover = 'hx' }");
    project.write("second.toml", format!("{PLAN}[statistics]\nlevel = 0.1"));
    project.write("third.toml", format!("{PLAN}[statistics]\ncontrol = {{}}"));
    let experiment = project.read_with("", &Overrides::default()).unwrap();
    project.run_with(&experiment, &RunOptions::default()).unwrap();
    let plans = project.load_study().plans.into_iter().map(|plan| plan.statistics);
    let actual: Vec<_> = plans.map(|table| (table.level.unwrap(), table.control.len())).collect();
    assert_eq!(actual, [(0.01, 1), (0.1, 1), (0.01, 0)]);
}

#[test]
fn table_errors_name_the_line() {
    let project = Project::new("");
    for (line, expected) in [
        ("level = 0.5", "below 0.5"),
        ("level = 0", "above 0"),
        ("level = nan", "above 0"),
        ("question = 'all'", "similar-instances"),
        ("target = 'best'", "\"optimum\""),
        ("levels = 0.01", "did you mean `level`?"),
        ("control = 'ox'", "invalid control \"ox\": expected a table"),
        ("control = { crosover = 'ox' }", "did you mean `crossover`?"),
        ("control = { crossover = 'pmx' }", "none has crossover = pmx; the plan has hx, ox"),
        ("control = { solver = 'lkh' }", "unknown solver \"lkh\""),
        ("control = { stall = 5 }", "`stall` applies to none"),
        ("control = { mutation = 'inversion' }", "which differ in `crossover`"),
    ] {
        project.write("plan.toml", format!("{PLAN}[statistics]\n{line}"));
        let message = project.read().unwrap_err().to_string();
        assert!(message.contains("plan.toml:8: ") && message.contains(expected), "{message}");
    }
}

#[test]
fn budget_distinguishes_controls_only_if_it_varies_on_one_instance() {
    let control = "[statistics]\ncontrol = { crossover = 'ox' }\n";
    let rule = "[profile.p]\nrule = { when = { group = '100-200' }, budget = { evaluations = 9 } }";
    let project = Project::new(&format!("{PLAN}{control}{rule}"));
    project.write_instance("b.tsp", 150).read_with("plan.toml", &select_profile("p")).unwrap();

    project.write("plan.toml", format!("{}{control}", PLAN.replace("300", "[300, 600]")));
    let message = project.read().unwrap_err().to_string();
    assert!(message.contains("which differ in `evaluations`"), "{message}");
}

#[test]
fn thesis_experiment_defaults_to_the_plan_name() {
    let project = Project::new("");
    for (keys, expected) in [
        ("name = 'path'", None),
        ("name = 'path'\nclaims = 'thesis'", Some("path")),
        ("name = 'mine'\nclaims = 'thesis'\nexperiment = 'Edges'", Some("edges")),
    ] {
        project.write("plan.toml", format!("{keys}\n{PLAN}")).run();
        assert_eq!(project.load_study().plans[0].experiment.as_deref(), expected);
    }
}

#[test]
fn is_seeded_falls_back_to_the_settings() {
    let project = Project::new("instances = 'a.tsp'\nmatrix = { solver = ['nn', 'greedy'] }");
    project.run();
    let list_seeded =
        || Vec::from_iter(project.load_records().iter().map(|record| record.is_seeded()));
    assert_eq!(list_seeded(), [true, false]);

    let manifest = fs::read_to_string(project.path("out/study.json")).unwrap();
    assert!(manifest.contains("\"seeded\":false"));
    project.write("out/study.json", manifest.replace("\"seeded\"", "\"unread\""));
    assert_eq!(list_seeded(), [true, false]);
}

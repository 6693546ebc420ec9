//! Profiles and command-line overrides.

use std::collections::BTreeSet;

use evotsp_experiments::{Claims, Overrides, RunOptions};
use evotsp_model::Budget;

use crate::project::{Project, list_run_counts, select_profile};

const PLAN: &str = r#"
claims = "thesis"
instances = ["a.tsp", "large.tsp"]
seeds = 2
budget = { generations = 1 }
matrix = [{ crossover = ["ox", "erx"] }, { crossover = "mx", evaluations = 70 }]

[profile.small]
description = "Less."
seeds = 1
budget = { evaluations = 30 }
rule = [
    { when = { group = "100-200" }, budget = { evaluations = 20 } },
    { when = { crossover = ["erx", "mx"], selection = "tournament" }, budget = { evaluations = 10 } },
    { when = { elites = 1, mutation = "creep" }, budget = { evaluations = 5 } },
]

[profile.tiny]
budget = { evaluations = 3 }
override_matrices = true
verdicts = false
"#;

/// Runs the plan and returns each distinct combination of instance, crossover and budget.
fn run_and_list_budgets(overrides: &Overrides) -> (Project, Vec<String>) {
    let project = Project::new(PLAN);
    project.write_instance("large.tsp", 100);
    let experiment = project.read_with("plan.toml", overrides).unwrap();
    project.run_with(&experiment, &RunOptions::default()).unwrap();
    let records = project.load_records();
    let lines = records.iter().map(|r| {
        let budget: Vec<_> = r.budget.iter().map(|(key, n)| format!("{}{n}", &key[..1])).collect();
        format!("{} {} {}", r.instance, r.settings["crossover"], budget.join(" "))
    });
    (project, lines.collect::<BTreeSet<_>>().into_iter().collect())
}

#[test]
fn matrix_budget_keys_extend_the_plan_budget() {
    let (project, budgets) = run_and_list_budgets(&Overrides::default());
    assert_eq!(budgets[..3], ["a erx g1", "a mx e70 g1", "a ox g1"]);
    assert_eq!((project.load_study().profile, project.load_study().claims), (None, Claims::Thesis));
}

#[test]
fn later_rules_and_matrix_keys_take_precedence() {
    let (project, budgets) = run_and_list_budgets(&select_profile("small"));
    let expected =
        ["a erx e10", "a mx e70", "a ox e30", "large erx e10", "large mx e70", "large ox e20"];
    assert_eq!(budgets, expected);
    let study = project.load_study();
    assert_eq!(study.plans[0].records.len(), 6);
    assert_eq!(
        study.profile.zip(study.profile_description),
        Some(("small".into(), "Less.".into()))
    );
}

#[test]
fn profile_overrides_matrices_and_withholds_verdicts() {
    let (project, budgets) = run_and_list_budgets(&select_profile("tiny"));
    assert_eq!(budgets[..3], ["a erx e3", "a mx e3", "a ox e3"]);
    assert_eq!(project.load_study().claims, Claims::Withheld);
}

#[test]
fn overrides_replace_plan_and_profile_values() {
    let mut overrides = select_profile("small");
    (overrides.seeds, overrides.budget) = (Some(3), Some(Budget::of_evaluations(8)));
    let (project, budgets) = run_and_list_budgets(&overrides);
    assert!(budgets.iter().all(|line| line.ends_with("x e8")), "{budgets:?}");
    assert_eq!(project.load_records().len(), 18);
}

#[test]
fn study_profile_replaces_groups_and_adds_plans() {
    let plan = "instances = ['lt100', 'a280']\n[[matrix]]\ncrossover = 'ox'\nevaluations = 1";
    let study = "default_profile = 'few'\n[profile.all]\n[profile.few]
        groups = { lt100 = ['gr17', 'gr21'] }\nextra_plans = ['../plan.toml']";
    let project = Project::new(crate::project::PLAN);
    project.write("study/own.toml", plan).write("study/study.toml", study);
    let count_runs =
        |path, overrides| list_run_counts(&project.read_with(path, &overrides).unwrap());
    assert_eq!(count_runs("study", Overrides::default()), [3, 12]);
    assert_eq!(count_runs("study", select_profile("all")), [23]);
    // A single plan uses a study profile only on request, and never its extra plans.
    assert_eq!(count_runs("study/own.toml", Overrides::default()), [23]);
    assert_eq!(count_runs("study/own.toml", select_profile("few")), [3]);
}

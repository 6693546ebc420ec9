//! The `label` of a matrix.

use crate::project::{PLAN, Project};

/// Loads the labels of each configuration, in the plan's order.
fn load_labels(project: &Project) -> Vec<String> {
    let records = project.load_study().plans.remove(0).records;
    let first_records = records.iter().filter(|record| record.seed == 1 && record.instance == "a");
    first_records.map(|record| record.labels.join("+")).collect()
}

#[test]
fn label_reaches_the_records_without_reruns() {
    let project = Project::new(PLAN);
    project.run();
    assert_eq!(load_labels(&project), ["", ""]);
    let labelled = format!("{PLAN}label = ' Classic\u{a0} GA '");
    assert_eq!(project.write("plan.toml", labelled).run(), (0, 12, 0));
    assert_eq!(load_labels(&project), ["Classic GA", "Classic GA"]);
}

#[test]
fn shared_configuration_runs_once_and_has_distinct_labels() {
    let format_matrix = |label| format!("[[matrix]]\ncrossover = 'hx'\nlabel = {label}\n");
    let matrices = ["'Ours'", "2020", "'Ours'"].map(format_matrix).concat();
    let project = Project::new(&format!("{PLAN}{matrices}"));
    assert_eq!(project.run(), (12, 0, 0));
    assert_eq!(load_labels(&project), ["", "Ours+2020"]);
}

#[test]
fn label_must_be_one_non_empty_string() {
    for (line, expected) in [
        ("label = ['a', 'b']", "give each configuration a [[matrix]]"),
        ("label = ' '", "a non-empty string"),
        ("lable = 'a'", "did you mean `label`?"),
    ] {
        let error = Project::new(&format!("{PLAN}{line}")).read().unwrap_err().to_string();
        assert!(error.contains(expected) && error.contains('7'), "{error}");
    }
}

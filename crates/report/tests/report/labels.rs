//! The labels that a plan gives its configurations.

use evotsp_experiments::Results;

use crate::support::*;

/// Returns a plan whose configurations have the `+`-separated labels that `get_labels` returns.
fn build_labelled_plan(axes: &str, get_labels: impl Fn(&Values) -> &'static str) -> Results {
    let mut plan = build_plan(2, &build_matrix(axes), 2, |_, _, seed| Some(seed as f64));
    for record in &mut plan.records {
        record.labels =
            get_labels(&record.settings).split_terminator('+').map(String::from).collect();
    }
    plan
}

#[test]
fn shared_label_is_followed_by_distinguishing_values() {
    let plan = build_labelled_plan("crossover=ox,hx,cx mutation=swap,shift", |value| {
        match (&*value["crossover"], &*value["mutation"]) {
            ("ox", _) => "Classic",
            ("hx", "swap") => "Ours",
            ("hx", _) => "A+B",
            _ => "",
        }
    });
    let expected =
        ["Classic · swap", "Classic · shift", "Ours", "A / B", "cx · swap", "cx · shift"];
    assert_eq!(read_summary(plan.clone(), "configuration"), expected);

    let report = TestReport::from_plan(plan);
    let runs = report.read_rows("runs.csv");
    assert_eq!([0, 12, 16].map(|row| &runs[row]["label"]), ["Classic", "A|B", ""]);
    assert_contains(&report.read_text("charts/convergence-evaluations.svg"), "Classic · shift");
    assert_contains(
        &report.read_text("summary.md"),
        "Ours (crossover\u{a0}=\u{a0}hx, mutation\u{a0}=\u{a0}swap)",
    );
}

#[test]
fn labels_are_unique() {
    let plan = build_labelled_plan("crossover=ox,hx,cx", |value| match &*value["crossover"] {
        "ox" => "",
        "hx" => "ox",
        _ => "ox · hx",
    });
    assert_eq!(read_summary(plan, "configuration"), ["ox", "ox · hx", "ox · hx (2)"]);
}

#[test]
fn shared_runs_have_a_label_per_plan() {
    let first = build_labelled_plan("crossover=ox", |_| "First");
    let second =
        modify(build_labelled_plan("crossover=ox", |_| "Second"), |plan| plan.name = "q".into());
    let report = TestReport::new(&build_study([first, second]));
    let names = Vec::from_iter(
        report.read_rows("summary.csv").iter().map(|row| join_fields(row, "plan configuration")),
    );
    assert_eq!(names, ["p,First", "q,Second"]);
    assert_eq!(report.read_rows("runs.csv")[0]["label"], "First|Second");
}

#[test]
fn labels_are_escaped_in_every_file() {
    let crossovers = ["a", "b", "c", "d"];
    let plan = build_labelled_plan("crossover=a,b,c,d", |value| {
        HOSTILE_NAMES[crossovers.iter().position(|&c| c == value["crossover"]).unwrap()]
    });
    let report = TestReport::from_plan(plan);
    for file in
        ["runs.csv", "summary.csv", "by_instance.csv", "instance_table.csv", "iohanalyzer.csv"]
    {
        let fields = Vec::from_iter(
            report.read_rows(file).into_iter().flatten().flat_map(<[String; 2]>::from),
        );
        assert!(fields.iter().any(|value| value.starts_with("'=HYPERLINK")), "{file}");
        assert!(!fields.iter().any(|value| value.starts_with('=')), "{file}");
    }
    for file in ["report.html", "charts/convergence-evaluations.svg", "charts/intervals.svg"] {
        let text = report.read_text(file);
        assert!(text.contains("HYPERLINK") && !text.contains("<img"), "{file}");
    }
    assert_contains(&report.read_text("instance_table.tex"), r"\textbackslash{}input\{d\}");
}

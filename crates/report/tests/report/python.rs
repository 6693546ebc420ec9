//! Comparisons of CPU time state which configurations call an operator written in Python.

use evotsp_experiments::datasets::{Store, generate};
use evotsp_experiments::solver::operators::crossover::Ox;
use evotsp_experiments::solver::{Description, Registry};
use evotsp_experiments::{Experiment, Overrides, RunOptions, Study, TracePoint};
use evotsp_report::findings;

use crate::support::*;

const NOTE: &str = "custom calls an operator written in Python";

/// Runs `ox` and an operator named `custom` with `fingerprint`, and loads the stored results.
fn run_study(fingerprint: &str, budget: &str) -> Study {
    let directory = tempfile::tempdir().unwrap();
    let (plan, results) = (directory.path().join("plan.toml"), directory.path().join("results"));
    for (seed, name) in [(1, "a.csv"), (2, "b.csv")] {
        let instance = generate::uniform(20, seed);
        let rows = instance.geometry().unwrap().1.iter().map(|p| format!("{},{}\n", p[0], p[1]));
        std::fs::write(directory.path().join(name), format!("x,y\n{}", String::from_iter(rows)))
            .unwrap();
    }
    let build_matrix = "matrix = { crossover = ['ox', 'custom'] }";
    std::fs::write(
        &plan,
        format!("instances = ['*.csv']\nbudget = {{ {budget} }}\n{build_matrix}"),
    )
    .unwrap();
    let mut registry = Registry::default();
    registry.add_crossover(Description::new("custom", "").fingerprint(fingerprint), |_| Ok(Ox));
    let experiment = Experiment::read(&plan, &Overrides::default(), &registry).unwrap();
    experiment.run(&results, &Store::new(directory.path()), &RunOptions::default()).unwrap();

    // Measured times would make the notes nondeterministic.
    let mut study = Study::load(&results).unwrap();
    for solution in study.plans[0].records.iter_mut().flat_map(|record| &mut record.result) {
        solution.cpu_seconds = 1.0;
        solution.trace = vec![TracePoint(1, 0.001, 2.0 * solution.length)];
    }
    study
}

#[test]
fn every_cpu_time_comparison_names_python_operators() {
    let study = run_study("python 0123456789abcdef", "evaluations = 300");
    let report = TestReport::new(&study);
    let page = report.read_text("report.html");
    let elements =
        page.split("<figure").skip(1).map(|rest| rest.split("</figure>").next().unwrap());
    let comparisons: Vec<&str> = elements.filter(|element| element.contains("CPU")).collect();
    // The ranking, the anytime scores, the time to target, and two charts.
    assert_eq!(comparisons.len(), 5);
    comparisons.iter().for_each(|element| assert_contains(element, NOTE));

    for text in
        [render_summary(&study), report.read_text("summary.md"), report.read_text("summary.tex")]
    {
        assert_contains(&text, NOTE);
    }
    assert_contains(&report.read_text("charts/convergence-cpu-time.svg"), "Python");
    assert!(!report.read_text("charts/convergence-evaluations.svg").contains("Python"));
    for (file, column) in [
        ("runs.csv", "crossover"),
        ("summary.csv", "crossover"),
        ("by_instance.csv", "configuration"),
    ] {
        for row in report.read_rows(file) {
            assert_eq!(row["uses_python"], (row[column] == "custom").to_string(), "{file}");
        }
    }
}

#[test]
fn headline_notes_name_python_operators_if_the_result_depends_on_time() {
    let get_notes = |study: &Study| findings(study)[0].notes.join(" ");
    for limit in ["cpu_limit", "time_limit"] {
        let study = run_study("python version 2", &format!("evaluations = 300, {limit} = 600"));
        assert_contains(&get_notes(&study), NOTE);
    }

    let mut study = run_study("python version 2", "evaluations = 300");
    assert!(!get_notes(&study).contains("Python"));
    for record in study.plans[0].records.iter_mut().filter(|r| r.settings["crossover"] == "custom")
    {
        record.result.as_mut().unwrap().cpu_seconds = 50.0;
    }
    assert_contains(&get_notes(&study), NOTE);
}

#[test]
fn rust_operators_get_no_python_note() {
    let report =
        TestReport::new(&run_study("0123456789abcdef", "evaluations = 300, cpu_limit = 600"));
    for file in ["report.html", "runs.csv", "summary.csv", "by_instance.csv"] {
        assert!(!report.read_text(file).to_lowercase().contains("python"), "{file}");
    }
}

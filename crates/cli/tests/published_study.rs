//! Checks the files in `studies/thesis/` against the plans and the program that produced them.

#[path = "../examples/published_study/runs.rs"]
mod runs;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::process::Command;

use evotsp::reports;
use evotsp::solver::Settings;
use runs::resolve_repository_path;

type Row = BTreeMap<String, String>;

fn parse_rows(table: &[u8]) -> Vec<Row> {
    csv::Reader::from_reader(table).deserialize().map(Result::unwrap).collect()
}

fn parse_number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn no_run_is_missing_or_failed() {
    for row in parse_rows(&runs::read_runs_csv().unwrap()) {
        assert_eq!(row["error"], "", "{row:?}");
    }
    let study = runs::load_study().unwrap();
    let missing: usize = study.plans.iter().map(|plan| plan.missing.len()).sum();
    assert_eq!(missing, 0, "studies/thesis.md says how to publish the study again");
    assert!(
        fs::metadata(resolve_repository_path("studies/thesis/runs.csv.gz")).unwrap().len()
            < 3_000_000
    );
}

#[test]
fn published_tables_and_charts_match_the_runs() {
    let directory = tempfile::tempdir().unwrap();
    reports::write(&runs::load_study().unwrap(), &directory).unwrap();
    let read_report_file = |name: &str| fs::read(directory.path().join(name)).unwrap();

    // This checks the columns that are not read back: the settings, the optima and the gaps.
    assert!(
        read_report_file("runs.csv") == runs::read_runs_csv().unwrap(),
        "runs.csv does not fit its plans"
    );
    for name in ["verdicts.csv", "thesis_tables.csv"] {
        let published = fs::read(resolve_repository_path("studies/thesis").join(name)).unwrap();
        let (published, expected) = (parse_rows(&published), parse_rows(&read_report_file(name)));
        let hint =
            format!("studies/thesis/{name} is out of date: studies/thesis.md says what to do");
        assert_eq!(published.len(), expected.len(), "{hint}");
        for (row, expected) in published.iter().zip(&expected) {
            let is_equal = row.keys().eq(expected.keys())
                && row.iter().all(|(column, cell)| are_cells_equal(cell, &expected[column]));
            assert!(is_equal, "{hint}\n{row:?}\n{expected:?}");
        }
    }
    for (chart, copy) in [
        ("charts/path-heat-map-200-500.svg", "studies/thesis-heat-map.svg"),
        ("charts/beside-the-thesis-200-500.svg", "studies/thesis-comparison.svg"),
    ] {
        let published = fs::read(resolve_repository_path(copy)).unwrap();
        assert!(read_report_file(chart) == published, "{copy} is not the report's {chart}");
    }
}

/// Compares two cells, numbers with a relative tolerance: the last digits of small p-values depend on
/// the system's `exp`.
fn are_cells_equal(a: &str, b: &str) -> bool {
    match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => (a - b).abs() <= 1e-9 * b.abs(),
        _ => a == b,
    }
}

/// Selects the fastest row of each plan, crossover and initialization. Rows near the optimum are
/// excluded, since a different search might reach the same length.
fn select_rows_to_repeat(rows: &[Row]) -> BTreeSet<&Row> {
    let mut candidates: Vec<&Row> =
        rows.iter().filter(|r| parse_number(r, "gap_percent") > 2.0).collect();
    candidates
        .sort_by(|a, b| parse_number(a, "cpu_seconds").total_cmp(&parse_number(b, "cpu_seconds")));
    let mut fastest = BTreeMap::new();
    for row in candidates {
        for value in row["plan"].split('|').chain([&*row["crossover"], &*row["init"]]) {
            fastest.entry(value).or_insert(row);
        }
    }
    fastest.into_values().collect()
}

/// Runs `evotsp solve` with only the settings in `row`, and returns its JSON object.
fn repeat_run(row: &Row) -> serde_json::Value {
    let mut command = Command::new(env!("CARGO_BIN_EXE_evotsp"));
    command.args(["solve", &row["instance"], "--seed", &row["seed"], "--json"]);
    for key in Settings::KEYS.iter().filter(|key| !row[key.name].is_empty()) {
        command.arg(format!("--{}={}", key.name.replace('_', "-"), row[key.name]));
    }
    command.args(["--evaluations", &row["budget_evaluations"]]);
    if row["budget_target"] == "optimum" {
        command.args(["--target", &row["optimum"]]);
    }
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
#[ignore = "needs TSPLIB's instances, which it fetches; .ci/run runs it"]
fn published_runs_repeat_exactly() {
    let rows = parse_rows(&runs::read_runs_csv().unwrap());
    let selected = select_rows_to_repeat(&rows);
    let all_crossovers: BTreeSet<_> = rows.iter().map(|row| &row["crossover"]).collect();
    let covered: BTreeSet<_> = selected.iter().map(|row| &row["crossover"]).collect();
    assert!(
        !all_crossovers.is_empty() && covered == all_crossovers,
        "only {covered:?} would be repeated"
    );
    for row in selected {
        let actual = repeat_run(row);
        for column in ["length", "evaluations"] {
            assert_eq!(
                actual[column].as_f64(),
                Some(parse_number(row, column)),
                "{column} of {row:?}"
            );
        }
    }
}

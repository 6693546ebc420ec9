//! The table of instances by configurations, and its marks.

use evotsp_experiments::Results;
use evotsp_model::Rng;
use evotsp_report::Csv;

use crate::support::*;

/// Returns a plan in which `a` is much better than `c`, and about equal to `b`.
fn build_separated_plan(instance_count: usize, seeds: u64) -> Results {
    build_plan(instance_count, &build_matrix("crossover=a,b,c"), seeds, |settings, _, seed| {
        let offset = [("a", 0.0), ("b", 0.25), ("c", 50.0)]
            .iter()
            .find(|(name, _)| settings["crossover"] == *name)?
            .1;
        Some(offset + seed as f64)
    })
}

fn read_third_mark(report: &TestReport) -> String {
    join_fields(&report.read_rows("by_instance.csv")[2], "configuration mark")
}

#[test]
fn marks_distinguish_instance_and_table_corrections() {
    // Five runs against five give p = 2/252 at best, and there are three pairs: 1/42.
    let report = TestReport::from_plan(build_separated_plan(2, 5));
    let rows = report.read_rows("by_instance.csv");
    let actual = [0, 1, 2].map(|row| join_fields(&rows[row], "gap_deviation_percent mark"));
    assert_eq!(actual, ["1.581139,", "1.581139,", "1.581139,behind-in-table"]);
    assert_eq!([0, 2].map(|row| &rows[row]["p_on_instance"]), ["", "0.02381"]);
    assert_contains(
        &report.read_text("summary.md"),
        "| **3.00 ± 1.58** | 3.25 ± 1.58 | 53.0 ± 1.58‡ |",
    );
    assert_contains(&report.read_text("report.html"), "53.0 ± 1.58<sup>‡</sup>");
    assert_contains(
        &report.read_text("instance_table.tex"),
        r"53.0 ± 1.58\rlap{\textsuperscript{‡}}",
    );
    let wide = &report.read_rows("instance_table.csv")[1];
    let columns = ["instance", "c: mean", "c: deviation", "c: mark"];
    assert_eq!(columns.map(|column| &wide[column]), ["i1", "53", "1.581139", "behind-in-table"]);

    let report = TestReport::from_plan(build_separated_plan(3, 5));
    assert_eq!(read_third_mark(&report), "c,behind-on-instance");
    assert_contains(
        &report.read_text("summary.md"),
        "too few to correct for the 3 instances as well",
    );

    let report = TestReport::from_plan(build_separated_plan(3, 3));
    assert_eq!(read_third_mark(&report), "c,");
    assert_contains(&report.read_text("summary.md"), "too few for any difference on one instance");
}

#[test]
fn marks_are_against_the_control() {
    let mut plan = build_separated_plan(2, 6);
    plan.statistics.control = Values::from([("crossover".into(), "c".into())]);
    let report = TestReport::from_plan(plan);
    let rows = report.read_rows("by_instance.csv");
    assert_eq!([0, 1, 2].map(|row| &rows[row]["mark"]), ["ahead-in-table", "ahead-in-table", ""]);
    let markdown = report.read_text("summary.md");
    assert_contains(&markdown, "worse than the control, c, and + better");
    assert_contains(&markdown, "3.75 ± 1.87++ |");
    assert!(!markdown.contains(r"\*"), "asterisks read as significance levels: {markdown}");
}

#[test]
fn marks_among_equal_configurations_respect_the_level() {
    const TRIAL_COUNT: usize = 200;
    let mut rng = Rng::new(1);
    let (mut false_table_count, mut false_mark_count) = (0, 0);
    for _ in 0..TRIAL_COUNT {
        let draw_skewed_gap = |_: &Values, _: &_, _| Some(-rng.unit().ln());
        let study =
            build_study([build_plan(5, &build_matrix("crossover=a,b,c"), 8, draw_skewed_gap)]);
        let mut bytes = Vec::new();
        Csv::InstanceTable.write(&study, &mut bytes).unwrap();
        let table = String::from_utf8(bytes).unwrap();
        false_table_count += usize::from(table.contains("-in-table"));
        false_mark_count +=
            table.lines().filter(|row| row.contains("behind") || row.contains("ahead")).count();
    }
    println!(
        "{false_table_count} of {TRIAL_COUNT} tables, and {false_mark_count} of their {} rows",
        5 * TRIAL_COUNT
    );
    assert!(false_table_count <= TRIAL_COUNT / 20, "{false_table_count} tables");
    assert!((1..=5 * TRIAL_COUNT / 20).contains(&false_mark_count), "{false_mark_count} rows");
}

#[test]
fn large_table_is_transposed_and_split_in_latex() {
    let report =
        TestReport::from_plan(build_noisy_plan(&format!("{CROSSOVERS} {MUTATIONS}"), 12, 2));
    assert_eq!(report.read_rows("instance_table.csv")[0].len(), 3 + 3 * 66);
    let latex = report.read_text("instance_table.tex");
    assert_eq!(
        latex.matches(" ± ").count(),
        12 * 66 + 2,
        "the long and the short caption have one each"
    );
    let part_count = latex.matches(r"\begin{longtable}").count();
    assert!(part_count > 1);
    assert_eq!(latex.lines().filter(|line| line.starts_with("erx · swap ")).count(), part_count);
    assert_contains(&report.read_text("summary.md"), "Only 8 of 66 configurations are shown");
}

//! The critical-difference diagram must agree with the pairwise tests.

use std::collections::{BTreeMap, BTreeSet};

use evotsp_experiments::{InstanceInfo, Results};
use evotsp_model::Rng;
use evotsp_report::findings;

use crate::support::*;
use crate::svg_reader::{find_paths, get_attribute};

type LabelPair = BTreeSet<String>;

fn make_pair(labels: [&str; 2]) -> LabelPair {
    labels.map(String::from).into()
}

/// Returns the pairs of labels that share a bar. Asserts that every configuration has a distinct x
/// coordinate, and that no solid segment crosses a configuration outside its bar.
fn read_joined_pairs(report: &TestReport) -> BTreeSet<LabelPair> {
    let svg = report.read_text("charts/critical-difference.svg");
    let parse_path = |path: &str| -> Vec<f64> {
        let numbers = get_attribute(path, "d").unwrap()[1..].split(' ');
        numbers.map(|number| number.parse().unwrap()).collect()
    };
    let labels = svg.split(['>', '<']).map(str::trim).filter(|text| text.starts_with("pop "));
    // A leader line turns towards its label at the second-to-last point.
    let xs =
        find_paths(&svg, "#9aa5b1").into_iter().map(parse_path).map(|path| path[path.len() - 4]);
    let columns: Vec<(f64, &str)> = xs.zip(labels).collect();
    assert!(columns.is_sorted_by(|a, b| a.0 + 5.0 < b.0), "{columns:?}");
    let find_labels = |from: f64, to: f64| {
        columns.iter().filter(move |(x, _)| (from..=to).contains(x)).map(|&(_, label)| label)
    };

    let mut bars = BTreeMap::<&str, Vec<&str>>::new();
    for dot in svg.lines().filter(|line| line.starts_with("<circle")) {
        let x = get_attribute(dot, "cx").unwrap().parse().unwrap();
        bars.entry(get_attribute(dot, "cy").unwrap()).or_default().extend(find_labels(x, x));
    }
    for segment in find_paths(&svg, r#"stroke-width="3.5""#).into_iter().map(parse_path) {
        let bar = &bars[&*segment[1].to_string()];
        assert!(find_labels(segment[0], segment[2]).all(|label| bar.contains(&label)), "{svg}");
    }
    let mut pairs = BTreeSet::new();
    for bar in bars.values() {
        for (index, first) in bar.iter().enumerate() {
            pairs.extend(bar[..index].iter().map(|second| make_pair([first, second])));
        }
    }
    pairs
}

/// Returns the pairs that are not bold in the page's table of all pairwise tests.
fn read_non_significant_pairs(report: &TestReport) -> BTreeSet<LabelPair> {
    let page = report.read_text("report.html");
    let table = page.split_once("Tests of all pairs").unwrap().1.split_once("</table>").unwrap().0;
    let rows = table.split("<tr>").skip(2).filter(|row| !row.contains("strong"));
    let parse_row = |row: &str| {
        row.split(['>', '<']).filter(|text| text.starts_with("pop ")).map(String::from).collect()
    };
    rows.map(parse_row).collect()
}

#[test]
fn bars_join_exactly_the_non_significant_pairs() {
    let mut rng = Rng::new(1);
    for trial in 0..24 {
        // Unequal variances make significance intransitive along the mean ranks.
        let configuration_count = 3 + trial % 6;
        let compute_gap = |settings: &Values, _: &InstanceInfo, _| {
            let population: usize = settings["population"].parse().ok()?;
            let range = if (population + trial).is_multiple_of(3) { 12.0 } else { 0.8 };
            Some(20.0 + population as f64 / 2.0 + range * (rng.unit() - 0.5))
        };
        let plan = build_plan(12, &build_populations(configuration_count), 1, compute_gap);
        let report = TestReport::from_plan(plan);
        assert_eq!(read_joined_pairs(&report), read_non_significant_pairs(&report), "{trial}");
    }
}

#[test]
fn bars_cover_all_pairs_with_more_than_eight_configurations() {
    // Pop 2 always trails pop 1 slightly, and pop 3 wins against both on a fifth of the instances.
    // Pop 8 and pop 9 are equal, and so have the same mean rank.
    let compute_gap = |settings: &Values, instance: &InstanceInfo, _| match &*settings["population"]
    {
        "1" => Some(10.0),
        "2" => Some(10.1),
        "3" => Some(if instance.cities.is_multiple_of(5) { 1.0 } else { 14.0 }),
        population => Some(100.0 * population.parse::<f64>().ok()?.min(8.0)),
    };
    let report = TestReport::from_plan(build_plan(20, &build_populations(9), 1, compute_gap));
    let expected = [["pop 1", "pop 3"], ["pop 2", "pop 3"], ["pop 8", "pop 9"]].map(make_pair);
    assert_eq!(read_joined_pairs(&report), expected.into());
}

#[test]
fn bars_use_the_control_test_for_pairs_with_the_control() {
    // Eight unanimous instances give p = 2/256, which survives 4 tests but not 7 or more.
    let compute_gap = |settings: &Values, _: &InstanceInfo, _| settings["population"].parse().ok();
    let mut plan: Results = build_plan(8, &build_populations(5), 1, compute_gap);
    plan.statistics.control.insert("population".into(), "3".into());
    let study = build_study([plan]);
    assert!(findings(&study)[0].ranking[0].against_control.unwrap().significant);

    let actual = read_joined_pairs(&TestReport::new(&study));
    assert_eq!(actual.len(), 6, "{actual:?}");
    assert!(actual.iter().all(|pair| !pair.contains("pop 3")), "{actual:?}");
}

//! Convergence, run-time distributions, anytime scores and the export for IOHanalyzer.

use evotsp_experiments::{Results, TracePoint};
use evotsp_report::write_all;

use crate::support::*;
use crate::svg_reader::{
    LINE_ATTRIBUTE, convert_y_to_value, find_paths, get_attribute, parse_y_coordinates,
};

/// Returns a plan of one configuration and instance, with a run of 100,000 evaluations and 0.1 s for
/// each of `traces`. A trace lists evaluation counts and gaps.
fn build_traced_plan(traces: &[&[(u64, f64)]]) -> Results {
    let get_last_gap = |_: &Values, _: &_, seed: u64| Some(traces[seed as usize - 1].last()?.1);
    let mut plan = build_plan(1, &build_matrix("crossover=ox"), traces.len() as u64, get_last_gap);
    for (record, trace) in plan.records.iter_mut().zip(traces) {
        let build_point = |&(evaluations, gap): &(u64, f64)| {
            TracePoint(evaluations, evaluations as f64 / 1e6, OPTIMUM + 100.0 * gap)
        };
        record.result.as_mut().unwrap().trace = trace.iter().map(build_point).collect();
    }
    plan
}

const SCORE_COLUMNS: &str = "anytime_score_by_evaluations anytime_score_by_cpu_seconds";

#[test]
fn anytime_score_averages_targets_over_four_decades() {
    assert_eq!(read_summary(build_traced_plan(&[&[(10, 0.0)]]), SCORE_COLUMNS), ["100,100"]);
    assert_eq!(read_summary(build_traced_plan(&[&[(1_000, 0.0)]]), SCORE_COLUMNS), ["50,50"]);
    assert_eq!(read_summary(build_traced_plan(&[&[(1, 501.0)]]), SCORE_COLUMNS), ["0,0"]);
    // Three of 13 targets for three decades, and five more for one: 14 of 52.
    assert_eq!(
        read_summary(build_traced_plan(&[&[(100, 100.0), (10_000, 2.0)]]), SCORE_COLUMNS),
        ["26.923077,26.923077"]
    );

    let mut half_failed = build_traced_plan(&[&[(10, 0.0)], &[(10, 0.0)]]);
    half_failed.records[1].result = Err("no memory".into());
    assert_eq!(read_summary(half_failed, SCORE_COLUMNS), ["50,50"]);
}

#[test]
fn anytime_score_omits_evaluations_for_several_solvers() {
    let plan = build_plan(1, &build_matrix("solver=ga,eax"), 1, |_, _, _| Some(1.0));
    for scores in read_summary(plan, SCORE_COLUMNS) {
        assert!(scores.starts_with(',') && scores.len() > 1, "{scores}");
    }
}

#[test]
fn distribution_rises_to_the_fraction_of_targets_reached() {
    let plan = build_traced_plan(&[&[(10, 600.0), (100, 0.0)], &[(10, 600.0), (1_000, 100.0)]]);
    let report = TestReport::from_plan(plan);
    for clock in ["evaluations", "cpu-time"] {
        let chart = report.read_text(&format!("charts/run-time-distribution-{clock}.svg"));
        let mut levels = parse_y_coordinates(find_paths(&chart, LINE_ATTRIBUTE).pop().unwrap());
        levels.dedup();
        let targets = levels.iter().map(|&y| (convert_y_to_value(&chart, y) * 0.26).round() as i32);
        assert_eq!(targets.collect::<Vec<_>>(), [0, 13, 16], "of 26, by {clock}");
    }
}

#[test]
fn band_spans_per_instance_quartiles() {
    let compute_gap = |_: &Values, instance: &evotsp_experiments::InstanceInfo, seed: u64| {
        Some(
            [20.0, 21.0, 22.0, 23.0, 34.0][seed as usize - 1]
                + 10.0 * (instance.cities - 10) as f64,
        )
    };
    let mut plan = build_plan(2, &build_matrix("crossover=ox"), 5, compute_gap);
    for solution in plan.records.iter_mut().flat_map(|record| &mut record.result) {
        solution.trace = vec![TracePoint(10, 1e-5, solution.length)];
    }
    let report = TestReport::from_plan(plan);
    for (name, expected) in [("evaluations", [26.0, 29.0, 28.0]), ("on-i0", [21.0, 24.0, 23.0])] {
        let chart = report.read_text(&format!("charts/convergence-{name}.svg"));
        let band = parse_y_coordinates(find_paths(&chart, "fill-opacity")[0]);
        let line = parse_y_coordinates(find_paths(&chart, LINE_ATTRIBUTE).pop().unwrap());
        let actual =
            [band[0], line[0], band[band.len() - 1]].map(|y| convert_y_to_value(&chart, y).round());
        assert_eq!(actual, expected, "{name}");
    }
}

#[test]
fn colour_and_dashes_follow_different_axes() {
    let configurations = build_matrix("crossover=ox,hx,cx mutation=swap,shift");
    // Ranked in the plan's order.
    let compute_gap = |settings: &Values, _: &_, _| {
        Some(configurations.iter().position(|other| other == settings)? as f64)
    };
    let chart = TestReport::from_plan(build_plan(1, &configurations, 1, compute_gap))
        .read_text("charts/convergence-evaluations.svg");
    let get_style = |path: &&str| {
        (get_attribute(path, "stroke").unwrap().to_owned(), path.contains("dasharray"))
    };
    // The legend's five samples come first, and the best line last.
    let actual: Vec<_> =
        find_paths(&chart, LINE_ATTRIBUTE)[5..].iter().rev().map(get_style).collect();
    let expected = ["#0072b2", "#d55e00", "#009e73"]
        .map(|colour| [false, true].map(|dashed| (colour.to_owned(), dashed)));
    assert_eq!(actual, expected.concat());
}

/// Returns each legend entry's colour and whether it is dashed, sorted by label.
fn read_legend(chart: &str) -> Vec<(String, bool)> {
    let mut entries = Vec::new();
    for entry in chart.split_inclusive("</text>").filter(|part| part.contains(LINE_ATTRIBUTE)) {
        let Some(text) = entry.strip_suffix("</text>") else { continue };
        let (name, path) =
            (text.rsplit('>').next().unwrap().trim(), find_paths(entry, LINE_ATTRIBUTE)[0]);
        entries.push((name, get_attribute(path, "stroke").unwrap(), path.contains("dasharray")));
    }
    entries.sort_unstable();
    entries.into_iter().map(|(_, colour, is_dashed)| (colour.to_owned(), is_dashed)).collect()
}

#[test]
fn other_solvers_get_distinct_colours() {
    let configurations =
        [build_matrix("crossover=ox,hx mutation=swap,shift"), build_matrix("solver=eax,nn")]
            .concat();
    let chart = TestReport::from_plan(build_plan(1, &configurations, 1, |_, _, _| Some(1.0)))
        .read_text("charts/convergence-cpu-time.svg");
    let [blue, red, green, pink] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"];
    // eax, then hx and ox with shift and swap, then nn.
    let expected =
        [(green, false), (red, true), (red, false), (blue, true), (blue, false), (pink, false)];
    assert_eq!(
        read_legend(&chart),
        expected.map(|(colour, is_dashed)| (colour.to_owned(), is_dashed))
    );
}

#[test]
fn line_style_is_stable_across_groups() {
    // Too many variants for the dashes, so each line gets a colour.
    let mut configurations = build_matrix("crossover=ox,hx mutation=swap,shift population=1,2");
    for (index, settings) in configurations.iter_mut().enumerate() {
        settings.insert("elites".into(), (index / 4).to_string());
    }
    let instances = vec![build_instance("a", 10, "small"), build_instance("b", 20, "large")];
    let plan = build_named_plan("p", instances, &configurations, 1, |settings, instance, _| {
        let index = configurations.iter().position(|other| other == settings)? as f64;
        Some(if instance.name == "a" { index } else { 9.0 - index })
    });
    let report = TestReport::from_plan(plan);
    let [small, large] = ["small", "large"].map(|group| {
        read_legend(&report.read_text(&format!("charts/convergence-evaluations-{group}.svg")))
    });
    assert!(small.len() == 8 && small.iter().all(|(_, is_dashed)| !is_dashed), "{small:?}");
    assert_eq!(small, large);
}

#[test]
fn line_styles_are_unique() {
    for (axes, line_count) in [
        (format!("{CROSSOVERS} {MUTATIONS}"), 8),
        (format!("{CROSSOVERS} population=1,2"), 16),
        ("crossover=ox,hx mutation=swap,shift population=1,2 elites=1,2".into(), 2),
        ("crossover=ox,hx mutation=swap,shift population=1,2".into(), 8),
        (CROSSOVERS.into(), 8),
    ] {
        let plan = modify(build_noisy_plan(&axes, 1, 1), |plan| plan.name.clear());
        let chart = TestReport::from_plan(plan).read_text("charts/convergence-evaluations.svg");
        let drawn = find_paths(&chart, LINE_ATTRIBUTE)
            .into_iter()
            .filter(|path| parse_y_coordinates(path).len() > 2);
        let mut styles: Vec<_> = drawn
            .map(|path| ["stroke", "stroke-dasharray"].map(|name| get_attribute(path, name)))
            .collect();
        styles.sort_unstable();
        styles.dedup();
        assert_eq!(styles.len(), line_count, "{axes}");
    }
}

#[test]
fn iohanalyzer_export_has_full_float_traces_and_is_optional() {
    let study = build_study([build_traced_plan(&[&[(0, 50.0), (1, 40.0), (70, 2.5)]])]);
    let report = TestReport::new(&study);
    let expected = "evaluations,gap_percent,length,instance,algorithm,cities,seed\n\
        1,40.0,14000.0,i0,ga · ox,10,1\n70,2.5,10250.0,i0,ga · ox,10,1\n100000,2.5,10250.0,i0,ga · ox,10,1\n";
    assert_eq!(report.read_text("iohanalyzer.csv"), expected);
    write_all(&study, report.0.path()).unwrap();
    assert!(!report.0.path().join("iohanalyzer.csv").exists());
}

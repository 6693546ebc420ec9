//! The section on population diagnostics, and `why.csv`.

use evotsp_experiments::solver::Sample;
use evotsp_experiments::{Results, Solution};

use crate::support::*;
use crate::svg_reader::{LINE_ATTRIBUTE, convert_y_to_value, find_paths, parse_y_coordinates};

const COLUMNS: &str = "first_inherited_edges_percent first_inherited_positions_percent \
    first_successful_percent successful_percent accepted_percent final_edge_entropy";

fn iter_solutions(plan: &mut Results) -> impl Iterator<Item = &mut Solution> {
    plan.records.iter_mut().flat_map(|record| &mut record.result)
}

/// Returns a plan of one configuration whose runs have the samples in `runs`, ordered by instance and
/// then by seed.
fn build_sampled_plan(instance_count: usize, runs: Vec<Vec<Sample>>) -> Results {
    let seeds = (runs.len() / instance_count) as u64;
    let mut plan =
        build_plan(instance_count, &build_matrix("crossover=ox"), seeds, |_, _, _| Some(1.0));
    plan.inspect = true;
    for (solution, samples) in iter_solutions(&mut plan).zip(runs) {
        solution.samples = samples;
    }
    plan
}

fn read_diagnostics(plan: Results) -> Vec<String> {
    TestReport::from_plan(plan)
        .read_rows("why.csv")
        .iter()
        .map(|row| join_fields(row, COLUMNS))
        .collect()
}

fn list_diagnostic_charts(report: &TestReport) -> Vec<String> {
    modify(report.list_charts(), |names| names.retain(|name| name.contains("why-")))
}

#[test]
fn inheritance_uses_the_first_generation_and_success_all_offspring() {
    let first = modify(build_sample(100, 9.0, 4.0, 0.5), |first| {
        (first.inherited_edges, first.inherited_positions) = (Some(0.8), Some(0.3));
        first.accepted = Some(1.0);
    });
    let run = vec![build_sample(0, 9.0, 5.0, 0.0), first, build_sample(1000, 1.0, 0.25, 0.1)];
    // 50 + 90 of the 1,000 offspring are successful, and 100 + 90 are accepted.
    assert_eq!(read_diagnostics(build_sampled_plan(1, vec![run])), ["80,30,50,14,19,0.25"]);
}

#[test]
fn instances_weigh_equally_and_runs_without_offspring_are_ignored() {
    let build_run = |rate| vec![build_sample(0, 9.0, 5.0, 0.0), build_sample(100, 1.0, 1.0, rate)];
    let build_empty_run = || vec![build_sample(0, 0.0, 5.0, 0.0)];
    let runs = vec![
        build_run(0.1),
        build_run(0.3),
        build_run(0.8),
        build_empty_run(),
        build_empty_run(),
        build_empty_run(),
    ];
    assert_eq!(read_diagnostics(build_sampled_plan(3, runs)), ["50,50,50,50,50,1"]);
}

#[test]
fn curves_start_at_the_first_generation_and_hold_final_values() {
    let start = build_sample(0, 90.0, 5.0, 0.0);
    let runs = vec![
        vec![start, build_sample(100, 40.0, 4.0, 0.6), build_sample(1000, 20.0, 2.0, 0.4)],
        vec![start, build_sample(100, 60.0, 3.0, 0.8), build_sample(10_000, 10.0, 1.0, 0.2)],
    ];
    let report = TestReport::from_plan(build_sampled_plan(1, runs));
    // At 1,000 evaluations the second run is halfway between its samples, on the logarithmic axis.
    for (name, expected) in [
        ("diversity", [3.5, 2.0, 1.5]),
        ("mean-length", [50.0, 27.5, 15.0]),
        ("inheritance", [70.0, 45.0, 30.0]),
        ("success", [70.0, 45.0, 30.0]),
    ] {
        let chart = report.read_text(&format!("charts/why-{name}.svg"));
        let line = parse_y_coordinates(find_paths(&chart, LINE_ATTRIBUTE).pop().unwrap());
        assert_eq!(line.len(), 3, "{name}");
        for (y, expected) in line.into_iter().zip(expected) {
            let actual = convert_y_to_value(&chart, y);
            assert!((actual / expected - 1.0).abs() < 0.01, "{name}: {actual} for {expected}");
        }
    }
}

#[test]
fn large_plan_plots_the_best_of_each_crossover() {
    let plan = add_samples(build_noisy_plan(&format!("{CROSSOVERS} {MUTATIONS}"), 1, 1));
    let report = TestReport::from_plan(plan);
    let chart = report.read_text("charts/why-inherited-edges.svg");
    let summary = report.read_rows("summary.csv");
    for crossover in CROSSOVERS.split(['=', ',']).skip(1) {
        let best = summary.iter().find(|row| row["crossover"] == crossover).unwrap();
        assert_contains(&chart, &format!("<title>{}</title>", best["configuration"]));
    }
    assert_eq!(chart.matches("<title>").count(), 1 + 11);
    assert_contains(&report.read_text("report.html"), "The rank correlation is -1.00.");
    assert_contains(&report.read_text("summary.md"), "Inherited edges %");
}

#[test]
fn summary_compares_extremes_and_names_the_best_predictor() {
    let configurations = build_matrix("crossover=ox,hx,cx,mx,lox");
    let find_index = |settings: &Values| configurations.iter().position(|other| other == settings);
    let compute_gap = |settings: &Values, _: &_, _| Some(1.0 + find_index(settings)? as f64);
    let render_page = |positions: [f64; 5]| {
        let mut plan = add_samples(build_plan(1, &configurations, 1, compute_gap));
        let others = [0.5, 0.1, 0.9, 0.2, 0.4];
        for ((solution, rate), positions) in iter_solutions(&mut plan).zip(others).zip(positions) {
            solution.samples =
                vec![build_sample(0, 9.0, 5.0, rate), build_sample(100, 1.0, 1.0, rate)];
            solution.samples[1].inherited_positions = Some(positions);
            solution.samples[1].successful = Some(rate / 2.0);
        }
        TestReport::from_plan(plan).read_text("report.html")
    };
    let correlated = render_page([0.1, 0.2, 0.3, 0.5, 0.4]);
    for part in [
        "of ox, which ends with a gap of 1.00 %, offspring inherit 50.0 % of their edges, and 25.0 %",
        "For lox, which ends with 5.00 %, these values are 40.0 % and 20.0 %.",
        "that of inherited positions correlates most",
        "the larger the gap tends to be (rank correlation 0.90)",
    ] {
        assert_contains(&correlated.replace('\u{a0}', " "), part);
    }
    assert!(!render_page([0.5, 0.1, 0.9, 0.2, 0.4]).contains("correlates most"));
}

#[test]
fn summary_names_no_predictor_if_other_settings_differ() {
    let render_page = |axes| {
        TestReport::from_plan(add_samples(build_noisy_plan(axes, 1, 1))).read_text("report.html")
    };
    let operators = render_page("crossover=ox,hx,cx mutation=swap,shift");
    assert!(
        operators.contains("correlates most") && !operators.contains("configurations differ in")
    );
    let schemes = render_page("crossover=ox,hx,cx replacement=worst,comma");
    assert_contains(&schemes, "These configurations differ in replacement,");
    assert!(!schemes.contains("correlates most"));
}

#[test]
fn large_plan_holds_other_settings_fixed() {
    let plan = build_noisy_plan(&format!("{CROSSOVERS} replacement=worst,comma,plus"), 1, 1);
    let report = TestReport::from_plan(add_samples(plan));
    let chart = report.read_text("charts/why-inherited-edges.svg");
    for row in report.read_rows("summary.csv") {
        let is_shown = chart.contains(&format!("<title>{}</title>", row["configuration"]));
        assert_eq!(is_shown, row["replacement"] == "worst", "{row:?}");
    }
    assert_contains(
        &report.read_text("report.html"),
        "with each crossover that has replacement = worst.",
    );
}

#[test]
fn inheritance_is_plotted_only_if_crossovers_differ() {
    let list_charts = |axes| {
        list_diagnostic_charts(&TestReport::from_plan(add_samples(build_noisy_plan(axes, 1, 1))))
    };
    let has_chart = |axes, name: &str| list_charts(axes).contains(&format!("why-{name}.svg"));
    assert!(has_chart("crossover=ox,hx", "inherited-positions"));
    assert!(!has_chart("mutation=swap,shift", "inherited-positions"));
    assert!(has_chart("mutation=swap,shift", "successful-children"));
    assert!(!has_chart("mutation=swap", "successful-children"));
}

#[test]
fn plan_without_inspect_shows_no_samples() {
    let plan =
        modify(add_samples(build_noisy_plan("crossover=ox,hx", 2, 1)), |plan| plan.inspect = false);
    let report = TestReport::from_plan(plan);
    assert_eq!(list_diagnostic_charts(&report), [""; 0]);
    assert!(!report.read_text("report.html").contains("Population diagnostics"));
    assert!(!report.0.path().join("why.csv").exists());
}

#[test]
fn missing_samples_are_counted_for_ga_only() {
    let configurations = [build_matrix("crossover=ox,hx"), build_matrix("solver=eax")].concat();
    let mut plan = add_samples(build_plan(2, &configurations, 2, |_, _, _| Some(1.0)));
    // ox lacks one of its runs on the second instance, hx both, and eax has no samples at all.
    for (index, solution) in iter_solutions(&mut plan).enumerate() {
        if index == 3 || index >= 6 {
            solution.samples.clear();
        }
    }
    let report = TestReport::from_plan(plan);
    assert_contains(&report.read_text("report.html"), "There are no samples yet of 3 stored runs.");
    let rows = report.read_rows("why.csv");
    let entropies = rows.iter().map(|row| join_fields(row, "crossover final_edge_entropy"));
    assert_eq!(entropies.collect::<Vec<_>>(), ["ox,0.5"]);
    assert!(list_diagnostic_charts(&report).contains(&"why-diversity.svg".into()));
}

#[test]
fn forbidden_edge_omits_the_mean_length_line() {
    let mut plan = add_samples(build_noisy_plan("crossover=ox,hx", 1, 2));
    for sample in &mut iter_solutions(&mut plan).next().unwrap().samples {
        sample.mean_length = None;
    }
    let report = TestReport::from_plan(plan);
    let count_lines = |name| {
        find_paths(&report.read_text(&format!("charts/why-{name}.svg")), LINE_ATTRIBUTE).len()
    };
    assert_eq!(count_lines("mean-length"), count_lines("diversity") - 1);
    assert_contains(&report.read_text("report.html"), "forbidden edge to its end has no line");
}

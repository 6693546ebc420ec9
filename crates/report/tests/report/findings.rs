//! The report's conclusions and caveats.

use std::sync::Arc;

use evotsp_experiments::InstanceInfo;

use crate::support::*;

#[test]
fn terminal_summary_shows_crossover_by_mutation() {
    let configurations = build_matrix("crossover=ox,hx mutation=swap,inversion population=100");
    let compute_gap = |settings: &Values, _: &InstanceInfo, _| {
        Some(
            settings["mutation"].len() as f64
                * if settings["crossover"] == "ox" { 100.0 } else { 1.0 },
        )
    };
    let text = render_summary(&build_study([build_plan(8, &configurations, 1, compute_gap)]));
    assert_contains(&text, "crossover swap inversion hx 4.00 9.00 ox 400 900");
    assert_contains(
        &text,
        "is hx · swap, which ends 4.00 % above the optimum on average, on 8 instances.",
    );
    assert_contains(&text, "significantly better than all the others");
}

#[test]
fn means_are_over_seeds_and_then_instances() {
    let compute_gap =
        |_: &Values, instance: &InstanceInfo, seed| match (instance.name.as_str(), seed) {
            ("i0", _) => Some([0.0, 0.0, 6.0][seed as usize - 1]),
            (_, 1) => Some(10.0),
            _ => None,
        };
    let plan = build_plan(2, &build_matrix(""), 3, compute_gap);
    let actual = read_summary(plan, "runs mean_gap_percent median_gap_percent hit_rate_percent");
    assert_eq!(actual, ["4,6,3,50"]);
}

#[test]
fn budget_is_an_axis_only_if_varied() {
    let build_from =
        |configurations: &[Values]| build_plan(2, configurations, 1, |_, _, _| Some(1.0));
    let axis = build_from(&build_matrix("crossover=ox evaluations=1000,20n"));
    assert_eq!(read_summary(axis, "configuration"), ["evaluations 1000", "evaluations 20n"]);

    let configurations = [
        build_matrix("crossover=ox evaluations=1000"),
        build_matrix("crossover=erx evaluations=10"),
    ];
    let per_setting = build_from(&configurations.concat());
    assert_contains(&render_summary(&build_study([per_setting.clone()])), "different budgets");
    assert_eq!(read_summary(per_setting, "configuration"), ["ox", "erx"]);

    let mut per_instance = build_from(&build_matrix("crossover=ox,hx evaluations=1000"));
    for record in per_instance.records.iter_mut().filter(|record| record.instance == "i1") {
        Arc::make_mut(&mut record.budget).insert("evaluations".into(), "10".into());
    }
    assert!(!render_summary(&build_study([per_instance.clone()])).contains("different budgets"));
    assert_eq!(read_summary(per_instance, "configuration instances"), ["ox,2", "hx,2"]);
}

#[test]
fn dependent_setting_is_not_an_axis() {
    let configurations =
        [build_matrix("init=random"), build_matrix("init=heuristics heuristic_starts=auto")]
            .concat();
    let plan = build_plan(1, &configurations, 1, |_, _, _| Some(1.0));
    assert_eq!(read_summary(plan, "configuration"), ["init random", "init heuristics"]);
}

#[test]
fn solver_defaults_are_not_axes() {
    let configurations =
        ["solver=eax", "solver=ga local_search=none", "solver=local-search local_search=lk"];
    let defaults =
        build_plan(1, &configurations.map(build_matrix).concat(), 1, |_, _, _| Some(1.0));
    assert_eq!(read_summary(defaults, "configuration"), ["eax", "ga", "local-search"]);

    let configurations =
        ["solver=eax", "solver=ga,local-search local_search=lk,2-opt"].map(build_matrix).concat();
    let text =
        render_summary(&build_study([build_plan(1, &configurations, 1, |_, _, _| Some(1.0))]));
    assert!(!text.contains("solver lk 2-opt"), "{text}");
}

#[test]
fn seeds_add_no_power_for_deterministic_solvers() {
    let compute_gap =
        |settings: &Values, _: &InstanceInfo, _| Some(settings["solver"].len() as f64);
    let render = |configurations| {
        render_summary(&build_study([build_plan(
            1,
            &build_matrix(configurations),
            10,
            compute_gap,
        )]))
    };
    assert!(render("solver=greedy,nn").contains("significantly better"));
    assert!(!render("solver=greedy,nn start=1").contains("significantly better"));
}

#[test]
fn pivot_holds_other_axes_fixed() {
    let base = build_matrix("crossover=ox,hx mutation=swap,shift population=1");
    let configurations = [base, build_matrix("crossover=ox mutation=swap population=900")].concat();
    let text =
        render_summary(&build_study([build_plan(1, &configurations, 1, compute_population_gap)]));
    assert_contains(&text, "At population 1. crossover swap shift ox 1.10 1.10 hx 1.10 1.10");
}

#[test]
fn ranking_uses_only_common_instances() {
    let compute_gap = |settings: &Values, instance: &InstanceInfo, _| match (
        &*settings["crossover"],
        &*instance.name,
    ) {
        ("ox", "i2") => None,
        ("ox", _) => Some(2.0),
        (_, "i2") => Some(90.0),
        _ => Some(1.0),
    };
    let plan = build_plan(3, &build_matrix("crossover=ox,hx"), 1, compute_gap);
    assert_contains(
        &render_summary(&build_study([plan.clone()])),
        "The ranking uses 2 of 3 instances",
    );
    assert_eq!(
        read_summary(plan, "rank crossover instances mean_gap_percent"),
        ["1,hx,2,1", "2,ox,2,2"]
    );
}

#[test]
fn configuration_with_few_instances_is_unranked() {
    let compute_gap = |settings: &Values, instance: &InstanceInfo, seed| {
        compute_population_gap(settings, instance, seed)
            .filter(|_| settings["population"] != "1" || instance.name == "i0")
    };
    let plan = build_plan(8, &build_populations(3), 1, compute_gap);
    assert_contains(&render_summary(&build_study([plan.clone()])), "on the same instances: pop 1.");
    assert_eq!(read_summary(plan, "rank population instances"), ["1,2,8", "2,3,8", ",1,1"]);
}

#[test]
fn failed_and_missing_runs_are_reported() {
    let mut plan = build_plan(2, &build_populations(2), 1, compute_population_gap);
    plan.records[2..].iter_mut().for_each(|record| record.result = Err("no tour".into()));
    plan.missing = plan.records.clone();
    let study = build_study([plan]);
    let report = TestReport::new(&study);
    for text in
        [render_summary(&study), report.read_text("report.html"), report.read_text("summary.md")]
    {
        assert_contains(&text, "2 of 4 runs failed");
        assert_contains(&text, "no tour");
        assert_contains(&text, "Still missing: 4 of 8 runs");
    }
    assert_eq!(report.read_rows("missing.csv").len(), 4);
    let rows = report.read_rows("summary.csv");
    assert_eq!(
        join_fields(&rows[1], "population rank runs failed_runs mean_gap_percent"),
        "2,,0,2,"
    );
}

#[test]
fn gaps_use_the_best_length_without_an_optimum() {
    let compute_gap = |settings: &Values, _: &InstanceInfo, _| {
        Some(if settings["population"] == "1" { 100.0 } else { 150.0 })
    };
    let mut plan = build_plan(1, &build_populations(2), 1, compute_gap);
    plan.instances[0].optimum = None;
    let study = build_study([plan.clone()]);
    assert_contains(&render_summary(&study), "No optimum is known for i0");
    assert_eq!(
        join_fields(&TestReport::new(&study).read_rows("runs.csv")[1], "optimum gap_percent"),
        ","
    );
    assert_eq!(read_summary(plan, "mean_gap_percent"), ["0", "25"]);
}

#[test]
fn zero_optimum_gives_no_infinite_gap() {
    let compute_gap = |_: &Values, instance: &InstanceInfo, seed| {
        Some(if instance.name == "i0" || seed == 1 { -100.0 } else { 5.0 })
    };
    let mut plan = build_plan(2, &build_matrix(""), 2, compute_gap);
    plan.instances.iter_mut().for_each(|i| (i.optimum, i.baseline) = (Some(0.0), Some(0.0)));
    let study = build_study([plan]);
    assert_contains(&render_summary(&study), "no mean includes i1");
    let report = TestReport::new(&study);
    let gaps: Vec<_> =
        report.read_rows("runs.csv").iter().map(|row| join_fields(row, "gap_percent")).collect();
    assert_eq!(gaps, ["0", "0", "0", ""]);
    let page = report.read_text("report.html").replace("isNaN", "");
    assert!(!page.contains("NaN") && !page.contains("inf"));
}

#[test]
fn heat_map_matches_inapplicable_axes_to_the_common_value() {
    let configurations = [
        build_matrix("crossover=ox,hx mutation=none"),
        build_matrix("crossover=ox,hx mutation=swap mutation_rate=0.1"),
        build_matrix("crossover=hx mutation=swap mutation_rate=1"),
    ]
    .concat();
    let gaps = [50.0, 60.0, 12.0, 70.0, 8.0];
    let compute_gap = |settings: &Values, _: &_, _| {
        Some(gaps[configurations.iter().position(|other| other == settings)?])
    };
    let report = TestReport::from_plan(build_plan(1, &configurations, 1, compute_gap));
    assert_contains(&report.read_text("charts/heat-map.svg"), "70.0");
    assert_contains(&report.read_text("report.html"), "At mutation_rate 0.1.");
}

#[test]
fn stop_rules_that_a_solver_ignores_are_no_budget_difference() {
    let has_note = |other: &str| {
        let configurations =
            [build_matrix("evaluations=1000 target=optimum"), build_matrix(other)].concat();
        let plan = build_plan(1, &configurations, 1, |_, _, _| Some(1.0));
        render_summary(&build_study([plan])).contains("different budgets")
    };
    assert!(!has_note("solver=nn,greedy"));
    assert!(has_note("solver=nn,eax"));
    assert!(has_note("solver=eax evaluations=10 target=optimum"));
}

#[test]
fn pivot_entries_over_other_instances_are_in_parentheses() {
    let configurations = build_matrix("crossover=ox,hx mutation=swap,shift");
    let compute_gap = |settings: &Values, instance: &InstanceInfo, _| {
        (*settings != configurations[0] || instance.name == "i0").then_some(2.0)
    };
    let actual = render_summary(&build_study([build_plan(8, &configurations, 1, compute_gap)]));
    assert_contains(&actual, "ox (2.00) 2.00");
}

//! The expected running time to a target, and comparisons at equal resource usage.

use evotsp_experiments::{InstanceInfo, Reading, Results, Target, TracePoint};
use evotsp_report::findings;

use crate::support::*;

const TARGET_COLUMNS: &str =
    "target_gap_percent target_rate_percent evaluations_to_target to_target_seconds";

fn get_notes(plan: Results) -> String {
    findings(&build_study([plan])).remove(0).notes.join(" ")
}

fn import_table(plan: Results, table: &str) -> Results {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, table).unwrap();
    let mut study = build_study([plan]);
    study.import(&file, &Reading::default()).unwrap();
    study.plans.remove(0)
}

#[test]
fn time_to_target_includes_unsuccessful_runs() {
    let compute_gap = |_: &Values, _: &InstanceInfo, seed| Some(if seed == 1 { 1.5 } else { 50.0 });
    assert_eq!(
        read_summary(build_plan(1, &build_matrix(""), 2, compute_gap), TARGET_COLUMNS),
        ["2,50,140000,0.14"]
    );

    let mut native = build_plan(1, &build_matrix("target=10200"), 2, compute_gap);
    native.records[0].result.as_mut().unwrap().stop_reason = "target".into();
    assert_eq!(read_summary(native, TARGET_COLUMNS), [",50,200000,0.2"]);
}

#[test]
fn time_to_target_is_computed_per_instance() {
    // On i0 all four seeds reach the target after 40,000 evaluations. On i1 one does, and three use
    // 100,000.
    let compute_gap = |settings: &Values, instance: &InstanceInfo, seed| {
        let is_hit = seed == 1 && settings["population"] == "1";
        Some(if instance.name == "i0" || is_hit { 0.0 } else { 50.0 })
    };
    let plan = build_plan(2, &build_populations(2), 4, compute_gap);
    let rows = TestReport::from_plan(plan.clone()).read_rows("by_instance.csv");
    let actual: Vec<_> =
        rows.iter().map(|row| join_fields(row, "instance evaluations_to_target")).collect();
    assert_eq!(actual, ["i0,40000", "i0,40000", "i1,340000", "i1,"]);
    assert_eq!(read_summary(plan, "target_instances evaluations_to_target"), ["2,190000", "1,"]);
}

#[test]
fn imports_do_not_change_the_target() {
    let table = "instance,length,seconds\ni0,10000,1\ni0,10000,1\ni0,10000,1\n";
    for (axes, expected) in
        [("target=7%", "7"), ("target=optimum", "0"), ("target=10900", ""), ("", "10")]
    {
        let plan = build_plan(1, &build_matrix(axes), 1, |_, _, _| Some(6.0));
        assert_eq!(
            read_summary(import_table(plan, table), "target_gap_percent"),
            [expected; 2],
            "{axes}"
        );
    }
}

#[test]
fn report_target_overrides_the_stop_target() {
    let mut plan = build_plan(1, &build_matrix("target=5%"), 1, |_, _, _| Some(0.0));
    plan.statistics.target = Some(Target::Gap(10.0));
    assert_eq!(read_summary(plan.clone(), TARGET_COLUMNS), ["10,100,32000,0.032"]);
    plan.statistics.target = Some(Target::Gap(1.0));
    assert_contains(
        &TestReport::from_plan(plan).read_text("report.html"),
        "stopped at an easier target",
    );
}

/// Returns a plan in which pop 1 ends at 1 %, and pop 2 at 5 % with its usage divided by these factors.
fn build_unequal_plan(evaluations: f64, seconds: f64) -> Results {
    let compute_gap = |settings: &Values, _: &InstanceInfo, _| {
        Some(if settings["population"] == "1" { 1.0 } else { 5.0 })
    };
    let mut plan = build_plan(6, &build_populations(2), 3, compute_gap);
    for record in plan.records.iter_mut().filter(|record| record.settings["population"] == "2") {
        let solution = record.result.as_mut().unwrap();
        solution.evaluations = (solution.evaluations as f64 / evaluations) as u64;
        solution.cpu_seconds /= seconds;
        solution.trace = vec![TracePoint(1, 1e-6, solution.length)];
    }
    plan
}

#[test]
fn unequal_usage_note_ranks_at_equal_usage() {
    assert_eq!(get_notes(build_unequal_plan(1.4, 1.4)), "");
    // After 33,333 evaluations, pop 1 is still 10 % above its final length.
    assert_eq!(
        get_notes(build_unequal_plan(3.0, 1.0)),
        "The top configurations use unequal resources: a run of pop 1 makes 100,000 evaluations, which is 3.00 \
         times the 33,333 of pop 2. At equal evaluations, pop 2 leads with 5.00 %, against 11.1 % for pop 1."
    );
    assert_contains(
        &get_notes(build_unequal_plan(1.0, 2.0)),
        "At equal CPU time, pop 1 leads with 1.00 %",
    );
    assert_contains(
        &get_notes(build_unequal_plan(1.0, 1e4)),
        "pop 2 leads with 5.00 %; some runs of pop 1 have no tour",
    );
}

#[test]
fn usage_note_ignores_configurations_after_the_third() {
    let get_notes_with_halved_time = |index: usize| {
        let mut plan = build_plan(1, &build_populations(5), 1, compute_population_gap);
        plan.records[index].result.as_mut().unwrap().cpu_seconds /= 2.0;
        get_notes(plan)
    };
    assert_contains(&get_notes_with_halved_time(2), "unequal resources");
    assert!(!get_notes_with_halved_time(4).contains("unequal resources"));
}

#[test]
fn imported_cpu_time_is_compared_if_present() {
    let build_native = || build_plan(1, &build_matrix(""), 1, |_, _, _| Some(1.0));
    let get_notes_with_time = |seconds| {
        get_notes(import_table(
            build_native(),
            &format!("tool,instance,length,time\nx,i0,10000,{seconds}"),
        ))
    };
    assert_contains(&get_notes_with_time("9"), "is unknown; only the final results of x are known");
    assert_contains(&get_notes_with_time("0.05"), "At equal CPU time, x leads with 0.00 %");
    assert!(!get_notes_with_time("").contains("unequal resources"));
}

#[test]
fn import_normalizes_whitespace_in_names() {
    let native = build_named_plan(
        "p",
        vec![build_instance("my town", 10, "lt100")],
        &build_matrix(""),
        1,
        |_, _, _| Some(1.0),
    );
    let separators = [" ", "\u{a0}", "\u{202f}", "  ", " \u{200b}"];
    let rows = separators.map(|separator| format!("LKH{separator}3,my{separator}town,10000\n"));
    let plan = import_table(native, &format!("tool,instance,length\n{}", rows.concat()));
    assert_eq!(read_summary(plan, "configuration runs"), ["LKH 3,5", "ga,1"]);
}

#[test]
fn failed_run_misses_the_target() {
    let mut plan = build_plan(1, &build_matrix(""), 4, |_, _, _| Some(0.0));
    plan.records[0].result = Err("no tour".into());
    assert_eq!(read_summary(plan, "target_rate_percent"), ["75"]);
}

#[test]
fn target_below_the_optimum_gets_a_note() {
    let mut plan = build_plan(1, &build_matrix(""), 1, |_, _, _| Some(0.0));
    plan.statistics.target = Some(Target::Length(1.0));
    assert_contains(&get_notes(plan), "a length of 1, which is below the optimum of i0");
}

#[test]
fn lead_within_the_trace_lag_is_a_tie() {
    // Pop 2 stops just before the trace of pop 1 shows its last improvement.
    assert_contains(
        &get_notes(build_unequal_plan(100.0 / 39.5, 1.0)),
        "pop 2 and pop 1 are about equal",
    );
}

#[test]
fn imported_evaluations_are_reported_and_compared() {
    let import_rows = |rows: &str| {
        let plan = build_plan(1, &build_matrix(""), 1, |_, _, _| Some(1.0));
        import_table(plan, &format!("tool,instance,length,evaluations\n{rows}"))
    };
    let plan = import_rows("x,i0,10000,1e8");
    assert_contains(
        &get_notes(plan.clone()),
        "a run of x makes 100,000,000 evaluations, which is 1,000 times the 100,000 of ga",
    );
    assert_eq!(
        TestReport::from_plan(plan.clone()).read_rows("runs.csv")[1]["evaluations"],
        "100000000"
    );
    assert_eq!(
        read_summary(plan, "mean_evaluations evaluations_to_target")[0],
        "100000000,100000000"
    );

    assert!(!get_notes(import_rows("x,i0,10000,100000")).contains("unequal resources"));
    // The plan's best configuration is compared although three imported ones are ahead of it.
    let plan = import_rows("x,i0,10000,1e8\ny,i0,10001,1e8\nz,i0,10002,1e8");
    assert_contains(&get_notes(plan), "1,000 times the 100,000 of ga");
    // A mean over some of the runs would not compare.
    assert_eq!(read_summary(import_rows("x,i0,10000,1e8\nx,i0,10000,"), "mean_evaluations")[0], "");
}

#[test]
fn import_rejects_invalid_evaluation_counts() {
    for count in ["-1", "2.5", "1e30"] {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, format!("instance,length,evals\ni0,10000,{count}")).unwrap();
        let mut study = build_study([build_plan(1, &build_matrix(""), 1, |_, _, _| Some(1.0))]);
        let error = study.import(&file, &Reading::default()).unwrap_err();
        assert_contains(&error.to_string(), ":2: invalid evaluations");
    }
}

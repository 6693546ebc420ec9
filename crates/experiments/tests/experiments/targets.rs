//! Targets that are a gap to each instance's optimum.

use evotsp_experiments::{Overrides, RunOptions, Target};
use evotsp_model::Budget;

use crate::project::{PLAN, Project, select_profile};

/// Returns [`PLAN`] with `target`, and with optima that no run can beat.
fn format_plan_with_target(target: &str) -> String {
    let budget = format!("evaluations = 3000\ntarget = {target}");
    PLAN.replace("evaluations = 300", &budget) + "[optimum]\na = 2_000_000\nb = 3_000_000\n"
}

#[test]
fn gap_target_equals_the_length_target_of_each_instance() {
    let project = Project::new(&format_plan_with_target("'150 %'"));
    project.run();
    let by_gap = project.load_records();
    assert!(by_gap.iter().all(|record| record.budget["target"] == "150%"));
    for (length, runs) in [("5_000_000", 0..6), ("7_500_000", 6..12)] {
        project.write("plan.toml", format_plan_with_target(length)).run();
        let by_length = project.load_records();
        for run in runs {
            assert_eq!(by_gap[run].result, by_length[run].result);
            assert_eq!(by_gap[run].result.as_ref().unwrap().stop_reason, "target");
        }
    }
}

#[test]
fn optimum_target_is_reached_on_real_valued_points() {
    let optimum = 0.1 + 0.1 + 0.1_f64.hypot(0.1);
    let plan = "instances = 'c.csv'\nmatrix = { solver = 'ga', stall = 9, target = 'OPTIMUM' }";
    let project = Project::new(&format!("{plan}\noptimum = {{ c = {optimum} }}"));
    project.write("c.csv", "x,y\n0,0\n0.1,0\n0.1,0.1").run();
    let record = project.load_records().remove(0);
    assert_eq!(
        [&record.budget["target"], &record.result.unwrap().stop_reason],
        ["optimum", "target"]
    );
    assert_eq!(project.load_study().plans[0].instances[0].optimum, Some(optimum));
}

#[test]
fn changed_optimum_reruns_only_gap_targets() {
    let plan = format_plan_with_target("['150%', 5e6]");
    let project = Project::new(&plan);
    assert_eq!(project.run(), (24, 0, 0));
    assert_eq!(project.write("plan.toml", plan.replace("150%", "1.5e2 %")).run(), (0, 24, 0));
    assert_eq!(project.write("plan.toml", plan.replace("2_000", "1_900")).run(), (6, 18, 0));
}

#[test]
fn profile_and_override_accept_gap_targets() {
    let rule = "[profile.p]\nrule = { when = { crossover = 'hx' }, budget = { target = '99%' } }";
    let project = Project::new(&(format_plan_with_target("7") + rule));
    let mut flags = Overrides::default();
    (flags.budget, flags.target) = (Some(Budget::of_evaluations(5)), Some(Target::Gap(0.0)));
    for (overrides, expected) in [(select_profile("p"), ["7", "99%"]), (flags, ["optimum"; 2])] {
        let experiment = project.read_with("plan.toml", &overrides).unwrap();
        project.run_with(&experiment, &RunOptions::default()).unwrap();
        assert_eq!(
            [0, 3].map(|run| project.load_records()[run].budget["target"].clone()),
            expected
        );
    }
}

#[test]
fn gap_target_without_an_optimum_is_rejected() {
    let project = Project::new("");
    for (old, new, expected) in [
        ("b = 3_000_000", "", "the optimum of `b` is not known"),
        ("crossover = [\"ox\", \"hx\"]", "open = true", "not of paths"),
        ("crossover = [\"ox\", \"hx\"]", "end = 3", "not of paths"),
        ("'1%'", "'-1%'", "a gap to the optimum such as"),
    ] {
        let error = project
            .write("plan.toml", format_plan_with_target("'1%'").replace(old, new))
            .read()
            .unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

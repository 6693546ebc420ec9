//! Execution and recording of runs.

use std::num::NonZeroUsize;
use std::sync::Mutex;

use evotsp_datasets::generate;
use evotsp_experiments::{Event, RunOptions};
use evotsp_model::{Budget, Monitor, Tour};
use evotsp_solver::{Registry, Settings, Solver, set_budget};

use crate::project::{PLAN, Project};

fn format_plan_with_both_inits() -> String {
    PLAN.to_owned() + "init = ['random', 'heuristics']"
}

/// Runs `plan.toml` and collects the results of `filter_event` for its events.
fn collect_events<T: Send>(
    project: &Project,
    filter_event: impl Fn(&Event) -> Option<T> + Sync,
) -> Vec<T> {
    let seen = Mutex::new(Vec::new());
    let observer = |event: &Event| seen.lock().unwrap().extend(filter_event(event));
    let mut options = RunOptions::default();
    options.observer = Some(&observer);
    project.run_with(&project.read().unwrap(), &options).unwrap();
    seen.into_inner().unwrap()
}

#[test]
fn job_count_does_not_change_the_records() {
    let [one, two] = [1, 2].map(|jobs| {
        let project = Project::new(&format_plan_with_both_inits());
        let mut options = RunOptions::default();
        options.jobs = NonZeroUsize::new(jobs);
        project.run_with(&project.read().unwrap(), &options).unwrap();
        project.load_records()
    });
    assert_eq!((one.len(), &one), (24, &two));
}

#[test]
fn record_reproduces_its_run() {
    let project = Project::new(&format_plan_with_both_inits());
    project.run();
    let instance = generate::uniform(20, 1);
    for record in &project.load_records()[..12] {
        let (mut settings, mut budget) = (Settings::default(), Budget::default());
        record.settings.iter().for_each(|(key, value)| settings.set(key, value).unwrap());
        record.budget.iter().for_each(|(key, value)| set_budget(&mut budget, key, value).unwrap());
        let solver = Solver::new(&settings, &Registry::default()).unwrap();
        let standalone = solver.solve(Monitor::new(&instance, &budget), record.seed, None).unwrap();
        let stored = record.result.as_ref().unwrap();
        let last_improvements =
            (stored.trace.last().unwrap().0, standalone.trace.last().unwrap().evaluations);
        assert_eq!((stored.length, last_improvements.0), (standalone.length, last_improvements.1));
    }
}

#[test]
fn uncached_solvers_of_a_large_plan_give_the_same_results() {
    let plan = |populations: Vec<usize>| {
        let matrix = format!("crossover = 'hx', mutation_rate = 0.5, population = {populations:?}");
        format!(
            "instances = 'a.tsp'\nbudget.evaluations = 30\nmatrix = {{ {matrix}, selection = 'rank' }}"
        )
    };
    let rates: Vec<f64> = (1..=2500).map(|step| f64::from(step) / 5000.0).collect();
    let project = Project::new(&plan(vec![4, 5]).replace("0.5", &format!("{rates:?}")));
    assert_eq!(project.run(), (5000, 0, 0));
    assert_eq!(project.load_records()[4999].result.as_ref().unwrap().trace, {
        crate::project::run_uninterrupted(&plan(vec![5])).remove(0).result.unwrap().trace
    });
}

#[test]
fn only_the_best_record_of_an_instance_loads_its_tour() {
    let project = Project::new(PLAN);
    project.run();
    for (row, city_count) in project.load_records().chunks(6).zip([20, 30]) {
        let solutions: Vec<_> = row.iter().map(|record| record.result.as_ref().unwrap()).collect();
        let best = solutions.iter().min_by(|a, b| a.length.total_cmp(&b.length)).unwrap();
        let tour = Tour::new(best.tour.clone()).unwrap();
        assert_eq!(generate::uniform(city_count, 1).length(&tour), best.length);
        assert_eq!(solutions.iter().filter(|solution| !solution.tour.is_empty()).count(), 1);
    }
}

#[test]
fn pool_is_built_once_and_gives_the_baseline() {
    let match_preparing = |event: &Event| matches!(event, Event::Preparing { .. }).then_some(());
    let project = Project::new(PLAN);
    assert_eq!(collect_events(&project, match_preparing).len(), 2);
    let baseline = project.load_study().plans[0].instances[0].baseline;

    project.write("plan.toml", PLAN.replace("300", "1") + "init = 'heuristics'");
    assert_eq!(collect_events(&project, match_preparing).len(), 0);
    assert_eq!(Some(project.load_records()[0].result.as_ref().unwrap().trace[0].2), baseline);
}

#[test]
fn progress_increases_to_one() {
    let steps = collect_events(&Project::new(PLAN), |event| match *event {
        Event::Finished { finished_count, progress, .. } => Some((finished_count, progress)),
        _ => None,
    });
    assert!(steps.iter().map(|step| step.0).eq(1..=12));
    assert!(steps.is_sorted_by(|a, b| a.1 < b.1) && (steps[11].1 - 1.0).abs() < 1e-9, "{steps:?}");
}

#[test]
fn unsupported_instance_fails_is_retried_and_is_listed_once() {
    let project = Project::new(PLAN);
    let with_fixed_edge = generate::uniform(9, 1).with_fixed_edges(vec![(0, 1)]).unwrap();
    let file = std::fs::File::create(project.path("b.tsp")).unwrap();
    evotsp_tsplib::write_instance(&with_fixed_edge, "", file).unwrap();
    assert_eq!((project.run(), project.run()), ((6, 0, 6), (0, 6, 6)));
    let plan = project.load_study().plans.remove(0);
    assert_eq!((plan.records.len(), plan.missing.len(), plan.instances[1].baseline), (12, 0, None));
    assert!(plan.records[6].result.as_ref().unwrap_err().contains("fixed edges"));
}

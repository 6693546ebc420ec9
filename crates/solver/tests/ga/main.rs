//! The classic GA and the heuristics, by the names that users give.

mod all_operators;
mod allocation;
mod custom_operators;
mod custom_solver;
mod golden;
mod hooks;
mod identity;
mod inspection;
mod keys;
mod names;
mod settings;

use evotsp_solver::model::{Budget, Instance, Metric, Monitor, Outcome, Rng};
use evotsp_solver::{Registry, SettingError, Solver};

fn build_points(city_count: usize) -> Instance {
    let mut rng = Rng::new(1);
    let points = (0..city_count).map(|_| [rng.below(1000) as f64, rng.below(1000) as f64, 0.0]);
    Instance::from_points("points", Metric::Euc2d, points.collect()).unwrap()
}

/// Builds the solver for space-separated `key=value` pairs.
fn try_build_solver(pairs: &str) -> Result<Solver, SettingError> {
    custom_operators::build_solver_with(&Registry::default(), pairs)
}

fn build_solver(pairs: &str) -> Solver {
    try_build_solver(pairs).unwrap()
}

fn solve(solver: &Solver, instance: &Instance, evaluations: u64) -> Outcome {
    solver.solve(Monitor::new(instance, &Budget::of_evaluations(evaluations)), 1, None).unwrap()
}

/// Returns every valid value of the setting `key`.
fn list_values(key: &str) -> Vec<&'static str> {
    let rows = Registry::default().list();
    let names: Vec<_> = rows.iter().filter(|row| row.key == key).map(|row| row.name).collect();
    assert!(!names.is_empty(), "{key} has no names");
    names
}

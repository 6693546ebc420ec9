//! The solvers `auto`, `eax` and `local-search`, and the lower bound.

mod bound;
mod brute_force;
mod coincident_cities;
mod dynamic_programming;
mod feasibility;
mod instances;
mod runs;
mod scaling;
mod stopping;

use evotsp_solver::model::{Budget, Instance, Monitor, Outcome};
use evotsp_solver::{Registry, Settings, SolveError, Solver};

const SEARCHES: [&str; 3] = ["solver=auto", "solver=eax population=12", "solver=local-search"];

/// `settings` is `key=value` pairs.
fn build_solver(settings: &str) -> Solver {
    let mut pairs = settings.split_whitespace().map(|pair| pair.split_once('=').unwrap());
    let settings = pairs.try_fold(Settings::default(), |all, (key, value)| all.with(key, value));
    Solver::new(&settings.unwrap(), &Registry::default()).unwrap()
}

fn try_solve(
    solver: &Solver,
    instance: &Instance,
    evaluations: u64,
) -> Result<Outcome, SolveError> {
    solver.solve(Monitor::new(instance, &Budget::of_evaluations(evaluations)), 1, None)
}

fn solve(settings: &str, instance: &Instance, evaluations: u64) -> Outcome {
    try_solve(&build_solver(settings), instance, evaluations).unwrap()
}

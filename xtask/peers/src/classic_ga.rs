//! Runs evotsp's classic GA in this process.

use std::time::Duration;

use anyhow::Result;
use evotsp_solver::model::{Budget, Instance, Monitor, Outcome};
use evotsp_solver::{Registry, Settings, Solver};

/// The other settings are the defaults: population 100, tournaments of 2 to 10, inversion with
/// probability 0.1, and a random initial population.
pub fn run_ga(
    instance: &Instance,
    crossover: &str,
    replacement: &str,
    budget: &Budget,
    seed: u64,
) -> Result<Outcome> {
    let settings =
        Settings::default().with("crossover", crossover)?.with("replacement", replacement)?;
    let solver = Solver::new(&settings, &Registry::default())?;
    Ok(solver.solve(Monitor::new(instance, budget), seed, None)?)
}

/// Returns the offspring per CPU-second.
pub fn measure_throughput(
    instance: &Instance,
    crossover: &str,
    replacement: &str,
    cpu_limit: Duration,
) -> Result<f64> {
    let mut budget = Budget::default();
    budget.cpu_limit = Some(cpu_limit);
    let outcome = run_ga(instance, crossover, replacement, &budget, 1)?;
    Ok(outcome.evaluations as f64 / outcome.cpu_seconds)
}

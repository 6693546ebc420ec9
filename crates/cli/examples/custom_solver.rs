//! The program of docs/rust.md that adds a solver to the command line.

use evotsp_cli::solver::model::{Monitor, Outcome, Rng, Tour};
use evotsp_cli::solver::{Algorithm, Description, Parameter, Registry, RunContext, SolveError};

const TEMPERATURE: Parameter<f64> =
    Parameter::new("annealing_temperature", "0.1", "The first temperature, in mean edge costs");

/// Simulated annealing with 2-opt moves, which cools as the budget is spent.
struct Annealing {
    temperature: f64,
}

impl Algorithm for Annealing {
    fn solve(&self, mut monitor: Monitor, context: RunContext) -> Result<Outcome, SolveError> {
        let (instance, mut rng) = (monitor.instance(), Rng::new(context.seed));
        let city_count = instance.cities();
        let mut order = Tour::canonical(city_count).into_vec();
        rng.shuffle(&mut order);
        let (mut best_order, mut cost) = (order.clone(), instance.cost(&order));
        monitor.offer(cost);

        let first_temperature = self.temperature * cost.abs() as f64 / city_count as f64;
        let mut temperature = first_temperature;
        while city_count > 3 && monitor.next_evaluation() {
            if monitor.evaluations().is_multiple_of(1000) {
                temperature = first_temperature * (1.0 - monitor.progress().fraction);
            }
            let mut cuts = [0; 2].map(|_| 1 + rng.below(city_count - 1));
            cuts.sort_unstable();
            let [first, last] = cuts;
            let [a, b, c, d] =
                [first - 1, first, last, last + 1].map(|index| order[index % city_count] as usize);
            let added = instance.distance(a, c) + instance.distance(b, d);
            let delta = added - instance.distance(a, b) - instance.distance(c, d);
            if delta <= 0 || rng.unit() < (-delta as f64 / temperature).exp() {
                order[first..=last].reverse();
                cost += delta;
                if monitor.offer(cost) {
                    best_order.clone_from(&order);
                }
            }
        }
        Ok(monitor.finish(Tour::new(best_order).expect("reversals keep a permutation")))
    }
}

fn main() -> std::process::ExitCode {
    let mut registry = Registry::default();
    let description = Description::new("annealing", "simulated annealing").with(&TEMPERATURE);
    registry.add_solver(description, |reader, _| match TEMPERATURE.read(reader)? {
        temperature if temperature > 0.0 => Ok(Annealing { temperature }),
        temperature => Err(TEMPERATURE.reject(&temperature, "expected a number above 0")),
    });
    evotsp_cli::main(&registry, std::env::args_os())
}

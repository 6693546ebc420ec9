//! The command line with a custom crossover and replacement scheme. `docs/rust.md` explains it.

use evotsp_cli::solver::ga_core::survival::Fate;
use evotsp_cli::solver::ga_core::{Birth, Survival};
use evotsp_cli::solver::model::{City, Rng};
use evotsp_cli::solver::operators::representation::Path;
use evotsp_cli::solver::operators::{Child, Context, Crossover, Individual, Members};
use evotsp_cli::solver::{Description, Parameter, Registry};

const SIZE: Parameter<usize> = Parameter::new("window_size", "20", "Cities that window reorders");

/// Parent 1, with the cities of one window in the order that parent 2 gives them.
#[derive(Clone)]
struct Window {
    size: usize,
}

impl<C: City> Crossover<C, Path> for Window {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let (path, size) = (offspring.write_path(), self.size.min(first.path().len()));
        path.copy_from_slice(first.path());
        let start = context.rng.below(path.len() - size + 1);
        let window = &first.path()[start..start + size];
        let reordered = second.path().iter().filter(|city| window.contains(city));
        for (slot, &city) in path[start..].iter_mut().zip(reordered) {
            *slot = city;
        }
    }
}

/// An offspring replaces its longer parent, but only if it is shorter than that parent.
#[derive(Clone)]
struct Contest;

impl Survival for Contest {
    fn judge(&mut self, birth: &Birth, population: &dyn Members, _: &mut Rng) -> Fate {
        let longer = birth.parents[0].max(birth.parents[1]);
        if birth.cost < population.cost(longer) { Fate::Replace(longer) } else { Fate::Discard }
    }
}

fn main() -> std::process::ExitCode {
    let mut registry = Registry::default();
    let description =
        Description::new("window", "reorders a window as the other parent would").with(&SIZE);
    registry.add_crossover(description, |arguments| Ok(Window { size: arguments.get(&SIZE) }));
    let description =
        Description::new("contest", "replaces the longer parent with a shorter offspring");
    registry.add_replacement(description, |_| Ok(Contest));
    evotsp_cli::main(&registry, std::env::args_os())
}

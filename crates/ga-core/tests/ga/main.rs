//! Tests the GA through its public interface.

mod builtin_schemes;
mod custom_schemes;
mod islands;
mod reference;
mod reference_equivalence;
mod runs;
mod stepping;

use evotsp_ga_core::survival::{Generational, ReplaceParent, ReplaceWorst};
use evotsp_ga_core::{Ga, Survival};
use evotsp_model::{Budget, City, Count, Instance, Metric, Monitor, Outcome, Rng, Tour};
use evotsp_operators::Representation;
use evotsp_operators::crossover::Ox;
use evotsp_operators::mutation::Inversion;
use evotsp_operators::representation::Path;

/// The classic replacement schemes, which the reference GA also implements.
#[derive(Clone, Copy, Debug)]
enum Scheme {
    Worst,
    Parent,
    Generational { elite_count: usize },
}

impl Scheme {
    fn to_survival(self) -> Box<dyn Survival> {
        match self {
            Self::Worst => Box::new(ReplaceWorst),
            Self::Parent => Box::new(ReplaceParent),
            Self::Generational { elite_count } => Box::new(Generational { elite_count }),
        }
    }
}

const SCHEMES: [Scheme; 3] =
    [Scheme::Worst, Scheme::Parent, Scheme::Generational { elite_count: 1 }];

/// Returns random points on a square grid of side `grid_size`. A small grid makes many tours tie.
fn build_grid_instance(city_count: usize, grid_size: usize, seed: u64) -> Instance {
    let mut rng = Rng::new(seed);
    let coordinates =
        (0..city_count).map(|_| [rng.below(grid_size) as f64, rng.below(grid_size) as f64, 0.0]);
    Instance::from_points("points", Metric::Euc2d, coordinates.collect()).unwrap()
}

fn build_asymmetric_instance(city_count: usize, weight_bound: usize, seed: u64) -> Instance {
    let mut rng = Rng::new(seed);
    let weights = (0..city_count * city_count).map(|_| rng.below(weight_bound) as i64);
    Instance::from_matrix("asymmetric", city_count, weights.collect()).unwrap()
}

fn build_random_tour(city_count: usize, rng: &mut Rng) -> Tour {
    let mut order = Tour::canonical(city_count).into_vec();
    rng.shuffle(&mut order);
    Tour::new(order).unwrap()
}

/// Returns a GA with OX and inversion.
fn build_ga(population_size: u64, scheme: Scheme) -> Ga<u16, Path> {
    let mut ga = Ga::new(Box::new(Ox));
    ga.mutation = Some(Box::new(Inversion));
    ga.params.population = Count::Fixed(population_size);
    ga.survival = scheme.to_survival();
    ga
}

fn run_ga<C: City, R: Representation>(
    mut ga: Ga<C, R>,
    instance: &Instance,
    initial_tours: &[Tour],
    seed: u64,
    evaluation_limit: u64,
) -> Outcome {
    let monitor = Monitor::new(instance, &Budget::of_evaluations(evaluation_limit));
    let outcome = ga.run(initial_tours, seed, monitor).unwrap();
    assert_eq!(outcome.tour.len(), instance.cities());
    assert_eq!(outcome.length, instance.length(&outcome.tour));
    outcome
}

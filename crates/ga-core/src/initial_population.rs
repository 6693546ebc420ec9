//! Builds the initial population.

use std::collections::HashMap;

use evotsp_model::{City, Instance, Rng, Tour};
use evotsp_operators::{Child, Individual, Representation};

use crate::population::Population;
use crate::rotation;

/// `should_stop` is polled once per this many cities, summed over tours.
const CITIES_PER_POLL: usize = 100_000;

/// Returns the number of distinct tours up to rotation, (n - 1)!, or `None` if it exceeds `limit`.
pub(crate) fn count_tours_up_to(city_count: usize, limit: usize) -> Option<usize> {
    (1..city_count).try_fold(1_usize, |count, factor| {
        count.checked_mul(factor).filter(|&product| product <= limit)
    })
}

/// Returns a population of the first `population_size` distinct `initial_tours`, filled up with
/// distinct random tours. It is smaller if the instance has fewer tours or `should_stop` returns true,
/// but never empty.
///
/// # Panics
/// If the city count exceeds `C::LIMIT`, or differs from the length of an initial tour.
pub(crate) fn build_population<C: City, R: Representation>(
    instance: &Instance,
    population_size: usize,
    initial_tours: &[Tour],
    rng: &mut Rng,
    should_stop: &mut dyn FnMut() -> bool,
) -> Population<C, R> {
    let city_count = instance.cities();
    assert!(city_count <= C::LIMIT, "{city_count} cities: expected at most {}", C::LIMIT);
    assert!(
        initial_tours.iter().all(|tour| tour.len() == city_count),
        "expected initial tours of {city_count} cities"
    );
    let population_size = count_tours_up_to(city_count, population_size).unwrap_or(population_size);
    let (mut individuals, mut costs) = (Vec::<Individual<C, R>>::new(), Vec::new());
    let mut by_hash = HashMap::<_, Vec<usize>>::new();
    let mut path: Vec<C> = (0..city_count).map(C::new).collect();
    let mut offspring = Child::new(path.len());
    let poll_interval = CITIES_PER_POLL.div_ceil(path.len());
    // Even a stopped run evaluates two initial tours: the user's tour and the best heuristic tour.
    let min_attempts = initial_tours.len().min(2);
    for attempt in 0.. {
        match initial_tours.get(attempt) {
            Some(tour) => path = tour.iter().map(|&city| C::new(city as usize)).collect(),
            None => rng.shuffle(&mut path),
        }
        let cost = instance.cost(&path);
        let bucket = by_hash.entry((cost, rotation::hash_edges(&path))).or_default();
        if !bucket.iter().any(|&other| rotation::is_rotation_of(&path, individuals[other].path())) {
            bucket.push(individuals.len());
            let mut individual = Individual::with_city_count(path.len());
            offspring.write_path().copy_from_slice(&path);
            offspring.swap_into(&mut individual, rng);
            individuals.push(individual);
            costs.push(cost);
        }
        let should_poll = attempt + 1 >= min_attempts && attempt % poll_interval == 0;
        if individuals.len() == population_size || (should_poll && should_stop()) {
            break;
        }
    }
    Population::new(individuals, costs)
}

//! Tests of complete runs.

use std::sync::atomic::AtomicBool;

use evotsp_ga_core::GaError;
use evotsp_model::{Budget, Count, Instance, Monitor, Rng, StopReason, Tour};

use crate::{
    SCHEMES, Scheme, build_asymmetric_instance, build_ga, build_grid_instance, build_random_tour,
    run_ga,
};

/// Returns the minimum cost of a tour with the prefix `path`, by exhaustive search.
fn find_optimal_cost(instance: &Instance, path: &[u32]) -> i64 {
    let unvisited = (0..instance.cities() as u32).filter(|city| !path.contains(city));
    let costs = unvisited.map(|city| find_optimal_cost(instance, &[path, &[city]].concat()));
    costs.min().unwrap_or_else(|| instance.cost(path))
}

#[test]
fn population_with_all_tours_returns_optimum_without_evaluations() {
    for (city_count, tour_count) in [(1, 1), (2, 1), (3, 2), (4, 6), (5, 24)] {
        for (seed, scheme) in (0..12).zip(SCHEMES.into_iter().cycle()) {
            for instance in [
                build_grid_instance(city_count, 100, seed),
                build_asymmetric_instance(city_count, 100, seed),
            ] {
                for population in [tour_count.max(2), 100] {
                    let outcome = run_ga(build_ga(population, scheme), &instance, &[], seed, 1000);
                    assert_eq!(outcome.length, find_optimal_cost(&instance, &[0]) as f64);
                    assert_eq!(outcome.stop_reason, StopReason::Completed);
                    assert_eq!(outcome.evaluations, 0);
                }
            }
        }
    }
}

#[test]
fn small_population_finds_optimum_of_tiny_instances() {
    for (city_count, population) in [(4, 2), (4, 5), (5, 2), (5, 23), (7, 30)] {
        for scheme in SCHEMES {
            for instance in [
                build_grid_instance(city_count, 100, 1),
                build_asymmetric_instance(city_count, 100, 1),
            ] {
                let mut ga = build_ga(population, scheme);
                ga.params.mutation_rate = 0.8;
                let outcome = run_ga(ga, &instance, &[], 1, 20_000);
                assert_eq!(
                    outcome.length,
                    find_optimal_cost(&instance, &[0]) as f64,
                    "{city_count} {scheme:?}"
                );
                assert_eq!(outcome.evaluations, 20_000);
            }
        }
    }
}

#[test]
fn run_finds_optimal_direction_of_asymmetric_ring() {
    let weight = |entry| if (entry / 8 + 7) % 8 == entry % 8 { 1 } else { 100 };
    let ring = Instance::from_matrix("ring", 8, (0..64).map(weight).collect()).unwrap();
    for scheme in SCHEMES {
        let outcome = run_ga(build_ga(50, scheme), &ring, &[Tour::canonical(8)], 1, 20_000);
        assert_eq!(*outcome.tour.starting_at(7), [7, 6, 5, 4, 3, 2, 1, 0], "{scheme:?}");
    }
}

#[test]
fn outcome_is_no_worse_than_best_initial_tour() {
    let instance = build_grid_instance(40, 1000, 1);
    let best_outcome = run_ga(build_ga(50, Scheme::Worst), &instance, &[], 1, 50_000);
    let initial_tours = [Tour::canonical(40), best_outcome.tour.clone()];
    for scheme in SCHEMES.into_iter().chain([Scheme::Generational { elite_count: 0 }]) {
        assert_eq!(
            run_ga(build_ga(20, scheme), &instance, &initial_tours, 2, 0).tour,
            best_outcome.tour
        );
        assert!(
            run_ga(build_ga(20, scheme), &instance, &initial_tours, 2, 500).length
                <= best_outcome.length
        );
        assert!(run_ga(build_ga(20, scheme), &instance, &[], 2, 500).length > best_outcome.length);
    }
}

#[test]
fn initial_population_takes_first_distinct_tours() {
    let (instance, mut rng) = (build_grid_instance(20, 1000, 1), Rng::new(1));
    let mut tours = [(); 3].map(|()| build_random_tour(20, &mut rng));
    tours.sort_by_key(|tour| -instance.cost(tour));
    let [longest, medium, shortest] = tours;
    let rotated = longest.clone().starting_at(longest[5] as usize);
    let initial_tours = [longest, rotated, medium.clone(), shortest];
    assert_eq!(run_ga(build_ga(2, Scheme::Worst), &instance, &initial_tours, 1, 0).tour, medium);
}

#[test]
#[should_panic(expected = "expected initial tours of 9 cities")]
fn run_panics_on_initial_tour_of_wrong_length() {
    run_ga(
        build_ga(5, Scheme::Worst),
        &build_grid_instance(9, 100, 1),
        &[Tour::canonical(8)],
        1,
        10,
    );
}

/// Each trace point of the long run equals the outcome of a run with that evaluation limit.
#[test]
fn shorter_run_is_prefix_of_longer_run() {
    for instance in [build_grid_instance(30, 1000, 1), build_asymmetric_instance(30, 1000, 1)] {
        for scheme in SCHEMES {
            let run_until =
                |evaluations| run_ga(build_ga(20, scheme), &instance, &[], 7, evaluations);
            let long_run = run_until(4000);
            assert!(long_run.trace.len() > 8);
            for point in &long_run.trace[1..] {
                assert_eq!(run_until(point.evaluations).length, point.length);
                assert!(run_until(point.evaluations - 1).length > point.length);
            }
            assert_eq!(run_until(long_run.trace.last().unwrap().evaluations).tour, long_run.tour);
        }
    }
}

#[test]
fn generation_length_is_population_size_minus_elites() {
    let (instance, mut budget) = (build_grid_instance(30, 1000, 1), Budget::default());
    budget.generations = Some(Count::Fixed(7));
    for (scheme, offspring_count) in SCHEMES.into_iter().zip([140, 140, 133]) {
        let outcome = build_ga(20, scheme).run(&[], 1, Monitor::new(&instance, &budget)).unwrap();
        assert_eq!(outcome.stop_reason, StopReason::Generations);
        assert_eq!((outcome.generations, outcome.evaluations), (7, offspring_count));
    }
}

#[test]
fn run_interrupted_before_start_returns_tour() {
    let (instance, flag) = (build_grid_instance(30, 1000, 1), AtomicBool::new(true));
    let monitor = Monitor::new(&instance, &Budget::default()).with_interrupt(&flag);
    let outcome = build_ga(20, Scheme::Worst).run(&[], 1, monitor).unwrap();
    assert_eq!((outcome.stop_reason, outcome.evaluations), (StopReason::Interrupted, 0));
    assert_eq!(outcome.tour.len(), 30);
}

#[test]
fn run_rejects_invalid_parameters() {
    let run_expecting_error = |instance: &Instance, population, scheme| {
        let monitor = Monitor::new(instance, &Budget::of_evaluations(1));
        build_ga(population, scheme).run(&[], 1, monitor).unwrap_err()
    };
    let (instance, worst) = (build_grid_instance(10, 100, 1), Scheme::Worst);
    assert_eq!(
        run_expecting_error(&instance, 1, worst),
        GaError::PopulationTooSmall { population: 1 }
    );
    assert!(matches!(
        run_expecting_error(&instance, u64::MAX, worst),
        GaError::PopulationTooLarge { city_count: 10, .. }
    ));
    let elite_error = run_expecting_error(&instance, 5, Scheme::Generational { elite_count: 5 });
    assert_eq!(elite_error, GaError::TooManyElites { elite_count: 5, population: 5 });
    let fixed_edge_instance = instance.with_fixed_edges(vec![(0, 1)]).unwrap();
    assert_eq!(run_expecting_error(&fixed_edge_instance, 5, worst), GaError::FixedEdges);
}

//! Instances with coincident cities.

use evotsp_solver::model::{Instance, Metric, Rng, StopReason, Tour};

use crate::brute_force::enumerate_optimum;
use crate::instances::{KIND_COUNT, add_constraints, build_uniform, draw_instance};
use crate::{SEARCHES, build_solver, solve, try_solve};

/// Draws asymmetric costs that satisfy the triangle inequality, as shortest paths do.
fn draw_metric_matrix(size: usize, rng: &mut Rng) -> Instance {
    let mut costs: Vec<_> = (0..size * size).map(|_| 20 + rng.below(900) as i64).collect();
    for via in 0..size {
        for (from, to) in (0..size * size).map(|entry| (entry / size, entry % size)) {
            let detour_cost = costs[from * size + via] + costs[via * size + to];
            costs[from * size + to] = detour_cost.min(costs[from * size + to]);
        }
    }
    Instance::from_matrix("metric", size, costs).unwrap()
}

/// Builds an instance in which city `i` coincides with city `locations[i]` of `instance`.
fn duplicate_cities(instance: &Instance, locations: &[usize]) -> Instance {
    if let Some((metric, points)) = instance.geometry() {
        let points = locations.iter().map(|&location| points[location]).collect();
        return Instance::from_points("coincident", metric, points).unwrap();
    }
    let row = |&from: &usize| locations.iter().map(move |&to| instance.distance(from, to));
    Instance::from_matrix("coincident", locations.len(), locations.iter().flat_map(row).collect())
        .unwrap()
}

/// Counts the edges of `tour` between distinct locations.
fn count_visits(tour: &Tour, locations: &[usize]) -> usize {
    tour.edges().filter(|&(from, to)| locations[from] != locations[to]).count()
}

#[test]
fn duplicating_cities_does_not_change_the_length() {
    let rng = &mut Rng::new(1);
    for distinct in &[build_uniform(150), draw_metric_matrix(60, rng)] {
        let count = distinct.cities();
        for copy_count in [2, 4] {
            let locations: Vec<_> = (0..copy_count * count).map(|city| city % count).collect();
            let repeated = &duplicate_cities(distinct, &locations);
            for settings in SEARCHES {
                let [expected, outcome] = [distinct, repeated].map(|i| solve(settings, i, 60));
                assert_eq!(outcome.length, expected.length, "{settings}, {copy_count} copies");
                assert_eq!(count_visits(&outcome.tour, &locations), count);
            }
        }
    }
}

#[test]
fn exact_solver_merges_coincident_cities() {
    // On a line, a second visit to a location on the return leg adds no cost.
    let line = (0..5).map(|i| [f64::from(10 * i), 0.0, 0.0]).collect();
    let line = Instance::from_points("line", Metric::Euc2d, line).unwrap();
    for distinct in &[line, draw_metric_matrix(6, &mut Rng::new(2))] {
        let (count, optimum) = (distinct.cities(), enumerate_optimum(distinct, &mut Vec::new()));
        for copy_count in [2, 30] {
            let locations: Vec<_> = (0..copy_count * count).map(|city| city % count).collect();
            let outcome = solve("solver=auto", &duplicate_cities(distinct, &locations), 1);
            assert_eq!((outcome.length, outcome.stop_reason), (optimum, StopReason::Optimal));
            assert_eq!(count_visits(&outcome.tour, &locations), count);
        }
    }
}

#[test]
fn location_is_visited_twice_if_that_is_shorter() {
    // Two cycles of cheap edges share only location 0, which has two cities.
    for ring_size in [3, 12] {
        let count = 2 * ring_size + 1;
        let mut costs = vec![1000; count * count];
        for first in [1, ring_size + 1] {
            let cycle: Vec<_> =
                [0].into_iter().chain(first..first + ring_size).chain([0]).collect();
            for edge in cycle.windows(2) {
                costs[edge[0] * count + edge[1]] = 1;
            }
        }
        let rings = Instance::from_matrix("rings", count, costs).unwrap();
        let instance = &duplicate_cities(&rings, &Vec::from_iter((0..count).chain([0])));
        for settings in SEARCHES {
            assert_eq!(solve(settings, instance, 20_000).length, (count + 1) as f64, "{settings}");
        }
    }
}

#[test]
fn tour_with_coincident_cities_is_optimal_under_constraints() {
    let rng = &mut Rng::new(3);
    // The last two kinds have forbidden edges, which `duplicate_cities` does not copy.
    for case in 0..8 * (KIND_COUNT - 2) {
        let distinct = draw_instance(case % (KIND_COUNT - 2), 4, [3, 80][rng.below(2)], rng);
        let locations: Vec<_> = (0..7).map(|_| rng.below(4)).collect();
        let instance = &add_constraints(duplicate_cities(&distinct, &locations), rng);
        let optimum = enumerate_optimum(instance, &mut Vec::new());
        for settings in SEARCHES {
            let outcome = try_solve(&build_solver(settings), instance, 1000).unwrap();
            assert!(instance.is_valid_tour(&outcome.tour), "case {case}, {settings}");
            assert!(
                (outcome.length - optimum).abs() < 1e-4,
                "case {case}, {settings}: {instance:?}"
            );
        }
    }
}

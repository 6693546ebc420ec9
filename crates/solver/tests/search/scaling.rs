//! Real-valued instances whose integer costs must preserve the differences between lengths.

use evotsp_solver::bound::held_karp;
use evotsp_solver::model::{Budget, Instance, Monitor, Rng, StopReason, Tour};

use crate::{SEARCHES, build_solver, solve};

fn draw_points(count: usize, rng: &mut Rng) -> Vec<[f64; 2]> {
    (0..count).map(|_| [rng.unit(), rng.unit()]).collect()
}

fn get_distance(points: &[[f64; 2]], from: usize, to: usize) -> f64 {
    (points[from][0] - points[to][0]).hypot(points[from][1] - points[to][1])
}

fn build_matrix(city_count: usize, mut get_length: impl FnMut(usize, usize) -> f64) -> Instance {
    let lengths = (0..city_count * city_count)
        .map(|index| get_length(index / city_count, index % city_count));
    Instance::from_incomplete_matrix("matrix", city_count, lengths.collect()).unwrap()
}

#[track_caller]
fn assert_close(actual: f64, expected: f64, relative_tolerance: f64) {
    assert!(
        (actual - expected).abs() <= relative_tolerance * expected.abs(),
        "expected {expected}, got {actual}"
    );
}

#[test]
fn dummy_city_at_tiny_cost_gives_the_tour_of_a_dummy_at_no_cost() {
    let points = draw_points(200, &mut Rng::new(1));
    let [expected, actual] = [0.0, 1e-9].map(|dummy_length| {
        build_matrix(201, |a, b| {
            if a.max(b) == 200 { dummy_length } else { 1000.0 * get_distance(&points, a, b) }
        })
    });
    for settings in ["solver=auto", "solver=greedy", "crossover=hx"] {
        assert_close(
            solve(settings, &actual, 9000).length,
            solve(settings, &expected, 9000).length,
            1e-3,
        );
    }
}

#[test]
fn unused_forbidden_edge_keeps_distances_between_tight_clusters() {
    let rng = &mut Rng::new(2);
    let centres = draw_points(40, rng);
    let mut points = draw_points(400, rng);
    for (point, centre) in points.iter_mut().zip(centres.iter().cycle()) {
        *point = [0, 1].map(|axis| 3000.0 * centre[axis] + 0.01 * point[axis]);
    }
    let expected = solve("solver=auto", &Instance::from_plane("", &points).unwrap(), 9000).length;
    let instance =
        build_matrix(
            400,
            |a, b| if a + b == 1 { f64::INFINITY } else { get_distance(&points, a, b) },
        );
    let outcome = solve("solver=auto", &instance, 9000);
    assert!(outcome.length <= 1.0001 * expected, "expected {expected}, got {}", outcome.length);
    assert_eq!(outcome.trace.last().unwrap().length, outcome.length);
}

#[test]
fn initial_tour_of_a_matrix_orders_distant_clusters() {
    let rng = &mut Rng::new(10);
    let centres = draw_points(30, rng);
    let mut points = draw_points(1200, rng);
    for (point, centre) in points.iter_mut().zip(centres.iter().cycle()) {
        *point = [0, 1].map(|axis| 3000.0 * centre[axis] + 0.01 * point[axis]);
    }
    let instance = build_matrix(1200, |a, b| get_distance(&points, a, b));
    for settings in ["open=false", "open=true", "start=1 end=2"] {
        let centre_instance = Instance::from_plane("", &centres).unwrap();
        let expected = 3000.0 * solve(settings, &centre_instance, 9000).length;
        assert_close(solve(settings, &instance, 0).length, expected, 0.01);
    }
}

#[test]
fn huge_sentinels_do_not_coarsen_a_sparse_matrix() {
    let points = draw_points(150, &mut Rng::new(3));
    let build_sparse = |sentinels: [f64; 2]| {
        build_matrix(150, |a, b| match get_distance(&points, a, b) {
            length if length < 0.2 => 1e-3 * length,
            length if length < 1.0 => sentinels[(a + b) % 2],
            _ => f64::INFINITY,
        })
    };
    let expected = solve("solver=auto", &build_sparse([1.0, 1.0]), 9000).length;
    assert!(expected < 1.0);
    for sentinels in [[1e13, 1e13], [1e13, 1e12]] {
        let instance = build_sparse(sentinels);
        let outcome = solve("solver=auto", &instance, 9000);
        assert_close(outcome.length, expected, 2e-3);
        assert!(outcome.trace.is_sorted_by(|a, b| a.length >= b.length));
        let bound = held_karp(&instance, &outcome.tour, &mut || false).unwrap();
        assert!((0.97 * expected..=expected).contains(&bound), "{bound}");
    }
}

#[test]
fn remote_point_does_not_coarsen_the_other_distances() {
    for city_count in [8, 100] {
        let mut points = draw_points(city_count, &mut Rng::new(4));
        let [expected, actual] = [1e4, 1e9].map(|x| {
            points[0] = [x, 0.0];
            let instance = Instance::from_plane("", &points).unwrap();
            let outcome = solve("solver=auto", &instance, 9000);
            assert!(held_karp(&instance, &outcome.tour, &mut || false).unwrap() <= outcome.length);
            outcome.length - 2.0 * x
        });
        assert_close(actual, expected, 1e-3);
    }
}

#[test]
fn matrix_that_is_symmetric_but_for_rounding_is_solved_as_symmetric() {
    let points = draw_points(150, &mut Rng::new(5));
    let get_correlation = |a, b| get_distance(&points, a, b) - 1.0;
    let expected = solve("solver=auto", &build_matrix(150, get_correlation), 300);
    for error in [f64::EPSILON, f64::from(f32::EPSILON)] {
        let instance = build_matrix(150, |a, b| {
            get_correlation(a, b) * (1.0 + if a < b { error } else { 0.0 })
        });
        assert!(instance.is_symmetric());
        assert_close(solve("solver=auto", &instance, 300).length, expected.length, 1e-6);
    }
}

#[test]
fn large_constant_does_not_hide_asymmetry() {
    let rng = &mut Rng::new(6);
    assert!(!build_matrix(30, |_, _| 1e9 + rng.unit()).is_symmetric());
}

#[test]
fn added_constant_changes_neither_tour_nor_bound() {
    let points = draw_points(300, &mut Rng::new(7));
    for settings in SEARCHES {
        let [expected, others @ ..] = [-1.0, 3.0, 1e7, -1e7].map(|constant| {
            let instance = build_matrix(300, |a, b| get_distance(&points, a, b) + constant);
            let outcome = solve(settings, &instance, 200);
            let bound = held_karp(&instance, &outcome.tour, &mut || false).unwrap();
            [outcome.length, bound].map(|length| length - 300.0 * constant)
        });
        for actual in others {
            assert_close(actual[0], expected[0], 1e-6);
            assert_close(actual[1], expected[1], 1e-3);
        }
    }
}

#[test]
fn target_is_not_reached_by_a_tour_with_a_compressed_edge() {
    let rng = &mut Rng::new(8);
    let instance = build_matrix(30, |a, _| if a == 0 { 1e14 } else { rng.unit() });
    let mut budget = Budget::of_evaluations(50);
    budget.target = Some(1e13);
    for settings in ["solver=auto", "solver=ga"] {
        let outcome =
            build_solver(settings).solve(Monitor::new(&instance, &budget), 1, None).unwrap();
        assert_eq!(outcome.stop_reason, StopReason::Evaluations);
        assert!(outcome.trace.iter().all(|point| point.length >= 1e14));
    }
}

#[test]
fn zero_budget_returns_the_initial_tour() {
    for city_count in [8, 60] {
        let instance =
            Instance::from_plane("", &draw_points(city_count, &mut Rng::new(9))).unwrap();
        let expected = Tour::canonical(city_count);
        for settings in
            SEARCHES.into_iter().chain(["solver=ga", "init=heuristics local_search=2-opt"])
        {
            let actual = crate::try_solve(
                &build_solver(settings).with_initial_tour(expected.clone()),
                &instance,
                0,
            )
            .unwrap();
            assert_eq!(
                (&actual.tour, actual.stop_reason),
                (&expected, StopReason::Evaluations),
                "{settings}"
            );
        }
    }
}

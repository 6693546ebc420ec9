//! Runs that a time limit or an interrupt stops during set-up.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use evotsp_solver::model::{Budget, Ends, Instance, Monitor, Outcome, Progress, Rng, StopReason};

use crate::instances::{KIND_COUNT, add_constraints, build_uniform, draw_instance};
use crate::{SEARCHES, build_solver, solve};

const OTHER_SOLVERS: [&str; 8] = [
    "solver=nn",
    "solver=dnn",
    "solver=ni",
    "solver=fi",
    "solver=greedy",
    "solver=savings",
    "init=heuristics population=4",
    "init=heuristics heuristics=fi population=4 local_search=or-opt",
];

/// Builds a matrix of planar distances, each increased by a random fraction of up to `noise`, which
/// makes it asymmetric. Each edge is forbidden with `forbidden_probability`.
fn build_matrix(city_count: usize, noise: f64, forbidden_probability: f64) -> Instance {
    let (points, mut rng) = (build_uniform(city_count), Rng::new(1));
    let mut weights = Vec::new();
    for from in 0..city_count {
        for to in 0..city_count {
            let weight = (points.distance(from, to) as f64 * (1.0 + noise * rng.unit())).round();
            weights.push(if rng.draw_bool(forbidden_probability) { f64::INFINITY } else { weight });
        }
    }
    Instance::from_incomplete_matrix("matrix", city_count, weights).unwrap()
}

/// Runs with an interrupt at poll number `poll`, counted from 1.
fn solve_interrupted(poll: usize, settings: &str, instance: &Instance) -> Outcome {
    let (stop, mut poll_count) = (AtomicBool::new(false), 0);
    let mut count_poll = |_: &Progress| {
        poll_count += 1;
        stop.store(poll_count >= poll, Ordering::Relaxed);
    };
    let budget = Budget::of_evaluations(1);
    let monitor =
        Monitor::new(instance, &budget).with_interrupt(&stop).with_observer(&mut count_poll);
    build_solver(settings).solve(monitor, 1, None).unwrap()
}

/// Interrupts at increasing poll numbers until set-up completes, and compares each length with
/// `nn_length`.
fn assert_interrupted_tours_are_short(settings: &str, instance: &Instance, nn_length: f64) {
    let mut poll = 1;
    loop {
        let outcome = solve_interrupted(poll, settings, instance);
        if outcome.stop_reason != StopReason::Interrupted {
            assert!(poll > 1, "{settings} was never interrupted");
            return;
        }
        let (length, city_count) = (outcome.length, instance.cities());
        assert!(
            length <= 1.1 * nn_length,
            "{settings}, {city_count} cities, poll {poll}: {length}"
        );
        assert!(instance.is_valid_tour(&outcome.tour));
        assert_eq!(outcome.trace.last().unwrap().length, length);
        poll += 1 + poll / 2;
    }
}

#[test]
fn interrupted_search_is_within_10_percent_of_nn() {
    let instances = [
        build_matrix(500, 0.0, 0.0),
        build_matrix(400, 0.15, 0.0),
        build_matrix(400, 0.15, 0.02),
        build_uniform(10_500),
    ];
    for instance in &instances {
        let nn_length = solve("solver=nn", instance, 0).length;
        for settings in ["solver=auto", "solver=eax population=2", "solver=local-search"] {
            assert_interrupted_tours_are_short(settings, instance, nn_length);
        }
    }
}

#[test]
fn interrupted_constrained_search_is_within_10_percent_of_nn() {
    for unconstrained in
        [build_matrix(400, 0.0, 0.0), build_matrix(400, 0.15, 0.0), build_uniform(10_500)]
    {
        // The tour of `nn` satisfies these constraints, so its length is a valid reference.
        let nn_outcome = solve("solver=nn", &unconstrained, 0);
        let edges = nn_outcome.tour.edges().map(|(from, to)| (from as u32, to as u32));
        let fixed =
            unconstrained.clone().with_fixed_edges(edges.skip(1).step_by(7).collect()).unwrap();
        let (start, end) = (Some(nn_outcome.tour[1] as usize), Some(nn_outcome.tour[0] as usize));
        let free_path = unconstrained.with_ends(Ends::default()).unwrap();
        let fixed_path = fixed.clone().with_ends(Ends { start, end }).unwrap();
        for instance in [fixed, free_path, fixed_path] {
            assert_interrupted_tours_are_short("solver=auto", &instance, nn_outcome.length);
        }
    }
}

#[test]
fn expired_time_limit_gives_a_tour_within_10_percent_of_nn() {
    let (mut wall_budget, mut cpu_budget) = (Budget::default(), Budget::default());
    wall_budget.time_limit = Some(Duration::ZERO);
    cpu_budget.cpu_limit = Some(Duration::ZERO);
    for instance in
        &[build_matrix(700, 0.0, 0.0), build_matrix(700, 0.15, 0.0), build_uniform(110_000)]
    {
        let nn_length = solve("solver=nn", instance, 0).length;
        for settings in SEARCHES.into_iter().chain(OTHER_SOLVERS) {
            for (budget, reason) in
                [(&wall_budget, StopReason::TimeLimit), (&cpu_budget, StopReason::CpuLimit)]
            {
                let monitor = Monitor::new(instance, budget);
                let outcome = build_solver(settings).solve(monitor, 1, None).unwrap();
                assert!(outcome.length <= 1.1 * nn_length, "{settings}: {}", outcome.length);
                assert_eq!(outcome.stop_reason, reason, "{settings}");
            }
        }
    }
}

#[test]
fn interrupted_search_satisfies_constraints() {
    let rng = &mut Rng::new(1);
    // The last two kinds have forbidden edges, which a stopped search may fail to avoid.
    for case in 0..2000 {
        let unconstrained = draw_instance(case % (KIND_COUNT - 2), 1 + rng.below(12), 80, rng);
        let cycle_edges = (0..unconstrained.cities() as u32)
            .map(|c| (c, (c + 1) % unconstrained.cities() as u32));
        let instance = if case % 10 == 0 {
            unconstrained.clone().with_fixed_edges(cycle_edges.collect()).unwrap()
        } else {
            add_constraints(unconstrained, rng)
        };
        let outcome = solve_interrupted(1, "solver=local-search", &instance);
        assert!(instance.is_valid_tour(&outcome.tour), "{:?} on {instance:?}", outcome.tour);
    }
}

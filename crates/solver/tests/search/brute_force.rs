//! Each solver against exhaustive enumeration. `eax` and `local-search` do not use the exact solver.

use evotsp_solver::SolveError;
use evotsp_solver::bound::held_karp;
use evotsp_solver::model::{Instance, Rng, StopReason, Tour};

use crate::instances::{KIND_COUNT, add_constraints, draw_instance};
use crate::{SEARCHES, build_solver, solve, try_solve};

/// Returns the minimum length of a completion of `order`, independently of `Instance::cost`.
pub fn enumerate_optimum(instance: &Instance, order: &mut Vec<usize>) -> f64 {
    let city_count = instance.cities();
    if order.len() < city_count {
        let unvisited: Vec<_> = (0..city_count).filter(|city| !order.contains(city)).collect();
        let lengths = unvisited.into_iter().map(|city| {
            order.push(city);
            let length = enumerate_optimum(instance, order);
            order.pop();
            length
        });
        return lengths.fold(f64::INFINITY, f64::min);
    }
    compute_constrained_length(instance, order)
}

fn compute_constrained_length(instance: &Instance, order: &[usize]) -> f64 {
    let (first, last) = (order[0], order[order.len() - 1]);
    let mut edges: Vec<_> = order.windows(2).map(|pair| (pair[0], pair[1])).collect();
    match instance.ends() {
        None => edges.push((last, first)),
        Some(ends) if ends.start.unwrap_or(first) == first && ends.end.unwrap_or(last) == last => {}
        Some(_) => return f64::INFINITY,
    }
    let contains_edge = |&(a, b): &(u32, u32)| {
        let (a, b) = (a as usize, b as usize);
        edges.contains(&(a, b)) || (instance.is_symmetric() && edges.contains(&(b, a)))
    };
    if !instance.fixed_edges().iter().all(contains_edge) {
        return f64::INFINITY;
    }
    edges.iter().map(|&(from, to)| instance.edge_length(from, to)).sum()
}

fn measure_tour(instance: &Instance, tour: &Tour) -> f64 {
    compute_constrained_length(instance, &Vec::from_iter(tour.iter().map(|&city| city as usize)))
}

/// Costs resolve a centimetre on the sphere, and finer differences elsewhere.
fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-4
}

fn assert_solvers_match_brute_force(is_constrained: bool) {
    let rng = &mut Rng::new(u64::from(is_constrained));
    for case in 0..7 * 3 * KIND_COUNT {
        let instance =
            draw_instance(case % KIND_COUNT, 1 + case / KIND_COUNT % 7, [3, 80][rng.below(2)], rng);
        let instance = &if is_constrained { add_constraints(instance, rng) } else { instance };
        let optimum = enumerate_optimum(instance, &mut Vec::new());
        for settings in SEARCHES {
            let context = format!("case {case}, {settings}: {optimum} on {instance:?}");
            match try_solve(&build_solver(settings), instance, 1000) {
                Ok(outcome) => {
                    assert!(is_close(outcome.length, optimum), "{} in {context}", outcome.length);
                    assert!(is_close(measure_tour(instance, &outcome.tour), optimum), "{context}");
                    assert_eq!(
                        outcome.stop_reason == StopReason::Optimal,
                        settings == "solver=auto"
                    );
                    let bound = held_karp(instance, &outcome.tour, &mut || false).unwrap();
                    assert!(bound <= optimum + 1e-9, "the bound is {bound} in {context}");
                }
                Err(SolveError::NoTour { proven, .. }) => {
                    assert!(
                        optimum.is_infinite() && proven == (settings == "solver=auto"),
                        "{context}"
                    );
                }
                Err(SolveError::Infeasible { .. }) => assert!(optimum.is_infinite(), "{context}"),
                Err(error) => panic!("{error} in {context}"),
            }
        }
    }
}

#[test]
fn closed_tours_are_optimal_for_every_instance_kind() {
    assert_solvers_match_brute_force(false);
}

#[test]
fn tours_with_fixed_edges_and_endpoints_are_optimal() {
    assert_solvers_match_brute_force(true);
}

/// Too large for enumeration, so the reference is the exact solver, which is tested above.
#[test]
fn searches_match_the_exact_solver_at_14_cities() {
    let rng = &mut Rng::new(3);
    for case in 0..3 * KIND_COUNT {
        let instance = &add_constraints(draw_instance(case % KIND_COUNT, 14, 80, rng), rng);
        let lengths = SEARCHES.map(|settings| {
            try_solve(&build_solver(settings), instance, 10_000).map(|o| o.length).ok()
        });
        let agrees = |length: &Option<f64>| {
            length.zip(lengths[0]).map_or(*length == lengths[0], |(a, b)| is_close(a, b))
        };
        assert!(lengths.iter().all(agrees), "case {case}: {lengths:?}");
    }
}

/// Debug builds also assert the predicted gain of each move and offspring.
#[test]
fn larger_tours_satisfy_constraints_and_the_lower_bound() {
    let rng = &mut Rng::new(4);
    for case in 0..2 * KIND_COUNT {
        let instance = &add_constraints(
            draw_instance(case % KIND_COUNT, 40 + rng.below(60), [4, 80][case / KIND_COUNT], rng),
            rng,
        );
        for settings in SEARCHES {
            match try_solve(&build_solver(settings), instance, 3000) {
                Ok(outcome) => {
                    assert!(
                        is_close(measure_tour(instance, &outcome.tour), outcome.length),
                        "case {case}"
                    );
                    assert!(
                        held_karp(instance, &outcome.tour, &mut || false).unwrap()
                            <= outcome.length
                    );
                }
                Err(error) => {
                    let fixed = instance.fixed_edges();
                    assert!(
                        fixed.iter().any(|&(a, b)| instance.is_forbidden(a as usize, b as usize)),
                        "{error}"
                    );
                }
            }
        }
    }
}

#[test]
fn bound_is_tight_from_a_nearest_neighbour_tour() {
    for kind in [0, KIND_COUNT - 4, KIND_COUNT - 3] {
        let instance = &draw_instance(kind, 150, 10_000, &mut Rng::new(5));
        let best = solve("solver=auto", instance, 50_000);
        for tour in [&best.tour, &solve("solver=nn", instance, 0).tour] {
            let bound = held_karp(instance, tour, &mut || false).unwrap();
            assert!(
                (0.975 * best.length..=best.length).contains(&bound),
                "{bound} for {}",
                best.length
            );
        }
        assert_eq!(held_karp(instance, &best.tour, &mut || false).map(f64::fract), Some(0.0));
    }
}

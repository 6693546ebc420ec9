//! Instances whose forbidden edges leave no tour.

use evotsp_solver::SolveError;
use evotsp_solver::model::{Ends, Instance, Rng};

use crate::brute_force::enumerate_optimum;
use crate::instances::add_constraints;
use crate::{SEARCHES, build_solver, try_solve};

/// Builds an instance that has only the `allowed` edges. Cities are given by id, from 1.
fn build_graph(city_count: usize, allowed: impl Fn(usize, usize) -> bool) -> Instance {
    let weight = |index| {
        if allowed(index / city_count + 1, index % city_count + 1) { 1.0 } else { f64::INFINITY }
    };
    let weights = (0..city_count * city_count).map(weight).collect();
    Instance::from_incomplete_matrix("graph", city_count, weights).unwrap()
}

/// Builds 40 cities, where the first city of each pair in `leaves` is adjacent only to the second.
fn build_graph_with_leaves(leaves: &[(usize, usize)]) -> Instance {
    let may_join = |a, b| leaves.iter().all(|&(leaf, neighbour)| a != leaf || b == neighbour);
    build_graph(40, |a, b| may_join(a, b) && may_join(b, a))
}

/// Returns the reason for which `instance` is rejected without a search, if any.
fn get_infeasibility(settings: &str, instance: &Instance) -> Option<String> {
    match try_solve(&build_solver(settings), instance, 2000) {
        Err(SolveError::Infeasible { reason, .. }) => Some(reason),
        Ok(_) => None,
        Err(error) => panic!("{settings}: {error}"),
    }
}

#[track_caller]
fn assert_infeasible(settings: &str, instance: &Instance, expected: &str) {
    assert_eq!(get_infeasibility(settings, instance).as_deref(), Some(expected));
}

#[test]
fn every_solver_names_an_unreachable_city() {
    let names = (1..=40).map(|id| format!("Stop {id}")).collect();
    let instance = &build_graph(40, |_, to| to != 7).with_names(names).unwrap();
    for settings in SEARCHES.into_iter().chain(["solver=ga", "init=heuristics", "solver=greedy"]) {
        let error = try_solve(&build_solver(settings), instance, 1).unwrap_err();
        assert_eq!(
            error.to_string(),
            "there is no tour of graph that avoids the forbidden edges: no edge leads to \"Stop 7\""
        );
        assert!(matches!(error, SolveError::Infeasible { cities, .. } if cities == [6]));
    }
}

#[test]
fn closed_tour_requires_strong_connectivity() {
    assert_infeasible("", &build_graph(40, |from, _| from != 7), "no edge leads out of city 7");
    assert_infeasible("", &build_graph(40, |a, b| a != 7 && b != 7), "no edge leads to city 7");
    assert_infeasible(
        "",
        &build_graph(40, |from, to| from > 35 || to <= 35),
        "no edge leads to the group of city 36, city 37, city 38 and 2 more from outside it",
    );
    assert_infeasible(
        "",
        &build_graph(40, |from, to| from > 2 || to <= 2),
        "no edge leads out of the group of city 1 and city 2",
    );
}

#[test]
fn closed_tour_allows_no_leaf_block() {
    let suffix = "is connected to the other cities only through city 3, which a closed tour cannot visit twice";
    assert_infeasible("", &build_graph_with_leaves(&[(7, 3)]), &format!("city 7 {suffix}"));
    let two_cliques = build_graph(40, |a, b| a.max(b) <= 3 || a.min(b) >= 3);
    assert_infeasible("", &two_cliques, &format!("the group of city 1 and city 2 {suffix}"));
}

#[test]
fn path_may_start_at_a_source_and_end_at_a_sink() {
    let instance = &build_graph(40, |from, to| to != 7 && from != 9);
    for settings in ["open=true", "open=true start=7", "end=9", "start=7 end=9"] {
        assert_eq!(get_infeasibility(settings, instance), None, "{settings}");
    }
    assert_infeasible("open=true start=1", instance, "no edge leads to city 7");
    assert_infeasible("end=1", instance, "no edge leads out of city 9");
    assert_infeasible(
        "open=true",
        &build_graph(40, |_, to| to != 7 && to != 9),
        "no edge leads to city 9; no edge leads to city 7; and a path can start in only one of the two",
    );
    assert_infeasible(
        "start=1 end=2",
        &build_graph(40, |from, to| to != 7 || from == 2),
        "no edge leads to city 7, except from city 2, where the path ends",
    );
    assert_infeasible(
        "open=true",
        &build_graph(4, |from, to| matches!((from, to), (1, 2 | 3) | (2 | 3, 4))),
        "a path can get neither from city 3 to city 2 nor from city 2 to city 3",
    );
}

#[test]
fn path_allows_a_leaf_block_at_each_endpoint() {
    let two = &build_graph_with_leaves(&[(7, 3), (9, 4)]);
    for settings in ["open=true", "open=true start=7", "end=7", "start=9 end=7"] {
        assert_eq!(get_infeasibility(settings, two), None, "{settings}");
    }
    assert_infeasible(
        "start=7 end=1",
        two,
        "city 9 is connected to the other cities only through city 4, so the path would have to start or end there",
    );
    assert!(get_infeasibility("open=true start=1", two).unwrap().ends_with("start or end in each"));
    assert!(
        get_infeasibility("open=true", &build_graph_with_leaves(&[(7, 3), (9, 4), (11, 5)]))
            .is_some()
    );
}

#[test]
fn forbidden_fixed_edge_is_infeasible() {
    let instance =
        build_graph(40, |from, to| (from, to) != (1, 2)).with_fixed_edges(vec![(0, 1)]).unwrap();
    assert_infeasible("", &instance, "the edge from city 1 to city 2 is both fixed and forbidden");
}

/// Whether some set of cities must be left but has no outgoing edge, by enumeration of all sets.
fn has_closed_set(instance: &Instance) -> bool {
    let city_count = instance.cities();
    let is_closed = |set: usize| {
        let contains = |city: usize| set >> city & 1 == 1;
        let is_outgoing =
            |from, to| contains(from) && !contains(to) && !instance.is_forbidden(from, to);
        let can_be_left =
            (0..city_count).any(|from| (0..city_count).any(|to| is_outgoing(from, to)));
        let must_be_left = match instance.ends() {
            None => true,
            Some(Ends { start, end }) => {
                start.is_some_and(contains) || end.is_some_and(|c| !contains(c))
            }
        };
        must_be_left && !can_be_left
    };
    (1..(1 << city_count) - 1).any(is_closed)
}

#[test]
fn check_accepts_feasible_instances_and_rejects_closed_sets() {
    let rng = &mut Rng::new(1);
    let (mut feasible_count, mut rejected_count) = (0, 0);
    for case in 0..20_000 {
        let (city_count, density) = (1 + rng.below(6), 0.2 + 0.7 * rng.unit());
        let allowed: Vec<bool> = (0..64).map(|_| rng.draw_bool(density)).collect();
        let is_symmetric = case % 2 == 0;
        let unconstrained = build_graph(city_count, |a, b| {
            if is_symmetric { allowed[a.min(b) * 8 + a.max(b)] } else { allowed[a * 8 + b] }
        });
        let instance = &add_constraints(unconstrained, rng);
        let has_tour = enumerate_optimum(instance, &mut Vec::new()).is_finite();
        let result = try_solve(&build_solver("solver=auto"), instance, 0);
        let is_rejected = matches!(result, Err(SolveError::Infeasible { .. }));
        assert!(!(has_tour && is_rejected), "{result:?} on {instance:?}");
        assert!(is_rejected || !has_closed_set(instance), "{result:?} on {instance:?}");
        feasible_count += usize::from(has_tour);
        rejected_count += usize::from(is_rejected);
    }
    assert!(
        feasible_count > 5000 && rejected_count > 5000,
        "{feasible_count} with a tour, {rejected_count} rejected"
    );
}

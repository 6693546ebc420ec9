//! The default solver and the lower bound against dynamic programming in `f64`, on matrices whose
//! lengths span 18 orders of magnitude.

use std::ops::Range;

use evotsp_solver::SolveError;
use evotsp_solver::bound::held_karp;
use evotsp_solver::model::{Budget, Ends, Instance, Monitor, Rng, StopReason};

use crate::build_solver;

const RELATIVE_TOLERANCE: f64 = 1e-6;

/// The relative error of a sum of 18 numbers, with a margin.
const SUMMATION_ERROR: f64 = 1e-14;

struct Case {
    city_count: usize,
    lengths: Vec<f64>,
    ends: Option<Ends>,
}

fn draw_magnitude(rng: &mut Rng) -> f64 {
    10_f64.powf(18.0 * rng.unit() - 9.0)
}

/// Draws a matrix from one of several distributions that defeat a fixed scale.
fn draw_lengths(city_count: usize, rng: &mut Rng) -> Vec<f64> {
    let tiers: Vec<f64> = (0..2 + rng.below(2)).map(|_| draw_magnitude(rng)).collect();
    let city_scales: Vec<f64> = (0..city_count).map(|_| tiers[rng.below(tiers.len())]).collect();
    let points: Vec<[f64; 2]> =
        city_scales.iter().map(|scale| [0; 2].map(|_| scale * rng.unit())).collect();
    let (distribution, tier_probability) = (rng.below(7), rng.unit());
    let mut draw_length = |from: usize, to: usize| match distribution {
        0 => draw_magnitude(rng),
        1 => tiers[rng.below(tiers.len())] * rng.unit(),
        // A repeated value, as marks missing edges.
        2 if rng.draw_bool(tier_probability) => tiers[0],
        2 => tiers[1] * rng.unit(),
        // A constant plus noise.
        3 => tiers[0] + tiers[1] * rng.unit(),
        // Dummy cities and remote cities.
        4 => city_scales[from].min(city_scales[to]) * rng.unit(),
        5 => city_scales[from].max(city_scales[to]) * (1.0 + rng.unit()),
        _ => (points[from][0] - points[to][0]).hypot(points[from][1] - points[to][1]),
    };
    (0..city_count * city_count)
        .map(|index| draw_length(index / city_count, index % city_count))
        .collect()
}

fn draw_case(seed: u64) -> Case {
    let rng = &mut Rng::new(seed);
    let city_count = 5 + seed as usize % 14;
    let mut lengths = draw_lengths(city_count, rng);
    let negative_probability = [0.0, 0.0, 0.01, 0.1, 0.5][rng.below(5)];
    let forbidden_probability = [0.0, 0.0, 0.05, 0.4, 0.65][rng.below(5)];
    for length in &mut lengths {
        if rng.draw_bool(forbidden_probability) {
            *length = f64::INFINITY;
        } else if rng.draw_bool(negative_probability) {
            *length = -*length;
        }
    }
    complete_case(city_count, lengths, rng)
}

/// Draws a sparse graph that is too large for the exact solver, with a huge length on many edges.
fn draw_sparse_case(seed: u64) -> Case {
    let rng = &mut Rng::new(seed);
    let city_count = 17 + rng.below(2);
    let (forbidden_probability, huge_probability) =
        (0.4 + 0.3 * rng.unit(), 0.2 + 0.5 * rng.unit());
    let draw_length =
        |_| match (rng.draw_bool(forbidden_probability), rng.draw_bool(huge_probability)) {
            (true, _) => f64::INFINITY,
            (false, true) => 1e7,
            (false, false) => rng.unit(),
        };
    let lengths = (0..city_count * city_count).map(draw_length).collect();
    complete_case(city_count, lengths, rng)
}

/// Draws whether `lengths` are symmetric, and whether a path is requested.
fn complete_case(city_count: usize, mut lengths: Vec<f64>, rng: &mut Rng) -> Case {
    if rng.draw_bool(0.5) {
        for (from, to) in (0..city_count).flat_map(|from| (0..from).map(move |to| (from, to))) {
            lengths[from * city_count + to] = lengths[to * city_count + from];
        }
    }
    let start = rng.below(city_count);
    let end = (start + 1 + rng.below(city_count - 1)) % city_count;
    let ends =
        Ends { start: rng.draw_bool(0.5).then_some(start), end: rng.draw_bool(0.5).then_some(end) };
    Case { city_count, lengths, ends: rng.draw_bool(0.5).then_some(ends) }
}

/// The length of the shortest tour or path, or infinity if there is none.
fn compute_optimum(Case { city_count, lengths, ends }: &Case) -> f64 {
    let n = *city_count;
    let Ends { start, end } = ends.unwrap_or(Ends { start: Some(0), end: None });
    // At `set * n + last`: the shortest path through `set` that ends at `last`.
    let mut shortest = vec![f64::INFINITY; n << n];
    for first in (0..n).filter(|&city| start.is_none_or(|start| start == city)) {
        shortest[(n << first) + first] = 0.0;
    }
    for set in 1..1_usize << n {
        for last in 0..n {
            let length = shortest[set * n + last];
            let mut remaining = if length < f64::INFINITY { !set & ((1 << n) - 1) } else { 0 };
            while remaining != 0 {
                let next = remaining.trailing_zeros() as usize;
                remaining &= remaining - 1;
                let entry = &mut shortest[(set | 1 << next) * n + next];
                *entry = entry.min(length + lengths[last * n + next]);
            }
        }
    }
    let complete = |last: usize| {
        shortest[((1 << n) - 1) * n + last] + if ends.is_none() { lengths[last * n] } else { 0.0 }
    };
    let last_cities = (0..n).filter(|&city| end.is_none_or(|end| end == city));
    last_cities.map(complete).fold(f64::INFINITY, f64::min)
}

fn check_case(case: Case) -> Result<(), String> {
    let optimum = compute_optimum(&case);
    let mut instance =
        Instance::from_incomplete_matrix("", case.city_count, case.lengths.clone()).unwrap();
    if let Some(ends) = case.ends {
        instance = instance.with_ends(ends).unwrap();
    }
    let outcome = match build_solver("").solve(Monitor::new(&instance, &Budget::default()), 1, None)
    {
        Ok(outcome) => outcome,
        Err(SolveError::NoTour { .. } | SolveError::Infeasible { .. }) if optimum.is_infinite() => {
            return Ok(());
        }
        Err(error) => return Err(format!("expected {optimum:e}, got the error: {error}")),
    };
    let edge_lengths = instance
        .iter_edges(&outcome.tour)
        .map(|(from, to)| case.lengths[from * case.city_count + to]);
    let (length, magnitude) = edge_lengths
        .fold((0.0, 0.0), |(sum, magnitude), edge| (sum + edge, magnitude + edge.abs()));
    let noise = SUMMATION_ERROR * magnitude;
    let is_proven = outcome.stop_reason == StopReason::Optimal;
    let tolerance = if is_proven { noise } else { noise.max(RELATIVE_TOLERANCE * optimum.abs()) };
    let bound = held_karp(&instance, &outcome.tour, &mut || false).unwrap();
    let min_bound = if case.lengths.iter().all(|&edge| edge >= 0.0) { 0.0 } else { f64::MIN };

    let is_valid = instance.is_valid_tour(&outcome.tour)
        && (outcome.length - length).abs() <= noise
        && (length - optimum).abs() <= tolerance
        && is_proven == (case.city_count <= 16)
        && (min_bound..=optimum + noise).contains(&bound);
    let reason = outcome.stop_reason;
    is_valid
        .then_some(())
        .ok_or(format!("expected {optimum:e}, got {length:e} ({reason}) and the bound {bound:e}"))
}

fn check_cases(draw: fn(u64) -> Case, seeds: Range<u64>) {
    let describe_failure =
        |seed| check_case(draw(seed)).err().map(|error| format!("seed {seed}: {error}"));
    let failures: Vec<_> = seeds.filter_map(describe_failure).collect();
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures.join("\n"));
}

#[test]
fn default_solver_and_bound_agree_with_dynamic_programming() {
    check_cases(draw_case, 0..420);
    check_cases(draw_sparse_case, 0..40);
}

#[test]
#[ignore = "takes minutes"]
fn default_solver_and_bound_agree_with_dynamic_programming_on_5000_instances() {
    check_cases(draw_case, 10_000..15_000);
}

#[test]
#[ignore = "takes minutes"]
fn default_solver_and_bound_agree_with_dynamic_programming_on_1000_sparse_graphs() {
    check_cases(draw_sparse_case, 10_000..11_000);
}

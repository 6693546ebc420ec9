//! Tests each optimised operator against a reference implementation and the thesis's worked examples.

mod crossovers;
mod edge_set_crossovers;
mod examples;
mod further_crossovers;
mod mutations;
mod reference;
mod representations;
mod selections;

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;

use evotsp_model::{City, Instance, Rng};
use proptest::test_runner::{Config, RngSeed};

fn build_seeded_config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2020), failure_persistence: None, ..Config::default() }
}

fn to_cities<C: City>(path: &[usize]) -> Vec<C> {
    path.iter().map(|&city| C::new(city)).collect()
}

fn to_indices<C: City>(path: &[C]) -> Vec<usize> {
    path.iter().map(|city| city.index()).collect()
}

fn build_random_path(city_count: usize, rng: &mut Rng) -> Vec<usize> {
    let mut path: Vec<_> = (0..city_count).collect();
    rng.shuffle(&mut path);
    path
}

/// Returns two unrelated parents, or two similar ones, which exercise the operators' fast paths.
fn build_parents(city_count: usize, rng: &mut Rng) -> (Vec<usize>, Vec<usize>) {
    let first = build_random_path(city_count, rng);
    let mut second = first.clone();
    if rng.draw_bool(0.3) {
        rng.shuffle(&mut second);
    }
    for _ in 0..rng.below(5) {
        let (a, b) = rng.pair(city_count);
        match rng.below(3) {
            0 => second.swap(a, b),
            1 => second[a..=b].reverse(),
            _ => second[a..=b].rotate_left(1),
        }
    }
    (first, second)
}

/// Returns the edges of the tour `path`. If `is_symmetric`, each has its lower city first.
fn collect_edges(path: &[usize], is_symmetric: bool) -> BTreeSet<Edge> {
    let pairs = path.iter().zip(path.iter().cycle().skip(1));
    pairs.map(|(&from, &to)| normalize_edge(from, to, is_symmetric)).collect()
}

type Edge = (usize, usize);

fn normalize_edge(from: usize, to: usize, is_symmetric: bool) -> Edge {
    if is_symmetric { (from.min(to), from.max(to)) } else { (from, to) }
}

fn list_permutations(city_count: usize) -> Vec<Vec<usize>> {
    let Some(last) = city_count.checked_sub(1) else { return vec![vec![]] };
    let insert = |path: Vec<usize>| {
        (0..city_count)
            .map(move |position| [&path[..position], &[last], &path[position..]].concat())
    };
    list_permutations(last).into_iter().flat_map(insert).collect()
}

/// Returns an instance with small weights, so that ties are frequent.
fn build_instance(city_count: usize, is_symmetric: bool) -> Instance {
    let weight = |entry: usize| {
        let (a, b) = (entry / city_count, entry % city_count);
        let key = if is_symmetric { a.min(b) * city_count + a.max(b) } else { entry };
        Rng::new(key as u64).below(6) as i64
            + i64::from(!is_symmetric && a < b) * 6 * i64::from(a + b == 1)
    };
    Instance::from_matrix("test", city_count, (0..city_count * city_count).map(weight).collect())
        .unwrap()
}

/// Asserts that `draw` returns only outcomes in `expected`, with frequencies proportional to their
/// weights.
fn assert_frequencies<T: Hash + Eq + std::fmt::Debug>(
    expected: impl IntoIterator<Item = (T, f64)>,
    mut draw: impl FnMut() -> T,
) {
    const SAMPLE_COUNT: usize = 60_000;
    let mut table = HashMap::<T, (f64, f64)>::new();
    for (outcome, weight) in expected {
        table.entry(outcome).or_default().0 += weight;
    }
    for _ in 0..SAMPLE_COUNT {
        let outcome = draw();
        table.get_mut(&outcome).unwrap_or_else(|| panic!("unexpected outcome {outcome:?}")).1 +=
            1.0;
    }
    let total: f64 = table.values().map(|(weight, _)| weight).sum();
    for (outcome, (weight, actual_count)) in table {
        let expected_count = SAMPLE_COUNT as f64 * weight / total;
        assert!(
            (actual_count - expected_count).abs() <= 4.5 * expected_count.sqrt() + 1.0,
            "{outcome:?}: count {actual_count}, expected {expected_count}"
        );
    }
}

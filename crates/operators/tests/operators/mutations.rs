use std::collections::BTreeSet;

use evotsp_model::{Instance, Rng};
use evotsp_operators::mutation::*;
use evotsp_operators::representation::{Adjacency, Ordinal};
use evotsp_operators::{Child, Context, Individual, Representation};
use proptest::prelude::*;

use crate::*;

const N: usize = 6;
const PATH: [usize; N] = [2, 0, 5, 1, 4, 3];

/// Asserts that `operator` turns `PATH` into the `expected` paths, in proportion to their weights.
fn assert_outcomes(
    mut operator: impl PathMutation,
    expected: impl Iterator<Item = (Vec<usize>, f64)>,
) {
    let mut rng = Rng::new(1);
    assert_frequencies(expected, || {
        let mut path = to_cities::<u16>(&PATH);
        operator.mutate_path(&mut path, &mut rng);
        to_indices(&path)
    });
}

fn list_pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..N).flat_map(|j| (0..j).map(move |i| (i, j)))
}

/// Returns the path whose position k holds `PATH[source(k)]`.
fn gather_path(source: impl Fn(usize) -> usize) -> Vec<usize> {
    (0..N).map(|k| PATH[source(k)]).collect()
}

#[test]
fn swap_inversion_and_insertion_sample_pairs_uniformly() {
    let exchange = |(i, j)| gather_path(|k| if k == i || k == j { i + j - k } else { k });
    let invert = |(i, j)| gather_path(|k| if (i..=j).contains(&k) { i + j - k } else { k });
    assert_outcomes(Swap, list_pairs().map(|pair| (exchange(pair), 1.0)));
    assert_outcomes(Inversion, list_pairs().map(|pair| (invert(pair), 1.0)));
    assert_outcomes(Insertion, list_pairs().map(|(i, j)| (reference::move_city(&PATH, i, j), 1.0)));
}

#[test]
fn shift_samples_city_and_offset_uniformly() {
    let moves = || (0..N).flat_map(|from| (1..=N - 2).map(move |offset| (from, offset)));
    assert_outcomes(
        Shift,
        moves().map(|(from, offset)| (reference::move_city(&PATH, from, (from + offset) % N), 1.0)),
    );
    assert_outcomes(
        ShiftLeft,
        moves().map(|(from, offset)| {
            (reference::move_city(&PATH, from, (from + N - offset) % N), 1.0)
        }),
    );
}

#[test]
fn displacement_swaps_adjacent_blocks() {
    let cuts = list_pairs().flat_map(|(i, k)| (i..k).map(move |j| (i, j, k)));
    let swap_blocks =
        |(i, j, k)| [&PATH[..i], &PATH[j + 1..=k], &PATH[i..=j], &PATH[k + 1..]].concat();
    assert_outcomes(Displacement, cuts.map(|cut| (swap_blocks(cut), 1.0)));
}

#[test]
fn scramble_permutes_segment_uniformly() {
    let outcomes = list_pairs().flat_map(|(i, j)| {
        let orders = list_permutations(j - i + 1);
        let probability = 1.0 / orders.len() as f64;
        orders.into_iter().map(move |order| {
            (gather_path(|k| if (i..=j).contains(&k) { i + order[k - i] } else { k }), probability)
        })
    });
    assert_outcomes(Scramble, outcomes);
}

/// Returns the four segments of `PATH` for every choice of three cut positions below `bound`.
fn list_three_cut_splits(bound: usize) -> impl Iterator<Item = [&'static [usize]; 4]> {
    let cuts = (0..bound).flat_map(|k| (0..k).flat_map(move |j| (0..j).map(move |i| (i, j, k))));
    cuts.map(|(i, j, k)| [&PATH[..i], &PATH[i..j], &PATH[j..k], &PATH[k..]])
}

fn reverse_segment(segment: &[usize]) -> Vec<usize> {
    segment.iter().rev().copied().collect()
}

#[test]
fn displaced_inversion_reverses_and_moves_segment() {
    let outcomes = list_three_cut_splits(N + 1).flat_map(|[a, b, c, d]| {
        [[a, c, &reverse_segment(b), d].concat(), [a, &reverse_segment(c), b, d].concat()]
    });
    assert_outcomes(DisplacedInversion, outcomes.map(|path| (path, 1.0)));
}

#[test]
fn three_opt_samples_every_pure_reconnection() {
    let outcomes = list_three_cut_splits(N).flat_map(|[a, b, c, d]| {
        let (b_reversed, c_reversed) = (&reverse_segment(b)[..], &reverse_segment(c)[..]);
        [[b_reversed, c_reversed], [c, b], [c, b_reversed], [c_reversed, b]]
            .map(|[x, y]| [a, x, y, d].concat())
    });
    assert_outcomes(ThreeOpt, outcomes.map(|path| (path, 1.0)));
}

#[test]
fn double_bridge_replaces_four_edges_without_reversal() {
    let mut outcomes = Vec::new();
    for [a, b, c, rest] in list_three_cut_splits(N) {
        for cut in 1..rest.len() {
            let (d, e) = rest.split_at(cut);
            let path = [a, d, c, b, e].concat();
            assert_eq!((&collect_edges(&PATH, false) - &collect_edges(&path, false)).len(), 4);
            outcomes.push((path, 1.0));
        }
    }
    assert_outcomes(DoubleBridge, outcomes.into_iter());

    let mut triangle = [0_u16, 1, 2];
    DoubleBridge.mutate_path(&mut triangle, &mut Rng::new(1));
    assert_ne!(triangle, [0, 1, 2]);
}

#[test]
fn neighbour_inversion_links_city_to_nearest_neighbour() {
    const CITY_COUNT: usize = 14;
    let weights =
        build_random_path(CITY_COUNT * CITY_COUNT, &mut Rng::new(1)).into_iter().map(|w| w as i64);
    let instance = Instance::from_matrix("no ties", CITY_COUNT, weights.collect()).unwrap();
    let path = build_random_path(CITY_COUNT, &mut Rng::new(2));
    let mut outcomes = Vec::new();
    for (position, &city) in path.iter().enumerate() {
        let mut nearest: Vec<_> = (0..CITY_COUNT).filter(|&other| other != city).collect();
        nearest.sort_by_key(|&other| instance.distance(city, other));
        nearest.truncate(10);
        nearest.retain(|&other| {
            !collect_edges(&path, true).contains(&normalize_edge(city, other, true))
        });
        for &other in &nearest {
            let other_position = reference::find_position(&path, other);
            let (low, high) = (position.min(other_position), position.max(other_position));
            for segment in [low..high, low + 1..high + 1] {
                let mut actual = path.clone();
                actual[segment].reverse();
                assert!(collect_edges(&actual, true).contains(&normalize_edge(city, other, true)));
                outcomes.push((actual, 1.0 / nearest.len() as f64));
            }
        }
    }
    let (mut operator, mut rng) = (NeighbourInversion::default(), Rng::new(1));
    PathMutation::prepare(&mut operator, &instance, &mut || false);
    assert_frequencies(outcomes, || {
        let mut actual = to_cities::<u16>(&path);
        operator.mutate_path(&mut actual, &mut rng);
        to_indices(&actual)
    });
}

fn apply_mutation<R: Representation>(
    mut operator: impl Mutation<u16, R>,
    path: &[usize],
    fitter_parent: &[usize],
    is_symmetric: bool,
    seed: u64,
) -> Vec<usize> {
    let instance = build_instance(path.len(), is_symmetric);
    let (mut offspring, mut context) =
        (Child::new(path.len()), Context::new(&instance, Rng::new(seed)));
    offspring.write_path().copy_from_slice(&to_cities(path));
    let fitter_parent = Individual::from_path(&to_cities(fitter_parent), &mut context.rng);
    operator.mutate(&mut offspring, &fitter_parent, &mut context);
    to_indices(offspring.path())
}

proptest! {
    #![proptest_config(build_seeded_config(300))]

    #[test]
    fn creep_swaps_exactly_two_cities(city_count in 3..60_usize, seed: u64) {
        let path = build_random_path(city_count, &mut Rng::new(seed));
        let actual = apply_mutation::<Ordinal>(Creep, &path, &path, true, seed);
        prop_assert_eq!(path.iter().zip(&actual).filter(|(a, b)| a != b).count(), 2);
        prop_assert_eq!(BTreeSet::from_iter(actual).len(), city_count);
    }

    #[test]
    fn keep_edges_preserves_fitter_parent_edges(city_count in 5..60_usize, is_symmetric: bool, seed: u64) {
        let (path, fitter_parent) = build_parents(city_count, &mut Rng::new(seed));
        let collect_edges = |path: &[usize]| collect_edges(path, is_symmetric);
        let (original, actual) = (collect_edges(&path), collect_edges(&apply_mutation::<Adjacency>(KeepEdges, &path, &fitter_parent, is_symmetric, seed)));
        let removed_edges = &original - &actual;
        prop_assert!(if is_symmetric { removed_edges.len() <= 2 } else { removed_edges.len() == 3 || original == collect_edges(&fitter_parent) }, "{removed_edges:?}");
        prop_assert!(original == collect_edges(&fitter_parent) || removed_edges.is_disjoint(&collect_edges(&fitter_parent)));
    }

    #[test]
    fn path_mutation_applies_to_decoded_adjacency_genome(city_count in 3..60_usize, seed: u64) {
        let path = build_random_path(city_count, &mut Rng::new(seed));
        let mut decoded = to_cities::<u16>(&path);
        decoded.rotate_left(reference::find_position(&path, 0));
        Inversion.mutate_path(&mut decoded, &mut Rng::new(seed));
        prop_assert_eq!(apply_mutation::<Adjacency>(Inversion, &path, &path, true, seed), to_indices(&decoded));
    }
}

//! The worked examples of Bechberger's thesis (2020), with its errata corrected. Its `cuts = [i, j]`
//! are the segment `i..j + 1`, and its `cut = k` is a prefix of `k + 1` genes.

use evotsp_model::{Instance, Rng, Tour, with_distance};
use evotsp_operators::crossover::*;
use evotsp_operators::mutation::*;
use evotsp_operators::representation::{Adjacency, Ordinal, RandomKey};
use evotsp_operators::selection::{Rank, Roulette};
use evotsp_operators::{Representation, Scratch, Selection};

use crate::assert_frequencies;
use crate::reference::{RouletteWheel, compute_ranks};

fn build_output<const N: usize>(
    write_output: impl FnOnce(&mut [u16], &mut Scratch<u16>),
) -> [u16; N] {
    let mut offspring = [0; N];
    write_output(&mut offspring, &mut Scratch::new(N));
    offspring
}

fn apply_mutation<const N: usize>(mut path: [u16; N], mutate: impl FnOnce(&mut [u16])) -> [u16; N] {
    mutate(&mut path);
    path
}

fn assert_encoding<R: Representation<Gene<u16> = u16>, const N: usize>(
    path: [u16; N],
    genome: [u16; N],
) {
    assert_eq!(
        build_output(|output, _| R::default().encode(&path, output, &mut Rng::new(0))),
        genome
    );
    assert_eq!(build_output(|output, _| R::default().decode(&genome, output)), path);
}

fn choose_only_candidate(candidates: &[u16]) -> usize {
    assert_eq!(candidates.len(), 1, "the example has no random decision");
    0
}

#[test]
fn ordinal_encoding_matches_thesis() {
    assert_encoding::<Ordinal, 5>([0, 1, 4, 3, 2], [0, 0, 2, 1, 0]);
}

#[test]
fn random_key_decoding_matches_thesis() {
    let keys = [0.47, 0.05, 0.34, 0.99, 0.55].map(|key: f64| (key * 2_f64.powi(32)) as u32);
    assert_eq!(
        build_output(|output, _| RandomKey::default().decode(&keys, output)),
        [1, 2, 0, 4, 3]
    );
}

#[test]
fn adjacency_encoding_matches_thesis() {
    assert_encoding::<Adjacency, 5>([0, 1, 4, 3, 2], [1, 4, 0, 2, 3]);
}

const FITNESS: [f64; 4] = [8.0, 4.0, 20.0, 32.0];

/// Asserts that `selection` has the probabilities of `wheel`, on a population with costs 160 /
/// `FITNESS`.
fn assert_selection_matches(wheel: &RouletteWheel, mut selection: impl Selection) {
    let (costs, individuals, mut rng) = ([5, 8, 20, 40], [3, 2, 0, 1], Rng::new(1));
    let expected = wheel.probabilities.iter().copied().enumerate();
    assert_frequencies(expected, || individuals[selection.select(&costs, &mut rng)]);
}

#[test]
fn roulette_selection_matches_thesis() {
    let wheel = RouletteWheel::new(&FITNESS);
    assert_eq!(wheel.probabilities, [0.125, 0.0625, 0.3125, 0.5]);
    assert_eq!(wheel.cumulative, [0.125, 0.1875, 0.5, 1.0]);
    assert_eq!([0.01, 0.8, 0.19].map(|draw| wheel.select_index(draw)), [0, 3, 2]);
    assert_selection_matches(&wheel, Roulette);
}

#[test]
fn rank_selection_matches_thesis() {
    assert_eq!(compute_ranks(&FITNESS), [2.0, 1.0, 3.0, 4.0]);
    let wheel = RouletteWheel::new(&compute_ranks(&FITNESS));
    assert_eq!(wheel.probabilities, [0.2, 0.1, 0.3, 0.4]);
    assert_eq!(wheel.cumulative, [0.2, 0.3, 0.6, 1.0]);
    assert_eq!(wheel.select_index(0.19), 0);
    assert_selection_matches(&wheel, Rank::default());
}

#[test]
fn opx_splices_bit_strings() {
    assert_eq!(
        build_output(|output, _| opx(&[1, 1, 0, 1, 0, 0], &[0, 0, 0, 1, 1, 1], 2, output)),
        [1, 1, 0, 1, 1, 1]
    );
}

#[test]
fn opx_splices_ordinal_genomes() {
    let (first, second) = ([0, 2, 0, 0, 0], [0, 0, 2, 1, 0]);
    assert_encoding::<Ordinal, 5>([0, 3, 1, 2, 4], first);
    assert_encoding::<Ordinal, 5>([0, 1, 4, 3, 2], second);
    let offspring = build_output(|output, _| opx(&first, &second, 2, output));
    assert_eq!(offspring, [0, 2, 2, 1, 0]);
    assert_encoding::<Ordinal, 5>([0, 3, 4, 2, 1], offspring);
}

#[test]
fn opx_on_paths_yields_invalid_tour() {
    let offspring =
        build_output(|output, _| opx(&[0, 5, 1, 2, 4, 3], &[5, 4, 1, 2, 0, 3], 3, output));
    assert_eq!(offspring, [0, 5, 1, 2, 0, 3]);
    assert!(Tour::from_path(&offspring).is_err());
}

#[test]
fn pmx_resolves_direct_and_chained_conflicts() {
    assert_eq!(
        build_output(|output, scratch| pmx(
            &[2, 5, 1, 0, 4, 3],
            &[1, 3, 2, 4, 0, 5],
            1..4,
            output,
            scratch
        )),
        [2, 5, 1, 0, 4, 3]
    );
    assert_eq!(
        build_output(|output, scratch| pmx(
            &[0, 5, 1, 2, 4, 3],
            &[1, 2, 5, 4, 3, 0],
            1..4,
            output,
            scratch
        )),
        [4, 5, 1, 2, 3, 0]
    );
}

#[test]
fn cx_inherits_first_cycle() {
    let (first, second) = ([0, 5, 4, 3, 1, 6, 2], [0, 4, 3, 5, 2, 1, 6]);
    assert_eq!(
        crate::crossovers::sample_path_crossover(Cx::First, &first, &second)(),
        [0, 5, 4, 3, 2, 1, 6]
    );
}

#[test]
fn cx_multi_alternates_cycles() {
    let (first, second) = ([0, 5, 1, 4, 6, 3, 2, 7, 8], [0, 4, 2, 3, 1, 5, 6, 8, 7]);
    assert_eq!(
        build_output(|output, scratch| cx_multi(&first, &second, output, scratch)),
        [0, 5, 2, 4, 1, 3, 6, 7, 8]
    );
}

#[test]
fn mx_matches_both_thesis_examples() {
    for second in [[1, 3, 2, 0, 4, 5], [1, 3, 2, 4, 0, 5]] {
        assert_eq!(
            build_output(|output, scratch| mx(&[0, 5, 1, 2, 4, 3], &second, 2, output, scratch)),
            [0, 5, 1, 3, 2, 4]
        );
    }
}

#[test]
fn ox_lox_and_pbx_match_thesis() {
    let (first, second) = ([1, 5, 0, 2, 4, 3], [1, 3, 2, 0, 5, 4]);
    assert_eq!(
        build_output(|output, scratch| ox(&first, &second, 2..5, output, scratch)),
        [3, 5, 0, 2, 4, 1]
    );
    assert_eq!(
        build_output(|output, scratch| lox(&first, &second, 2..5, output, scratch)),
        [1, 3, 0, 2, 4, 5]
    );
    assert_eq!(
        build_output(|output, scratch| pbx(&first, &second, [1, 3, 4], output, scratch)),
        [1, 5, 3, 2, 4, 0]
    );
}

#[test]
fn obx_takes_cities_not_positions() {
    let offspring = build_output(|output, scratch| {
        obx(&[0, 5, 1, 2, 4, 3], &[1, 3, 2, 4, 0, 5], [3, 4, 5], output, scratch)
    });
    assert_eq!(offspring, [1, 5, 2, 4, 0, 3]);
}

#[test]
fn aex_alternates_parents() {
    let path = build_output(|output, scratch| {
        aex(&[1, 2, 3, 4, 5, 0], &[1, 4, 0, 5, 3, 2], 0, choose_only_candidate, output, scratch)
    });
    assert_eq!(path, [0, 1, 4, 5, 2, 3]);
    assert_encoding::<Adjacency, 6>(path, [1, 4, 3, 0, 5, 2]);
}

#[test]
fn hx_follows_shorter_parental_edge() {
    let rows =
        [[0, 8, 4, 9, 9], [8, 0, 6, 7, 10], [4, 6, 0, 5, 6], [9, 7, 5, 0, 4], [9, 10, 6, 4, 0]];
    let instance = Instance::from_matrix("five", 5, rows.concat()).unwrap();
    let genomes: [&[u16]; 2] = [&[1, 3, 4, 2, 0], &[1, 4, 3, 0, 2]];
    let path = build_output(|output, scratch| {
        with_distance!(instance.distances(), |distance| hx(
            Hx::SecondTry,
            genomes,
            distance,
            0,
            choose_only_candidate,
            output,
            scratch
        ))
    });
    assert_eq!(path, [0, 1, 3, 2, 4]);
    assert_encoding::<Adjacency, 5>(path, [1, 3, 4, 2, 0]);
}

#[test]
fn erx_and_edge_map_match_thesis() {
    let (first, second) = ([0_u16, 2, 3, 1, 4], [3, 1, 4, 2, 0]);
    let sort_neighbours = |mut neighbours: [u16; 4]| {
        neighbours.sort();
        neighbours.into_iter().filter(|&city| city < 5).collect::<Vec<_>>()
    };
    let map: Vec<_> = build_edge_map(&first, &second, &mut Scratch::new(5))
        .iter()
        .copied()
        .map(sort_neighbours)
        .collect();
    assert_eq!(map, [&[2, 3, 4][..], &[3, 4], &[0, 3, 4], &[0, 1, 2], &[0, 1, 2]]);

    let mut choices = vec![3, 2, 4];
    let choose = |candidates: &[u16]| {
        let city = if let [only] = *candidates { only } else { choices.pop().unwrap() };
        candidates.iter().position(|&candidate| candidate == city).unwrap()
    };
    assert_eq!(
        build_output(|output, scratch| erx(&first, &second, choose, output, scratch)),
        [1, 4, 2, 3, 0]
    );
    assert!(choices.is_empty());
}

const PATH: [u16; 6] = [0, 1, 4, 5, 3, 2];

#[test]
fn swap_on_path_yields_valid_tour() {
    assert_eq!(apply_mutation(PATH, |path| swap(path, (1, 4))), [0, 3, 4, 5, 1, 2]);
    assert_eq!(apply_mutation([0, 1, 4, 3, 2], |path| swap(path, (1, 3))), [0, 3, 4, 1, 2]);
}

#[test]
fn swap_on_adjacency_genome_yields_invalid_tour() {
    let genome = apply_mutation([1, 4, 0, 2, 3], |path| swap(path, (0, 4)));
    assert_eq!(genome, [3, 4, 0, 2, 1]);
    assert!(
        Tour::from_path(&build_output::<5>(|output, _| Adjacency.decode(&genome, output))).is_err()
    );
}

#[test]
fn scramble_applies_permutation() {
    let permute = |cities: &mut [u16]| cities.copy_from_slice(&[3, 2, 0, 1].map(|k| cities[k]));
    assert_eq!(apply_mutation(PATH, |path| scramble(path, 1..5, permute)), [0, 3, 5, 1, 4, 2]);
}

#[test]
fn shift_moves_city_with_wraparound() {
    assert_eq!(apply_mutation(PATH, |path| shift(path, 1, 3)), [0, 4, 5, 3, 1, 2]);
    assert_eq!(apply_mutation(PATH, |path| shift(path, 1, 5)), [1, 0, 4, 5, 3, 2]);
}

#[test]
fn inversion_changes_two_edges() {
    assert_eq!(apply_mutation(PATH, |path| inversion(path, 1..5)), [0, 3, 5, 4, 1, 2]);
    assert_eq!(
        apply_mutation([0, 1, 2, 3, 4, 5], |path| inversion(path, 1..5)),
        [0, 4, 3, 2, 1, 5]
    );
}

#[test]
fn insertion_and_displacement_match_thesis() {
    assert_eq!(apply_mutation(PATH, |path| insertion(path, 1..5)), [0, 4, 5, 3, 1, 2]);
    assert_eq!(
        apply_mutation([0, 1, 4, 5, 3, 2, 7, 6], |path| displacement(path, 1..5, 7)),
        [0, 2, 7, 1, 4, 5, 3, 6]
    );
}

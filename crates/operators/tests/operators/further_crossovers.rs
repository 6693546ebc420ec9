//! Reference and distribution tests for the crossovers that the thesis does not cover.

use evotsp_model::{City, Rng, Simd};
use evotsp_operators::crossover::*;
use evotsp_operators::representation::Path;
use evotsp_operators::{Child, Cities, Context, Individual, Members, Scratch};
use proptest::prelude::*;

use crate::crossovers::sample_path_crossover;
use crate::*;

const FIRST: [usize; 5] = [0, 1, 2, 3, 4];
const SECOND: [usize; 5] = [3, 4, 1, 0, 2];

fn check_against_reference<C: City>(city_count: usize, seed: u64) {
    let mut rng = Rng::new(seed);
    for simd in Simd::available() {
        let (scratch, mut offspring) =
            (&mut Scratch::with_simd(city_count, simd), vec![C::new(0); city_count]);
        let (a, b) = build_parents(city_count, &mut rng);

        let selected: Vec<_> = (0..city_count).filter(|_| rng.draw_bool(0.4)).collect();
        upmx(
            &to_cities(&a),
            &to_cities(&b),
            |position| selected.contains(&position),
            &mut offspring,
            scratch,
        );
        assert_eq!(to_indices(&offspring), reference::upmx(&a, &b, &selected));

        let pool = [a.clone(), b.clone(), a.clone(), build_random_path(city_count, &mut rng)];
        let voters: Vec<_> = (0..2 + rng.below(6)).map(|_| pool[rng.below(4)].clone()).collect();
        let paths: Vec<_> = voters.iter().map(|voter| to_cities::<C>(voter)).collect();
        let views: Vec<_> = paths.iter().map(|path| Cities::from_path(path)).collect();
        vr(&views, <[C]>::reverse, &mut offspring, scratch);
        assert_eq!(to_indices(&offspring), reference::vr(&voters));

        let partners =
            |mut rng: Rng| move |city| (city + 1 + rng.below(city_count - 1)) % city_count;
        let (start, mut path) = (rng.below(city_count), to_cities::<C>(&a));
        inver_over(&mut path, start, partners(rng.clone()), simd);
        let expected = reference::inver_over(&a, a[start], partners(rng.clone()));
        assert_eq!(reference::rotate_to(&to_indices(&path), 0), expected);
    }
}

proptest! {
    #![proptest_config(build_seeded_config(150))]

    #[test]
    fn upmx_vr_and_inver_over_match_reference(city_count in prop_oneof![3..9_usize, 3..150_usize], seed: u64) {
        check_against_reference::<u16>(city_count, seed);
        check_against_reference::<u32>(city_count, seed);
    }

    #[test]
    fn scx_matches_reference(city_count in 3..70_usize, seed: u64) {
        let ((a, b), instance) = (build_parents(city_count, &mut Rng::new(seed)), build_instance(city_count, false));
        let expected = reference::scx([&a, &b], |from, to| instance.distance(from, to));
        prop_assert_eq!(sample_path_crossover(Scx, &a, &b)(), expected);
    }
}

#[test]
fn no_crossover_copies_first_parent() {
    assert_eq!(sample_path_crossover(NoCrossover, &SECOND, &FIRST)(), SECOND);
}

#[test]
fn mpx_samples_segment_length_from_ten_to_half() {
    for (city_count, lengths) in [(7, 3..=3), (25, 10..=12)] {
        let first: Vec<_> = (0..city_count).collect();
        let second = build_random_path(city_count, &mut Rng::new(1));
        let mut expected = Vec::new();
        for length in lengths {
            let start_count = city_count - length + 1;
            for start in 0..start_count {
                let offspring = reference::mpx(&first, &second, start..start + length);
                expected.push((offspring, 1.0 / start_count as f64));
            }
        }
        assert_frequencies(expected, sample_path_crossover(Mpx, &first, &second));
    }
}

#[test]
fn upmx_and_uobx_sample_positions_independently() {
    let subsets = |probability: f64| {
        (0..32).map(move |bits| {
            let subset: Vec<usize> = (0..5).filter(|position| bits >> position & 1 == 1).collect();
            let selected_count = subset.len() as i32;
            (
                subset,
                probability.powi(selected_count) * (1.0 - probability).powi(5 - selected_count),
            )
        })
    };
    let (a, b) = (&FIRST, &SECOND);
    assert_frequencies(
        subsets(0.3).map(|(subset, probability)| (reference::upmx(a, b, &subset), probability)),
        sample_path_crossover(Upmx::new(0.3).unwrap(), a, b),
    );
    assert_frequencies(
        subsets(0.5).map(|(subset, probability)| (reference::pbx(a, b, &subset), probability)),
        sample_path_crossover(Uobx, a, b),
    );
}

/// A population in which all costs are equal.
struct MockPopulation(Vec<Vec<u16>>);

impl Members for MockPopulation {
    fn size(&self) -> usize {
        self.0.len()
    }

    fn cost(&self, _: usize) -> i64 {
        0
    }

    fn path(&self, rank: usize) -> Cities<'_> {
        Cities::from_path(&self.0[rank])
    }

    fn costs(&mut self) -> &[i64] {
        unreachable!("a crossover has no mutable access to the population")
    }
}

/// Like [`sample_path_crossover`], with a population that consists of `paths`.
fn sample_crossover_among(
    mut operator: impl Crossover<u16, Path>,
    parents: [&[usize]; 2],
    paths: &[&[usize]],
) -> impl FnMut() -> Vec<usize> {
    let (instance, mut rng) = (build_instance(parents[0].len(), true), Rng::new(1));
    let parents = parents.map(|path| Individual::from_path(&to_cities(path), &mut rng));
    let population = MockPopulation(paths.iter().map(|path| to_cities(path)).collect());
    move || {
        let mut offspring = Child::new(instance.cities());
        let mut context = Context::new(&instance, Rng::new(rng.bits()));
        operator.cross_among(parents.each_ref(), &population, &mut offspring, &mut context);
        to_indices(offspring.path())
    }
}

#[test]
fn vr_samples_extra_voters_and_fills_gaps_randomly() {
    // The individual votes twice, so a position has a majority where one parent agrees with it.
    let individual = [0, 4, 3, 2, 1];
    let orders = list_permutations(3)
        .into_iter()
        .map(|order| [vec![0, 4], order.iter().map(|i| i + 1).collect()].concat());
    assert_frequencies(
        orders.map(|offspring| (offspring, 1.0)),
        sample_crossover_among(Vr::new(4).unwrap(), [&FIRST, &SECOND], &[&individual]),
    );
}

#[test]
fn inver_over_follows_population_from_random_city() {
    let successors = reference::encode_adjacency(&SECOND);
    let outcomes = (0..5).map(|city| reference::inver_over(&FIRST, city, |city| successors[city]));
    let mut offspring =
        sample_crossover_among(InverOver::new(0.0).unwrap(), [&FIRST, &FIRST], &[&SECOND]);
    assert_frequencies(outcomes.map(|offspring| (offspring, 1.0)), || {
        reference::rotate_to(&offspring(), 0)
    });

    // If all individuals equal the parent, only a random partner causes an inversion.
    for (random_probability, expected_change) in [(0.0, false), (0.5, true)] {
        let operator = InverOver::new(random_probability).unwrap();
        let mut offspring = sample_crossover_among(operator, [&FIRST, &FIRST], &[&FIRST]);
        assert_eq!((0..50).any(|_| offspring() != FIRST), expected_change);
    }
}

use std::collections::BTreeSet;
use std::ops::Range;

use evotsp_model::{City, Rng, Simd, with_distance};
use evotsp_operators::crossover::*;
use evotsp_operators::representation::{Adjacency, Ordinal, Path, RandomKey};
use evotsp_operators::{Child, Context, Individual, Representation, Scratch};
use proptest::prelude::*;

use crate::*;

/// Returns a closure that applies `operator` to `first` and `second` with a new seed on each call.
fn sample_crossover<R: Representation>(
    mut operator: impl Crossover<u16, R>,
    first: &[usize],
    second: &[usize],
) -> impl FnMut() -> Vec<usize> {
    let (instance, mut rng) = (build_instance(first.len(), false), Rng::new(1));
    let [a, b] = [first, second].map(|path| Individual::from_path(&to_cities(path), &mut rng));
    move || {
        let (mut offspring, mut context) =
            (Child::new(instance.cities()), Context::new(&instance, Rng::new(rng.bits())));
        operator.cross([&a, &b], &mut offspring, &mut context);
        to_indices(offspring.path())
    }
}

pub fn sample_path_crossover(
    operator: impl Crossover<u16, Path>,
    first: &[usize],
    second: &[usize],
) -> impl FnMut() -> Vec<usize> {
    sample_crossover(operator, first, second)
}

/// Reuses one `Scratch` for all calls, as a run does, to detect dependence on stale contents.
struct Harness<C> {
    first: Vec<C>,
    second: Vec<C>,
    offspring: Vec<C>,
    scratch: Scratch<C>,
}

impl<C: City> Harness<C> {
    fn new(city_count: usize, simd: Simd) -> Self {
        Self {
            first: vec![],
            second: vec![],
            offspring: vec![C::new(0); city_count],
            scratch: Scratch::with_simd(city_count, simd),
        }
    }

    fn run(&mut self, operator: impl FnOnce(&[C], &[C], &mut [C], &mut Scratch<C>)) -> Vec<usize> {
        operator(&self.first, &self.second, &mut self.offspring, &mut self.scratch);
        to_indices(&self.offspring)
    }

    fn check_order_crossovers(
        &mut self,
        a: &[usize],
        b: &[usize],
        segment: Range<usize>,
        subset: &[usize],
    ) {
        (self.first, self.second) = (to_cities(a), to_cities(b));
        let (cut, subset_iter) = (|| segment.clone(), || subset.iter().copied());
        assert_eq!(
            self.run(|a, b, output, scratch| ox(a, b, cut(), output, scratch)),
            reference::ox(a, b, cut())
        );
        assert_eq!(
            self.run(|a, b, output, scratch| lox(a, b, cut(), output, scratch)),
            reference::lox(a, b, cut())
        );
        assert_eq!(
            self.run(|a, b, output, scratch| mx(a, b, segment.end, output, scratch)),
            reference::mx(a, b, segment.end)
        );
        assert_eq!(
            self.run(|a, b, output, scratch| obx(a, b, subset_iter(), output, scratch)),
            reference::obx(a, b, subset)
        );
        assert_eq!(
            self.run(|a, b, output, scratch| pbx(a, b, subset_iter(), output, scratch)),
            reference::pbx(a, b, subset)
        );
        assert_eq!(
            self.run(|a, b, output, scratch| mpx(a, b, cut(), output, scratch)),
            reference::mpx(a, b, cut())
        );
        assert_eq!(self.run(ap), reference::ap(a, b));

        let mut words = vec![0_u64; a.len().div_ceil(64)];
        for city in subset {
            words[city / 64] |= 1 << (city % 64);
        }
        let kept_positions: Vec<_> = (0..a.len())
            .filter(|&position| words[a[position] / 64] >> (a[position] % 64) & 1 == 1)
            .collect();
        // Bits beyond the last city must be ignored.
        let mut words = words.into_iter();
        let bits = || words.next().unwrap_or(u64::MAX);
        assert_eq!(
            self.run(|a, b, output, scratch| uobx(a, b, bits, output, scratch)),
            reference::pbx(a, b, &kept_positions)
        );
    }

    fn check_position_crossovers(&mut self, a: &[usize], b: &[usize], segment: Range<usize>) {
        (self.first, self.second) = (to_cities(a), to_cities(b));
        let start = segment.start;
        assert_eq!(
            self.run(|a, b, output, scratch| upmx(
                a,
                b,
                |position| segment.contains(&position),
                output,
                scratch
            )),
            reference::pmx(a, b, segment.clone())
        );
        assert_eq!(
            self.run(|a, b, output, scratch| pmx(a, b, segment.clone(), output, scratch)),
            reference::pmx(a, b, segment)
        );
        assert_eq!(
            self.run(|a, b, output, scratch| cx(a, b, start, output, scratch)),
            reference::cx(a, b, start)
        );
        assert_eq!(self.run(cx_multi), reference::cx_multi(a, b));
    }

    /// The reference implementation must make the same decisions from the same candidates.
    fn check_edge_crossovers(&mut self, a: &[usize], b: &[usize], start: usize, rng: &mut Rng) {
        let instance = build_instance(a.len(), false);
        let distance = |from, to| instance.distance(from, to);
        let genomes = [&reference::encode_adjacency(a)[..], &reference::encode_adjacency(b)];
        for operator in 0..5 {
            let takes_paths = matches!(operator, 0 | 4);
            (self.first, self.second) = if takes_paths {
                (to_cities(a), to_cities(b))
            } else {
                genomes.map(to_cities).into()
            };
            let mut decisions = Vec::new();
            let choose = |candidates: &[C]| {
                let index = rng.below(candidates.len());
                let mut sorted = to_indices(candidates);
                sorted.sort();
                if candidates.len() > 1 {
                    decisions.push((sorted, candidates[index].index()));
                }
                index
            };
            let variant = if operator == 2 { Hx::Plain } else { Hx::SecondTry };
            let offspring = self.run(|a, b, output, scratch| match operator {
                0 => erx(a, b, choose, output, scratch),
                4 => eerx(a, b, choose, output, scratch),
                1 => aex(a, b, start, choose, output, scratch),
                _ => with_distance!(instance.distances(), |distances| hx(
                    variant,
                    [a, b],
                    distances,
                    start,
                    choose,
                    output,
                    scratch
                )),
            });
            let mut decisions = decisions.into_iter();
            let replay = &mut |path: &[usize], candidates: &[usize]| {
                let (mut actual_candidates, city) =
                    decisions.find(|(_, city)| !path.contains(city)).unwrap();
                actual_candidates.retain(|city| !path.contains(city));
                assert_eq!(actual_candidates, candidates);
                city
            };
            let expected = match operator {
                0 | 4 => reference::erx(a, b, operator == 4, replay),
                1 => reference::aex(genomes, start, replay),
                _ => reference::hx(genomes, operator - 1, distance, start, replay),
            };
            assert_eq!((offspring, decisions.next()), (expected, None), "operator {operator}");
        }
    }
}

fn list_segments(city_count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..city_count).flat_map(move |start| (start + 1..=city_count).map(move |end| start..end))
}

#[test]
fn crossovers_match_reference_on_all_small_inputs() {
    let mut rng = Rng::new(1);
    for (city_count, simd) in
        (3..=6).flat_map(|n| Simd::available().into_iter().map(move |scratch| (n, scratch)))
    {
        let (mut harness, first) =
            (Harness::<u16>::new(city_count, simd), build_random_path(city_count, &mut rng));
        for second in list_permutations(city_count) {
            for segment in list_segments(city_count) {
                harness.check_position_crossovers(&first, &second, segment.clone());
                harness.check_order_crossovers(&first, &second, segment, &[]);
            }
            for bits in 0..if city_count < 6 { 1 << city_count } else { 0 } {
                let subset: Vec<_> =
                    (0..city_count).filter(|position| bits >> position & 1 == 1).collect();
                harness.check_order_crossovers(&first, &second, 0..1, &subset);
            }
            (0..city_count)
                .for_each(|start| harness.check_edge_crossovers(&first, &second, start, &mut rng));
        }
    }
}

#[test]
fn crossovers_match_reference_across_vector_boundaries() {
    let mut rng = Rng::new(2);
    for (city_count, simd) in [33, 66]
        .into_iter()
        .flat_map(|n| Simd::available().into_iter().map(move |scratch| (n, scratch)))
    {
        let mut harness = Harness::<u16>::new(city_count, simd);
        for segment in list_segments(city_count) {
            let (first, second) = build_parents(city_count, &mut rng);
            harness.check_position_crossovers(&first, &second, segment.clone());
            harness.check_order_crossovers(&first, &second, segment, &[city_count - 1, 31]);
        }
    }
}

fn check_random_parents<C: City>(city_count: usize, seed: u64) {
    for simd in Simd::available() {
        let (mut harness, mut rng) = (Harness::<C>::new(city_count, simd), Rng::new(seed));
        for _ in 0..2 {
            let (first, second) = build_parents(city_count, &mut rng);
            let (start, end) = rng.pair(city_count + 1);
            let subset: Vec<_> =
                (0..rng.below(city_count)).map(|_| rng.below(city_count)).collect();
            harness.check_order_crossovers(&first, &second, start..end, &subset);
            if city_count < 1100 {
                harness.check_position_crossovers(&first, &second, start..end);
            }
            if city_count < 150 {
                harness.check_edge_crossovers(&first, &second, start, &mut rng);
            }
        }
    }
}

#[test]
fn crossovers_match_reference_at_kernel_thresholds() {
    for city_count in [
        31, 32, 64, 65, 128, 129, 256, 257, 512, 513, 1023, 1024, 1025, 2049, 4096, 4097, 16_384,
        16_385, 65_535,
    ] {
        check_random_parents::<u16>(city_count, 1);
    }
    check_random_parents::<u32>(66_000, 1);
}

proptest! {
    #![proptest_config(build_seeded_config(120))]

    #[test]
    fn crossovers_match_reference_on_random_inputs(city_count in prop_oneof![3..150_usize, 3..700_usize], seed: u64) {
        check_random_parents::<u16>(city_count, seed);
        check_random_parents::<u32>(city_count, seed);
    }

    #[test]
    fn aligned_cuts_yield_every_distinct_valid_splice(city_count in 3..40_usize, seed: u64) {
        let (a, b) = build_parents(city_count, &mut Rng::new(seed));
        let splice = |cut: usize| [&a[..cut], &b[cut..]].concat();
        let is_new_tour = |offspring: &Vec<usize>| BTreeSet::from_iter(offspring).len() == city_count && *offspring != a && *offspring != b;
        let mut expected: Vec<_> = (1..city_count).map(splice).filter(is_new_tour).collect();
        expected.dedup();
        let cuts = to_indices(find_aligned_cuts::<u16>(&to_cities(&a), &to_cities(&b), &mut Scratch::new(city_count)));
        prop_assert_eq!(cuts.into_iter().map(splice).collect::<Vec<_>>(), &expected[..]);
        prop_assert!(expected.is_empty() || expected.contains(&sample_crossover(AlignedOpx, &a, &b)()));
    }

    #[test]
    fn uniform_selects_genes_by_bit_mask(gene_count in 1..200_usize, seed: u64) {
        let (mut rng, mut expected_rng, mut offspring) = (Rng::new(seed), Rng::new(seed), vec![0; gene_count]);
        uniform(&vec![1; gene_count], &vec![0; gene_count], || rng.bits(), &mut offspring);
        let words = [0; 4].map(|_| expected_rng.bits());
        prop_assert_eq!(offspring, (0..gene_count).map(|position| words[position / 64] >> (position % 64) & 1).collect::<Vec<_>>());
    }
}

const FIRST: [usize; 5] = [0, 1, 2, 3, 4];
const SECOND: [usize; 5] = [3, 4, 1, 0, 2];

#[test]
fn crossovers_sample_cut_points_uniformly() {
    let (a, b) = (&FIRST, &SECOND);
    type OnSegment = fn(&[usize], &[usize], Range<usize>) -> Vec<usize>;
    let over_segments = |reference_crossover: OnSegment| {
        list_segments(5)
            .filter(|segment| segment.len() > 1)
            .map(move |segment| (reference_crossover(a, b, segment), 1.0))
    };
    assert_frequencies(over_segments(reference::pmx), sample_path_crossover(Pmx, a, b));
    assert_frequencies(over_segments(reference::ox), sample_path_crossover(Ox, a, b));
    assert_frequencies(over_segments(reference::lox), sample_path_crossover(Lox, a, b));
    assert_frequencies(
        (1..5).map(|prefix_length| (reference::mx(a, b, prefix_length), 1.0)),
        sample_path_crossover(Mx, a, b),
    );
    assert_frequencies(
        (0..5).map(|start| (reference::cx(a, b, start), 1.0)),
        sample_path_crossover(Cx::Random, a, b),
    );

    let spliced = |cut| {
        ([&reference::encode_ordinal(a)[..cut], &reference::encode_ordinal(b)[cut..]].concat(), 1.0)
    };
    let mut one_point = sample_crossover::<Ordinal>(Opx, a, b);
    assert_frequencies((1..5).map(spliced), || reference::encode_ordinal(&one_point()));
}

#[test]
fn obx_and_pbx_sample_subsets_with_replacement() {
    let (a, b) = (&FIRST, &SECOND);
    let draws = |k: u32| {
        (0..5_usize.pow(k)).map(move |code| {
            (Vec::from_iter((0..k).map(|i| code / 5_usize.pow(i) % 5)), 0.2_f64.powi(k as i32))
        })
    };
    let subsets = || (1..=3).flat_map(draws);
    assert_frequencies(
        subsets().map(|(set, probability)| (reference::obx(a, b, &set), probability)),
        sample_path_crossover(Obx, a, b),
    );
    assert_frequencies(
        subsets().map(|(set, probability)| (reference::pbx(a, b, &set), probability)),
        sample_path_crossover(Pbx, a, b),
    );
}

#[test]
fn edge_crossovers_sample_start_city_uniformly() {
    let all_cities = || (0..5).map(|city| (city, 1.0));
    let (mut aex, mut hx) = (
        sample_crossover::<Adjacency>(Aex, &FIRST, &SECOND),
        sample_crossover::<Adjacency>(Hx::SecondTry, &FIRST, &SECOND),
    );
    let mut erx = sample_path_crossover(Erx, &FIRST, &FIRST);
    assert_frequencies(all_cities(), || aex()[0]);
    assert_frequencies(all_cities(), || hx()[0]);
    assert_frequencies(all_cities(), || erx()[0]);
}

#[test]
fn identical_parents_yield_identical_offspring() {
    for variant in [Cx::First, Cx::Random, Cx::Multi] {
        assert_eq!(sample_path_crossover(variant, &SECOND, &SECOND)(), SECOND);
    }
    assert_eq!(sample_crossover::<RandomKey>(Opx, &SECOND, &SECOND)(), SECOND);
    assert_eq!(sample_crossover::<RandomKey>(Uniform, &SECOND, &SECOND)(), SECOND);
}

/// Returns the offspring's path, after asserting that its genome and any cached cost match that path.
fn cross_and_check<R: Representation<Gene<u16> = u16>>(
    mut operator: impl Crossover<u16, R>,
    parents: &[Individual<u16, R>; 2],
    context: &mut Context<u16>,
) -> Vec<u16> {
    let mut offspring = Child::new(context.instance.cities());
    operator.cross(parents.each_ref(), &mut offspring, context);
    let path = offspring.path().to_vec();
    let encoded = Individual::<u16, R>::from_path(&path, &mut Rng::new(1));
    assert_eq!(offspring.genome(&mut Rng::new(1)), encoded.genome());
    let first = (&parents[0], context.instance.cost(parents[0].path()));
    if let Some(cost) = offspring.known_cost(context.instance, first) {
        assert_eq!(cost, context.instance.cost(&path));
        assert_eq!(offspring.known_cost(&context.instance.clone(), first), None);
        let other_parent = (&parents[1], context.instance.cost(parents[1].path()));
        assert!(
            offspring.known_cost(context.instance, other_parent).is_none_or(|known| known == cost)
        );
        offspring.edit_path();
        assert_eq!(offspring.known_cost(context.instance, first), None);
    }
    path
}

/// The `Crossover` implementations must create the same offspring and consume the same random values.
#[test]
fn optimised_crossovers_match_deterministic_functions() {
    let mut rng = Rng::new(3);
    for city_count in [3, 4, 5, 15, 16, 31, 32, 33, 100, 513, 1100] {
        let instance = build_instance(city_count, false);
        for simd in Simd::available() {
            let mut context = Context::<u16>::new(&instance, Rng::new(rng.bits()));
            context.scratch = Scratch::with_simd(city_count, simd);
            let (scratch, mut expected) =
                (&mut Scratch::with_simd(city_count, simd), vec![0; city_count]);
            for _ in 0..20 {
                let (a, b) = build_parents(city_count, &mut rng);
                let paths = [a, b].map(|path| to_cities::<u16>(&path));
                let mut expected_rng = context.rng.clone();

                let pair = paths.each_ref().map(|path| Individual::from_path(path, &mut rng));
                let genomes @ [a, b] = pair.each_ref().map(Individual::<_, Adjacency>::genome);
                let start = expected_rng.below(city_count);
                aex(a, b, start, |list| expected_rng.below(list.len()), &mut expected, scratch);
                assert_eq!(cross_and_check(Aex, &pair, &mut context), expected);
                for variant in [Hx::SecondTry, Hx::Plain] {
                    let start = expected_rng.below(city_count);
                    let choose = |list: &[u16]| expected_rng.below(list.len());
                    with_distance!(instance.distances(), |distance| {
                        hx(variant, genomes, distance, start, choose, &mut expected, scratch)
                    });
                    assert_eq!(cross_and_check(variant, &pair, &mut context), expected);
                }

                let pair = paths
                    .each_ref()
                    .map(|path| Individual::<_, Ordinal>::from_path(path, &mut rng));
                let mut genome = vec![0; city_count];
                opx(
                    pair[0].genome(),
                    pair[1].genome(),
                    1 + expected_rng.below(city_count - 1),
                    &mut genome,
                );
                Ordinal::default().decode(&genome, &mut expected);
                assert_eq!(cross_and_check(Opx, &pair, &mut context), expected);
                assert_eq!(context.rng.clone().bits(), expected_rng.bits());
            }
        }
    }
}

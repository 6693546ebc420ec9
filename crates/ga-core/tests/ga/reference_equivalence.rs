//! Compares the optimised GA with the reference GA, using the same operators and seed.

use std::cell::RefCell;
use std::rc::Rc;

use evotsp_ga_core::Ga;
use evotsp_model::{City, Count, Instance, Rng, Tour};
use evotsp_operators::crossover::{Erx, Hx, Opx, Ox, Pmx, Uniform};
use evotsp_operators::mutation::{Creep, Displacement, Inversion, KeepEdges, Shift, Swap};
use evotsp_operators::representation::{Adjacency, Ordinal, Path, RandomKey};
use evotsp_operators::selection::{Random, Rank, Roulette, Tournament};
use evotsp_operators::{Crossover, Mutation, Representation, Selection};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::{
    SCHEMES, Scheme, build_asymmetric_instance, build_ga, build_grid_instance, build_random_tour,
    reference, run_ga,
};

/// The population's costs before each offspring, and the parents chosen for it.
type Log = Rc<RefCell<Vec<(Vec<i64>, [usize; 2])>>>;

/// A selection that logs its calls, so that two runs can be compared at every step.
struct RecordingSelection(Box<dyn Selection>, Log);

impl Selection for RecordingSelection {
    fn select(&mut self, costs: &[i64], rng: &mut Rng) -> usize {
        self.0.select(costs, rng)
    }

    fn select_pair(&mut self, costs: &[i64], rng: &mut Rng) -> [usize; 2] {
        let pair = self.0.select_pair(costs, rng);
        self.1.borrow_mut().push((costs.to_vec(), pair));
        pair
    }
}

#[derive(Clone, Debug)]
struct Case {
    city_count: usize,
    is_symmetric: bool,
    /// The number of distinct coordinate or weight values. With 1, all tours tie.
    value_count: usize,
    population: usize,
    replacement: Scheme,
    selection: usize,
    crossover_rate: f64,
    mutation_rate: Option<f64>,
    initial_tour_count: usize,
    evaluations: u64,
    seed: u64,
}

prop_compose! {
    /// Five cities have only 24 tours, so duplicates are frequent.
    fn generate_cases()(population in 2..20_usize)(
        city_count in prop_oneof![5..8_usize, 8..45_usize],
        is_symmetric in any::<bool>(),
        value_count in select(&[1, 3, 1000]),
        population in Just(population),
        replacement in prop_oneof![
            Just(Scheme::Worst),
            Just(Scheme::Parent),
            (0..population).prop_map(|elite_count| Scheme::Generational { elite_count }),
        ],
        selection in 0..4_usize,
        crossover_rate in select(&[0.0, 0.6, 1.0]),
        mutation_rate in select(&[None, Some(0.1), Some(0.5), Some(1.0)]),
        initial_tour_count in prop_oneof![Just(0), 1..25_usize],
        evaluations in 0..500_u64,
        seed in any::<u64>(),
    ) -> Case {
        Case {
            city_count, is_symmetric, value_count, population, replacement, selection,
            crossover_rate, mutation_rate, initial_tour_count, evaluations, seed,
        }
    }
}

impl Case {
    fn build_instance(&self) -> Instance {
        let build = if self.is_symmetric { build_grid_instance } else { build_asymmetric_instance };
        build(self.city_count, self.value_count, !self.seed)
    }

    /// Returns random tours, of which every third is a rotation of the previous one.
    fn build_initial_tours(&self) -> Vec<Tour> {
        let mut rng = Rng::new(self.seed / 2);
        let mut tours: Vec<_> = (0..self.initial_tour_count)
            .map(|_| build_random_tour(self.city_count, &mut rng))
            .collect();
        for index in (2..tours.len()).step_by(3) {
            tours[index] = tours[index - 1].clone().starting_at(rng.below(self.city_count));
        }
        tours
    }

    fn build_ga<C: City, R: Representation>(
        &self,
        crossover: impl Crossover<C, R> + 'static,
        mutation: impl Mutation<C, R> + 'static,
        log: &Log,
    ) -> Ga<C, R> {
        let selection: Box<dyn Selection> = match self.selection {
            0 => Box::new(Tournament::default()),
            1 => Box::new(Rank::default()),
            2 => Box::new(Roulette),
            _ => Box::new(Random),
        };
        let mut ga = Ga::new(Box::new(crossover));
        ga.selection = Box::new(RecordingSelection(selection, Rc::clone(log)));
        ga.params.population = Count::Fixed(self.population as u64);
        ga.survival = self.replacement.to_survival();
        ga.params.crossover_rate = self.crossover_rate;
        if let Some(rate) = self.mutation_rate {
            ga.mutation = Some(Box::new(mutation));
            ga.params.mutation_rate = rate;
        }
        ga
    }
}

fn assert_matches_reference<C: City, R: Representation>(
    crossover: impl Crossover<C, R> + Clone + 'static,
    mutation: impl Mutation<C, R> + Clone + 'static,
) {
    let config =
        Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let check_case = |case: Case| {
        let (instance, initial_tours) = (case.build_instance(), case.build_initial_tours());
        let (actual_log, expected_log) = (Log::default(), Log::default());
        let ga = |log| case.build_ga(crossover.clone(), mutation.clone(), log);
        let actual =
            run_ga(ga(&actual_log), &instance, &initial_tours, case.seed, case.evaluations);
        let expected = reference::run_ga(
            ga(&expected_log),
            case.replacement,
            &instance,
            &initial_tours,
            case.seed,
            case.evaluations,
        );
        let (actual_log, expected_log) = (actual_log.take(), expected_log.take());
        prop_assert_eq!([actual_log.len() as u64, actual.evaluations], [case.evaluations; 2]);
        for (step, (actual, expected)) in actual_log.iter().zip(&expected_log).enumerate() {
            prop_assert_eq!(actual, expected, "before offspring {}", step);
        }
        prop_assert_eq!((actual.tour, actual.generations), expected);
        Ok(())
    };
    TestRunner::new(config).run(&generate_cases(), check_case).unwrap();
}

#[test]
fn ga_matches_reference_on_paths() {
    assert_matches_reference::<u16, Path>(Ox, Inversion);
    assert_matches_reference::<u16, Path>(Erx, Shift);
}

#[test]
fn ga_matches_reference_on_u32_paths() {
    assert_matches_reference::<u32, Path>(Pmx, Displacement);
}

#[test]
fn ga_matches_reference_on_adjacency_genomes() {
    assert_matches_reference::<u16, Adjacency>(Hx::SecondTry, KeepEdges);
}

#[test]
fn ga_matches_reference_on_ordinal_genomes() {
    assert_matches_reference::<u16, Ordinal>(Opx, Creep);
}

#[test]
fn ga_matches_reference_on_random_keys() {
    assert_matches_reference::<u16, RandomKey>(Uniform, Swap);
}

/// A large population is ranked in blocks. The small grid makes ties that span several of them.
#[test]
fn ga_matches_reference_with_large_population() {
    let instance = build_grid_instance(14, 4, 1);
    for scheme in SCHEMES {
        let build_recording_ga = |log: &Log| {
            let mut ga = build_ga(600, scheme);
            ga.selection = Box::new(RecordingSelection(ga.selection, log.clone()));
            ga
        };
        let (expected_log, actual_log) = (Log::default(), Log::default());
        let (tour, _) =
            reference::run_ga(build_recording_ga(&expected_log), scheme, &instance, &[], 1, 3000);
        assert_eq!(run_ga(build_recording_ga(&actual_log), &instance, &[], 1, 3000).tour, tour);
        assert!(expected_log == actual_log, "{scheme:?}");
        // Without `RecordingSelection`, the list of all costs is never built.
        assert_eq!(run_ga(build_ga(600, scheme), &instance, &[], 1, 3000).tour, tour);
    }
}

//! Tests stepping, inspecting and observing a run, and admitting migrants.

use std::collections::HashSet;

use evotsp_ga_core::{Birth, Ga, Observer, Run, Step};
use evotsp_model::{Budget, Count, Monitor, Rng, StopReason, Tour};
use evotsp_operators::crossover::{Cx, Erx, Uniform};
use evotsp_operators::mutation::Inversion;
use evotsp_operators::representation::{Path, RandomKey};
use evotsp_operators::{Cities, Crossover, Members};

use crate::{SCHEMES, Scheme, build_ga, build_grid_instance, build_random_tour, run_ga};

fn collect_costs(population: &dyn Members) -> Vec<i64> {
    (0..population.size()).map(|rank| population.cost(rank)).collect()
}

#[test]
fn interleaved_runs_match_separate_runs() {
    let (instance, budget) = (build_grid_instance(30, 1000, 1), Budget::of_evaluations(500));
    for scheme in SCHEMES {
        let (mut first_ga, mut second_ga) = (build_ga(10, scheme), build_ga(10, scheme));
        let mut runs = [(&mut first_ga, 1), (&mut second_ga, 2)]
            .map(|(ga, seed)| Run::new(ga, &[], seed, Monitor::new(&instance, &budget)).unwrap());
        for evaluations in 1..=500 {
            for run in &mut runs {
                assert_eq!(run.step().unwrap().evaluations, evaluations);
                let population = run.members();
                assert!(collect_costs(population).is_sorted());
                let worst_path: Vec<u32> =
                    population.path(9).iter().map(|city| city as u32).collect();
                assert_eq!(instance.cost(&worst_path), population.cost(9));
            }
        }
        for (mut stepped, seed) in runs.into_iter().zip(1..) {
            assert_eq!([stepped.step(), stepped.step()], [None, None]);
            let expected = run_ga(build_ga(10, scheme), &instance, &[], seed, 500);
            let stepped = stepped.finish();
            assert_eq!((stepped.tour, stepped.generations), (expected.tour, expected.generations));
            assert_eq!(stepped.stop_reason, StopReason::Evaluations);
        }
    }
}

#[test]
fn admit_accepts_only_better_non_duplicate_migrants() {
    let (instance, budget) = (build_grid_instance(30, 1000, 1), Budget::of_evaluations(100));
    let good_tour = run_ga(build_ga(20, Scheme::Worst), &instance, &[], 9, 20_000).tour;
    let mut ga = build_ga(10, Scheme::Worst);
    let mut island = Run::new(&mut ga, &[], 1, Monitor::new(&instance, &budget)).unwrap();
    let initial_costs = collect_costs(island.members());

    assert!(island.admit(&good_tour));
    assert_eq!(
        collect_costs(island.members()),
        [&[instance.cost(&good_tour)], &initial_costs[..9]].concat()
    );
    assert_eq!(island.best(), good_tour);
    assert!(!island.admit(&good_tour.clone().starting_at(7)));

    let mut rng = Rng::new(5);
    let random_tours = (0..100).map(|_| build_random_tour(30, &mut rng));
    assert!(!island.admit(&random_tours.max_by_key(|tour| instance.cost(tour)).unwrap()));
    assert_eq!(island.complete().evaluations, 100);
}

#[test]
fn step_returns_none_when_population_contains_all_tours() {
    for city_count in 1..=4 {
        let (instance, mut ga) =
            (build_grid_instance(city_count, 1000, 1), build_ga(10, Scheme::Parent));
        let monitor = Monitor::new(&instance, &Budget::of_evaluations(100));
        let mut run = Run::new(&mut ga, &[], 1, monitor).unwrap();
        assert_eq!(run.step(), None);
        assert!(!run.admit(&Tour::canonical(city_count)));
        assert_eq!(run.finish().stop_reason, StopReason::Completed);
    }
}

/// Collects the statistics that population diagnostics need.
#[derive(Default)]
struct StatisticsObserver {
    initial_costs: Vec<i64>,
    inherited_positions: usize,
    inherited_edges: usize,
    offspring_count: usize,
    improved_count: usize,
    accepted_count: usize,
    generations: Vec<(u64, Vec<i64>)>,
}

impl Observer for StatisticsObserver {
    fn started(&mut self, population: &dyn Members) {
        self.initial_costs = collect_costs(population);
    }

    fn crossed(&mut self, parents: [Cities; 2], offspring: Cities) {
        for (position, city) in offspring.iter().enumerate() {
            let is_inherited = parents.iter().any(|parent| parent.at(position) == city);
            self.inherited_positions += usize::from(is_inherited);
        }
        let undirected = |(a, b): (usize, usize)| (a.min(b), a.max(b));
        let edges: HashSet<_> =
            parents.into_iter().flat_map(Cities::edges).map(undirected).collect();
        self.inherited_edges +=
            offspring.edges().filter(|&edge| edges.contains(&undirected(edge))).count();
    }

    fn born(&mut self, birth: &Birth, population: &dyn Members) {
        self.offspring_count += 1;
        let is_shorter = birth.parents.iter().all(|&parent| birth.cost < population.cost(parent));
        self.improved_count += usize::from(is_shorter);
        let is_copy = birth.parents.iter().any(|&parent| population.path(parent) == birth.path);
        assert_eq!(birth.is_copy, is_copy);
    }

    fn stepped(&mut self, step: &Step, _: &dyn Members) {
        assert_eq!(step.evaluations, self.offspring_count as u64);
        self.accepted_count += step.entered;
    }

    fn generation_ended(&mut self, generation: u64, population: &dyn Members) {
        self.generations.push((generation, collect_costs(population)));
    }
}

/// Observes 180 offspring, all mutated, with 40 cities and a population size of 10.
fn collect_statistics(
    crossover: impl Crossover<u16, Path> + 'static,
    scheme: Scheme,
) -> StatisticsObserver {
    let (instance, mut ga) = (build_grid_instance(40, 1000, 1), build_ga(10, scheme));
    ga.crossover = Box::new(crossover);
    ga.params.mutation_rate = 1.0;
    let mut statistics = StatisticsObserver::default();
    let monitor = Monitor::new(&instance, &Budget::of_evaluations(180));
    let mut run = Run::new(&mut ga, &[], 1, monitor).unwrap();
    run.observe_with(&mut statistics);
    run.complete();
    statistics
}

#[test]
fn observer_receives_offspring_before_mutation() {
    assert_eq!(collect_statistics(Cx::First, Scheme::Parent).inherited_positions, 180 * 40);
    let erx = collect_statistics(Erx, Scheme::Parent);
    assert!(erx.inherited_edges > 180 * 36 && erx.inherited_positions < 180 * 20);
}

#[test]
fn observer_receives_generations_and_accepted_counts() {
    let generational = collect_statistics(Cx::First, Scheme::Generational { elite_count: 1 });
    assert_eq!((generational.offspring_count, generational.accepted_count), (180, 180));
    assert!(generational.generations.iter().map(|(number, _)| *number).eq(1..=20));

    let steady_state = collect_statistics(Cx::First, Scheme::Worst);
    assert_eq!(steady_state.generations.len(), 18);
    assert!(0 < steady_state.improved_count);
    assert!(
        steady_state.improved_count < steady_state.accepted_count
            && steady_state.accepted_count < 180
    );
    assert!(steady_state.generations[17].1[9] < steady_state.initial_costs[0]);
}

/// Random keys are decoded for the observer, and encoding them consumes random values.
#[test]
fn observer_does_not_affect_outcome() {
    let instance = build_grid_instance(30, 1000, 1);
    for scheme in SCHEMES {
        let build_random_key_ga = || {
            let mut ga = Ga::<u32, RandomKey>::new(Box::new(Uniform));
            ga.mutation = Some(Box::new(Inversion));
            (ga.params.population, ga.survival) = (Count::Fixed(10), scheme.to_survival());
            ga
        };
        let (mut ga, mut statistics) = (build_random_key_ga(), StatisticsObserver::default());
        let monitor = Monitor::new(&instance, &Budget::of_evaluations(1000));
        let mut observed_run = Run::new(&mut ga, &[], 1, monitor).unwrap();
        observed_run.observe_with(&mut statistics);
        assert_eq!(
            observed_run.complete().tour,
            run_ga(build_random_key_ga(), &instance, &[], 1, 1000).tour
        );
        assert_eq!(statistics.offspring_count, 1000);
    }
}

#[test]
fn interrupted_run_returns_better_of_first_two_initial_tours() {
    let instance = build_grid_instance(30, 1000, 1);
    let good_tour = run_ga(build_ga(20, Scheme::Worst), &instance, &[], 9, 2000).tour;
    let interrupt = true.into();
    let monitor = Monitor::new(&instance, &Budget::default()).with_interrupt(&interrupt);
    let initial_tours = [Tour::canonical(30), good_tour.clone()];
    assert_eq!(
        build_ga(10, Scheme::Worst).run(&initial_tours, 1, monitor).unwrap().tour,
        good_tour
    );
}

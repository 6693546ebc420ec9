//! Compares islands with separate runs that exchange migrants, and parallel runs with sequential ones.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::thread;
use std::time::Duration;

use evotsp_ga_core::{IslandOperators, Islands, LocalSearch, Observer, Run};
use evotsp_model::{Budget, Count, Instance, Monitor, Outcome, Rng, StopReason, Tour};
use evotsp_operators::Members;

use crate::custom_schemes::{IndividualSnapshot, snapshot_population};
use crate::{SCHEMES, Scheme, build_ga, build_grid_instance, build_random_tour};

/// Not divisible by any island count in these tests.
const POPULATION_SIZE: u64 = 23;

fn build_islands(count: usize, interval: usize, migrant_count: usize) -> Islands {
    let [count, interval] = [count, interval].map(|number| NonZeroUsize::new(number).unwrap());
    Islands::new(count, interval, migrant_count)
}

/// Records the merged population at the end of each generation.
#[derive(Default)]
struct GenerationRecorder(Vec<Vec<IndividualSnapshot>>);

impl Observer for GenerationRecorder {
    fn generation_ended(&mut self, generation: u64, population: &dyn Members) {
        self.0.push(snapshot_population(population));
        assert_eq!(self.0.len() as u64, generation);
    }
}

#[test]
fn islands_match_separate_runs_with_ring_migration() {
    let (instance, mut rng) = (build_grid_instance(30, 1000, 1), Rng::new(5));
    let initial_tours: Vec<_> = (0..4).map(|_| build_random_tour(30, &mut rng)).collect();
    let mut budget = Budget::default();
    budget.generations = Some(Count::Fixed(20));
    for scheme in SCHEMES {
        let create_operators =
            || IslandOperators { ga: build_ga(POPULATION_SIZE, scheme), local_search: None };
        let (mut recorder, monitor) =
            (GenerationRecorder::default(), Monitor::new(&instance, &budget));
        let outcome = build_islands(3, 4, 2)
            .run(&create_operators, &initial_tours, 7, monitor, Some(&mut recorder))
            .unwrap();
        assert_eq!(recorder.0.len(), 20);

        let (mut gas, mut seeds) = ([8, 8, 7].map(|size| build_ga(size, scheme)), Rng::new(7));
        let mut runs = Vec::new();
        for (island, ga) in gas.iter_mut().enumerate() {
            let island_tours: Vec<_> =
                initial_tours.iter().skip(island).step_by(3).cloned().collect();
            runs.push(
                Run::new(ga, &island_tours, seeds.bits(), Monitor::new(&instance, &budget))
                    .unwrap(),
            );
        }
        for (generation, actual) in (1..).zip(recorder.0) {
            for run in &mut runs {
                while !run.step().unwrap().ends_generation {}
            }
            let mut expected: Vec<_> =
                runs.iter().flat_map(|run| snapshot_population(run.members())).collect();
            expected.sort_by_key(|(cost, _)| *cost);
            assert_eq!(actual, expected);
            if generation % 4 == 0 {
                let snapshots: Vec<_> =
                    runs.iter().map(|run| snapshot_population(run.members())).collect();
                for (island, population) in snapshots.iter().enumerate() {
                    for (_, path) in &population[..2] {
                        let migrant = Tour::new(path.iter().map(|&city| city as u32).collect());
                        runs[(island + 1) % 3].admit(&migrant.unwrap());
                    }
                }
            }
        }
        let best_length = runs.iter().map(|run| instance.length(&run.best())).reduce(f64::min);
        assert_eq!(Some(outcome.length), best_length);
    }
}

/// Leaves the path unchanged. Islands with a local search run in parallel at any instance size.
struct NoopLocalSearch;

impl LocalSearch<u16> for NoopLocalSearch {
    fn improve_path(&mut self, _: &mut [u16], _: &mut Rng, _: &mut dyn FnMut() -> bool) {}
}

fn run_with_threads(
    thread_count: usize,
    mut islands: Islands,
    scheme: Scheme,
    monitor: Monitor,
) -> Outcome {
    let thread_ids = Mutex::new(HashSet::new());
    let create_operators = || {
        thread_ids.lock().unwrap().insert(thread::current().id());
        IslandOperators {
            ga: build_ga(POPULATION_SIZE, scheme),
            local_search: Some(Box::new(NoopLocalSearch)),
        }
    };
    islands.threads = NonZeroUsize::new(thread_count).unwrap();
    let outcome = islands.run(&create_operators, &[], 1, monitor, None).unwrap();
    assert_eq!(thread_ids.into_inner().unwrap().len() > 1, thread_count > 1);
    outcome
}

/// Returns the fields of `outcome` that do not depend on timing.
fn strip_timings(outcome: &Outcome) -> impl PartialEq + std::fmt::Debug + use<> {
    let trace: Vec<_> =
        outcome.trace.iter().map(|point| (point.evaluations, point.length)).collect();
    (outcome.tour.clone(), outcome.evaluations, outcome.generations, outcome.stop_reason, trace)
}

fn build_budget(configure: impl FnOnce(&mut Budget)) -> Budget {
    let mut budget = Budget::default();
    configure(&mut budget);
    budget
}

fn list_count_based_budgets(instance: &Instance) -> Vec<Budget> {
    let mut budgets: Vec<_> = [1, 5, 23, 24, 92, 100, 777, 2300].map(Budget::of_evaluations).into();
    for count in [1, 2, 4, 9, 30].map(Count::Fixed) {
        budgets.push(build_budget(|budget| budget.generations = Some(count)));
        budgets.push(build_budget(|budget| budget.stall = Some(count)));
    }
    let random_length = instance.length(&Tour::canonical(instance.cities()));
    for fraction in [2.0, 0.75, 0.7, 0.6, 0.5] {
        let mut budget = Budget::of_evaluations(3000);
        budget.target = Some(fraction * random_length);
        budgets.push(budget);
    }
    budgets
}

#[test]
fn outcome_is_independent_of_thread_count() {
    let (instance, mut reasons) = (build_grid_instance(25, 1000, 1), HashSet::new());
    for (islands, scheme) in
        [build_islands(2, 1, 1), build_islands(5, 4, 3), build_islands(3, usize::MAX, 0)]
            .into_iter()
            .zip(SCHEMES)
    {
        for budget in list_count_based_budgets(&instance) {
            let run = |thread_count| {
                run_with_threads(thread_count, islands, scheme, Monitor::new(&instance, &budget))
            };
            let expected = run(1);
            for thread_count in [2, 8] {
                assert_eq!(
                    strip_timings(&run(thread_count)),
                    strip_timings(&expected),
                    "{islands:?} until {budget:?}"
                );
            }
            reasons.insert(expected.stop_reason);
        }
    }
    assert_eq!(reasons.len(), 4, "{reasons:?}");
}

#[test]
fn time_limits_and_interrupt_stop_all_threads() {
    let (instance, short_limit) =
        (build_grid_instance(25, 1000, 1), Some(Duration::from_millis(20)));
    for (budget, reason) in [
        (build_budget(|budget| budget.cpu_limit = short_limit), StopReason::CpuLimit),
        (build_budget(|budget| budget.time_limit = short_limit), StopReason::TimeLimit),
        (Budget::default(), StopReason::Interrupted),
    ] {
        for thread_count in [1, 3] {
            let flag = AtomicBool::new(reason == StopReason::Interrupted);
            let monitor = Monitor::new(&instance, &budget).with_interrupt(&flag);
            let outcome =
                run_with_threads(thread_count, build_islands(3, 1, 2), Scheme::Worst, monitor);
            assert_eq!((outcome.stop_reason, outcome.tour.len()), (reason, 25));
            assert!(reason != StopReason::CpuLimit || outcome.cpu_seconds >= 0.02);
        }
    }
}

#[test]
fn run_completes_when_island_contains_all_tours() {
    let create_operators =
        || IslandOperators { ga: build_ga(POPULATION_SIZE, Scheme::Worst), local_search: None };
    for city_count in 1..=4 {
        let instance = build_grid_instance(city_count, 1000, 1);
        let monitor = Monitor::new(&instance, &Budget::of_evaluations(100));
        let outcome = build_islands(3, 1, 5).run(&create_operators, &[], 1, monitor, None).unwrap();
        assert_eq!((outcome.stop_reason, outcome.evaluations), (StopReason::Completed, 0));
    }
}

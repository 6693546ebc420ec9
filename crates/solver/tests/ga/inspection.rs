//! Population samples agree with theory and with a reference implementation.

use std::collections::{HashMap, HashSet};

use evotsp_solver::ga_core::{Birth, Observer, Step};
use evotsp_solver::model::{Budget, Instance, Monitor, Outcome, Rng};
use evotsp_solver::operators::{Cities, Members};
use evotsp_solver::{Sample, Sampler};

use crate::{build_points, build_solver, list_values, solve};

fn run_observed(
    pairs: &str,
    instance: &Instance,
    offspring_count: u64,
    observer: &mut dyn Observer,
) -> Outcome {
    let monitor = Monitor::new(instance, &Budget::of_evaluations(offspring_count));
    build_solver(pairs).solve_observed(monitor, 1, None, Some(observer)).unwrap()
}

fn collect_samples(pairs: &str, instance: &Instance, offspring_count: u64) -> Vec<Sample> {
    let mut sampler = Sampler::new(instance);
    run_observed(pairs, instance, offspring_count, &mut sampler);
    sampler.into_samples()
}

fn build_asymmetric(city_count: usize) -> Instance {
    let mut rng = Rng::new(2);
    let costs = (0..city_count * city_count).map(|_| 1 + rng.below(1000) as i64);
    Instance::from_matrix("asymmetric", city_count, costs.collect()).unwrap()
}

#[test]
fn cx_inherits_every_position_and_erx_nine_edges_in_ten() {
    let instance = build_points(100);
    let [cx, erx] = ["cx", "erx"].map(|name| {
        // Every offspring is mutated, so the fractions would be lower if measured after mutation.
        collect_samples(
            &format!("crossover={name} mutation=scramble mutation_rate=1"),
            &instance,
            5000,
        )
    });
    for (cx, erx) in cx.iter().zip(&erx).skip(1) {
        assert_eq!(cx.inherited_positions, Some(1.0));
        assert!(erx.inherited_edges.unwrap() > 0.9, "{erx:?}");
    }
    // With random parents, neither crossover preserves the other's property.
    assert!(cx[1].inherited_edges.unwrap() < 0.9, "{:?}", cx[1]);
    assert!(erx[1].inherited_positions.unwrap() < 0.3, "{:?}", erx[1]);
}

#[test]
fn entropy_decreases_from_that_of_random_tours() {
    for crossover in ["ox", "pmx", "erx", "hx"] {
        let samples = collect_samples(&format!("crossover={crossover}"), &build_points(60), 20_000);
        let [first, middle, last] =
            [0, 6, samples.len() - 1].map(|index| samples[index].edge_entropy);
        // 100 random tours spread nearly evenly over the 29.5 edges that there are for each city.
        assert!((4.5..29.5_f64.log2()).contains(&first), "{crossover}: {first}");
        assert!(middle < first && last < first / 4.0, "{crossover}: {first}, {middle}, {last}");
    }
}

#[test]
fn converged_population_has_no_successful_offspring() {
    let samples = collect_samples("crossover=cx mutation=none", &build_points(60), 50_000);
    let last = samples.last().unwrap();
    assert_eq!(last.successful, Some(0.0));
    assert!(last.improved.unwrap() > 0.0 && samples[1].successful.unwrap() > 0.0, "{samples:?}");
}

#[test]
fn samples_are_taken_at_sample_points_start_and_end() {
    let list_sample_points = |pairs, offspring_count| -> Vec<u64> {
        collect_samples(pairs, &build_points(20), offspring_count)
            .iter()
            .map(|sample| sample.evaluations)
            .collect()
    };
    assert_eq!(
        list_sample_points("solver=ga", 2500),
        [0, 100, 200, 300, 500, 700, 1000, 1500, 2000, 2500]
    );
    // Generations of 39 offspring end at 39, 78, 117, 156 and 195.
    assert_eq!(
        list_sample_points("population=40 replacement=generational", 160),
        [0, 39, 78, 117, 160]
    );
    assert_eq!(list_sample_points("solver=ga", 7), [0, 7]);
}

#[test]
fn sampling_does_not_change_the_result() {
    let instance = build_points(40);
    for scheme in list_values("replacement") {
        let pairs = format!("replacement={scheme}");
        let mut sampler = Sampler::new(&instance);
        let sampled = run_observed(&pairs, &instance, 3000, &mut sampler);
        assert_eq!(sampled.tour, solve(&build_solver(&pairs), &instance, 3000).tour, "{scheme}");
        let samples = sampler.into_samples();
        assert_eq!(samples.last().unwrap().evaluations, 3000, "{scheme}");
        assert!(samples[1].accepted.unwrap() > 0.0, "{scheme}");
        assert!(samples[1..].iter().all(|sample| sample.accepted.unwrap() <= 1.0), "{scheme}");
    }
}

#[test]
fn run_without_offspring_has_one_sample() {
    for city_count in 1..=4 {
        let [sample] = collect_samples("solver=ga", &build_points(city_count), 1000)[..] else {
            panic!("{city_count}")
        };
        assert_eq!((sample.evaluations, sample.accepted, sample.inherited_edges), (0, None, None));
        assert_eq!(sample.edge_entropy > 0.0, city_count == 4, "{city_count} cities: {sample:?}");
    }
}

#[test]
fn samples_omit_lengths_of_infeasible_tours_with_negative_costs() {
    // Every feasible tour has the length -60. One forbidden edge leaves a cost below the penalty.
    let mut rng = Rng::new(1);
    let lengths = (0..144).map(|_| if rng.draw_bool(0.1) { f64::INFINITY } else { -5.0 });
    let instance = Instance::from_incomplete_matrix("", 12, lengths.collect()).unwrap();
    let samples = collect_samples("population=4", &instance, 400);
    let lengths = samples.iter().flat_map(|sample| [sample.best_length, sample.mean_length]);
    let actual: Vec<_> = lengths.collect();
    assert!(actual.contains(&None) && actual.contains(&Some(-60.0)), "{actual:?}");
    assert!(actual.iter().flatten().all(|&length| length == -60.0), "{actual:?}");
}

/// Computes every statistic for every offspring, without optimisation.
#[derive(Default)]
struct ReferenceObserver {
    is_directed: bool,
    /// Per offspring: inherited edges, inherited positions, accepted, improved and successful.
    offspring_statistics: Vec<[f64; 5]>,
    /// After each offspring: the best cost, the mean cost and the entropy.
    populations: Vec<[f64; 3]>,
}

impl ReferenceObserver {
    fn edges(&self, path: Cities) -> HashSet<(usize, usize)> {
        let name = |(a, b)| if self.is_directed || a < b { (a, b) } else { (b, a) };
        path.edges().map(name).collect()
    }

    fn record_population(&mut self, population: &dyn Members) {
        let size = population.size() as f64;
        let mut frequencies = HashMap::<_, f64>::new();
        for edge in (0..population.size()).flat_map(|rank| self.edges(population.path(rank))) {
            *frequencies.entry(edge).or_default() += 1.0;
        }
        let bits: f64 =
            frequencies.values().map(|count| -count / size * (count / size).log2()).sum();
        let costs = || (0..population.size()).map(|rank| population.cost(rank) as f64);
        let (best, mean) = (costs().fold(f64::INFINITY, f64::min), costs().sum::<f64>() / size);
        self.populations.push([best, mean, bits / population.path(0).count() as f64]);
    }
}

impl Observer for ReferenceObserver {
    fn started(&mut self, population: &dyn Members) {
        self.record_population(population);
    }

    fn crossed(&mut self, [first, second]: [Cities; 2], offspring: Cities) {
        let city_count = offspring.count();
        let edges = (&self.edges(offspring) & &(&self.edges(first) | &self.edges(second))).len();
        let is_kept =
            |&index: &usize| [first.at(index), second.at(index)].contains(&offspring.at(index));
        let positions = (0..city_count).filter(is_kept).count();
        self.offspring_statistics
            .push([edges, positions, 0, 0, 0].map(|count| count as f64 / city_count as f64));
    }

    fn born(&mut self, offspring: &Birth, population: &dyn Members) {
        let improves = offspring.parents.iter().all(|&rank| offspring.cost < population.cost(rank));
        let collect_edges = |path: Cities| path.edges().collect::<HashSet<_>>();
        let is_new = (0..population.size())
            .all(|rank| collect_edges(population.path(rank)) != collect_edges(offspring.path));
        let row = self.offspring_statistics.last_mut().unwrap();
        (row[3], row[4]) = (f64::from(improves), f64::from(improves && is_new));
    }

    fn stepped(&mut self, step: &Step, population: &dyn Members) {
        self.offspring_statistics.last_mut().unwrap()[2] = step.entered as f64;
        self.record_population(population);
    }
}

#[test]
fn samples_match_the_reference_implementation() {
    for (instance, pairs) in [
        (build_points(20), "population=10 crossover=ox"),
        (build_points(20), "population=11 crossover=pmx replacement=generational"),
        (build_asymmetric(20), "population=10 crossover=erx replacement=parent"),
    ] {
        let mut reference = ReferenceObserver {
            is_directed: !instance.is_symmetric(),
            ..ReferenceObserver::default()
        };
        run_observed(pairs, &instance, 1005, &mut reference);
        let samples = collect_samples(pairs, &instance, 1005);
        let mut exhaustive_count = 0;
        for [before, sample] in samples.array_windows() {
            let rows = &reference.offspring_statistics
                [before.evaluations as usize..sample.evaluations as usize];
            let mean =
                |index: usize| rows.iter().map(|c| c[index]).sum::<f64>() / rows.len() as f64;
            let is_exhaustive = sample.measured_children as usize == rows.len();
            exhaustive_count += usize::from(is_exhaustive);
            // An estimate may be off by four standard errors.
            let margin = |index: usize| {
                let squares: f64 = rows.iter().map(|c| (c[index] - mean(index)).powi(2)).sum();
                let variance = squares / rows.len() as f64 / sample.measured_children as f64;
                1e-8 + if is_exhaustive { 0.0 } else { 4.0 * variance.sqrt() }
            };
            let [best, mean_cost, entropy] = reference.populations[sample.evaluations as usize];
            for (actual, expected, margin) in [
                (sample.best_length, best, 1e-8),
                (sample.mean_length, mean_cost, 1e-8),
                (Some(sample.edge_entropy), entropy, 1e-8),
                (sample.inherited_edges, mean(0), margin(0)),
                (sample.inherited_positions, mean(1), margin(1)),
                (sample.accepted, mean(2), 1e-8),
                (sample.improved, mean(3), 1e-8),
                (sample.successful, mean(4), 1e-8),
            ] {
                assert!(
                    (actual.unwrap() - expected).abs() < margin,
                    "{pairs}: {expected} {sample:?}"
                );
            }
        }
        assert!((5..samples.len() - 1).contains(&exhaustive_count), "{pairs}: {exhaustive_count}");
    }
}

/// Records the reference entropy at the end of a run.
struct FinalEntropy(ReferenceObserver);

impl Observer for FinalEntropy {
    fn finished(&mut self, population: &dyn Members) {
        self.0.record_population(population);
    }
}

#[test]
fn entropy_of_large_instance_is_estimated_early_and_exact_later() {
    let pairs = "crossover=cx population=20 replacement=crowding";
    for instance in [build_points(300), build_points(520), build_asymmetric(260)] {
        for (offspring_count, margin) in [(100, 0.05), (10_000, 1e-7)] {
            let is_directed = !instance.is_symmetric();
            let mut reference =
                FinalEntropy(ReferenceObserver { is_directed, ..ReferenceObserver::default() });
            run_observed(pairs, &instance, offspring_count, &mut reference);
            let [.., exact] = reference.0.populations[0];
            let actual =
                collect_samples(pairs, &instance, offspring_count).last().unwrap().edge_entropy;
            assert!(
                (actual / exact - 1.0).abs() < margin,
                "{offspring_count}: {actual} for {exact}"
            );
        }
    }
}

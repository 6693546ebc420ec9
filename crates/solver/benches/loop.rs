//! Complete runs of the classic GA on uniform instances. Throughput is in offspring.
//!
//! A run starts from random tours, so it covers both the dissimilar parents of early generations and
//! the similar parents of later ones.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use evotsp_solver::model::{Budget, Instance, Metric, Monitor, Rng};
use evotsp_solver::{Registry, Settings, Solver};

/// 100 generations, which makes the cost of the initial population negligible.
const OFFSPRING_COUNT: u64 = 10_000;

fn build_uniform_instance(city_count: usize) -> Instance {
    let mut rng = Rng::new(1);
    let points = (0..city_count).map(|_| [rng.below(10_000) as f64, rng.below(10_000) as f64, 0.0]);
    Instance::from_points("uniform", Metric::Euc2d, points.collect()).expect("finite points")
}

/// Benchmarks each value of the setting `key`, with the other settings at their defaults.
fn benchmark_setting(criterion: &mut Criterion, key: &str, city_counts: &[usize]) {
    let (registry, budget) = (Registry::default(), Budget::of_evaluations(OFFSPRING_COUNT));
    let mut group = criterion.benchmark_group(key);
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(OFFSPRING_COUNT));
    for &city_count in city_counts {
        let instance = build_uniform_instance(city_count);
        for row in registry.list().iter().filter(|row| row.key == key) {
            let settings = Settings::default().with("solver", "ga");
            let settings = settings.and_then(|settings| settings.with(key, row.name));
            let solver = Solver::new(&settings.expect("known keys"), &registry);
            let solver = solver.expect("a listed name");
            group.bench_function(BenchmarkId::new(row.name, city_count), |bencher| {
                bencher.iter(|| {
                    let outcome = solver.solve(Monitor::new(&instance, &budget), 1, None);
                    outcome.expect("the GA supports all point instances").length
                });
            });
        }
    }
}

fn main() {
    let second = Duration::from_secs(1);
    let quick = Criterion::default().sample_size(10).warm_up_time(second / 4);
    let criterion = &mut quick.measurement_time(second).configure_from_args();
    benchmark_setting(criterion, "crossover", &[100, 1000]);
    // At the largest size distances are computed, not looked up.
    benchmark_setting(criterion, "replacement", &[100, 1000, 10_000]);
    benchmark_setting(criterion, "selection", &[100]);
    criterion.final_summary();
}

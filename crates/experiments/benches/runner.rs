//! The overhead of the runner and the store for each run, excluding the search.

use std::fs;
use std::num::NonZeroUsize;
use std::path::Path;

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use evotsp_datasets::{Store, generate};
use evotsp_experiments::{Experiment, Overrides, RunOptions, Study};
use evotsp_solver::Registry;
use tempfile::tempdir;

/// Builds a plan of `run_count` runs with `evaluation_count` evaluations each, on 50 cities.
fn build_experiment(directory: &Path, run_count: u64, evaluation_count: u64) -> Experiment {
    let file = fs::File::create(directory.join("uniform.tsp")).unwrap();
    evotsp_tsplib::write_instance(&generate::uniform(50, 1), "", file).unwrap();
    let matrix =
        format!("{{ crossover = 'ox', population = 2, evaluations = {evaluation_count} }}");
    let plan = directory.join("plan.toml");
    fs::write(
        &plan,
        format!("instances = ['uniform.tsp']\nseeds = {run_count}\nmatrix = {matrix}"),
    )
    .unwrap();
    Experiment::read(plan, &Overrides::default(), &Registry::default()).unwrap()
}

fn bench_runner_overhead(criterion: &mut Criterion) {
    const RUN_COUNT: u64 = 2_000;
    let directory = tempdir().unwrap();
    let (experiment, store) =
        (build_experiment(directory.path(), RUN_COUNT, 1), Store::new(directory.path()));
    let mut options = RunOptions::default();
    options.jobs = Some(NonZeroUsize::MIN);
    let mut group = criterion.benchmark_group("runner");
    group.sample_size(10).throughput(Throughput::Elements(RUN_COUNT));
    group.bench_function("runs of one evaluation", |bencher| {
        let run =
            |output_directory: &mut _| experiment.run(output_directory, &store, &options).unwrap();
        bencher.iter_batched_ref(|| tempdir().unwrap(), run, BatchSize::PerIteration);
    });
}

fn bench_study_loading(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("load");
    for run_count in [25_000, 250_000] {
        let directory = tempdir().unwrap();
        let (experiment, store) =
            (build_experiment(directory.path(), run_count, 300), Store::new(directory.path()));
        group.sample_size(10).throughput(Throughput::Elements(run_count));
        group.bench_function(format!("{run_count} records"), |bencher| {
            // Only the first call executes runs.
            experiment.run(&directory, &store, &RunOptions::default()).unwrap();
            bencher.iter(|| Study::load(&directory).unwrap());
        });
    }
}

criterion_group!(benches, bench_runner_overhead, bench_study_loading);
criterion_main!(benches);

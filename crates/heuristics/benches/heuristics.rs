//! Benchmarks each heuristic on generated instances. Sizes grow by a factor of 4, so quadratic time
//! shows as throughput falling by a factor of 4.

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use evotsp_heuristics::{Heuristic, Pool};
use evotsp_model::{Instance, Metric, Rng};

/// Generates random points on a `grid_size` × `grid_size` grid.
fn generate_grid(city_count: usize, grid_size: usize) -> Instance {
    let mut rng = Rng::new(1);
    let points =
        (0..city_count).map(|_| [rng.below(grid_size) as f64, rng.below(grid_size) as f64, 0.0]);
    Instance::from_points("points", Metric::Euc2d, points.collect()).expect("finite points")
}

/// Generates points on a diagonal, where nearly all savings are tied up to rounding.
fn generate_collinear_points(city_count: usize) -> Instance {
    let mut rng = Rng::new(1);
    let points = (0..city_count).map(|_| [rng.unit() * 1e6; 3]);
    Instance::from_points("collinear", Metric::Euc2d, points.collect()).expect("finite points")
}

fn generate_asymmetric(city_count: usize) -> Instance {
    let mut rng = Rng::new(1);
    let weights = (0..city_count * city_count).map(|_| rng.below(10_000) as i64);
    Instance::from_matrix("asymmetric", city_count, weights.collect()).expect("a square matrix")
}

fn bench_all(criterion: &mut Criterion, name: &str, instances: impl IntoIterator<Item = Instance>) {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    for instance in instances {
        let city_count = instance.cities();
        group.throughput(Throughput::Elements(city_count as u64));
        for &heuristic in Heuristic::ALL {
            let is_quadratic = matches!(heuristic, Heuristic::Ni | Heuristic::Fi);
            if !is_quadratic || city_count <= 16_000 {
                let id = BenchmarkId::new(heuristic.name(), city_count);
                group.bench_function(id, |b| b.iter(|| heuristic.build(&instance, 0)));
            }
        }
    }
}

fn bench_default_pools(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("pool");
    group.sampling_mode(SamplingMode::Flat);
    for city_count in [100, 500, 10_000] {
        let (instance, start_count) =
            (generate_grid(city_count, 1_000_000), Pool::default_start_count(city_count));
        group.bench_function(BenchmarkId::from_parameter(city_count), |b| {
            b.iter(|| Pool::build(&instance, Heuristic::THESIS, start_count, &mut || false));
        });
    }
}

fn main() {
    let second = std::time::Duration::from_secs(1);
    let config = Criterion::default().sample_size(10).warm_up_time(second / 4);
    let criterion = &mut config.measurement_time(second).configure_from_args();
    bench_all(
        criterion,
        "uniform",
        [250, 1000, 4000, 16_000, 64_000].map(|n| generate_grid(n, 1_000_000)),
    );
    bench_all(criterion, "duplicates", [4000, 16_000, 64_000].map(|n| generate_grid(n, 10)));
    bench_all(criterion, "collinear", [4000, 16_000, 64_000].map(generate_collinear_points));
    bench_all(criterion, "asymmetric", [250, 1000].map(generate_asymmetric));
    bench_default_pools(criterion);
    criterion.final_summary();
}

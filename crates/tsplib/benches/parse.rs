//! Benchmarks the parser on generated files with the sizes of pla85900 and si1032.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use evotsp_model::{Instance, Metric, Rng, Tour};
use evotsp_tsplib::{parse_instance, parse_tour, write_instance, write_tour};

fn generate_points(city_count: usize, divisor: f64) -> Instance {
    let mut rng = Rng::new(1);
    let mut sample_coordinate = || rng.below(1_000_000) as f64 / divisor;
    let points = (0..city_count).map(|_| [sample_coordinate(), sample_coordinate(), 0.0]).collect();
    Instance::from_points("points", Metric::Ceil2d, points).unwrap()
}

fn generate_matrix(city_count: usize) -> Instance {
    let compute_weight =
        |cell: usize| ((cell / city_count) * (cell % city_count) % 900 + 100) as i64;
    Instance::from_matrix(
        "matrix",
        city_count,
        (0..city_count * city_count).map(compute_weight).collect(),
    )
    .unwrap()
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let mut group = criterion.benchmark_group("parse");
    let large_instance = generate_points(85_900, 1.0);
    for (name, instance) in [
        ("integer coordinates/85900", &large_instance),
        ("decimal coordinates/85900", &generate_points(85_900, 100.0)),
        ("triangle/1032", &generate_matrix(1032)),
    ] {
        let mut text = Vec::new();
        write_instance(instance, "", &mut text).unwrap();
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(name, |b| b.iter(|| parse_instance(black_box(&text), name).unwrap()));
    }

    let mut text = Vec::new();
    write_tour(&Tour::canonical(large_instance.cities()), &large_instance, &mut text).unwrap();
    group.throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("tour/85900", |b| {
        b.iter(|| parse_tour(black_box(&text), "tour", &large_instance).unwrap());
    });
    group.finish();
    criterion.final_summary();
}

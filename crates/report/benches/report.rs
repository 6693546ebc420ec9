//! Measures how the time to write a report scales with the run count.

#![allow(missing_docs, reason = "criterion's macros define undocumented functions")]

#[path = "../tests/support/mod.rs"]
mod support;

use criterion::{
    BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
};
use support::{CROSSOVERS, MUTATIONS, TestReport, build_noisy_plan, build_study};

fn bench_write_all(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("write_all");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let axes = format!("{CROSSOVERS} {MUTATIONS}");
    for (instance_count, seed_count) in [(13, 3), (130, 3), (130, 30)] {
        let mut prepared = None;
        let run_count = 66 * instance_count as u64 * seed_count;
        group.throughput(Throughput::Elements(run_count));
        group.bench_function(BenchmarkId::from_parameter(run_count), |bencher| {
            let (study, report) = prepared.get_or_insert_with(|| {
                let study = build_study([build_noisy_plan(&axes, instance_count, seed_count)]);
                let report = TestReport::new(&study);
                let byte_count = report.read_text("report.html").len();
                assert!(byte_count < 10_000_000, "the page has {byte_count} bytes");
                println!("\nreport.html has {byte_count} bytes");
                (study, report)
            });
            bencher.iter(|| evotsp_report::write_all(study, report.0.path()).unwrap());
        });
    }
    group.finish();
}

criterion_group!(benches, bench_write_all);
criterion_main!(benches);

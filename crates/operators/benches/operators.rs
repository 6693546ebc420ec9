//! Benchmarks each operator on unrelated parents, which is the slowest case. Throughput is measured in
//! cities, so it is constant across sizes for a linear-time operator.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use evotsp_model::{Instance, Metric, Rng};
use evotsp_operators::crossover::*;
use evotsp_operators::mutation::*;
use evotsp_operators::representation::{Adjacency, Ordinal, Path, RandomKey};
use evotsp_operators::selection::{Random, Rank, Roulette, Sus, Tournament, Truncation};
use evotsp_operators::{Child, Context, Individual, Representation, Selection};

fn bench_all_sizes<R: Representation>(
    criterion: &mut Criterion,
    name: &str,
    mut apply_operator: impl FnMut([&Individual<u16, R>; 2], &mut Child<u16, R>, &mut Context<u16>),
) {
    let mut group = criterion.benchmark_group(name);
    for city_count in [100, 1000, 10_000] {
        let mut rng = Rng::new(1);
        let points = (0..city_count).map(|_| [rng.unit() * 1e4, rng.unit() * 1e4, 0.0]).collect();
        let instance = Instance::from_points("uniform", Metric::Euc2d, points).unwrap();
        let mut path: Vec<u16> = (0..city_count).collect();
        // Enough parents that the branch predictor cannot learn them.
        let population = [(); 64].map(|()| {
            rng.shuffle(&mut path);
            Individual::from_path(&path, &mut rng)
        });
        let (mut offspring, mut context) =
            (Child::new(path.len()), Context::new(&instance, Rng::new(2)));
        offspring.copy_from(&population[0]);
        group.throughput(Throughput::Elements(city_count.into()));
        group.bench_function(BenchmarkId::from_parameter(city_count), |bencher| {
            bencher.iter(|| {
                let (a, b) = rng.pair(population.len());
                apply_operator([&population[a], &population[b]], &mut offspring, &mut context);
                offspring.path()[0]
            });
        });
    }
}

fn bench_crossover<R: Representation>(
    criterion: &mut Criterion,
    name: &str,
    mut operator: impl Crossover<u16, R>,
) {
    bench_all_sizes(criterion, name, |parents, offspring, context| {
        operator.cross(parents, offspring, context)
    });
}

fn bench_mutation<R: Representation>(
    criterion: &mut Criterion,
    name: &str,
    mut operator: impl Mutation<u16, R>,
) {
    bench_all_sizes(criterion, name, |[fitter_parent, _], offspring, context| {
        operator.mutate(offspring, fitter_parent, context)
    });
}

fn bench_selection(criterion: &mut Criterion, name: &str, mut selection: impl Selection) {
    let (costs, mut rng) = (Vec::from_iter(1000..1100), Rng::new(1));
    criterion
        .bench_function(name, |bencher| bencher.iter(|| selection.select_pair(&costs, &mut rng)));
}

fn bench_operators(criterion: &mut Criterion) {
    bench_crossover(criterion, "pmx", Pmx);
    bench_crossover(criterion, "cx", Cx::First);
    bench_crossover(criterion, "cx-multi", Cx::Multi);
    bench_crossover(criterion, "cx-random", Cx::Random);
    bench_crossover(criterion, "mx", Mx);
    bench_crossover(criterion, "ox", Ox);
    bench_crossover(criterion, "lox", Lox);
    bench_crossover(criterion, "obx", Obx);
    bench_crossover(criterion, "pbx", Pbx);
    bench_crossover(criterion, "erx", Erx);
    bench_crossover(criterion, "eerx", Eerx);
    bench_crossover(criterion, "mpx", Mpx);
    bench_crossover(criterion, "ap", Ap);
    bench_crossover(criterion, "vr", Vr::new(2).expect("valid voter count"));
    bench_crossover(criterion, "upmx", Upmx::new(0.33).expect("valid probability"));
    bench_crossover(criterion, "uobx", Uobx);
    bench_crossover(criterion, "scx", Scx);
    bench_crossover(criterion, "dpx", Dpx::default());
    bench_crossover(criterion, "gpx", Gpx::default());
    bench_crossover(criterion, "eax", Eax::default());
    bench_crossover::<Ordinal>(criterion, "opx", Opx);
    bench_crossover(criterion, "opx-aligned", AlignedOpx);
    bench_crossover(criterion, "aex", Aex);
    bench_crossover(criterion, "hx", Hx::SecondTry);
    bench_crossover(criterion, "hx-plain", Hx::Plain);
    bench_crossover::<RandomKey>(criterion, "rk-opx", Opx);
    bench_crossover(criterion, "rk-uniform", Uniform);

    bench_mutation::<Path>(criterion, "swap", Swap);
    bench_mutation::<Path>(criterion, "scramble", Scramble);
    bench_mutation::<Path>(criterion, "shift", Shift);
    bench_mutation::<Path>(criterion, "shift-left", ShiftLeft);
    bench_mutation::<Path>(criterion, "inversion", Inversion);
    bench_mutation::<Path>(criterion, "insertion", Insertion);
    bench_mutation::<Path>(criterion, "displacement", Displacement);
    bench_mutation::<Path>(criterion, "displaced-inversion", DisplacedInversion);
    bench_mutation::<Path>(criterion, "double-bridge", DoubleBridge);
    bench_mutation::<Path>(criterion, "three-opt", ThreeOpt);
    bench_mutation::<Ordinal>(criterion, "creep", Creep);
    bench_mutation::<Adjacency>(criterion, "keep-edges", KeepEdges);

    bench_selection(criterion, "tournament", Tournament::default());
    bench_selection(criterion, "rank", Rank::default());
    bench_selection(criterion, "roulette", Roulette);
    bench_selection(criterion, "sus", Sus::default());
    bench_selection(criterion, "truncation", Truncation::default());
    bench_selection(criterion, "random", Random);
}

criterion_group!(benches, bench_operators);
criterion_main!(benches);

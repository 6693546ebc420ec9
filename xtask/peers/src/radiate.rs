//! Runs radiate in this process.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use cpu_time::ProcessTime;
use evotsp_solver::model::Instance;
use radiate::*;

/// Returns the offspring per CPU-second with PMX, at the better of two crossover rates.
///
/// A radiate crossover modifies two individuals, and each modified individual is evaluated once. So at
/// a rate of 1 some offspring are overwritten before they are counted.
pub fn measure_throughput(instance: &Instance, cpu_limit: Duration) -> f64 {
    measure_at_rate(instance, 0.5, cpu_limit / 2).max(measure_at_rate(instance, 1.0, cpu_limit / 2))
}

fn measure_at_rate(instance: &Instance, crossover_rate: f32, cpu_limit: Duration) -> f64 {
    let evaluation_count = Arc::new(AtomicU64::new(0));
    // radiate uses evotsp's 16-bit city indices and cost function, so only the GAs differ.
    let (counter, distances) = (Arc::clone(&evaluation_count), instance.clone());
    let engine = GeneticEngine::builder()
        .codec(PermutationCodec::new((0..instance.cities() as u16).collect()))
        .minimizing()
        .population_size(100)
        .offspring_fraction(0.99)
        .offspring_selector(TournamentSelector::new(3))
        .alter(alters![PMXCrossover::new(crossover_rate), InversionMutator::new(0.1)])
        .fitness_fn(move |path: Vec<u16>| {
            counter.store(counter.load(Relaxed) + 1, Relaxed);
            distances.cost(&path) as f32
        })
        .build();
    let start_time = ProcessTime::now();
    Iterator::take_while(engine.iter(), |_| start_time.elapsed() < cpu_limit).for_each(drop);
    evaluation_count.load(Relaxed) as f64 / start_time.elapsed().as_secs_f64()
}

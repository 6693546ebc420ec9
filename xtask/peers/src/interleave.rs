//! Interleaves the runs of several configurations, so that varying system load affects them equally.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;

use anyhow::Result;

/// Returns, for each of `configurations`, the results of `run` for the seeds `1..=seed_count`. Up to
/// `job_count` runs execute in parallel, and no run starts after the first error.
pub fn run_interleaved<C: Copy + Sync, T: Send, const N: usize>(
    configurations: [C; N],
    seed_count: u64,
    job_count: usize,
    run: impl Fn(C, u64) -> Result<T> + Sync,
) -> Result<[Vec<T>; N]> {
    let (next_index, run_count) = (AtomicU64::new(0), seed_count * N as u64);
    let run_worker = || {
        let mut completed = Vec::new();
        while let Some(index) =
            Some(next_index.fetch_add(1, Relaxed)).filter(|&index| index < run_count)
        {
            let result = run(configurations[index as usize % N], index / N as u64 + 1);
            if result.is_err() {
                next_index.store(run_count, Relaxed);
            }
            completed.push((index as usize, result));
        }
        completed
    };
    let mut completed: Vec<_> = thread::scope(|scope| {
        let worker_count = job_count.min(run_count as usize);
        let workers: Vec<_> = (0..worker_count).map(|_| scope.spawn(run_worker)).collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("a run panicked")).collect()
    });
    completed.sort_by_key(|&(index, _)| index);
    let mut results = configurations.map(|_| Vec::new());
    for (index, result) in completed {
        results[index % N].push(result?);
    }
    Ok(results)
}

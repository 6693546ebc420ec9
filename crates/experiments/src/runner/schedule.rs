//! The execution order of runs, and the batching of instances.

use std::ops::Range;

use evotsp_model::Rng;

/// Shuffles `tasks` so that drift in machine speed favours no configuration, then moves long tasks
/// forward so that all `jobs` finish at about the same time.
pub(super) fn order_tasks<T>(mut tasks: Vec<T>, jobs: usize, cost: impl Fn(&T) -> f64) -> Vec<T> {
    /// The factor by which a task may exceed its estimate without finishing last.
    const SAFETY_FACTOR: f64 = 3.0;
    Rng::new(0).shuffle(&mut tasks);
    let mut remaining_work: f64 = tasks.iter().map(&cost).sum();
    let mut prioritized = Vec::with_capacity(tasks.len());
    for task in tasks {
        // The remaining work at which the task starts: its shuffled position, or earlier if it is
        // long.
        let priority = remaining_work.max(SAFETY_FACTOR * jobs as f64 * cost(&task));
        remaining_work -= cost(&task);
        prioritized.push((priority, task));
    }
    prioritized.sort_by(|a, b| b.0.total_cmp(&a.0));
    prioritized.into_iter().map(|(_, task)| task).collect()
}

/// Splits instances with `city_counts` into consecutive batches that fit in memory.
pub(super) fn split_into_batches(city_counts: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    const MAX_BATCH_BYTES: usize = 1 << 30;
    /// One row of a distance table of 2,048 cities. Larger instances store coordinates.
    const MAX_BYTES_PER_CITY: usize = 8192;
    /// A pool has four tours for each start city, and a large instance has few starts.
    const MAX_POOL_BYTES: usize = 5 << 20;
    let mut batches = Vec::<Range<usize>>::new();
    let mut used_bytes = 0;
    for (index, city_count) in city_counts.enumerate() {
        let bytes = city_count * MAX_BYTES_PER_CITY.min(4 * city_count)
            + MAX_POOL_BYTES.min(16 * city_count * city_count);
        match batches.last_mut() {
            Some(batch) if used_bytes + bytes <= MAX_BATCH_BYTES => {
                batch.end += 1;
                used_bytes += bytes;
            }
            _ => {
                batches.push(index..index + 1);
                used_bytes = bytes;
            }
        }
    }
    batches
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn order_is_a_deterministic_shuffle() {
        let tasks: Vec<u32> = (0..100).collect();
        let mut shuffled = order_tasks(tasks.clone(), 2, |_| 1.0);
        assert_eq!(shuffled, order_tasks(tasks.clone(), 2, |_| 1.0));
        assert!(shuffled[..50].iter().filter(|&&task| task >= 50).count() > 15);
        shuffled.sort();
        assert_eq!(shuffled, tasks);
    }

    #[test]
    fn two_jobs_finish_together_for_any_position_of_a_long_task() {
        for index in 0..200 {
            let costs = (0..200).map(|task| if task == index { 40.0 } else { 1.0 }).collect();
            let mut end_times = [0.0_f64; 2];
            for cost in order_tasks(costs, 2, |&cost| cost) {
                end_times[usize::from(end_times[1] < end_times[0])] += cost;
            }
            assert!((end_times[0] - end_times[1]).abs() <= 1.0, "{index}: {end_times:?}");
        }
    }

    #[test]
    fn batches_split_only_at_the_memory_limit() {
        assert_eq!(split_into_batches([100; 1000].into_iter()), vec![0..1000; 1]);
        assert_eq!(split_into_batches([2048; 130].into_iter()), [0..48, 48..96, 96..130]);
        assert_eq!(split_into_batches([10, 1_000_000, 10].into_iter()), [0..1, 1..2, 2..3]);
    }
}

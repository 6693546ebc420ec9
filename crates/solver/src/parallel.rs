//! The work queue that distributes independent runs over threads.

use std::ops::ControlFlow;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// Calls `work` for each index in `0..count`, started in ascending order, on up to `thread_count`
/// threads including the caller's. After `work` breaks, no further index is started.
pub fn for_each_index(
    count: usize,
    thread_count: usize,
    work: &(dyn Fn(usize) -> ControlFlow<()> + Sync),
) {
    let next_index = AtomicUsize::new(0);
    // A subscriber attributes the workers' events to the caller by this span.
    let span = tracing::Span::current();
    let run_worker = || {
        let _entered = span.enter();
        while let index = next_index.fetch_add(1, Ordering::Relaxed)
            && index < count
        {
            if work(index).is_break() {
                next_index.store(count, Ordering::Relaxed);
            }
        }
    };
    thread::scope(|scope| {
        // If spawning fails, the existing threads process all indexes.
        let threads: Vec<_> = (1..thread_count.min(count))
            .map_while(|_| thread::Builder::new().spawn_scoped(scope, run_worker).ok())
            .collect();
        run_worker();
        for thread in threads {
            thread.join().unwrap_or_else(|panic| resume_unwind(panic));
        }
    });
}

//! A thread pool that processes a list of tasks within a run's budget.
//!
//! It is separate from the task runners of batches and plans, because EAX reuses its threads and
//! buffers in every generation, and their CPU time is charged to one monitor.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use cpu_time::ThreadTime;
use evotsp_model::Monitor;
use rayon_core::{ThreadPool, ThreadPoolBuilder};

/// The calling thread and a pool of additional threads, each with a state of type `W`.
pub struct WorkerPool<W> {
    /// The calling thread's state is first.
    workers: Vec<W>,
    thread_pool: Option<ThreadPool>,
}

impl<W: Send> WorkerPool<W> {
    /// Creates `thread_count` workers. If threads cannot be spawned, the calling thread is the only
    /// worker.
    pub fn new(thread_count: usize, new_worker: impl FnMut() -> W) -> Self {
        let mut thread_pool = None;
        if thread_count > 1 {
            thread_pool = ThreadPoolBuilder::new().num_threads(thread_count - 1).build().ok();
        }
        let thread_count = 1 + thread_pool.as_ref().map_or(0, ThreadPool::current_num_threads);
        Self {
            workers: std::iter::repeat_with(new_worker).take(thread_count).collect(),
            thread_pool,
        }
    }

    /// Like [`Self::run_tasks`], but returns the results in task order. Tasks that were not started
    /// are omitted.
    pub fn map_tasks<T: Send, R: Send>(
        &mut self,
        tasks: Vec<T>,
        monitor: &mut Monitor,
        process_task: impl Fn(&mut W, T, &mut dyn FnMut() -> bool) -> R + Sync,
    ) -> Vec<R> {
        let mut results: Vec<Option<R>> = tasks.iter().map(|_| None).collect();
        self.run_tasks(
            tasks.into_iter().zip(&mut results),
            monitor,
            |worker, (task, slot), should_stop| {
                *slot = Some(process_task(worker, task, should_stop));
            },
        );
        results.into_iter().flatten().collect()
    }

    /// Calls `process_task` with a worker's state, each task and a `should_stop` callback. Once
    /// that callback has returned true, no further task starts and `monitor` is halted.
    pub fn run_tasks<T>(
        &mut self,
        tasks: impl Iterator<Item = T> + Send,
        monitor: &mut Monitor,
        process_task: impl Fn(&mut W, T, &mut dyn FnMut() -> bool) + Sync,
    ) {
        let deadline = monitor.create_deadline(self.workers.len());
        let stop_reason = OnceLock::new();
        let tasks = Mutex::new(tasks);
        let next_task = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();

        // The loop of each thread, which returns its CPU time.
        let run_worker = |worker: &mut W| {
            let start_time = ThreadTime::now();
            let mut should_stop = || {
                if let Some(reason) = deadline.poll(|| start_time.elapsed()) {
                    stop_reason.get_or_init(|| reason);
                }
                stop_reason.get().is_some()
            };
            while stop_reason.get().is_none()
                && let Some(task) = next_task()
            {
                process_task(worker, task, &mut should_stop);
            }
            start_time.elapsed()
        };

        let (caller_worker, other_workers) =
            self.workers.split_first_mut().expect("a pool has at least one worker");
        let mut cpu_times = vec![Duration::ZERO; other_workers.len()];
        if let Some(thread_pool) = &self.thread_pool {
            thread_pool.in_place_scope(|scope| {
                for (worker, cpu_time) in other_workers.iter_mut().zip(&mut cpu_times) {
                    scope.spawn(|_| *cpu_time = run_worker(worker));
                }
                run_worker(caller_worker);
            });
        } else {
            run_worker(caller_worker);
        }

        // The monitor reads only the calling thread's CPU clock.
        monitor.add_cpu_time(cpu_times.iter().sum());
        if let Some(&reason) = stop_reason.get() {
            monitor.halt(reason);
        }
    }
}

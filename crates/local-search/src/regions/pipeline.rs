//! Improves several regions concurrently, with the same result on any number of threads.
//!
//! The calling thread extracts regions and applies their results in an order that depends only on
//! the regions, and extracts ahead so that workers seldom wait. It does not use `WorkerPool`, whose
//! tasks must all be independent and known in advance.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use cpu_time::ThreadTime;
use evotsp_model::{Monitor, Rng, StopReason};
use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::segmented_tour::{RegionView, SegmentedTour};
use super::sweep::{Proposal, Region, RegionLayout, Regions};

/// One in this many regions may be in flight, up to a maximum. More would invalidate each other's
/// results more often.
const REGIONS_PER_SLOT: usize = 4;
const MAX_IN_FLIGHT: usize = 64;

/// The interval at which the calling thread checks the run's clocks while it waits for workers.
const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// The result of improving one region.
pub struct RegionResult {
    /// A cycle of the region's graph.
    pub cycle: Vec<u32>,
    /// The evaluations to count against the budget. If nonzero, the region also counts as a
    /// generation.
    pub evaluation_count: u64,
}

/// A region that has been extracted from the cycle.
struct Job {
    index: usize,
    view: RegionView,
    seed: u64,
}

/// A job's proposal and evaluation count, or `None` if the run was stopped before the job started.
type JobResult = Option<(Proposal, u64)>;

impl Regions<'_> {
    /// Calls `improve` with each region and a `should_stop` callback, on `thread_count` threads.
    /// Results are applied until the evaluation budget is exhausted. Work completed before a time
    /// limit or an interrupt is kept.
    pub fn improve_in_parallel(
        &mut self,
        thread_count: usize,
        rng: &mut Rng,
        monitor: &mut Monitor,
        improve: impl Fn(&Region, &mut Rng, &mut dyn FnMut() -> bool) -> RegionResult + Sync,
    ) {
        let Self { layout, segmented_tour, cost } = self;
        let layout = &*layout;
        let process_job = |Job { index, view, seed }, should_stop: &mut dyn FnMut() -> bool| {
            if should_stop() {
                return None;
            }
            let region = layout.build_region(index, view);
            let result = improve(&region, &mut Rng::new(seed), should_stop);
            Some((region.build_proposal(&result.cycle), result.evaluation_count))
        };
        let max_in_flight =
            (layout.cover.region_count() / REGIONS_PER_SLOT).clamp(1, MAX_IN_FLIGHT);
        let mut pipeline =
            Pipeline { layout, segmented_tour, cost, max_in_flight, seed: rng.bits() };
        // If threads cannot be spawned, the calling thread does all the work.
        let thread_count = thread_count.min(max_in_flight);
        let new_pool = || ThreadPoolBuilder::new().num_threads(thread_count).build().ok();
        match if thread_count > 1 { new_pool() } else { None } {
            Some(pool) => pipeline.run_on_pool(&pool, monitor, process_job),
            None => pipeline.run(
                monitor,
                |job| job,
                |job, monitor| process_job(job, &mut || monitor.should_stop()),
            ),
        }
    }
}

struct Pipeline<'a, 'g> {
    layout: &'a RegionLayout<'g>,
    segmented_tour: &'a mut SegmentedTour,
    cost: &'a mut i64,
    /// The maximum number of regions submitted but not yet applied.
    max_in_flight: usize,
    seed: u64,
}

impl Pipeline<'_, '_> {
    /// Processes all regions. `submit` starts a job, and `wait_for` returns its result.
    fn run<Handle>(
        &mut self,
        monitor: &mut Monitor,
        mut submit: impl FnMut(Job) -> Handle,
        mut wait_for: impl FnMut(Handle, &mut Monitor) -> JobResult,
    ) {
        let cover = &self.layout.cover;
        let mut in_flight: VecDeque<(usize, Handle)> = VecDeque::new();
        let mut next_index = 0;
        loop {
            while next_index < cover.region_count()
                && !monitor.is_halted()
                && in_flight.len() < self.max_in_flight
                && in_flight.iter().all(|&(other, _)| !cover.overlaps(next_index, other))
            {
                let view = self.segmented_tour.build_view(&cover.collect_nodes(next_index));
                let seed = self.seed.wrapping_add(next_index as u64);
                in_flight.push_back((next_index, submit(Job { index: next_index, view, seed })));
                next_index += 1;
            }
            let Some((_, handle)) = in_flight.pop_front() else { return };
            let Some((proposal, evaluation_count)) = wait_for(handle, monitor) else { continue };
            if !monitor.count_evaluations(evaluation_count) {
                return;
            }
            *self.cost -= self.layout.apply_proposal(proposal, self.segmented_tour);
            if evaluation_count > 0 {
                monitor.offer(*self.cost);
                monitor.end_generation();
                // The progress of the other regions depends on thread timing, so they are
                // discarded.
                if monitor.is_exhausted() && !is_stopped_externally(monitor) {
                    return;
                }
            }
        }
    }

    /// Like [`Self::run`], with `process_job` running on the threads of `pool`.
    fn run_on_pool(
        &mut self,
        pool: &ThreadPool,
        monitor: &mut Monitor,
        process_job: impl Fn(Job, &mut dyn FnMut() -> bool) -> JobResult + Sync,
    ) {
        let is_stopped = AtomicBool::new(false);
        // The monitor reads only the calling thread's CPU clock, so workers report their time here.
        let uncharged_nanos = AtomicU64::new(0);
        let charge_cpu_time = |monitor: &mut Monitor| {
            monitor.add_cpu_time(Duration::from_nanos(uncharged_nanos.swap(0, Ordering::Relaxed)));
        };
        let process_on_worker = &|job: Job| {
            let mut reported_at = ThreadTime::now();
            let mut should_stop = || {
                let previous_report = std::mem::replace(&mut reported_at, ThreadTime::now());
                let nanos = reported_at.duration_since(previous_report).as_nanos() as u64;
                uncharged_nanos.fetch_add(nanos, Ordering::Relaxed);
                is_stopped.load(Ordering::Relaxed)
            };
            let result = process_job(job, &mut should_stop);
            should_stop();
            result
        };
        pool.in_place_scope_fifo(|scope| {
            let submit = |job: Job| {
                let (sender, receiver) = mpsc::channel();
                // Sending fails only if the receiver has been dropped because the run has ended.
                scope.spawn_fifo(move |_| drop(sender.send(process_on_worker(job))));
                receiver
            };
            self.run(monitor, submit, |receiver, monitor| {
                loop {
                    charge_cpu_time(monitor);
                    is_stopped.store(monitor.should_stop(), Ordering::Relaxed);
                    match receiver.recv_timeout(POLL_INTERVAL) {
                        Ok(result) => return result,
                        Err(RecvTimeoutError::Timeout) => {}
                        // The job has panicked, and the scope propagates the panic.
                        Err(RecvTimeoutError::Disconnected) => return None,
                    }
                }
            });
            is_stopped.store(true, Ordering::Relaxed);
        });
        charge_cpu_time(monitor);
    }
}

/// Returns whether a time limit or an interrupt has stopped the run.
fn is_stopped_externally(monitor: &Monitor) -> bool {
    use StopReason::{CpuLimit, Interrupted, TimeLimit};
    matches!(monitor.stop_reason(), Some(CpuLimit | TimeLimit | Interrupted))
}

//! Executes and stores runs in one results directory.

use std::collections::HashSet;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use evotsp_datasets::Store;
use evotsp_model::Progress;
use evotsp_solver::RunResult;

use super::events::{Event, RunOptions, RunSummary};
use super::prepare::{BatchPreparer, PreparedBatch};
use super::run_log::RunLog;
use super::schedule;
use super::worker_pool::{WorkerPool, catch_panic};
use crate::error::Result;
use crate::experiment::{Experiment, Task};
use crate::record::{Solution, TracePoint};
use crate::shard::Shard;
use crate::store::directory::{DirectoryLock, ResultsDirectory};
use crate::store::id::Id;
use crate::trace::downsample_trace;

pub(crate) struct Runner<'a> {
    pub directory: ResultsDirectory,
    store: &'a Store,
    workers: WorkerPool<'a>,
    observer: Option<&'a (dyn Fn(&Event) + Sync)>,
    run_log: Mutex<RunLog>,
}

impl<'a> Runner<'a> {
    pub fn new(directory: &Path, store: &'a Store, options: &RunOptions<'a>) -> Self {
        static NEVER_INTERRUPTED: AtomicBool = AtomicBool::new(false);
        let jobs = options.jobs.or_else(|| thread::available_parallelism().ok());
        let workers = WorkerPool {
            jobs: jobs.map_or(1, usize::from),
            interrupt: options.interrupt.unwrap_or(&NEVER_INTERRUPTED),
        };
        let directory = ResultsDirectory::new(directory);
        let run_log = Mutex::new(RunLog::new(directory.new_log()));
        Self { directory, store, workers, observer: options.observer, run_log }
    }

    /// Blocks until it holds the lock of the directory or of `shard`. Returns `None` if
    /// interrupted.
    pub fn lock_directory(&self, shard: Option<Shard>) -> Result<Option<DirectoryLock>> {
        let mut lock = self.directory.try_lock(shard)?;
        if lock.is_none() {
            self.emit_event(Event::Waiting);
        }
        while lock.is_none() && !self.workers.is_interrupted() {
            thread::sleep(Duration::from_millis(50));
            lock = self.directory.try_lock(shard)?;
        }
        Ok(lock)
    }

    /// Records the `pending` tasks and the number of reused runs.
    pub fn set_pending(&self, pending: &[Task], reused_count: usize) {
        self.lock_run_log().set_pending(pending, reused_count);
    }

    /// Executes and stores `tasks` until interrupted, and caches the summaries of `to_summarize`.
    /// Returns `map_result` of each run in unspecified order.
    pub fn execute_all<T: Send>(
        &self,
        experiment: &Experiment,
        tasks: &[Task],
        to_summarize: &HashSet<usize>,
        map_result: impl Fn(Id, Result<Solution, String>) -> T + Sync,
    ) -> Result<Vec<T>> {
        let preparer = BatchPreparer {
            experiment,
            directory: &self.directory,
            store: self.store,
            workers: self.workers,
            emit_event: &|event| self.emit_event(event),
        };
        let mut results = Vec::new();
        let city_counts = experiment.manifest.instances.iter().map(|metadata| metadata.cities);
        for batch in schedule::split_into_batches(city_counts) {
            let batch_tasks = tasks.iter().filter(|task| batch.contains(&task.run.instance));
            let batch_tasks =
                schedule::order_tasks(batch_tasks.collect(), self.workers.jobs, |task| task.cost);
            let prepared = preparer
                .prepare(batch.filter(|index| to_summarize.contains(index)), &batch_tasks)?;
            let batch_results = self.workers.try_map(&batch_tasks, |task| {
                let result = self.execute(experiment, task, &prepared)?;
                Ok(result.map(|result| map_result(task.run.id, result)))
            })?;
            results.extend(batch_results.into_iter().flatten());
        }
        Ok(results)
    }

    /// Syncs the log to disk and returns the summary.
    pub fn finish(&self) -> Result<RunSummary> {
        let summary = self.lock_run_log().finish()?;
        Ok(RunSummary { interrupted: self.workers.is_interrupted(), ..summary })
    }

    pub fn emit_event(&self, event: Event) {
        if let Some(observer) = self.observer {
            observer(&event);
        }
    }

    /// Executes and stores one run. A run that ends after an interrupt is discarded regardless of
    /// its stop reason, since the interrupt may have affected a user-defined operator.
    fn execute(
        &self,
        experiment: &Experiment,
        task: &Task,
        prepared: &PreparedBatch,
    ) -> Result<Option<Result<Solution, String>>> {
        let result = catch_panic(|| self.solve(experiment, task, prepared)).flatten();
        if self.workers.is_interrupted() {
            return Ok(None);
        }
        // Holding the lock while emitting keeps the events in order.
        let mut run_log = self.lock_run_log();
        self.emit_event(run_log.append_run(&experiment.manifest, task, &result)?);
        Ok(Some(result))
    }

    fn solve(
        &self,
        experiment: &Experiment,
        task: &Task,
        prepared: &PreparedBatch,
    ) -> Result<Solution, String> {
        let run = &task.run;
        let (solver, budget) = (
            experiment.get_solver(run.config)?,
            experiment.resolve_budget(run.instance, run.config),
        );
        let instance = &prepared.instances[&run.instance];
        solver.check(instance).map_err(|error| error.to_string())?;
        let pool = match solver.pool_recipe(instance) {
            Some(recipe) => Some(prepared.pools[&(run.instance, recipe)].as_ref()?),
            None => None,
        };
        let interrupt = Some(self.workers.interrupt);
        let options = evotsp_solver::RunOptions {
            seed: run.seed,
            pool,
            inspect: task.inspect,
            interrupt,
            ..Default::default()
        };
        let result = solver.run(instance, &budget, options).map_err(|error| error.to_string())?;
        Ok(to_solution(result, experiment.manifest.instances[run.instance].stated_length()))
    }

    fn lock_run_log(&self) -> MutexGuard<'_, RunLog> {
        self.run_log.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// `reference_length` decides which points of the trace are kept.
fn to_solution(result: RunResult, reference_length: Option<f64>) -> Solution {
    let RunResult { instance, outcome, samples } = result;
    // Digits below a microsecond are noise and would double the size of a trace.
    let round_to_microseconds = |seconds: f64| (seconds * 1e6).round() / 1e6;
    let to_trace_point = |point: &Progress| {
        TracePoint(point.evaluations, round_to_microseconds(point.cpu_seconds), point.length)
    };
    let trace: Vec<_> = outcome.trace.iter().map(to_trace_point).collect();
    Solution {
        length: outcome.length,
        open: instance.ends().is_some(),
        evaluations: outcome.evaluations,
        cpu_seconds: round_to_microseconds(outcome.cpu_seconds),
        wall_seconds: round_to_microseconds(outcome.wall_seconds),
        stop_reason: outcome.stop_reason.name().to_owned(),
        trace: downsample_trace(&trace, reference_length),
        tour: outcome.tour.into_vec(),
        samples,
    }
}

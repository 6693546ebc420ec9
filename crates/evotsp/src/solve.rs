//! Solves one problem or many.

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use evotsp_solver::{RunOptions, RunResult, budget_values};

use crate::answer::{Answer, Setting};
use crate::control::Control;
use crate::error::Error;
use crate::problem::Problem;
use crate::request::Request;

/// Searches for a short tour.
pub fn solve(problem: &Problem, request: &Request) -> Result<Answer, Error> {
    solve_with(problem, request, Control::new())
}

/// Like [`solve`], with a [`Control`] that observes or interrupts the search.
pub fn solve_with(problem: &Problem, request: &Request, control: Control) -> Result<Answer, Error> {
    let (solver, budget) = request.resolve(Some(problem))?;
    let (seed, threads) = (request.seed_or_default(), request.threads_or_default());
    let solver = solver.with_threads(threads);
    let settings = build_settings(solver.values(), request)?;
    let stop_rules = build_settings(budget_values(&budget), request)?;
    tracing::info!("solving {} with {}", problem.instance().name(), format_settings(&settings));
    tracing::debug!(threads, "the budget is {}", format_settings(&stop_rules));

    let options = RunOptions { seed, inspect: request.inspect, ..control.options };
    let RunResult { instance, outcome, samples } =
        solver.run(problem.instance(), &budget, options)?;
    if let Some(table) = problem.table() {
        table.warn_about_sentinel_edges(&instance, &outcome.tour);
    }
    Ok(Answer {
        tour: outcome.tour,
        length: outcome.length,
        optimum: problem.optimum().filter(|_| instance.ends().is_none()),
        seed,
        uses_seed: solver.uses_seed(),
        settings,
        budget: stop_rules,
        evaluations: outcome.evaluations,
        generations: outcome.generations,
        cpu_seconds: outcome.cpu_seconds,
        wall_seconds: outcome.wall_seconds,
        stop_reason: outcome.stop_reason,
        trace: outcome.trace,
        samples,
        problem: problem.clone(),
        open_instance: match instance {
            Cow::Owned(instance) => Some(Arc::new(instance)),
            Cow::Borrowed(_) => None,
        },
    })
}

/// Solves each of `problems` as [`solve`] would, in parallel. The threads of `request` are divided
/// among them; its budget and seed apply to each.
///
/// ```
/// use evotsp::{Problem, Request};
///
/// let square = |side: f64| Problem::from_points(&[[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]]);
/// let problems = [square(1.0)?, square(2.0)?];
/// let answers = evotsp::solve_many(&problems, &Request::new());
/// assert_eq!(answers[1].as_ref().unwrap().length, 8.0);
/// # Ok::<(), evotsp::Error>(())
/// ```
pub fn solve_many(problems: &[Problem], request: &Request) -> Vec<Result<Answer, Error>> {
    solve_many_until(problems, request, &AtomicBool::new(false))
}

/// Like [`solve_many`]. After `interrupt` is set, each remaining search returns its first tour.
pub fn solve_many_until(
    problems: &[Problem],
    request: &Request,
    interrupt: &AtomicBool,
) -> Vec<Result<Answer, Error>> {
    share_threads(problems, request, |problem, worker_request| {
        solve_with(problem, worker_request, Control::new().interrupted_by(interrupt))
    })
}

/// Calls `work` for each of `items` in parallel, and returns the results in order. `work` receives
/// `request` with the threads of one worker.
///
/// Unlike [`solve_many`], it lets the caller construct each problem on demand.
pub fn share_threads<I: Sync, T: Send + Sync>(
    items: &[I],
    request: &Request,
    work: impl Fn(&I, &Request) -> T + Sync,
) -> Vec<T> {
    let results: Vec<OnceLock<T>> = items.iter().map(|_| OnceLock::new()).collect();
    for_each_index(items.len(), request, &|index, request| {
        results[index].get_or_init(|| work(&items[index], request));
    });
    results.into_iter().map(|result| result.into_inner().expect("each index ran")).collect()
}

/// Calls `work` for each index in `0..count`, in parallel and started in ascending order. `work` receives
/// `request` with the threads of one worker.
pub(crate) fn for_each_index(
    count: usize,
    request: &Request,
    work: &(dyn Fn(usize, &Request) + Sync),
) {
    let thread_count = request.threads_or_default().get();
    let worker_count = thread_count.min(count).max(1);
    let threads_per_worker = NonZeroUsize::new(thread_count / worker_count);
    let request = request.clone().threads(threads_per_worker.unwrap_or(NonZeroUsize::MIN));
    evotsp_solver::for_each_index(count, worker_count, &|index| {
        work(index, &request);
        ControlFlow::Continue(())
    });
}

/// Computes a lower bound on the tour length of `problem`. The bound is guided by a good tour, so this
/// solves the problem first. If an answer exists, use [`Answer::lower_bound`].
pub fn lower_bound(problem: &Problem) -> Result<f64, Error> {
    problem.check_lower_bound()?;
    solve(problem, &Request::new())?.lower_bound()
}

pub(crate) fn build_settings(
    values: Vec<(&str, String)>,
    request: &Request,
) -> Result<Vec<Setting>, Error> {
    values
        .into_iter()
        .map(|(name, text)| Ok(Setting { key: *request.find_key(name)?, text }))
        .collect()
}

/// Formats `settings` as in `crossover=ox population=3n`.
fn format_settings(settings: &[Setting]) -> String {
    settings.iter().map(Setting::to_string).collect::<Vec<_>>().join(" ")
}

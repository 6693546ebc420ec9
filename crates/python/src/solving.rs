//! Solving problems, and bounding, saving and rendering a tour.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use evotsp::model::{CityError, Instance};
use evotsp::solver::SolveError;
use evotsp::{Answer, Control, Error, Format, Progress, StopReason};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::conversions::array_to_tour;
use crate::errors::to_exception;
use crate::operators::CallState;
use crate::problem::LazyProblem;
use crate::request::Request;
use crate::result_data::ResultData;
use crate::sync::lock;
use crate::task::{Task, run_in_background};

/// Returns the fields of the result, and the exception that interrupted the search, if any.
/// `on_progress` is called at each poll, and stops the search by returning true. `elapsed_seconds`
/// counts towards the time limit.
#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    problem: &LazyProblem,
    request: &Request,
    elapsed_seconds: f64,
    on_progress: Option<Bound<'py, PyAny>>,
) -> PyResult<(Bound<'py, PyDict>, Option<PyErr>)> {
    let now = Instant::now();
    let started = now.checked_sub(Duration::from_secs_f64(elapsed_seconds)).unwrap_or(now);
    let latest_progress = Arc::new(Mutex::new(None));
    let (problem, library_request, call_state) =
        (problem.clone(), request.request.clone(), request.call_state.clone());
    let shared_progress = latest_progress.clone();
    let task = Task::start(move |stop| {
        let mut record_progress = |progress: &Progress| {
            *lock(&shared_progress) = Some(*progress);
        };
        call_state.with_thread_state(|| {
            let control = Control::new().started_at(started).interrupted_by(stop);
            solve_problem(
                &problem,
                &library_request,
                control.observed_by(&mut record_progress),
                &call_state,
            )
        })
    })?;
    let report_progress = || {
        let progress = *lock(&latest_progress);
        let (Some(on_progress), Some(progress)) = (&on_progress, progress) else {
            return Ok(false);
        };
        on_progress
            .call1((
                progress.length,
                progress.evaluations,
                progress.cpu_seconds,
                progress.fraction,
            ))?
            .is_truthy()
    };
    match task.wait_for_result(py, report_progress, || request.call_state.abort_operators(py))? {
        (Ok(data), exception) => Ok((data.into_dict(py)?, exception)),
        (Err(_), Some(exception)) => Err(exception),
        (Err(error), None) => Err(request.call_state.to_exception(py, error)),
    }
}

/// Returns a list with each problem's result fields, its exception, or `None` if it was not
/// started; and the exception that interrupted the batch, if any. After a failure, no further
/// problem is started unless `continue_on_error` is set. `on_progress` is called with the number of
/// completed problems.
#[pyfunction]
pub fn solve_many<'py>(
    py: Python<'py>,
    problems: Vec<PyRef<LazyProblem>>,
    request: &Request,
    continue_on_error: bool,
    on_progress: Bound<'py, PyAny>,
) -> PyResult<(Bound<'py, PyList>, Option<PyErr>)> {
    let problems: Vec<LazyProblem> =
        problems.iter().map(|problem| LazyProblem::clone(problem)).collect();
    let completed_count = Arc::new(AtomicUsize::new(0));
    let (library_request, call_state, shared_count) =
        (request.request.clone(), request.call_state.clone(), completed_count.clone());
    let task = Task::start(move |stop| {
        let (has_failed, span) = (AtomicBool::new(false), tracing::Span::current());
        let solve_one = |problem: &LazyProblem, worker_request: &evotsp::Request| {
            if stop.load(Ordering::Relaxed) || has_failed.load(Ordering::Relaxed) {
                return None;
            }
            let control = Control::new().interrupted_by(stop);
            let answer =
                span.in_scope(|| solve_problem(problem, worker_request, control, &call_state));
            shared_count.fetch_add(1, Ordering::Relaxed);
            if answer.is_err() && !continue_on_error {
                has_failed.store(true, Ordering::Relaxed);
            }
            Some(answer)
        };
        call_state
            .with_thread_state(|| evotsp::share_threads(&problems, &library_request, solve_one))
    })?;
    let report_progress =
        || on_progress.call1((completed_count.load(Ordering::Relaxed),)).map(|_| false);
    let (results, exception) =
        task.wait_for_result(py, report_progress, || request.call_state.abort_operators(py))?;
    let list = PyList::empty(py);
    for answer in results {
        match answer {
            Some(Ok(data)) => list.append(data.into_dict(py)?)?,
            Some(Err(error)) => list.append(request.call_state.to_exception(py, error))?,
            None => list.append(py.None())?,
        }
    }
    Ok((list, exception))
}

fn solve_problem(
    problem: &LazyProblem,
    request: &evotsp::Request,
    control: Control,
    call_state: &CallState,
) -> Result<ResultData, Error> {
    let problem = problem.build()?;
    let answer = evotsp::solve_with(&problem, request, control);
    let mut answer =
        answer.map_err(|error| rewrite_ambiguous_city_error(error, problem.instance()))?;
    if call_state.is_used() && call_state.is_aborted() {
        // The aborted operator call may have been the last evaluation of the budget.
        answer.stop_reason = StopReason::Interrupted;
    }
    Ok(ResultData::from_answer(&answer))
}

/// Rewrites the error for an ambiguous city name to suggest zero-based indices, because Python does
/// not accept the ids that the library suggests.
fn rewrite_ambiguous_city_error(error: Error, instance: &Instance) -> Error {
    let Error::Solve(SolveError::City { key, cause, .. }) = &error else { return error };
    let CityError::Ambiguous { text, count, first, second } = cause else { return error };
    let find_index = |id: &i64| (0..instance.cities()).find(|&city| instance.id(city) == *id);
    let [Some(first), Some(second)] = [first, second].map(find_index) else { return error };
    Error::Request(format!(
        "{key}: {text:?} matches {count} cities, such as those at indices {first} and {second}; \
         pass an index instead"
    ))
}

/// Returns a closure that evaluates `tour` on any thread. `request` specifies whether the tour is a
/// path, and its endpoints.
fn prepare_evaluation(
    problem: &LazyProblem,
    request: &Request,
    tour: &PyReadonlyArray1<u32>,
) -> PyResult<impl FnOnce() -> Result<Answer, Error> + Send + 'static> {
    let (problem, request, tour) = (problem.clone(), request.request.clone(), array_to_tour(tour)?);
    Ok(move || evotsp::assess(&problem.build()?, &request, tour))
}

/// Returns the Held-Karp bound. `tour` provides the upper bound for the ascent.
#[pyfunction]
pub fn compute_lower_bound(
    py: Python,
    problem: &LazyProblem,
    request: &Request,
    tour: PyReadonlyArray1<u32>,
) -> PyResult<Option<f64>> {
    let evaluate_tour = prepare_evaluation(problem, request, &tour)?;
    let task = Task::start(|stop| {
        evaluate_tour()?.lower_bound_until(&mut || stop.load(Ordering::Relaxed))
    })?;
    match task.wait_for_result(py, || Ok(false), || ())? {
        (_, Some(exception)) => Err(exception),
        (bound, None) => bound.map_err(to_exception),
    }
}

#[pyfunction]
pub fn save_route(
    py: Python,
    problem: &LazyProblem,
    request: &Request,
    tour: PyReadonlyArray1<u32>,
    path: PathBuf,
) -> PyResult<()> {
    let evaluate_tour = prepare_evaluation(problem, request, &tour)?;
    run_in_background(py, || evaluate_tour()?.save(path))
}

/// Returns the route as SVG, or `None` if the cities have no coordinates.
#[pyfunction]
pub fn render_svg(
    py: Python,
    problem: &LazyProblem,
    request: &Request,
    tour: PyReadonlyArray1<u32>,
) -> PyResult<Option<String>> {
    let evaluate_tour = prepare_evaluation(problem, request, &tour)?;
    run_in_background(py, || {
        let (answer, mut svg) = (evaluate_tour()?, Vec::new());
        if Format::Svg.check_instance(answer.instance()).is_err() {
            return Ok(None);
        }
        answer.route().write(Format::Svg, &mut svg).expect("writing to a Vec cannot fail");
        Ok(Some(String::from_utf8_lossy(&svg).into_owned()))
    })
}

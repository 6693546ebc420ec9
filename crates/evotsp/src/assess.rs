//! Evaluates a given tour.

use std::borrow::Cow;
use std::sync::Arc;

use evotsp_model::{Ends, Instance, StopReason, Tour};

use crate::answer::Answer;
use crate::error::Error;
use crate::problem::Problem;
use crate::request::Request;

/// Evaluates `tour` and returns it as an answer, without a search. Only the endpoints of `request`
/// apply: they determine whether the tour is a path, and which paths [`Answer::lower_bound`] bounds.
///
/// ```
/// use evotsp::{Problem, Request, Tour};
///
/// let triangle = Problem::from_points(&[[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]])?;
/// assert_eq!(evotsp::assess(&triangle, &Request::new(), Tour::canonical(3))?.length, 12.0);
/// assert_eq!(evotsp::assess(&triangle, &Request::new().open(), Tour::canonical(3))?.length, 7.0);
/// assert!(evotsp::assess(&triangle, &Request::new().end(1), Tour::canonical(3)).is_err());
/// # Ok::<(), evotsp::Error>(())
/// ```
pub fn assess(problem: &Problem, request: &Request, tour: Tour) -> Result<Answer, Error> {
    let (solver, _) = request.resolve(Some(problem))?;
    let instance = solver.apply_endpoints(problem.instance())?;
    let is_open = instance.ends().is_some();
    let length = if is_open { problem.path_length(&tour)? } else { problem.length(&tour)? };
    if !instance.is_valid_tour(&tour) {
        return Err(Error::Request(describe_violation(&instance, &tour)));
    }
    Ok(Answer {
        tour,
        length,
        optimum: problem.optimum().filter(|_| !is_open),
        seed: request.seed_or_default(),
        uses_seed: false,
        settings: Vec::new(),
        budget: Vec::new(),
        evaluations: 0,
        generations: 0,
        cpu_seconds: 0.0,
        wall_seconds: 0.0,
        stop_reason: StopReason::Completed,
        trace: Vec::new(),
        samples: Vec::new(),
        problem: problem.clone(),
        open_instance: match instance {
            Cow::Owned(instance) => Some(Arc::new(instance)),
            Cow::Borrowed(_) => None,
        },
    })
}

/// Describes the constraint of `instance` that `tour` violates.
fn describe_violation(instance: &Instance, tour: &Tour) -> String {
    let Ends { start, end } = instance.ends().unwrap_or_default();
    let endpoints = [("start", start, tour[0]), ("end", end, tour[tour.len() - 1])];
    for (name, expected, actual) in endpoints {
        if let Some(expected) = expected.filter(|&city| city as u32 != actual) {
            return format!("the tour {name}s at city index {actual}, expected {expected}");
        }
    }
    "the tour is missing a fixed edge of the instance".into()
}

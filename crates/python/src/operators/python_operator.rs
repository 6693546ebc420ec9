//! Adapts a Python function to the crossover, mutation and selection traits.

use std::sync::Arc;

use evotsp::solver::fail_run;
use evotsp::solver::model::{City, Instance, Rng};
use evotsp::solver::operators::representation::Path;
use evotsp::solver::operators::{Child, Context, Crossover, Individual, PathMutation, Selection};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;

use super::call_state::CallState;
use crate::conversions::{KeyValues, path_to_array};
use crate::problem::{build_distance_matrix, check_distance_matrix_size};

/// An operator with its parameter values.
pub(super) struct OperatorConfig {
    /// An instance of `evotsp._operators.Operator`.
    pub operator: Arc<Py<PyAny>>,
    /// The call's `OperatorSnapshot`, from which each run copies the operator.
    pub snapshot: Arc<Py<PyAny>>,
    pub arguments: KeyValues,
    pub needs_distances: bool,
    pub call_state: Arc<CallState>,
}

/// One run's instance of an operator.
pub(super) struct PythonOperator {
    config: Arc<OperatorConfig>,
    distances: Option<Py<PyArray2<f64>>>,
    costs_per_length: f64,
    /// Initialised at the first call, when the run's random stream is available.
    bound: Option<BoundFunction>,
}

struct BoundFunction {
    /// The run's copy of the user's function, with its parameters bound.
    function: Py<PyAny>,
    /// The run's NumPy generator.
    rng: Py<PyAny>,
    thread_id: u64,
}

/// The failure of an operator call.
enum CallError {
    Raised(PyErr),
    /// An invalid return value. The message is appended to the operator's name.
    InvalidReturn(String),
}

impl From<PyErr> for CallError {
    fn from(exception: PyErr) -> Self {
        Self::Raised(exception)
    }
}

impl PythonOperator {
    pub fn new(config: Arc<OperatorConfig>) -> Self {
        Self { config, distances: None, costs_per_length: 1.0, bound: None }
    }

    fn check_instance(&self, instance: &Instance) -> Result<(), String> {
        if self.config.needs_distances { check_distance_matrix_size(instance) } else { Ok(()) }
    }

    fn prepare_instance(&mut self, instance: &Instance) {
        self.costs_per_length = 1.0 / instance.length_of(1);
        if self.config.needs_distances {
            self.distances =
                call_with_gil(&self.config, |py| Ok(build_distance_matrix(py, instance)?.unbind()));
        }
    }

    /// Calls `work` with the bound function through [`call_with_gil`].
    fn with_bound_function<T>(
        &mut self,
        rng: &mut Rng,
        work: impl FnOnce(Python, &BoundFunction) -> Result<T, CallError>,
    ) -> Option<T> {
        let Self { config, distances, bound, .. } = self;
        call_with_gil(config, |py| {
            let bound = match bound {
                Some(bound) => bound,
                None => {
                    let arguments = (
                        &*config.operator,
                        &config.arguments,
                        rng.bits(),
                        distances.take(),
                        !config.call_state.has_active_run(),
                    );
                    let started =
                        config.snapshot.bind(py).call_method1("start_operator", arguments)?;
                    let (function, rng, thread_id) = started.extract()?;
                    config.call_state.register_thread(thread_id);
                    bound.insert(BoundFunction { function, rng, thread_id })
                }
            };
            work(py, bound)
        })
    }
}

impl BoundFunction {
    fn call<'py>(
        &self,
        py: Python<'py>,
        arguments: impl PyCallArgs<'py>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.function.bind(py).call1(arguments)
    }
}

/// Calls `work` with the GIL held. An error fails the run.
///
/// Returns `None` once Ctrl-C has aborted the operators. That is not an operator error, so the
/// caller substitutes a valid value, and the search ends with its best tour.
fn call_with_gil<T>(
    config: &OperatorConfig,
    work: impl FnOnce(Python) -> Result<T, CallError>,
) -> Option<T> {
    if config.call_state.is_aborted() {
        return None;
    }
    let outcome = Python::attach(|py| match work(py) {
        Ok(result) => Ok(Some(result)),
        Err(_) if config.call_state.is_aborted() => Ok(None),
        Err(CallError::InvalidReturn(message)) => Err(message),
        Err(CallError::Raised(exception)) => {
            let description = call_helper(py, "describe_exception", (exception.clone_ref(py),));
            let message =
                description.map_or(format!("raised {exception}"), |text| text.to_string());
            config.call_state.record_exception(&message, exception);
            Err(message)
        }
    });
    outcome.unwrap_or_else(|message| fail_run(message))
}

fn call_helper<'py>(
    py: Python<'py>,
    name: &str,
    arguments: impl PyCallArgs<'py>,
) -> PyResult<Bound<'py, PyAny>> {
    static MODULE: pyo3::sync::PyOnceLock<Py<PyModule>> = pyo3::sync::PyOnceLock::new();
    let module =
        MODULE.get_or_try_init(py, || py.import("evotsp._operator_results").map(Bound::unbind))?;
    module.bind(py).call_method1(name, arguments)
}

/// Converts an operator's return value to an integer array. An `int64` array is not copied.
fn to_integer_array<'py>(
    returned: Bound<'py, PyAny>,
) -> Result<Bound<'py, PyArray1<i64>>, CallError> {
    let converted = match returned.cast_into::<PyArray1<i64>>() {
        Ok(array) => return Ok(array),
        Err(other) => {
            let other = other.into_inner();
            call_helper(other.py(), "convert_offspring", (other,))?
        }
    };
    // The helper returns an error message for a value that it cannot convert.
    converted.cast_into().map_err(|text| CallError::InvalidReturn(text.into_inner().to_string()))
}

/// Copies the `returned` cities into `path`. The registry's guard checks for duplicates.
fn copy_tour<C: City>(returned: Bound<PyAny>, path: &mut [C]) -> Result<(), CallError> {
    let invalid_tour =
        |reason| CallError::InvalidReturn(format!("returned an invalid tour: {reason}"));
    let array = to_integer_array(returned)?;
    let array = array.try_readonly().map_err(PyErr::from)?;
    let (returned_cities, city_count) = (array.as_array(), path.len());
    if returned_cities.len() != city_count {
        return Err(invalid_tour(format!(
            "expected {city_count} cities, got {}",
            returned_cities.len()
        )));
    }
    if let Some(city) = returned_cities.iter().find(|city| !(0..city_count as i64).contains(city)) {
        return Err(invalid_tour(format!("expected cities in 0..{city_count}, got {city}")));
    }
    for (slot, &city) in path.iter_mut().zip(returned_cities) {
        *slot = C::new(city as usize);
    }
    Ok(())
}

impl Clone for PythonOperator {
    fn clone(&self) -> Self {
        Self::new(self.config.clone())
    }
}

impl Drop for PythonOperator {
    fn drop(&mut self) {
        if let Some(bound) = &self.bound {
            self.config.call_state.unregister_thread(bound.thread_id);
        }
    }
}

impl<C: City> Crossover<C, Path> for PythonOperator {
    fn cross(
        &mut self,
        parents: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let outcome = self.with_bound_function(&mut context.rng, |py, bound| {
            let [first, second] = parents.map(|parent| path_to_array(py, parent.path()));
            copy_tour(bound.call(py, (first, second, &bound.rng))?, offspring.write_path())
        });
        if outcome.is_none() {
            offspring.write_path().copy_from_slice(parents[0].path());
        }
    }

    fn check(&self, instance: &Instance) -> Result<(), String> {
        self.check_instance(instance)
    }

    fn prepare(&mut self, instance: &Instance, _: &mut dyn FnMut() -> bool) {
        self.prepare_instance(instance);
    }
}

impl PathMutation for PythonOperator {
    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng) {
        self.with_bound_function(rng, |py, bound| {
            let tour = path_to_array(py, path);
            let returned = bound.call(py, (&tour, &bound.rng))?;
            // A function that returns `None` has mutated its argument in place.
            copy_tour(if returned.is_none() { tour.into_any() } else { returned }, path)
        });
    }

    fn check(&self, instance: &Instance) -> Result<(), String> {
        self.check_instance(instance)
    }

    fn prepare(&mut self, instance: &Instance, _: &mut dyn FnMut() -> bool) {
        self.prepare_instance(instance);
    }
}

impl Selection for PythonOperator {
    fn select(&mut self, costs: &[i64], rng: &mut Rng) -> usize {
        let scale = self.costs_per_length;
        let selected_rank = self.with_bound_function(rng, |py, bound| {
            let lengths = PyArray1::from_iter(py, costs.iter().map(|&cost| cost as f64 / scale));
            let returned = bound.call(py, (lengths, &bound.rng))?;
            let rank = returned.extract::<usize>().ok().filter(|&rank| rank < costs.len());
            rank.ok_or(()).or_else(|()| {
                let (formatted, last_index) =
                    (call_helper(py, "format_value", (returned,))?, costs.len() - 1);
                Err(CallError::InvalidReturn(format!(
                    "returned {formatted}, expected an index from 0 to {last_index}"
                )))
            })
        });
        selected_rank.unwrap_or(0)
    }

    fn check(&self, instance: &Instance) -> Result<(), String> {
        self.check_instance(instance)
    }

    fn prepare(&mut self, instance: &Instance, _: &mut dyn FnMut() -> bool) {
        self.prepare_instance(instance);
    }
}

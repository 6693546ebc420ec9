//! Calls a built-in operator on arrays.

use std::sync::LazyLock;

use evotsp::Registry;
use evotsp::solver::{Settings, SolveError};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::conversions::{KeyValues, array_to_tour, path_to_array};
use crate::errors::to_exception;
use crate::problem::LazyProblem;

static BUILT_IN: LazyLock<Registry> = LazyLock::new(Registry::default);

#[pyclass(frozen, module = "evotsp._core")]
pub struct BuiltInOperator(evotsp::solver::Standalone);

#[pymethods]
impl BuiltInOperator {
    /// `values` holds the operator's name under the key `role`, and any of its parameters.
    #[new]
    fn new(role: &str, values: KeyValues) -> PyResult<Self> {
        let mut settings = Settings::default();
        for (key, value) in &values {
            settings
                .set_key(BUILT_IN.key(key).map_err(to_exception)?, value)
                .map_err(to_exception)?;
        }
        evotsp::solver::Standalone::new(role, &settings, &BUILT_IN).map(Self).map_err(to_exception)
    }

    fn cross<'py>(
        &self,
        problem: &LazyProblem,
        first: PyReadonlyArray1<'py, u32>,
        second: PyReadonlyArray1<u32>,
        seed: u64,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let problem = problem.build().map_err(to_exception)?;
        let offspring = self.0.cross(
            problem.instance(),
            [&array_to_tour(&first)?, &array_to_tour(&second)?],
            seed,
        );
        Ok(path_to_array(first.py(), &offspring.map_err(to_value_error)?))
    }

    fn mutate<'py>(
        &self,
        problem: &LazyProblem,
        tour: PyReadonlyArray1<'py, u32>,
        parent: PyReadonlyArray1<u32>,
        seed: u64,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let problem = problem.build().map_err(to_exception)?;
        let mutant = self.0.mutate(
            problem.instance(),
            &array_to_tour(&tour)?,
            &array_to_tour(&parent)?,
            seed,
        );
        Ok(path_to_array(tour.py(), &mutant.map_err(to_value_error)?))
    }

    fn select(&self, costs: PyReadonlyArray1<i64>, seed: u64) -> PyResult<usize> {
        self.0.select(costs.as_slice()?, seed).map_err(to_value_error)
    }
}

/// A built-in operator fails only on invalid arguments.
fn to_value_error(error: SolveError) -> PyErr {
    PyValueError::new_err(error.to_string())
}

//! Converts tours and setting values between Rust and Python.

use evotsp::solver::model::City;
use evotsp::{Scalar, Tour};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::errors::to_exception;

/// Keys with their values as strings.
pub type KeyValues = Vec<(String, String)>;

/// Returns a new array of the city indices in `path`.
pub fn path_to_array<'py, C: City>(py: Python<'py>, path: &[C]) -> Bound<'py, PyArray1<i64>> {
    PyArray1::from_iter(py, path.iter().map(|city| city.index() as i64))
}

/// Converts `cities` to a tour. Fails unless they are a permutation.
pub fn array_to_tour(cities: &PyReadonlyArray1<u32>) -> PyResult<Tour> {
    Tour::new(cities.as_slice()?.to_vec()).map_err(to_exception)
}

pub fn scalar_to_object<'py>(py: Python<'py>, value: Scalar) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Scalar::Boolean(value) => value.into_bound_py_any(py),
        Scalar::Integer(value) => value.into_bound_py_any(py),
        Scalar::Float(value) => value.into_bound_py_any(py),
        Scalar::Text(value) => value.into_bound_py_any(py),
    }
}

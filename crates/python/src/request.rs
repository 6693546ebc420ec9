//! Builds a solve request from Python keywords.

use std::num::NonZeroUsize;
use std::sync::Arc;

use evotsp::CitySelector;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::conversions::{KeyValues, array_to_tour};
use crate::errors::to_exception;
use crate::operators::{CallState, OperatorRegistry};

/// A validated request.
#[pyclass(frozen, module = "evotsp._core")]
pub struct Request {
    pub request: evotsp::Request,
    pub call_state: Arc<CallState>,
}

/// A city, identified by its index or by its label in the input table.
#[derive(FromPyObject)]
enum CityArgument {
    Index(usize),
    Label(String),
}

impl From<CityArgument> for CitySelector {
    fn from(city: CityArgument) -> Self {
        match city {
            CityArgument::Index(index) => index.into(),
            CityArgument::Label(label) => label.into(),
        }
    }
}

#[pymethods]
impl Request {
    #[new]
    fn new(
        operators: &OperatorRegistry,
        settings: KeyValues,
        endpoints: (Option<CityArgument>, Option<CityArgument>),
        seed: Option<u64>,
        threads: Option<NonZeroUsize>,
        initial_tour: Option<PyReadonlyArray1<u32>>,
        inspect: bool,
    ) -> PyResult<Self> {
        let mut request = evotsp::Request::new();
        if operators.has_python_operators {
            request = request.registry(operators.registry.clone());
        }
        for (key, value) in &settings {
            request = request.set(key, value);
        }
        if let Some(city) = endpoints.0 {
            request = request.start(city);
        }
        if let Some(city) = endpoints.1 {
            request = request.end(city);
        }
        if let Some(seed) = seed {
            request = request.seed(seed);
        }
        if let Some(cities) = &initial_tour {
            request = request.initial_tour(array_to_tour(cities)?);
        }
        if inspect {
            request = request.inspect();
        }
        request.check().map_err(to_exception)?;
        if let Some(threads) = threads.or(operators.call_state.default_thread_count()) {
            request = request.threads(threads);
        }
        Ok(Self { request, call_state: operators.call_state.clone() })
    }
}

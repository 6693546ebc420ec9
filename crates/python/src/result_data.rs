//! The fields of Python's `Result`.

use evotsp::{Answer, Progress, Sample, Setting};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::conversions::{path_to_array, scalar_to_object};

/// An [`Answer`] without its problem, which may be large.
pub struct ResultData {
    tour: Vec<u32>,
    settings: Vec<Setting>,
    budget: Vec<Setting>,
    trace: Vec<Progress>,
    samples: Vec<Sample>,
    scalars: Scalars,
}

/// The fields that convert directly to Python scalars.
#[derive(IntoPyObject)]
struct Scalars {
    length: f64,
    open: bool,
    optimum: Option<i64>,
    gap_percent: Option<f64>,
    is_optimal: bool,
    seed: u64,
    evaluations: u64,
    generations: u64,
    cpu_seconds: f64,
    wall_seconds: f64,
    stop_reason: &'static str,
}

impl ResultData {
    pub fn from_answer(answer: &Answer) -> Self {
        Self {
            tour: answer.tour.to_vec(),
            settings: answer.settings.clone(),
            budget: answer.budget.clone(),
            trace: answer.trace.clone(),
            samples: answer.samples.clone(),
            scalars: Scalars {
                length: answer.length,
                open: answer.is_open(),
                optimum: answer.optimum,
                gap_percent: answer.gap_percent(),
                is_optimal: answer.is_optimal(),
                seed: answer.seed,
                evaluations: answer.evaluations,
                generations: answer.generations,
                cpu_seconds: answer.cpu_seconds,
                wall_seconds: answer.wall_seconds,
                stop_reason: answer.stop_reason.name(),
            },
        }
    }

    pub fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let dict = self.scalars.into_pyobject(py)?;
        dict.set_item("tour", path_to_array(py, &self.tour))?;
        dict.set_item("settings", settings_to_dict(py, &self.settings)?)?;
        dict.set_item("budget", settings_to_dict(py, &self.budget)?)?;

        let (trace, points) = (PyDict::new(py), || self.trace.iter());
        let evaluations = points().map(|point| point.evaluations as i64);
        trace.set_item("evaluations", PyArray1::from_iter(py, evaluations))?;
        trace.set_item(
            "cpu_seconds",
            PyArray1::from_iter(py, points().map(|point| point.cpu_seconds)),
        )?;
        trace.set_item("length", PyArray1::from_iter(py, points().map(|point| point.length)))?;
        dict.set_item("trace", trace)?;
        dict.set_item("population", samples_to_dict(py, &self.samples)?)?;
        Ok(dict)
    }
}

fn settings_to_dict<'py>(py: Python<'py>, settings: &[Setting]) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    for setting in settings {
        dict.set_item(setting.key.name, scalar_to_object(py, setting.value())?)?;
    }
    Ok(dict)
}

/// Returns a dict with an array for each column of `samples`, or `None` if there are no samples. A
/// missing value is NaN.
fn samples_to_dict<'py>(
    py: Python<'py>,
    samples: &[Sample],
) -> PyResult<Option<Bound<'py, PyDict>>> {
    if samples.is_empty() {
        return Ok(None);
    }
    let dict = PyDict::new(py);
    for (column, column_name) in Sample::COLUMNS.iter().enumerate() {
        let values = samples.iter().map(|sample| sample.values()[column].unwrap_or(f64::NAN));
        dict.set_item(column_name, PyArray1::from_iter(py, values))?;
    }
    Ok(Some(dict))
}

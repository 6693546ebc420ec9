//! Problems from arrays, cells and files.

use std::path::PathBuf;
use std::sync::Arc;

use evotsp::datasets::{Store, find};
use evotsp::model::{Instance, Metric};
use evotsp::{Batch, Error, Mention, Problem, Reading};
use numpy::{PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::conversions::{KeyValues, path_to_array};
use crate::errors::{ARRAY_SOURCE_NAME, FRAME_SOURCE_NAME, to_exception};
use crate::task::run_in_background;
use crate::warnings::Warnings;

/// A problem, or the numbers to build it from. Building is deferred so that a large batch never
/// holds all its distance tables at once.
#[pyclass(frozen, module = "evotsp._core")]
#[derive(Clone)]
pub struct LazyProblem(Arc<Content>);

enum Content {
    Built(Problem),
    /// The instance at this index of a batch.
    InBatch(Arc<Batch>, usize),
    Plane(Vec<[f64; 2]>),
    Space(Vec<[f64; 3]>),
    Geographic(Vec<[f64; 2]>),
    Matrix {
        city_count: usize,
        weights: Vec<f64>,
        names: Option<Vec<String>>,
    },
}

/// A batch instance: the problem, its name, its city count and the tour in the file, if any.
type BatchInstance<'py> = (LazyProblem, String, usize, Option<Bound<'py, PyArray1<i64>>>);

impl LazyProblem {
    pub fn build(&self) -> Result<Problem, Error> {
        match &*self.0 {
            Content::Built(problem) => Ok(problem.clone()),
            Content::InBatch(batch, index) => {
                Ok(batch.build_instance(&batch.instances()[*index])?.into())
            }
            Content::Plane(points) => Problem::from_points(points),
            Content::Space(points) => Ok(Instance::from_space("points", points)?.into()),
            Content::Geographic(points) => Problem::from_lat_lon(points),
            Content::Matrix { city_count, weights, names } => {
                let instance =
                    Instance::from_incomplete_matrix("matrix", *city_count, weights.clone())?;
                // Messages about forbidden edges identify a city by its name, or else by a
                // one-based id. Using the indices as names makes them zero-based.
                let indices = || (0..*city_count).map(|city| city.to_string()).collect();
                match names.clone().or_else(|| instance.has_forbidden_edges().then(indices)) {
                    Some(names) => Ok(instance.with_names(names)?.into()),
                    None => Ok(instance.into()),
                }
            }
        }
    }

    fn new(content: Content) -> Self {
        Self(Arc::new(content))
    }

    pub fn build_without_gil(&self, py: Python) -> PyResult<Problem> {
        let warnings = Warnings::new();
        let problem = py.detach(|| warnings.span().in_scope(|| self.build()));
        warnings.emit(py)?;
        problem.map_err(to_exception)
    }
}

#[pymethods]
impl LazyProblem {
    /// `points` has a row of two or three coordinates for each city.
    #[staticmethod]
    fn from_points(points: PyReadonlyArray2<f64>) -> PyResult<Self> {
        Ok(Self::new(match points.as_array().ncols() {
            3 => Content::Space(points.as_slice()?.as_chunks().0.to_vec()),
            _ => Content::Plane(points.as_slice()?.as_chunks().0.to_vec()),
        }))
    }

    #[staticmethod]
    fn from_lat_lon(points: PyReadonlyArray2<f64>) -> PyResult<Self> {
        Ok(Self::new(Content::Geographic(points.as_slice()?.as_chunks().0.to_vec())))
    }

    #[staticmethod]
    fn from_matrix(costs: PyReadonlyArray2<f64>, names: Option<Vec<String>>) -> PyResult<Self> {
        let (city_count, weights) = (costs.as_array().nrows(), costs.to_vec()?);
        Ok(Self::new(Content::Matrix { city_count, weights, names }))
    }

    /// Parses `rows`, which hold the cells that a CSV file would have.
    #[staticmethod]
    fn from_cells(
        py: Python,
        rows: Vec<Vec<String>>,
        has_header: bool,
        keys: KeyValues,
    ) -> PyResult<Self> {
        let source_name = if has_header { FRAME_SOURCE_NAME } else { ARRAY_SOURCE_NAME };
        let problem = run_in_background(py, move || {
            Problem::from_rows(rows, source_name, &parse_read_options(&keys)?)
        })?;
        Ok(Self::new(Content::Built(problem)))
    }

    /// Parses the `content` of a file. `path` names the file in messages, and is not read.
    #[staticmethod]
    fn from_file(
        py: Python,
        content: PyBackedBytes,
        path: PathBuf,
        keys: KeyValues,
    ) -> PyResult<Self> {
        let parse =
            move || Problem::parse(&content, &path.to_string_lossy(), &parse_read_options(&keys)?);
        Ok(Self::new(Content::Built(run_in_background(py, parse)?)))
    }

    /// Rebuilds a batch instance from the result of [`Self::to_numbers`].
    #[staticmethod]
    fn from_numbers(
        py: Python,
        name: &str,
        kind: &str,
        numbers: PyReadonlyArray2<f64>,
    ) -> PyResult<Self> {
        let instance = if kind == "matrix" {
            let city_count = numbers.as_array().nrows();
            Instance::from_incomplete_matrix(name, city_count, numbers.to_vec()?)
                .map_err(to_exception)?
        } else {
            let problem =
                if kind == "lat_lon" { Self::from_lat_lon } else { Self::from_points }(numbers)?;
            problem.build_without_gil(py)?.instance().clone().with_name(name)
        };
        Ok(Self::new(Content::Built(instance.into())))
    }

    /// Returns the name, the kind and the unscaled coordinates or costs of a batch instance.
    fn to_numbers<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(String, &'static str, Bound<'py, PyArray2<f64>>)> {
        let problem = self.build_without_gil(py)?;
        let (instance, name) = (problem.instance(), problem.instance().name().to_owned());
        let (kind, points, dimensions, unit) = match instance.geometry() {
            None => return Ok((name, "matrix", build_distance_matrix(py, instance)?)),
            Some((Metric::Haversine, points)) => ("lat_lon", points, 2, 1.0),
            // The scale is a power of two, so undoing it is exact.
            Some((metric, points)) => {
                ("points", points, metric.dimensions(), instance.length_of(1))
            }
        };
        let coordinates = points.iter().flat_map(|point| &point[..dimensions]).map(|x| x * unit);
        Ok((name, kind, PyArray1::from_iter(py, coordinates).reshape([points.len(), dimensions])?))
    }

    /// Returns the instances in `content`, or `None` if it is not in a batch format.
    #[staticmethod]
    fn parse_batch(
        py: Python<'_>,
        content: PyBackedBytes,
        path: PathBuf,
        keys: KeyValues,
    ) -> PyResult<Option<Vec<BatchInstance<'_>>>> {
        let parse =
            move || Batch::parse(&content, &path.to_string_lossy(), &parse_read_options(&keys)?);
        let Some(batch) = run_in_background(py, parse)? else { return Ok(None) };
        let batch = Arc::new(batch);
        let instances = batch.instances().iter().enumerate().map(|(index, instance)| {
            let problem = Self::new(Content::InBatch(batch.clone(), index));
            let tour = instance.tour().map(|tour| path_to_array(py, tour));
            (problem, batch.format_instance_name(instance), instance.city_count(), tour)
        });
        Ok(Some(instances.collect()))
    }

    /// Returns the same problem with its distances computed.
    fn with_distances(&self, py: Python) -> PyResult<Self> {
        Ok(Self::new(Content::Built(self.build_without_gil(py)?)))
    }

    /// Returns the name, the city count and the optimum, if that is known.
    fn get_metadata(&self, py: Python) -> PyResult<(String, usize, Option<i64>)> {
        let problem = self.build_without_gil(py)?;
        Ok((problem.instance().name().into(), problem.cities(), problem.optimum()))
    }

    fn get_names(&self, py: Python) -> PyResult<Option<Vec<String>>> {
        Ok(self.build_without_gil(py)?.instance().names().map(Vec::from))
    }

    fn is_edge_list(&self, py: Python) -> PyResult<bool> {
        Ok(self.build_without_gil(py)?.table().is_some_and(|table| table.is_edge_list()))
    }

    fn compute_layout<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyArray2<f64>>>> {
        let Some(points) = self.build_without_gil(py)?.instance().layout() else { return Ok(None) };
        PyArray1::from_slice(py, points.as_flattened()).reshape([points.len(), 2]).map(Some)
    }

    fn compute_distances<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let problem = self.build_without_gil(py)?;
        check_distance_matrix_size(problem.instance())
            .map_err(|message| to_exception(Error::Request(message)))?;
        build_distance_matrix(py, problem.instance())
    }

    fn compute_length(&self, py: Python, tour: PyReadonlyArray1<u32>, open: bool) -> PyResult<f64> {
        let (problem, tour) = (self.build_without_gil(py)?, tour.as_slice()?);
        if open { problem.path_length(tour) } else { problem.length(tour) }.map_err(to_exception)
    }

    fn read_tour<'py>(
        &self,
        py: Python<'py>,
        path: PathBuf,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let problem = self.clone();
        Ok(path_to_array(py, &run_in_background(py, move || problem.build()?.read_tour(path))?))
    }
}

/// Returns the bytes of a file, or of the TSPLIB instance of that name if there is no such file.
#[pyfunction]
pub fn read_file(py: Python, file_or_name: PathBuf) -> PyResult<Vec<u8>> {
    run_in_background(py, move || {
        let path = file_or_name.as_path();
        if !path.is_file()
            && let Some(entry) = path.to_str().and_then(find)
        {
            return Ok(Store::from_env().read(entry)?);
        }
        if !path.exists() {
            // This fails with an error that suggests the nearest TSPLIB name.
            Problem::load(path)?;
        }
        Ok(evotsp_text::read_file(path, evotsp_text::MAX_BYTES)?)
    })
}

fn parse_read_options(keys: &KeyValues) -> Result<Reading, Error> {
    let mut options = Reading::default();
    for (key, value) in keys {
        let to_error = |message| Error::Request(format!("{}: {message}", Mention::new(key)));
        options.set(key, value).map_err(to_error)?;
    }
    Ok(options)
}

/// Rejects an instance for which [`build_distance_matrix`] would allocate gigabytes.
pub fn check_distance_matrix_size(instance: &Instance) -> Result<(), String> {
    let max_city_count = Instance::MAX_MATRIX_CITIES;
    if instance.cities() > max_city_count {
        return Err(format!(
            "distances: expected at most {max_city_count} cities, got {}",
            instance.cities()
        ));
    }
    Ok(())
}

/// Returns the length of every edge, in the input's unit.
pub fn build_distance_matrix<'py>(
    py: Python<'py>,
    instance: &Instance,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let city_count = instance.cities();
    let get_edge_length = |entry: usize| match (entry / city_count, entry % city_count) {
        (from, to) if from == to => 0.0,
        (from, to) => instance.edge_length(from, to),
    };
    let lengths = py.detach(|| (0..city_count * city_count).map(get_edge_length).collect());
    PyArray1::from_vec(py, lengths).reshape([city_count, city_count])
}

//! Constructing and loading a problem.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use evotsp_datasets::{Entry, Store, catalogue, find, find_by_content};
use evotsp_input::{Input, Reading, Table, reject_table_options};
use evotsp_model::{Ends, Instance, InstanceError, Metric, Tour};
use evotsp_solver::{bound, suggest_name};
use evotsp_text::{MAX_BYTES, Mention, quote_text, read_file};

use crate::error::Error;

/// An instance with its metadata: the user's columns, the known optimum and the input file. Clones
/// share the data.
#[derive(Clone, Debug)]
pub struct Problem {
    input: Arc<Input>,
    optimum: Option<i64>,
    /// The input file, which [`Answer::save`](crate::Answer::save) must not overwrite.
    pub(crate) file: Option<PathBuf>,
}

impl From<Instance> for Problem {
    fn from(instance: Instance) -> Self {
        Input::from(instance).into()
    }
}

impl From<Input> for Problem {
    fn from(input: Input) -> Self {
        Self { input: Arc::new(input), optimum: None, file: None }
    }
}

impl Problem {
    /// Creates a problem from `[x, y]` points, with unrounded Euclidean distances.
    pub fn from_points(points: &[[f64; 2]]) -> Result<Self, Error> {
        Ok(Instance::from_plane("points", points)?.into())
    }

    /// Creates a problem from `[latitude, longitude]` pairs in degrees, with great-circle distances in
    /// km.
    pub fn from_lat_lon(coordinates: &[[f64; 2]]) -> Result<Self, Error> {
        let points = coordinates.iter().map(|&[lat, lon]| [lat, lon, 0.0]).collect();
        Ok(Instance::from_points("places", Metric::Haversine, points)?.into())
    }

    /// Creates a problem from a square matrix, where `rows[i][j]` is the cost from `i` to `j`.
    /// [`f64::INFINITY`] forbids an edge, and the diagonal is ignored.
    pub fn from_matrix(rows: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let city_count = rows.len();
        let mut weights = Vec::new();
        for row in rows.iter().map(AsRef::as_ref) {
            if row.len() != city_count {
                let (what, found) = ("a row of the matrix", row.len());
                return Err(
                    InstanceError::WrongSize { what, expected: city_count, actual: found }.into()
                );
            }
            weights.extend_from_slice(row);
        }
        Ok(Instance::from_incomplete_matrix("matrix", city_count, weights)?.into())
    }

    /// Creates a problem from the cells of a point table or a matrix, with any headers and labels that
    /// a CSV file may have. `source_name` identifies it in messages.
    pub fn from_rows(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
        source_name: &str,
        reading: &Reading,
    ) -> Result<Self, Error> {
        Ok(Input::from_rows(rows, source_name, reading)?.into())
    }

    /// Reads a TSPLIB file, a point table or a matrix. If no such file exists, a TSPLIB name such as
    /// `berlin52` selects that instance, which is fetched on first use.
    pub fn load(file_or_name: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(file_or_name, &Reading::default())
    }

    /// Like [`Self::load`], with explicit reading options.
    pub fn load_with(file_or_name: impl AsRef<Path>, reading: &Reading) -> Result<Self, Error> {
        Self::load_path(file_or_name.as_ref(), reading)
    }

    fn load_path(path: &Path, reading: &Reading) -> Result<Self, Error> {
        if !path.is_file()
            && let Some(entry) = path.to_str().and_then(find)
        {
            reject_table_options(reading, entry.name)?;
            let bytes = Store::from_env().read(entry)?;
            return Self::from_bytes(&bytes, entry.name, reading, Some(entry));
        }
        match read_file(path, MAX_BYTES) {
            Ok(bytes) => {
                let problem = Self::parse(&bytes, &path.to_string_lossy(), reading)?;
                Ok(Self { file: path.canonicalize().ok(), ..problem })
            }
            Err(evotsp_input::Error::Io { path, cause }) if cause.kind() == ErrorKind::NotFound => {
                let stem = path.file_prefix().unwrap_or_default().to_string_lossy();
                let suggestion = suggest_name(&stem, catalogue().iter().map(|entry| entry.name));
                Err(Error::NotFound { path, suggestion })
            }
            Err(error) => Err(error.into()),
        }
    }

    /// Like [`Self::load_with`], from the content of a file. `source_name` identifies it in messages.
    pub fn parse(bytes: &[u8], source_name: &str, reading: &Reading) -> Result<Self, Error> {
        Self::from_bytes(bytes, source_name, reading, find_by_content(bytes))
    }

    /// `entry` is the catalogue entry whose checksum matches `bytes`, if any.
    fn from_bytes(
        bytes: &[u8],
        source_name: &str,
        reading: &Reading,
        entry: Option<&Entry>,
    ) -> Result<Self, Error> {
        let mut input = Input::parse(bytes, source_name, reading)?;
        let Some(entry) = entry else { return Ok(input.into()) };
        input.instance = input.instance.with_name(entry.name);
        // Reading options can change the distances, and so the optimum.
        let optimum = (*reading == Reading::default()).then_some(entry.optimum);
        Ok(Self { optimum, ..input.into() })
    }

    /// Returns the cities and their costs, with any names and ids.
    pub fn instance(&self) -> &Instance {
        &self.input.instance
    }

    /// Returns the user's columns, if the problem was read from a table.
    pub fn table(&self) -> Option<&Table> {
        self.input.table.as_ref()
    }

    /// Returns the number of cities.
    pub fn cities(&self) -> usize {
        self.instance().cities()
    }

    /// Returns the optimal tour length, which is known only for TSPLIB's instances.
    pub fn optimum(&self) -> Option<i64> {
        self.optimum
    }

    /// Reads a TOUR file, a route that was written as CSV, or a list of ids or row numbers.
    pub fn read_tour(&self, path: impl AsRef<Path>) -> Result<Tour, Error> {
        Ok(self.input.read_tour(path)?)
    }

    /// Returns the length of the closed tour that visits `cities` in order. Fixed edges are not
    /// enforced, but a forbidden edge is an error.
    pub fn length(&self, cities: &[u32]) -> Result<f64, Error> {
        compute_length(self.instance(), cities)
    }

    /// Like [`Self::length`], without the edge back to the first city.
    pub fn path_length(&self, cities: &[u32]) -> Result<f64, Error> {
        let unconstrained = self.instance().clone().with_fixed_edges(Vec::new())?;
        compute_length(&unconstrained.with_ends(Ends::default())?, cities)
    }

    /// Fails if the problem is too large for [`Answer::lower_bound`](crate::Answer::lower_bound). Call
    /// it before a search to fail early.
    pub fn check_lower_bound(&self) -> Result<(), Error> {
        if self.cities() <= bound::MAX_CITIES {
            return Ok(());
        }
        let (key, limit) = (Mention::new("lower_bound"), bound::MAX_CITIES);
        Err(Error::Request(format!("{key} supports at most {limit} cities")))
    }
}

fn compute_length(instance: &Instance, cities: &[u32]) -> Result<f64, Error> {
    if cities.len() != instance.cities() {
        let (expected, found) = (instance.cities(), cities.len());
        return Err(InstanceError::WrongSize { what: "the tour", expected, actual: found }.into());
    }
    let tour = Tour::new(cities.to_vec())?;
    let Some((from, to)) = instance.iter_edges(&tour).find(|&(a, b)| instance.is_forbidden(a, b))
    else {
        return Ok(instance.length(&tour));
    };
    let [from, to] = [from, to].map(|city| match instance.names() {
        Some(names) => quote_text(&names[city]),
        None => instance.id(city).to_string(),
    });
    let message = format!("the tour has no length: its edge from {from} to {to} is forbidden");
    Err(Error::Request(message))
}

//! An instance with its TSPLIB file, which is the input of every solver.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use evotsp_datasets::{Collection, Store, generate};
use evotsp_solver::model::{Instance, Tour};
use tempfile::TempPath;

use crate::environment::read_variable;

pub struct InstanceFile {
    pub instance: Instance,
    pub path: PathBuf,
    optimum: Option<i64>,
    /// The optimum if it is known, and otherwise an upper bound on it.
    best_known_length: Option<i64>,
    /// Deletes a generated file on drop.
    _temp_path: Option<TempPath>,
}

impl InstanceFile {
    /// Loads the TSPLIB instance `name`, fetching it if necessary. Any other name specifies a generator,
    /// a city count and a seed, as in `drill1000-7`.
    pub fn from_name(name: &str) -> Result<Self> {
        let Some(entry) = evotsp_datasets::find(name) else { return Self::from_generator(name) };
        let store = Store::from_env();
        if !store.is_present(entry) {
            // This package is built without the `download` feature, but the binary has it.
            let mut evotsp = Command::new(read_variable("EVOTSP_BIN")?);
            let status = evotsp.args(["fetch", name]).stdout(Stdio::null()).status()?;
            ensure!(status.success(), "cannot fetch {name}");
        }
        let (instance, path) = (store.load(entry)?, store.fetch(&[entry])?.remove(0));
        let optimum = Some(entry.optimum);
        Ok(Self { instance, path, optimum, best_known_length: optimum, _temp_path: None })
    }

    /// Returns the instances of the [`Collection`] in `directory` that have a best known length, sorted
    /// by size. They must be TSPLIB files.
    pub fn read_collection(directory: &Path) -> Result<Vec<Self>> {
        let mut files = Vec::new();
        for (path, length) in Collection::read(directory)?.files {
            let Some(length) = length else { continue };
            let name = path.file_prefix().unwrap_or_default().to_string_lossy();
            let instance = evotsp_tsplib::read_instance(&path)?.with_name(name);
            let best_known_length = Some(length as i64);
            files.push(Self { instance, path, optimum: None, best_known_length, _temp_path: None });
        }
        files.sort_by_key(|file| file.instance.cities());
        Ok(files)
    }

    fn from_generator(name: &str) -> Result<Self> {
        let (kind, numbers) = name.split_at(name.find(char::is_numeric).unwrap_or(0));
        let (generate, (city_count, seed)): (fn(_, _) -> _, _) =
            match (kind, numbers.split_once('-')) {
                ("uniform", Some(numbers)) => (generate::uniform, numbers),
                ("clustered", Some(numbers)) => (generate::clustered, numbers),
                ("drill", Some(numbers)) => (generate::drill, numbers),
                _ => bail!(
                    "unknown instance {name:?}: expected a TSPLIB name or one like drill1000-7"
                ),
            };
        Self::from_instance(generate(city_count.parse()?, seed.parse()?))
    }

    /// Writes `instance` to a temporary file.
    pub fn from_instance(instance: Instance) -> Result<Self> {
        let (file, temp_path) = tempfile::NamedTempFile::with_suffix(".tsp")?.into_parts();
        let mut writer = BufWriter::new(file);
        evotsp_tsplib::write_instance(&instance, "generated", &mut writer)?;
        writer.flush()?;
        Ok(Self {
            instance,
            path: temp_path.to_path_buf(),
            optimum: None,
            best_known_length: None,
            _temp_path: Some(temp_path),
        })
    }

    pub fn name(&self) -> &str {
        self.instance.name()
    }

    pub fn optimum(&self) -> Result<i64> {
        self.optimum.with_context(|| format!("{} has no known optimum", self.name()))
    }

    pub fn best_known_length(&self) -> Result<i64> {
        self.best_known_length.with_context(|| format!("{} has no best known length", self.name()))
    }

    /// Validates the 1-based `ids` as a tour, and returns it with its length.
    pub fn evaluate_tour(&self, ids: &[u32]) -> Result<(Tour, i64)> {
        let city_count = self.instance.cities();
        ensure!(
            ids.len() == city_count,
            "the tour has {} cities, expected {city_count}",
            ids.len()
        );
        let tour = Tour::new(ids.iter().map(|id| id.wrapping_sub(1)).collect())?;
        let length = self.instance.cost(&tour);
        let is_plausible = self.optimum.is_none_or(|optimum| length >= optimum);
        ensure!(is_plausible, "the length {length} is below the optimum");
        Ok((tour, length))
    }
}

/// Returns the instance of [`InstanceFile::from_name`].
pub fn load_instance(name: &str) -> Result<Instance> {
    Ok(InstanceFile::from_name(name)?.instance)
}

//! A temporary directory with instances, plans and results.

use std::fs;
use std::path::PathBuf;

use evotsp_datasets::{Store, generate};
use evotsp_experiments::{Error, Experiment, Overrides, Record, RunOptions, RunSummary, Study};
use evotsp_solver::Registry;
use tempfile::TempDir;

/// A plan with twelve runs.
pub const PLAN: &str = r#"instances = ["a.tsp", "b.tsp"]
seeds = 3
[budget]
evaluations = 300
[[matrix]]
crossover = ["ox", "hx"]
"#;

pub struct Project(TempDir);

impl Project {
    /// Creates `plan.toml`, `a.tsp` with 20 cities and `b.tsp` with 30.
    pub fn new(plan: &str) -> Self {
        // The brackets verify that the plan's directory is not treated as a glob pattern.
        let project = Self(TempDir::with_prefix("plans [1] ").unwrap());
        project.write("plan.toml", plan).write_instance("a.tsp", 20).write_instance("b.tsp", 30);
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn write_instance(&self, name: &str, city_count: usize) -> &Self {
        let mut bytes = Vec::new();
        evotsp_tsplib::write_instance(&generate::uniform(city_count, 1), "", &mut bytes).unwrap();
        self.write(name, bytes)
    }

    pub fn read_with(&self, name: &str, overrides: &Overrides) -> Result<Experiment, Error> {
        Experiment::read(self.path(name), overrides, &Registry::default())
    }

    pub fn read(&self) -> Result<Experiment, Error> {
        self.read_with("plan.toml", &Overrides::default())
    }

    /// Runs `experiment` into `out`, with a store that has no download sources.
    pub fn run_with(
        &self,
        experiment: &Experiment,
        options: &RunOptions,
    ) -> Result<RunSummary, Error> {
        experiment.run(self.path("out"), &Store::new(self.path("tsplib")), options)
    }

    /// Runs `plan.toml` and returns the numbers of completed, reused and failed runs.
    pub fn run(&self) -> (usize, usize, usize) {
        let summary = self.run_with(&self.read().unwrap(), &RunOptions::default()).unwrap();
        (summary.done, summary.reused, summary.failed)
    }

    pub fn load_study(&self) -> Study {
        Study::load(self.path("out")).unwrap()
    }

    /// Loads the first plan's records, with all times set to zero.
    pub fn load_records(&self) -> Vec<Record> {
        zero_times(self.load_study().plans.remove(0).records)
    }

    /// Lists the files of `directory` in sorted order.
    pub fn list_files(&self, directory: &str) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.path(directory)).unwrap();
        let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        paths
    }
}

pub fn zero_times(mut records: Vec<Record>) -> Vec<Record> {
    for solution in records.iter_mut().flat_map(|record| &mut record.result) {
        (solution.cpu_seconds, solution.wall_seconds) = (0.0, 0.0);
        solution.trace.iter_mut().for_each(|point| point.1 = 0.0);
    }
    records
}

/// Returns the records of an uninterrupted run of `plan` in a new directory.
pub fn run_uninterrupted(plan: &str) -> Vec<Record> {
    let project = Project::new(plan);
    project.run();
    project.load_records()
}

pub fn select_profile(name: &str) -> Overrides {
    let mut overrides = Overrides::default();
    overrides.profile = Some(name.to_owned());
    overrides
}

/// Returns the number of runs of each plan.
pub fn list_run_counts(experiment: &Experiment) -> Vec<usize> {
    experiment.plans().iter().map(|plan| plan.run_count).collect()
}

//! Stored runs, grouped into plans and studies.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use evotsp_solver::{Registry, Sample, Settings, Solver};
use serde::{Deserialize, Serialize};

use crate::statistics::Statistics;

/// The id prefix and the stop reason of an imported run.
pub(crate) const IMPORTED: &str = "imported";

/// One run: a solver's settings on one instance, with one seed and one budget.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// A hash of all inputs that determine the result.
    pub id: String,
    /// The instance's name, unique within its study.
    pub instance: String,
    /// The replicate's seed.
    pub seed: u64,
    /// Every applicable setting, including `solver` and defaults, in plan syntax.
    pub settings: Arc<BTreeMap<String, String>>,
    /// The stop rules, in plan syntax.
    pub budget: Arc<BTreeMap<String, String>>,
    /// The `label` of each matrix of the plan that contains this configuration.
    pub labels: Vec<String>,
    /// The solution, or the error message of a failed run.
    pub result: Result<Solution, String>,
    /// Whether the run calls an operator written in Python, which inflates its CPU time.
    pub uses_python: bool,
    /// The manifest's value for [`Self::is_seeded`], if it has one.
    pub(crate) seeded: Option<bool>,
}

impl Record {
    /// Creates a record without settings or budget. `id` must be unique within its study.
    pub fn new(id: &str, instance: &str, seed: u64, result: Result<Solution, String>) -> Self {
        let (settings, budget) = Default::default();
        Self {
            id: id.into(),
            instance: instance.into(),
            seed,
            settings,
            budget,
            labels: Vec::new(),
            result,
            uses_python: false,
            seeded: None,
        }
    }

    /// Whether the run was [imported](Study::import) from another tool. It then has no tour or
    /// trace, and 0 evaluations unless its table states them.
    pub fn is_imported(&self) -> bool {
        self.id.starts_with(IMPORTED)
    }

    /// Whether the seed affects the result. If not, runs with other seeds are duplicates. An
    /// imported run counts as seeded.
    pub fn is_seeded(&self) -> bool {
        self.is_imported() || self.seeded.unwrap_or_else(|| uses_seed(&self.settings))
    }

    /// Returns the `start` and `end` settings if the run solves an open path. Its length is only
    /// comparable with paths that have the same endpoints.
    pub fn path(&self) -> Option<[Option<&str>; 2]> {
        let get_setting = |key: &str| self.settings.get(key).map(String::as_str);
        let is_open = match &self.result {
            Ok(solution) => solution.open,
            Err(_) => requests_open_path(get_setting),
        };
        is_open.then(|| [get_setting("start"), get_setting("end")])
    }
}

/// Whether the settings, looked up through `get_setting`, request an open path. Equal endpoints
/// mean a closed tour.
pub(crate) fn requests_open_path<'a>(get_setting: impl Fn(&str) -> Option<&'a str>) -> bool {
    match get_setting("end") {
        Some(end) => get_setting("start") != Some(end),
        None => get_setting("open") == Some("true"),
    }
}

/// Only built-in solvers can be deterministic, so settings that they reject count as seeded.
fn uses_seed(values: &BTreeMap<String, String>) -> bool {
    static BUILT_IN: LazyLock<Registry> = LazyLock::new(Registry::default);
    let mut settings = Settings::default();
    for (key, value) in values {
        if settings.set(key, value).is_err() {
            return true;
        }
    }
    Solver::new(&settings, &BUILT_IN).map_or(true, |solver| solver.uses_seed())
}

/// The result of a successful run. The serialized field names are the file format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solution {
    /// The best length, in the input's unit.
    pub length: f64,
    /// Whether the tour is an open path.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub open: bool,
    /// The best tour, as 0-based city indices. A loaded [`Study`] has it only in the first shortest
    /// record for each plan, instance and [path](Record::path); elsewhere it is empty.
    #[serde(skip)]
    pub tour: Vec<u32>,
    /// The number of evaluations; for a GA, of offspring.
    pub evaluations: u64,
    /// The CPU time; NaN for an imported run that does not report it.
    pub cpu_seconds: f64,
    /// The wall-clock time.
    pub wall_seconds: f64,
    /// The reason for termination.
    pub stop_reason: String,
    /// The improvements of the best length, downsampled.
    pub trace: Vec<TracePoint>,
    /// Population samples, if the solver is `ga` and a plan [requests them](Results::inspect).
    #[serde(default, skip_serializing_if = "Vec::is_empty", with = "crate::stored_samples")]
    pub samples: Vec<Sample>,
}

/// The evaluation count, the CPU seconds and the best length at one point of a run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TracePoint(pub u64, pub f64, pub f64);

/// The instance metadata that a report needs, so that it needs no instance file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct InstanceInfo {
    /// The name that records use.
    pub name: String,
    /// The number of cities.
    pub cities: usize,
    /// The catalogue's group, or the size class for any other instance.
    pub group: String,
    /// The length of an optimal closed tour, if known.
    pub optimum: Option<f64>,
    /// If no optimum is known, the length from the plan's `reference` or from a directory's table.
    pub best_known: Option<f64>,
    /// The length of the shortest tour in the heuristic pool, if one was built.
    pub baseline: Option<f64>,
    /// The plot position of each city.
    pub layout: Option<Vec<[f64; 2]>>,
}

/// The runs of one plan.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Results {
    /// The plan's name.
    pub name: String,
    /// The plan's description.
    pub description: Option<String>,
    /// The thesis experiment that the plan replicates. In a study with thesis claims it defaults to
    /// the plan's name.
    pub experiment: Option<String>,
    /// The profile that was applied to it.
    pub profile: Option<String>,
    /// The plan's `[statistics]` table.
    pub statistics: Statistics,
    /// Whether the plan's `ga` runs are [sampled](Solution::samples).
    pub inspect: bool,
    /// One line for each combination of program version and machine that contributed runs.
    pub provenance: Vec<String>,
    /// The instances, in the plan's order.
    pub instances: Vec<InstanceInfo>,
    /// The stored runs, in the plan's order.
    pub records: Vec<Record>,
    /// The plan's runs that are not stored yet, each with an error for its result.
    pub missing: Vec<Record>,
}

/// Whether a report tests the claims of the thesis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Claims {
    /// The study makes no claims.
    #[default]
    None,
    /// A thesis study under a profile that is too small for verdicts.
    Withheld,
    /// The thesis's claims get verdicts.
    Thesis,
}

/// The results of the current plans of a results directory. A single plan is a study with one plan.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Study {
    /// The study's name.
    pub name: String,
    /// The profile that was applied to it.
    pub profile: Option<String>,
    /// The description of that profile.
    pub profile_description: Option<String>,
    /// Whether the thesis's claims are to be tested.
    pub claims: Claims,
    /// The plans' runs, in the study's order.
    pub plans: Vec<Results>,
}

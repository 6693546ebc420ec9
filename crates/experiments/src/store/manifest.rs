//! `study.json`: the runs that the directory's current plans request.
//!
//! The serialized field names are the file format. A renamed field needs `#[serde(rename)]`.

use std::collections::HashSet;
use std::fmt;
use std::path::PathBuf;

use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::id::Id;
use super::interning::{Identity, Interner, KeyValues};
use super::provenance::Provenance;
use crate::record::Claims;
use crate::statistics::Statistics;
use crate::target::Target;

// Hash inputs: changing these changes the ids of stored reference tours and runs.
const REFERENCE_TAG: &str = "reference";
const OPTIMUM_PREFIX: &str = "optimum=";

#[derive(Serialize, Deserialize)]
pub(crate) struct Manifest {
    // The fields of `Provenance`. `#[serde(flatten)]` would generate much more code.
    pub format: u32,
    pub program: String,
    pub machine: String,
    pub name: String,
    pub profile: Option<String>,
    pub profile_description: Option<String>,
    pub claims: Claims,
    pub files: Vec<SourceText>,
    pub instances: Vec<InstanceMetadata>,
    #[serde(rename = "cells", deserialize_with = "deserialize_interned")]
    pub configs: Vec<ConfigMetadata>,
    pub plans: Vec<PlanMetadata>,
}

/// A copy of a plan or of a `study.toml`.
#[derive(Serialize, Deserialize)]
pub(crate) struct SourceText {
    pub file: String,
    pub text: String,
}

/// The metadata of an instance that is available without fetching it.
#[derive(Serialize, Deserialize)]
pub(crate) struct InstanceMetadata {
    pub name: String,
    pub sha256: String,
    /// The options that determine the instance besides its bytes, such as column names.
    #[serde(rename = "reading", default, skip_serializing_if = "Option::is_none")]
    pub read_options: Option<String>,
    pub cities: usize,
    pub group: String,
    pub optimum: Option<f64>,
    /// The best known length from a table.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_known: Option<f64>,
    /// The path of that table.
    #[serde(skip)]
    pub best_known_from: Option<PathBuf>,
    /// Whether a plan with `reference = "auto"` uses the instance.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub auto_reference: bool,
    /// The id of the cache file with the instance's baseline and layout.
    #[serde(rename = "survey")]
    pub summary_id: Id,
}

impl InstanceMetadata {
    /// The length that a gap target is relative to. It is known before any run starts.
    pub fn stated_length(&self) -> Option<f64> {
        self.optimum.or(self.best_known)
    }

    /// Whether `auto` must compute the reference length for gaps.
    pub fn needs_reference(&self) -> bool {
        self.auto_reference && self.stated_length().is_none()
    }

    /// The id of the cache file with the reference tour. It does not depend on the solver's
    /// version.
    pub fn reference_id(&self) -> Id {
        Id::from_parts(&[
            &self.sha256,
            REFERENCE_TAG,
            self.read_options.as_deref().unwrap_or_default(),
        ])
    }

    /// Whether a closed tour of `length` is shorter than the optimum by more than floating-point
    /// summation error.
    pub fn is_below_optimum(&self, length: f64) -> bool {
        self.optimum.is_some_and(|optimum| length < optimum - 1e-12 * optimum.abs())
    }
}

/// The stored description of a configuration.
#[derive(Serialize, Deserialize)]
pub(crate) struct ConfigMetadata {
    /// The settings that differ from the defaults, the solver's version and the budget.
    pub identity: Identity,
    pub settings: KeyValues,
    pub budget: KeyValues,
    /// Whether the solver uses its seed. Older manifests omit it.
    #[serde(default)]
    pub seeded: Option<bool>,
    /// Whether its runs can be sampled. It is only needed to make runs, so it is not stored.
    #[serde(skip)]
    pub is_inspectable: bool,
}

impl ConfigMetadata {
    /// Returns the value of the setting or stop rule `key`.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.settings.get(key).or_else(|| self.budget.get(key))
    }

    /// Whether an operator is written in Python. The identity has `KEY@"FINGERPRINT"` for each
    /// user-defined operator, and the Python package begins its fingerprints with `python `.
    pub fn uses_python(&self) -> bool {
        self.identity.to_text().contains("@\"python ")
    }

    /// Whether the target is a gap to each instance's optimum.
    pub fn has_gap_target(&self) -> bool {
        self.budget.get("target").is_some_and(|text| matches!(text.parse(), Ok(Target::Gap(_))))
    }

    pub fn intern(&mut self, interner: &mut Interner) {
        interner.intern_identity(&mut self.identity);
        interner.intern_values(&mut self.settings);
        interner.intern_values(&mut self.budget);
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct PlanMetadata {
    pub name: String,
    pub description: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub experiment: Option<String>,
    pub profile: Option<String>,
    #[serde(default, skip_serializing_if = "Statistics::is_default")]
    pub statistics: Statistics,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub inspect: bool,
    pub seeds: Vec<u64>,
    /// Each instance index with the indices of the configurations that run on it.
    pub rows: Vec<(usize, Vec<usize>)>,
    /// The label of each labelled matrix with its configuration indices in ascending order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<(String, Vec<usize>)>,
}

impl PlanMetadata {
    /// Returns the distinct labels of the matrices that contain `config`.
    pub fn get_labels(&self, config: usize) -> Vec<String> {
        let mut labels = Vec::new();
        for (label, configs) in &self.labels {
            if configs.binary_search(&config).is_ok() && !labels.contains(label) {
                labels.push(label.clone());
            }
        }
        labels
    }

    /// Yields every pair of instance index and configuration index.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.rows
            .iter()
            .flat_map(|(instance, configs)| configs.iter().map(|&config| (*instance, config)))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub id: Id,
    pub instance: usize,
    pub config: usize,
    pub seed: u64,
}

impl Manifest {
    /// Creates a manifest without runs.
    pub fn new(name: &str, instances: Vec<InstanceMetadata>) -> Self {
        let Provenance { format, program, machine } = Provenance::current();
        Self {
            format,
            program,
            machine,
            name: name.to_owned(),
            profile: None,
            profile_description: None,
            claims: Claims::None,
            files: Vec::new(),
            instances,
            configs: Vec::new(),
            plans: Vec::new(),
        }
    }

    /// Yields the runs of `plan`, ordered by instance, configuration and seed.
    pub fn runs<'a>(&'a self, plan: &'a PlanMetadata) -> impl Iterator<Item = Run> + 'a {
        plan.pairs().flat_map(move |(instance, config)| {
            plan.seeds.iter().map(move |&seed| self.make_run(instance, config, seed))
        })
    }

    /// Yields the runs of all plans. A shared run appears once for each plan.
    pub fn all_runs(&self) -> impl Iterator<Item = Run> {
        self.plans.iter().flat_map(|plan| self.runs(plan))
    }

    /// Yields the runs of the plans that request samples. Sampling is not part of a run's id.
    pub fn iter_inspected_plan_runs(&self) -> impl Iterator<Item = Run> {
        self.plans.iter().filter(|plan| plan.inspect).flat_map(|plan| self.runs(plan))
    }

    /// Returns the runs that must be sampled when they are made.
    pub fn inspected_runs(&self) -> HashSet<Id> {
        let runs = self.iter_inspected_plan_runs();
        runs.filter(|run| self.configs[run.config].is_inspectable).map(|run| run.id).collect()
    }

    pub fn make_run(&self, instance: usize, config: usize, seed: u64) -> Run {
        let (config_metadata, metadata) = (&self.configs[config], &self.instances[instance]);
        // With a gap target, the optimum determines when the run stops, so it is part of the id.
        let optimum = metadata.stated_length().filter(|_| config_metadata.has_gap_target());
        let optimum = optimum.map(|length| format!("{OPTIMUM_PREFIX}{length}"));
        let (identity, seed_text) = (config_metadata.identity.to_text(), seed.to_string());
        let mut parts = vec![identity.as_str(), &metadata.sha256, &seed_text];
        parts.extend(metadata.read_options.as_deref());
        parts.extend(optimum.as_deref());
        Run { id: Id::from_parts(&parts), instance, config, seed }
    }

    /// Whether all indices in the plans' rows are in range.
    pub fn is_consistent(&self) -> bool {
        self.plans.iter().flat_map(|plan| &plan.rows).all(|(instance, configs)| {
            *instance < self.instances.len()
                && configs.iter().all(|&config| config < self.configs.len())
        })
    }
}

/// Interns each configuration as it is parsed, which bounds peak memory.
fn deserialize_interned<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<ConfigMetadata>, D::Error> {
    struct ConfigsVisitor;

    impl<'de> Visitor<'de> for ConfigsVisitor {
        type Value = Vec<ConfigMetadata>;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a list of configurations")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
            let (mut configs, mut interner) = (Vec::new(), Interner::default());
            while let Some(mut config) = list.next_element::<ConfigMetadata>()? {
                config.intern(&mut interner);
                configs.push(config);
            }
            Ok(configs)
        }
    }

    deserializer.deserialize_seq(ConfigsVisitor)
}

//! Every setting, declared once.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;

use evotsp_heuristics::Heuristic;
use evotsp_keys::{Key, SettingError};

use crate::identity::Identity;
use crate::key::Typed;
use crate::value::{Label, Positive, Probability, Value};

/// Each line is `CONSTANT: Type = name, value name, default, solvers, help`.
macro_rules! settings {
    ($($constant:ident: $type:ty = $name:literal, $value_name:literal, $(default $default:literal,)?
        for $solvers:expr, $help:literal;)*) => {
        $(pub(crate) const $constant: Typed<$type> = Typed::new($name, $value_name, $help)
            $(.with_default($default))?
            .for_solvers($solvers);)*

        impl Settings {
            /// Every setting, in the order of result columns.
            pub const KEYS: &'static [Key] = &[$($constant.0),*];
        }
    };
}

/// A setting that names `ga` among its solvers implies that solver, unless `solver` is set.
pub(crate) const GA: &[&str] = &["ga"];
const ANY_SOLVER: &[&str] = &[];

settings! {
    SOLVER: String = "solver", "NAME", default "auto", for ANY_SOLVER,
        "auto, eax, local-search, ga or a construction heuristic; any setting of the GA implies ga";
    CROSSOVER: String = "crossover", "NAME", default "ox", for GA,
        "The crossover, which also decides the representation";
    MUTATION: String = "mutation", "NAME", default "inversion", for GA, "The mutation, or none";
    SELECTION: String = "selection", "NAME", default "tournament:2-10", for GA,
        "random, roulette, sus, rank, rank:BIAS, truncation:FRACTION, tournament:SIZE or tournament:MIN-MAX";
    REPLACEMENT: String = "replacement", "NAME", default "worst", for GA,
        "worst, parent, crowding, generational, plus, comma or diverse";
    INIT: String = "init", "NAME", default "random", for GA,
        "The initial population: random or heuristics";
    POPULATION: Positive = "population", "COUNT", default "100", for &["ga", "eax"],
        "The number of tours, such as 100 or 3n";
    MUTATION_RATE: Probability = "mutation_rate", "PROBABILITY", default "0.1", for GA,
        "The probability that an offspring is mutated; 1 by default if the crossover is none";
    CROSSOVER_RATE: Probability = "crossover_rate", "PROBABILITY", default "1", for GA,
        "The probability that an offspring is recombined rather than copied";
    ELITES: usize = "elites", "N", default "1", for GA,
        "Survivors of each generation, if generational";
    OFFSPRING: Option<Positive> = "offspring", "COUNT", default "auto", for GA,
        "Offspring per generation of plus, comma and diverse; auto is the population, or 7 times that for comma";
    ISLANDS: NonZeroUsize = "islands", "N", default "1", for GA,
        "The number of subpopulations, which exchange their best tours in a ring";
    MIGRATION_INTERVAL: NonZeroUsize = "migration_interval", "N", default "50", for GA,
        "Generations between two migrations";
    MIGRANTS: usize = "migrants", "N", default "1", for GA,
        "The number of best tours that each island copies to the next per migration";
    HEURISTICS: Vec<Heuristic> = "heuristics", "A+B", default "nn+dnn+ni+fi", for GA,
        "The construction heuristics of the initial population, if init is heuristics";
    HEURISTIC_STARTS: Option<Positive> = "heuristic_starts", "COUNT", default "auto", for GA,
        "Start cities per heuristic; auto decreases with the city count";
    LOCAL_SEARCH: String = "local_search", "NAME", default "none", for &["ga", "local-search"],
        "2-opt, or-opt, 3-opt or lk: for each offspring of ga, or instead of lk in local-search";
    OFFSPRING_PER_PAIR: Positive = "children", "COUNT", default "30", for &["eax"],
        "The maximum number of offspring per pair of parents in eax";
    OPEN: bool = "open", "", for ANY_SOLVER, "Find a path, which does not return to its start";
    START: Label = "start", "CITY", for ANY_SOLVER,
        "Where the tour, and a heuristic, begins: a name, a CSV row from 1, or a TSPLIB id. Without it, a path begins wherever is shortest";
    END: Label = "end", "CITY", for ANY_SOLVER, "The city where the path ends; it implies open";
}

/// The user-specified settings. [`Solver::new`](crate::Solver::new) validates their combination.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    values: BTreeMap<&'static str, String>,
}

impl Settings {
    /// Sets one of [`Self::KEYS`] from its text.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), SettingError> {
        self.set_key(Key::find(Self::KEYS, key)?, value)
    }

    /// As [`Self::set`], for any [key of a registry](crate::Registry::key), which may be an
    /// operator's parameter.
    pub fn set_key(&mut self, key: &Key, value: &str) -> Result<(), SettingError> {
        self.values.insert(key.name, key.canonical(value)?);
        Ok(())
    }

    /// As [`Self::set`], for chaining.
    pub fn with(mut self, key: &str, value: &str) -> Result<Self, SettingError> {
        self.set(key, value).map(|()| self)
    }

    /// The value given for `key`, if any.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.values.get(key).map(String::as_str)
    }

    /// The names of the given settings.
    pub(crate) fn keys(&self) -> impl Iterator<Item = &'static str> {
        self.values.keys().copied()
    }
}

/// A setting that was given but has no effect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unused {
    /// The setting's name.
    pub key: &'static str,
    /// The reason, as a clause: "the solver is nn".
    pub reason: String,
}

/// Provides settings to a solver, and records which of them it reads.
pub struct SettingsReader<'a> {
    pub(crate) settings: &'a Settings,
    read: BTreeMap<&'static str, String>,
    skipped: BTreeMap<&'static str, String>,
    pub(crate) identity: Identity,
}

impl<'a> SettingsReader<'a> {
    pub(crate) fn new(settings: &'a Settings) -> Self {
        Self {
            settings,
            read: BTreeMap::new(),
            skipped: BTreeMap::new(),
            identity: Identity::default(),
        }
    }

    /// The value of a key that has a default.
    pub(crate) fn read<T: Value>(&mut self, key: &Typed<T>) -> Result<T, SettingError> {
        self.read_optional(key)?.ok_or_else(|| key.0.build_value_error("", "expected a value"))
    }

    pub(crate) fn read_optional<T: Value>(
        &mut self,
        key: &Typed<T>,
    ) -> Result<Option<T>, SettingError> {
        let Some(text) = self.settings.get(key.0.name).or(key.0.default) else { return Ok(None) };
        self.read.insert(key.0.name, text.to_owned());
        key.parse(text).map(Some)
    }

    /// The text of an operator's parameter.
    pub(crate) fn read_parameter(&mut self, key: &Key) -> Result<String, SettingError> {
        let text =
            key.canonical(self.settings.get(key.name).or(key.default).unwrap_or_default())?;
        self.read.insert(key.name, text.clone());
        Ok(text)
    }

    pub(crate) fn mark_unused_if_unread(&mut self, key: &Key, reason: String) {
        if !self.read.contains_key(key.name) {
            self.skipped.insert(key.name, reason);
        }
    }

    /// Records the effective `value` of `key`.
    pub(crate) fn record_value<T>(&mut self, key: &Typed<T>, value: &str) {
        self.record_key_value(&key.0, value.to_owned());
    }

    /// As [`Self::record_value`], for a key of any type.
    pub(crate) fn record_key_value(&mut self, key: &Key, value: String) {
        self.read.insert(key.name, value);
    }

    /// Records the `reason` for which `key` has no effect.
    pub(crate) fn mark_unused<T>(&mut self, key: &Typed<T>, reason: &str) {
        self.skipped.insert(key.0.name, reason.to_owned());
    }

    /// Returns the effective values and the unused settings. `reason` is the default for the latter.
    pub(crate) fn finish(self, reason: &str) -> (Vec<(&'static str, String)>, Vec<Unused>) {
        // The settings are in declaration order, followed by the parameters sorted by name.
        let mut names: Vec<_> = Settings::KEYS.iter().map(|key| key.name).collect();
        let all_names: BTreeSet<_> =
            self.read.keys().copied().chain(self.settings.keys()).collect();
        let parameters: Vec<_> =
            all_names.into_iter().filter(|name| !names.contains(name)).collect();
        names.extend(parameters);

        let (mut values, mut unused) = (Vec::new(), Vec::new());
        for key in names {
            let value = self.read.get(key);
            if let Some(value) = value {
                values.push((key, value.clone()));
            }
            let recorded_reason = self.skipped.get(key).map(String::as_str);
            let is_unused = recorded_reason.is_some() || value.is_none();
            if is_unused && self.settings.get(key).is_some() {
                unused.push(Unused { key, reason: recorded_reason.unwrap_or(reason).to_owned() });
            }
        }
        (values, unused)
    }
}

//! The settings and stop rules that records hold, as columns.

use std::collections::BTreeSet;

use evotsp_experiments::Record;
use evotsp_solver::{BUDGET_KEYS, Settings};

/// A setting or a stop rule, by its name in a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key<'a> {
    Setting(&'a str),
    Budget(&'a str),
}

impl<'a> Key<'a> {
    /// Returns every declared key in declaration order, followed by any other key in `records`.
    pub fn collect_all(records: impl Iterator<Item = &'a Record>) -> Vec<Self> {
        let (mut settings, mut budget) = (BTreeSet::new(), BTreeSet::new());
        for record in records {
            settings.extend(record.settings.keys().map(String::as_str));
            budget.extend(record.budget.keys().map(String::as_str));
        }
        let merge_names = |mut declared: Vec<&'a str>, mut used: BTreeSet<&'a str>| {
            used.retain(|name| !declared.contains(name));
            declared.extend(used);
            declared.into_iter()
        };
        let settings = merge_names(Settings::KEYS.iter().map(|key| key.name).collect(), settings);
        let budget = merge_names(BUDGET_KEYS.iter().map(|key| key.name).collect(), budget);
        settings.map(Self::Setting).chain(budget.map(Self::Budget)).collect()
    }

    pub fn name(self) -> &'a str {
        let (Self::Setting(name) | Self::Budget(name)) = self;
        name
    }

    /// Returns the key's column name. A stop rule has a prefix, because `evaluations` is also a result
    /// column.
    pub fn column_name(self) -> String {
        match self {
            Self::Setting(name) => name.to_owned(),
            Self::Budget(name) => format!("budget_{name}"),
        }
    }

    pub fn value(self, record: &Record) -> Option<&str> {
        match self {
            Self::Setting(name) => record.settings.get(name),
            Self::Budget(name) => record.budget.get(name),
        }
        .map(String::as_str)
    }

    /// Formats `value` for a configuration's label, omitting the key's name where the value is
    /// unambiguous.
    pub fn format_value(self, value: &str) -> String {
        match (self.name(), value) {
            ("crossover", "none") => "no crossover".into(),
            ("mutation", "none") => "no mutation".into(),
            ("solver" | "crossover" | "mutation", _) => value.into(),
            ("selection", _) if value != "random" => value.into(),
            ("population", _) => format!("pop {value}"),
            ("mutation_rate", _) => format!("rate {value}"),
            (name, _) => format!("{name} {value}"),
        }
    }
}

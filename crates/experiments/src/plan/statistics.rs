//! Parses a `[statistics]` table.

use super::keys::build_misplaced_key_error;
use super::node::Node;
use crate::error::Result;
use crate::statistics::Statistics;

/// The parsed table.
#[derive(Clone, Default)]
pub(super) struct StatisticsTable<'a> {
    /// All keys except `control`.
    pub choices: Statistics,
    /// It can only be validated once the plan's configurations are known.
    pub control: Option<Node<'a>>,
}

impl<'a> StatisticsTable<'a> {
    pub const KEYS: [&'static str; 4] = ["question", "level", "control", "target"];

    pub fn parse(table: &Node<'a>) -> Result<Self> {
        let mut parsed = Self::default();
        for field in &table.to_fields()? {
            let key = field.key.as_str();
            if key == "control" {
                field.to_fields().map_err(|_| {
                    field.build_value_error(
                        "a table, such as { crossover = \"ox\", mutation = \"swap\" }",
                    )
                })?;
                parsed.control = Some(field.clone());
            } else if Self::KEYS.contains(&key) {
                let result = parsed.choices.set(key, field.as_text()?);
                result.map_err(|message| field.build_error(format!("`{key}`: {message}")))?;
            } else {
                return Err(build_misplaced_key_error(field, &Self::KEYS));
            }
        }
        Ok(parsed)
    }

    /// Returns this table with unset keys taken from `defaults`.
    pub fn with_defaults(&self, defaults: &Self) -> Self {
        let mut choices = defaults.choices.clone();
        choices.override_with(&self.choices);
        Self { choices, control: self.control.clone().or_else(|| defaults.control.clone()) }
    }
}

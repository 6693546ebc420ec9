//! The settings of a report's statistical tests, which a plan fixes in advance.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::target::Target;

/// A plan's `[statistics]` table. The report uses defaults for unset values. The serialized field
/// names are the file format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Statistics {
    /// The question that the headline answers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub question: Option<Question>,
    /// The significance level, strictly between 0 and 0.5.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level: Option<f64>,
    /// The settings and stop rules that identify the control configuration, in the canonical form
    /// of a [`Record`](crate::Record). Empty if there is no control.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub control: BTreeMap<String, String>,
    /// The target of the time-to-target analysis, instead of the budget's target.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<Target>,
}

impl Statistics {
    /// Parses `value` and sets `key`: `question`, `level` or `target`. The error says what was
    /// expected.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        match key {
            "question" => self.question = Some(value.parse()?),
            "level" => self.level = Some(parse_level(value)?),
            "target" => self.target = Some(value.parse()?),
            _ => return Err(format!("unknown key {key:?}")),
        }
        Ok(())
    }

    /// Copies every value that is set in `overrides`, and keeps the others.
    pub fn override_with(&mut self, overrides: &Self) {
        self.question = overrides.question.or(self.question);
        self.level = overrides.level.or(self.level);
        self.target = overrides.target.or(self.target);
        if !overrides.control.is_empty() {
            self.control.clone_from(&overrides.control);
        }
    }

    pub(crate) fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

fn parse_level(text: &str) -> Result<f64, String> {
    // Appending an exponent avoids the rounding error of dividing by 100.
    let number = match text.trim().strip_suffix('%') {
        Some(percent) => format!("{}e-2", percent.trim()).parse(),
        None => text.trim().parse(),
    };
    match number {
        Ok(level) if 0.0 < level && level < 0.5 => Ok(level),
        _ => Err("expected a significance level above 0 and below 0.5, such as 0.01".into()),
    }
}

/// The population of instances that a report's comparison applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Question {
    /// The plan's instances; only the seeds are random.
    TheseInstances,
    /// Instances like the plan's, which are treated as a random sample.
    SimilarInstances,
}

impl Question {
    pub(crate) const ALL: [Self; 2] = [Self::TheseInstances, Self::SimilarInstances];

    /// The name in a plan.
    pub fn name(self) -> &'static str {
        match self {
            Self::TheseInstances => "these-instances",
            Self::SimilarInstances => "similar-instances",
        }
    }
}

impl FromStr for Question {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let name = text.trim().to_lowercase().replace(['_', ' '], "-");
        let question = Self::ALL.into_iter().find(|question| question.name() == name);
        question.ok_or_else(|| "expected \"these-instances\" or \"similar-instances\"".into())
    }
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

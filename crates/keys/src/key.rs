//! The declaration of a setting.

use crate::error::SettingError;
use crate::kind::Kind;
use crate::suggest::format_choices;

/// Returns the canonical text of a value, or a message that says what was expected.
type Validator = fn(&str) -> Result<String, String>;

/// A named setting, from which its flag, plan key and result column are derived.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    /// The name in plans and results. The flag has hyphens instead of underscores.
    pub name: &'static str,
    /// The placeholder for the value in usage text; empty for a switch.
    pub value_name: &'static str,
    /// One line of help.
    pub help: &'static str,
    /// The default value, as canonical text.
    pub default: Option<&'static str>,
    /// The type of its value.
    pub kind: Kind,
    /// The solvers that the key applies to; empty if it is not specific to any solver.
    pub solvers: &'static [&'static str],
    validator: Option<Validator>,
}

impl Key {
    /// Creates a key without a default that accepts any value of `kind`.
    pub const fn new(
        name: &'static str,
        value_name: &'static str,
        kind: Kind,
        help: &'static str,
    ) -> Self {
        Self { name, value_name, help, default: None, kind, solvers: &[], validator: None }
    }

    /// Creates a Boolean key whose flag takes no value and means `true`.
    pub const fn switch(name: &'static str, help: &'static str) -> Self {
        Self::new(name, "", Kind::Boolean, help)
    }

    /// Sets the default value, which must be canonical text.
    pub const fn with_default(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }

    /// Restricts the key to `solvers`.
    pub const fn for_solvers(self, solvers: &'static [&'static str]) -> Self {
        Self { solvers, ..self }
    }

    /// Validates values with `validator` instead of the key's kind. `validator` receives trimmed
    /// text and returns its canonical form, or a message that says what was expected.
    pub const fn with_validator(self, validator: fn(&str) -> Result<String, String>) -> Self {
        Self { validator: Some(validator), ..self }
    }

    /// Returns the key called `name` among `keys`. The error suggests the closest name.
    pub fn find<'a>(
        keys: impl IntoIterator<Item = &'a Self> + Clone,
        name: &str,
    ) -> Result<&'a Self, SettingError> {
        if let Some(key) = keys.clone().into_iter().find(|key| key.name == name) {
            return Ok(key);
        }
        let hint = format_choices(name, keys.into_iter().map(|key| key.name));
        Err(SettingError::new(name, format!("unknown key {name:?}: {hint}")))
    }

    /// Validates `text` and returns its canonical form. Operator names are only looked up later,
    /// when a solver is built.
    pub fn canonical(&self, text: &str) -> Result<String, SettingError> {
        let result = match self.validator {
            Some(validator) => validator(text.trim()),
            None => self.kind.canonicalize(text.trim()),
        };
        result.map_err(|reason| self.build_value_error(text, &reason))
    }

    /// Returns the error for the invalid value `text`. `reason` says what was expected.
    pub fn build_value_error(&self, text: &str, reason: &str) -> SettingError {
        SettingError::new(self.name, format!("invalid {} {text:?}: {reason}", self.name))
    }
}

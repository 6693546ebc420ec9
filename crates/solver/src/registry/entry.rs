//! A registered operator, and its construction from settings.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock};
use std::time::SystemTime;
use std::{env, fs};

use evotsp_keys::{Key, SettingError};

use super::description::{Arguments, Description, is_same_name};
use super::engine::Engine;
use super::erased::ErasedOperator;
use super::guard::OperatorId;
use super::operator::Operator;
use crate::settings::{CROSSOVER, MUTATION, REPLACEMENT, SELECTION, SettingsReader};

/// A hash of the executable. If that cannot be read, the text is unique to this process.
pub(super) static EXECUTABLE_HASH: LazyLock<String> = LazyLock::new(|| {
    let mut hasher = DefaultHasher::new();
    env::current_exe().and_then(fs::read).map_err(|_| SystemTime::now()).hash(&mut hasher);
    format!("{:016x}", hasher.finish())
});

pub(super) type Build = dyn Fn(&Arguments) -> Result<ErasedOperator, String> + Send + Sync;

/// One operator.
#[derive(Clone)]
pub(crate) struct Entry {
    pub description: Description,
    pub role: Role,
    /// A built-in operator is tested, so it runs without a guard, and the GA's version covers its code.
    pub(super) is_built_in: bool,
    pub(super) build: Arc<Build>,
}

/// The role of an operator in the GA.
#[derive(Clone, Copy)]
pub(crate) enum Role {
    Crossover(Engine),
    /// Holds the only supported representation, or `None` for a path mutation.
    Mutation(Option<&'static str>),
    Selection,
    Replacement,
}

impl Role {
    /// The setting that chooses among the operators of this role.
    pub fn key(self) -> Key {
        match self {
            Self::Crossover(_) => CROSSOVER.0,
            Self::Mutation(_) => MUTATION.0,
            Self::Selection => SELECTION.0,
            Self::Replacement => REPLACEMENT.0,
        }
    }

    pub fn representation(self) -> Option<&'static str> {
        match self {
            Self::Crossover(engine) => Some(engine.representation),
            Self::Mutation(only) => only,
            Self::Selection | Self::Replacement => None,
        }
    }
}

impl Entry {
    /// Whether `name` is its canonical name as a value of `key`.
    pub fn is_named(&self, key: Key, name: &str) -> bool {
        self.role.key().name == key.name && is_same_name(self.description.name, name)
    }

    /// Whether `name` is one of its aliases as a value of `key`.
    pub fn has_alias(&self, key: Key, name: &str) -> bool {
        self.role.key().name == key.name && self.description.has_alias(name)
    }

    /// Reads the operator's parameters and builds it. `text` is its name with an optional suffix.
    pub fn build(&self, text: &str, reader: &mut SettingsReader) -> Result<Operator, SettingError> {
        let Description { name, parameters, settings, version, .. } = &self.description;
        let key = self.role.key();

        let suffix =
            self.read_suffix(text).map_err(|message| key.build_value_error(text, &message))?;
        match &suffix {
            Some(suffix) => reader.record_key_value(&key, format!("{name}:{suffix}")),
            None => reader.record_key_value(&key, name.to_string()),
        }
        let mut arguments = Arguments { suffix, ..Arguments::default() };
        for parameter in parameters.iter().chain(settings) {
            let value = reader.read_parameter(parameter)?;
            // A built-in operator may gain a parameter, and its stored runs must stay valid.
            if self.is_built_in && parameter.default == Some(&value) {
                reader.identity.omit_parameter(parameter.name);
            }
            arguments.values.insert(parameter.name, value);
        }
        if !self.is_built_in {
            reader
                .identity
                .add_custom_version(key.name, version.as_ref().unwrap_or_else(|| &EXECUTABLE_HASH));
        }

        let erased =
            (self.build)(&arguments).map_err(|message| key.build_value_error(text, &message))?;
        Ok(Operator {
            erased,
            id: OperatorId { key: key.name, name },
            is_built_in: self.is_built_in,
        })
    }

    /// Returns the canonical form of the suffix of `text`, or else the default suffix.
    fn read_suffix(&self, text: &str) -> Result<Option<String>, String> {
        let given = text.split_once(':').map(|(_, suffix)| suffix.trim());
        match (&self.description.suffix, given) {
            (Some(suffix), _) => given.or(suffix.default).map(suffix.canonical).transpose(),
            (None, None) => Ok(None),
            (None, Some(_)) => {
                Err(format!("this {} takes no value after a colon", self.role.key().name))
            }
        }
    }
}

//! The metadata and parameters of a registered operator or solver.

use std::any::type_name;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::marker::PhantomData;
use std::str::FromStr;

use evotsp_keys::{Key, Kind, SettingError};

use crate::key::Typed;
use crate::settings::{GA, SettingsReader};
use crate::value::Value;

/// The default time estimate per city of an offspring, which is that of a simple O(n) loop.
const DEFAULT_NS_PER_CITY: f64 = 6.0;

/// A setting of one operator or solver. Like any setting it is a flag, a plan key, a tunable parameter
/// and a result column.
#[derive(Debug)]
pub struct Parameter<T>(Key, PhantomData<T>);

impl<T: FromStr<Err: Display> + Display> Parameter<T> {
    /// `name` begins with its owner's name and an underscore, as in `window_size`. What a `T`
    /// displays must parse back to it.
    pub const fn new(name: &'static str, default: &'static str, help: &'static str) -> Self {
        let key = Key::new(name, "VALUE", Kind::Text, help).with_default(default);
        Self(key.for_solvers(GA).with_validator(canonicalize::<T>), PhantomData)
    }

    /// Returns the value that the user gave, or else the default. A solver's parameter applies to a
    /// run only if it is read.
    pub fn read(&self, reader: &mut SettingsReader) -> Result<T, SettingError> {
        let text = reader.read_parameter(&self.0)?;
        text.parse().map_err(|error: T::Err| self.0.build_value_error(&text, &error.to_string()))
    }

    /// The error for a `value` that parses, but is not what `expectation` describes.
    pub fn reject(&self, value: &T, expectation: &str) -> SettingError {
        self.0.build_value_error(&value.to_string(), expectation)
    }
}

/// The values of an operator's parameters for one solver.
#[derive(Debug, Default)]
pub struct Arguments {
    pub(super) values: BTreeMap<&'static str, String>,
    pub(super) suffix: Option<String>,
}

impl Arguments {
    /// Returns the given value of `parameter`, or else its default.
    ///
    /// # Panics
    /// If the operator's [`Description`] lacks `parameter`.
    pub fn get<T: FromStr>(&self, parameter: &Parameter<T>) -> T {
        let name = parameter.0.name;
        let value = self.values.get(name).and_then(|text| text.parse().ok());
        value.unwrap_or_else(|| panic!("{name} is not among this operator's parameters"))
    }

    /// Returns the value after the colon in the operator's name, or else its default, if any. `T` is
    /// the type given to [`Description::with_suffix`].
    pub fn suffix<T: FromStr>(&self) -> Option<T> {
        self.suffix.as_ref()?.parse().ok()
    }

    /// The value of a setting that the operator [reads](Description::reading).
    pub(crate) fn setting<T: Value>(&self, key: &Typed<T>) -> Result<T, String> {
        T::parse(&self.values[key.0.name])
    }
}

/// An operator's or solver's name, summary and parameters.
#[derive(Clone, Debug)]
pub struct Description {
    pub(super) name: &'static str,
    pub(super) aliases: &'static [&'static str],
    pub(super) summary: &'static str,
    pub(super) parameters: Vec<Key>,
    /// The [`Settings::KEYS`](crate::Settings::KEYS) that apply only with the operators that list them.
    pub(super) settings: Vec<Key>,
    pub(super) suffix: Option<Suffix>,
    /// The version or fingerprint of custom code, which is part of a run's identity.
    pub(super) version: Option<String>,
    /// For a crossover, the approximate time per city of an offspring.
    pub(crate) ns_per_city: f64,
}

/// The default and the parser of the value after the colon.
#[derive(Clone, Copy, Debug)]
pub(super) struct Suffix {
    pub default: Option<&'static str>,
    pub canonical: fn(&str) -> Result<String, String>,
}

impl Description {
    /// `name` is what users type: lower-case letters, digits, and hyphens or underscores.
    pub fn new(name: &'static str, summary: &'static str) -> Self {
        Self {
            name,
            aliases: &[],
            summary,
            parameters: Vec::new(),
            settings: Vec::new(),
            suffix: None,
            version: None,
            ns_per_city: DEFAULT_NS_PER_CITY,
        }
    }

    /// Sets lower-case `aliases`, such as the names in the literature. They do not affect a run's
    /// identity. Another operator's canonical name takes precedence over an alias.
    pub fn also_called(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    /// Adds a parameter.
    pub fn with<T>(mut self, parameter: &Parameter<T>) -> Self {
        let mut key = parameter.0;
        key.kind = infer_kind::<T>();
        self.parameters.push(key);
        self
    }

    /// Lets a value of type `T` follow the name after a colon, as in `tournament:3`. The name alone
    /// means `default`. What a `T` displays must parse back to it.
    pub fn with_suffix<T>(self, default: Option<&'static str>) -> Self
    where
        T: FromStr<Err: Display> + Display,
    {
        Self { suffix: Some(Suffix { default, canonical: canonicalize::<T> }), ..self }
    }

    /// Sets the `version`, which must increase whenever the operator's results change. Without it or a
    /// [fingerprint](Self::fingerprint), stored runs are reused only by the executable that produced
    /// them.
    pub fn version(self, version: u32) -> Self {
        Self { version: Some(version.to_string()), ..self }
    }

    /// Sets a `fingerprint` instead of a [version](Self::version): a short text that changes with the
    /// operator's code, such as a hash of its source. It is required for operators that are not
    /// compiled into the executable, as in an interpreter.
    pub fn fingerprint(self, fingerprint: &str) -> Self {
        // The quotes distinguish it from a version and from the other parts of an identity.
        Self { version: Some(format!("{fingerprint:?}")), ..self }
    }

    /// Gives the operator one of the declared settings, such as `elites`, as a parameter.
    pub(crate) fn with_setting<T>(mut self, setting: &Typed<T>) -> Self {
        self.settings.push(setting.0);
        self
    }

    pub(super) fn has_alias(&self, name: &str) -> bool {
        self.aliases.iter().any(|alias| is_same_name(alias, name))
    }

    pub(crate) fn with_ns_per_city(self, ns_per_city: f64) -> Self {
        Self { ns_per_city, ..self }
    }
}

/// Whether two names differ at most in having a hyphen or an underscore.
pub(super) fn is_same_name(a: &str, b: &str) -> bool {
    a.split(['-', '_']).eq(b.split(['-', '_']))
}

fn canonicalize<T: FromStr<Err: Display> + Display>(text: &str) -> Result<String, String> {
    // The standard library's messages, such as "invalid digit found in string", omit the expected type.
    text.parse::<T>().map(|value| value.to_string()).map_err(|error| match infer_kind::<T>() {
        Kind::Boolean => "expected true or false".into(),
        Kind::Number => "expected a number".into(),
        Kind::Integer if text.parse::<i128>().is_err() => "expected an integer".into(),
        _ => error.to_string(),
    })
}

/// Returns the JSON kind of `T`. A parameter may have any `FromStr` type, so no trait provides it.
fn infer_kind<T>() -> Kind {
    match type_name::<T>() {
        "bool" => Kind::Boolean,
        "f32" | "f64" => Kind::Number,
        "u8" | "u16" | "u32" | "u64" | "usize" | "i8" | "i16" | "i32" | "i64" | "isize" => {
            Kind::Integer
        }
        name if name.contains("::NonZero<") => Kind::Integer,
        name if name == type_name::<evotsp_model::Count>() => Kind::IntegerOrText,
        _ => Kind::Text,
    }
}

//! A key together with the Rust type of its value.

use std::marker::PhantomData;

use evotsp_keys::{Key, SettingError};

use crate::value::Value;

/// A [`Key`] whose value is read as a `T`.
pub(crate) struct Typed<T>(pub Key, PhantomData<T>);

impl<T: Value> Typed<T> {
    pub const fn new(name: &'static str, value_name: &'static str, help: &'static str) -> Self {
        let key = Key::new(name, value_name, T::KIND, help);
        Self(key.with_validator(|text| Ok(T::parse(text)?.to_canonical())), PhantomData)
    }

    pub const fn with_default(self, default: &'static str) -> Self {
        Self(self.0.with_default(default), PhantomData)
    }

    pub const fn for_solvers(self, solvers: &'static [&'static str]) -> Self {
        Self(self.0.for_solvers(solvers), PhantomData)
    }

    pub fn parse(&self, text: &str) -> Result<T, SettingError> {
        T::parse(text.trim()).map_err(|message| self.0.build_value_error(text, &message))
    }
}

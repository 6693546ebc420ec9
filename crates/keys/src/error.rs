//! The error type for invalid settings.

/// An unknown key or an invalid value.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SettingError {
    key: String,
    message: String,
}

impl SettingError {
    /// Creates an error about `key`. `message` is displayed unchanged, so it must name the key.
    pub fn new(key: &str, message: String) -> Self {
        Self { key: key.to_owned(), message }
    }

    /// The name of the key that the error is about.
    pub fn key(&self) -> &str {
        &self.key
    }
}

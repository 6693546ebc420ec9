//! The environment variables that `cargo xtask bench` sets.

use anyhow::{Context, Result};

pub fn read_variable(name: &str) -> Result<String> {
    std::env::var(name).with_context(|| format!("{name} is not set: run `cargo xtask bench`"))
}

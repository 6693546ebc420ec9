//! The keys that each table accepts, and the error for a misplaced key.

use evotsp_input::Reading;
use evotsp_solver::{BUDGET_KEYS, Settings};

use super::node::Node;
use crate::error::Error;

/// The top-level keys that a plan and a `study.toml` have in common.
pub(super) const HEADER_KEYS: [&str; 7] =
    ["name", "claims", "default_profile", "inspect", "profile", "slurm", "statistics"];

/// A plan's other top-level keys.
pub(super) const PLAN_KEYS: [&str; 9] = [
    "description",
    "experiment",
    "instances",
    "seeds",
    "optimum",
    "reference",
    "budget",
    "matrix",
    "tune",
];

pub(super) fn setting_keys() -> impl Iterator<Item = &'static str> {
    Settings::KEYS.iter().map(|key| key.name)
}

pub(super) fn budget_keys() -> impl Iterator<Item = &'static str> {
    BUDGET_KEYS.iter().map(|key| key.name)
}

pub(super) fn is_budget_key(key: &str) -> bool {
    budget_keys().any(|name| name == key)
}

/// The keys of an instance file's read options.
pub(super) fn read_options_keys() -> impl Iterator<Item = &'static str> {
    Reading::KEYS.iter().map(|key| key.name)
}

/// An example of a plan that sets one of the [`read_options_keys`].
pub(super) const READ_OPTIONS_EXAMPLE: &str =
    "instances = [{ file = \"a.csv\", x_column = \"east\" }]";

/// Returns the error for a `field` that is not in `known_keys`. TOML assigns a key at the end of a
/// file to the last table, so top-level keys get a specific hint.
pub(super) fn build_misplaced_key_error(field: &Node, known_keys: &[&str]) -> Error {
    let key = field.key.as_str();
    if HEADER_KEYS.contains(&key) || PLAN_KEYS.contains(&key) {
        field.build_error(format!("`{key}` belongs at the top of the plan, above the first table"))
    } else if read_options_keys().any(|name| name == key) {
        field.build_error(format!("`{key}` belongs with its file, as in {READ_OPTIONS_EXAMPLE}"))
    } else {
        field.build_unknown_key_error(known_keys)
    }
}

/// Returns the value of each of `keys` in `table`, and rejects any other key.
pub(super) fn extract_fields<'a, const N: usize>(
    table: &Node<'a>,
    keys: [&str; N],
) -> Result<[Option<Node<'a>>; N], Error> {
    let fields = table.to_fields()?;
    match fields.iter().find(|field| !keys.contains(&field.key.as_str())) {
        Some(unknown_field) => Err(build_misplaced_key_error(unknown_field, &keys)),
        None => Ok(keys.map(|key| fields.iter().find(|field| field.key == key).cloned())),
    }
}

//! Parses `[budget]` tables and the budget keys of matrices.

use super::axis::Axis;
use super::keys::{budget_keys, build_misplaced_key_error, is_budget_key, setting_keys};
use super::node::Node;
use crate::error::{Error, Result};
use crate::stop_rules::StopRules;

pub(super) const UNUSED_STOP_RULE: &str = "none of the solvers uses this stop rule";

/// Parses a `[budget]` table into one axis for each key.
pub(super) fn parse_budget_axes<'a>(table: &Node<'a>) -> Result<Vec<Axis<'a>>> {
    let mut axes = Vec::new();
    for field in table.to_fields()? {
        let key = field.key.as_str();
        if is_budget_key(key) {
            axes.push(parse_budget_axis(field)?);
        } else if setting_keys().any(|setting| setting == key) {
            return field.reject(format!("`{key}` belongs under [[matrix]]"));
        } else {
            return Err(build_misplaced_key_error(&field, &Vec::from_iter(budget_keys())));
        }
    }
    Ok(axes)
}

/// Validates each value immediately, since a profile or an override may leave it unused.
pub(super) fn parse_budget_axis(field: Node<'_>) -> Result<Axis<'_>> {
    for value in &field.to_items()? {
        set_rule(&mut StopRules::default(), value)?;
    }
    Axis::new(field)
}

pub(super) fn set_rule(rules: &mut StopRules, value: &Node) -> Result<()> {
    rules.set(&value.key, value.as_text()?).map_err(|error| value.build_error(error))
}

/// Returns the error for a budget that does not guarantee termination. `location` says where the
/// budget is set.
pub(super) fn build_unbounded_error(node: &Node, location: &str) -> Error {
    let is_terminating = |key: &&str| {
        let mut rules = StopRules::default();
        rules.set(key, "1").is_ok() && rules.is_bounded()
    };
    let keys = budget_keys().filter(is_terminating).collect::<Vec<_>>().join(", ");
    node.build_error(format!("these runs may never stop; set one of {keys} {location}"))
}

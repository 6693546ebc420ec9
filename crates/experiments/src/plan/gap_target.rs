//! Validates targets such as `"optimum"` or `"1%"`, which are relative to an optimum.

use super::node::Node;
use crate::error::Result;
use crate::record::requests_open_path;
use crate::store::manifest::{ConfigMetadata, InstanceMetadata};

/// Rejects a configuration whose gap target has no length on `instance`. The error is reported at
/// `node`.
pub(super) fn check_gap_target(
    config: &ConfigMetadata,
    instance: &InstanceMetadata,
    node: &Node,
) -> Result<()> {
    if !config.has_gap_target() {
        return Ok(());
    }
    let (name, target) = (&instance.name, config.get("target").unwrap_or_default());
    let reason = if requests_open_path(|key| config.get(key)) {
        "the known optima are those of closed tours, not of paths; give a length".to_owned()
    } else if instance.stated_length().is_none() {
        format!("the optimum of `{name}` is not known; give it under [optimum], or give a length")
    } else {
        return Ok(());
    };
    node.reject(format!("`target` cannot be \"{target}\": {reason}"))
}

//! Detects without a search that no tour avoids the forbidden edges, and names the cities involved.
//!
//! Deciding whether a tour exists is NP-complete. These O(n²) conditions are necessary but not
//! sufficient.

mod depth_first;
mod digraph;
mod leaf_blocks;
mod reachability;
mod reason;

use evotsp_model::Instance;

use self::digraph::Digraph;
use self::reason::InfeasibilityReason;
use crate::SolveError;

/// Returns an error if `instance` violates a necessary condition for having a tour.
pub(crate) fn check(instance: &Instance) -> Result<(), SolveError> {
    if !instance.has_forbidden_edges() {
        return Ok(());
    }
    let graph = Digraph::new(instance);
    let reason = find_forbidden_fixed_edge(instance)
        .or_else(|| reachability::find_infeasibility(&graph))
        .or_else(|| leaf_blocks::find_infeasibility(&graph));
    match reason {
        None => Ok(()),
        Some(reason) => Err(SolveError::Infeasible {
            instance: instance.name().into(),
            reason: reason.describe(instance),
            cities: reason.cities(),
        }),
    }
}

fn find_forbidden_fixed_edge(instance: &Instance) -> Option<InfeasibilityReason> {
    for &(from, to) in instance.fixed_edges() {
        let (from, to) = (from as usize, to as usize);
        if instance.is_forbidden(from, to) {
            return Some(InfeasibilityReason::ForbiddenFixedEdge { from, to });
        }
    }
    None
}

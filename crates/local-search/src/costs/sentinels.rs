//! Sentinel costs that encode constraints, so that a search needs no separate checks for them.

/// The cost of an edge that no cycle may contain. It exceeds any tour's cost, but the sum over a
/// move's edges does not overflow.
pub(crate) const FORBIDDEN: i64 = 1 << 56;

/// The cost of an edge that every cycle must contain. No move gains by removing it.
pub(crate) const FIXED: i64 = -FORBIDDEN;

/// Returns whether `cost` belongs to an edge that is neither fixed nor forbidden.
#[inline(always)]
pub(crate) fn is_regular_cost(cost: i64) -> bool {
    cost != FIXED && cost != FORBIDDEN
}

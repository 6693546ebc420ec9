//! One entry of a candidate list.

/// The maximum number of candidate edges per node.
pub const MAX_CANDIDATES: usize = 8;

/// A candidate edge, as seen from one endpoint.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate {
    /// The edge's cost.
    pub cost: i64,
    /// The other endpoint.
    pub node: u32,
}

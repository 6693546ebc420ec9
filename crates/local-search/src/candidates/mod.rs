//! Candidate lists: the few edges per node that a search tries.
//!
//! Nearest neighbours alone would never connect clusters. So a list contains the nearest node in
//! each direction, and its remaining entries are the nearest nodes overall.

mod candidate;
mod lists;
mod quadrant;
mod relative;

pub use candidate::{Candidate, MAX_CANDIDATES};
pub(crate) use lists::CandidateLists;
pub(crate) use quadrant::{MAX_LEAF_SIZE, SiteTree};

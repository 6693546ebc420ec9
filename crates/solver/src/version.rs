//! The versions of the code that solvers share, which invalidate stored runs when they change.
//!
//! Increment a version whenever a change alters the result for a seed. A solver's identity includes its
//! own version and those of the code that it runs.

/// The crate `evotsp-heuristics`.
pub(crate) const CONSTRUCTION_VERSION: u32 = 1;

/// The crate `evotsp-local-search`, and the search driver.
pub(crate) const LOCAL_SEARCH_VERSION: u32 = 3;

/// The crate `evotsp-eax`.
pub(crate) const EAX_VERSION: u32 = 4;

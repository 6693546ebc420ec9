//! Size limits of a plan.

/// The maximum number of runs of one plan.
pub(super) const MAX_RUNS: usize = 2_000_000;

/// The maximum number of configurations of one matrix.
pub(super) const MAX_CONFIGS: usize = 100_000;

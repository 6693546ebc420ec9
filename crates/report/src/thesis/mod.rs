//! Compares a study with the thesis's claims and published values.

mod claims;
mod evaluation;
mod experiments;
mod paired;
mod published;
mod verdict;

pub(crate) use evaluation::{ClaimResult, Evidence, evaluate_claims, get_verdict_level};
pub(crate) use experiments::list_experiments;
pub(crate) use published::{Correlation, Replication, compute_correlations, find_replications};
pub(crate) use verdict::Verdict;

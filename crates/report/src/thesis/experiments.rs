//! The names of the thesis's experiments, which a plan gives as `experiment`.

use super::claims::CLAIMS;
use super::published::PUBLISHED;
use crate::collections::deduplicate;

/// Returns every experiment that a claim or a published value uses.
pub(crate) fn list_experiments() -> Vec<&'static str> {
    let assertions = CLAIMS.iter().flat_map(|claim| &claim.assertions);
    let claim_experiments =
        assertions.flat_map(|a| a.experiments.iter().chain(&a.preferred)).map(String::as_str);
    deduplicate(
        claim_experiments.chain(PUBLISHED.iter().map(|published| published.experiment.as_str())),
    )
}

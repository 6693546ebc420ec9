//! Dead-end handling for the edge crossovers.

use evotsp_model::City;

use crate::unvisited::UnvisitedCities;

/// Returns an unvisited city selected by `choose`. `unvisited_count` is the number of unvisited cities.
#[inline(always)]
pub(super) fn choose_unvisited_city<C: City>(
    unvisited: &mut UnvisitedCities<C>,
    unvisited_count: usize,
    choose: &mut impl FnMut(&[C]) -> usize,
) -> C {
    if unvisited_count <= compute_compaction_threshold(unvisited.marker_and_candidates().1.len()) {
        unvisited.compact();
    }
    let (visited, candidates) = unvisited.marker_and_candidates();
    loop {
        let city = candidates[choose(candidates)];
        if !visited.is_marked(city.index()) {
            return city;
        }
    }
}

/// Returns the unvisited count at or below which a list of `candidate_count` cities is compacted.
///
/// Compacting once a third of the list is stale keeps the total work per tour in O(n).
#[inline(always)]
pub(super) fn compute_compaction_threshold(candidate_count: usize) -> usize {
    (2 * candidate_count - 1) / 3
}

//! Runs a search in phases, between which a real-valued matrix is rescaled to its best tour.

use evotsp_heuristics::quick_tour;
use evotsp_model::{CostPurpose, Monitor, Tour};

/// Runs `search`, which takes a tour to improve, until the costs suit its result. Returns `None`
/// only if `search` does and there is no `initial` tour.
pub(super) fn search_with_rescaling(
    initial: Option<&Tour>,
    monitor: &mut Monitor,
    search: &mut dyn FnMut(Option<&Tour>, &mut Monitor) -> Option<Tour>,
) -> Option<Tour> {
    let original = monitor.instance();
    if !original.is_real_matrix() || monitor.should_stop() {
        return search(initial, monitor);
    }
    // The original costs were chosen before any ends or fixed edges were known.
    let known_tour = initial.cloned().unwrap_or_else(|| quick_tour(original, 0));
    let mut rescaled = original.rescale(&known_tour, CostPurpose::Search);
    let mut best = initial.cloned();
    let mut may_pause = true;
    loop {
        let instance = rescaled.as_ref().unwrap_or(original);
        let pause_threshold = if may_pause { instance.rescaling_threshold() } else { 0 };
        let phase = monitor.run_phase(instance, best, pause_threshold, search);
        let tour = phase.tour?;
        if monitor.is_halted() {
            return Some(tour);
        }
        let purpose = if phase.is_paused { CostPurpose::Search } else { CostPurpose::Polish };
        let next = instance.rescale(&tour, purpose);
        if next.is_none() && !phase.is_paused {
            return Some(tour);
        }
        // With the same costs, the next phase would pause again at once.
        may_pause = next.is_some();
        rescaled = next.or(rescaled);
        best = Some(tour);
    }
}

//! Computes the reference tours for `reference = "auto"`.

use std::sync::atomic::AtomicBool;

use evotsp_model::{Budget, Instance, Monitor, StopReason};
use evotsp_solver::{Registry, Settings, Solver};

use crate::store::directory::ReferenceTour;

/// Returns the tour of `evotsp solve --seed 1`, or `None` if that fails or is interrupted.
pub(super) fn compute_reference_tour(
    instance: &Instance,
    interrupt: &AtomicBool,
) -> Option<ReferenceTour> {
    let solver = Solver::new(&Settings::default(), &Registry::default())
        .expect("the default settings are valid");
    let monitor = Monitor::new(instance, &Budget::default()).with_interrupt(interrupt);
    match solver.solve(monitor, 1, None) {
        Ok(outcome) if outcome.stop_reason == StopReason::Interrupted => None,
        Ok(outcome) => {
            Some(ReferenceTour { length: outcome.length, tour: outcome.tour.into_vec() })
        }
        Err(error) => {
            tracing::warn!("cannot compute a reference length for {}: {error}", instance.name());
            None
        }
    }
}

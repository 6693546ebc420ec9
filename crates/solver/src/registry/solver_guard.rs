//! Validates the results of a custom solver.

use std::sync::Arc;

use evotsp_model::{Budget, Instance, Monitor, Outcome};

use super::guard::{OperatorId, catch_operator_error};
use crate::algorithm::{Algorithm, Capabilities, RunContext};
use crate::error::SolveError;
use crate::pool::PoolRecipe;

/// A custom solver whose panics and invalid tours fail only the run that they occur in.
pub(super) struct GuardedAlgorithm {
    pub id: OperatorId,
    pub algorithm: Arc<dyn Algorithm>,
}

impl Algorithm for GuardedAlgorithm {
    fn solve(&self, monitor: Monitor, context: RunContext) -> Result<Outcome, SolveError> {
        let instance = monitor.instance();
        let outcome = catch_operator_error(|| {
            self.id.call_guarded(|| self.algorithm.solve(monitor, context))
        })??;
        match find_outcome_error(instance, &outcome) {
            Some(message) => Err(self.id.build_error(message)),
            None => Ok(outcome),
        }
    }

    fn capabilities(&self) -> Capabilities {
        self.algorithm.capabilities()
    }

    fn check_instance(&self, instance: &Instance) -> Result<(), SolveError> {
        catch_operator_error(|| self.id.call_guarded(|| self.algorithm.check_instance(instance)))?
    }

    fn estimate_seconds(&self, city_count: usize, budget: &Budget) -> Option<f64> {
        self.algorithm.estimate_seconds(city_count, budget)
    }

    fn pool_recipe(&self, instance: &Instance) -> Option<PoolRecipe> {
        self.algorithm.pool_recipe(instance)
    }
}

/// Describes why `outcome` is no valid result for `instance`, if it is not.
fn find_outcome_error(instance: &Instance, outcome: &Outcome) -> Option<String> {
    let (actual_count, expected_count) = (outcome.tour.len(), instance.cities());
    if actual_count != expected_count {
        return Some(format!(
            "returned a tour of {actual_count} cities, expected {expected_count}"
        ));
    } else if !instance.is_valid_tour(&outcome.tour) {
        return Some("returned a tour that violates the path's ends or a fixed edge".into());
    }
    let length = instance.length(&outcome.tour);
    if outcome.length != length {
        return Some(format!("reported the length {}, but its tour has {length}", outcome.length));
    }
    // Otherwise its convergence curve would show a tour that it does not have.
    let offered_length = outcome.trace.last()?.length;
    let is_below_tour =
        offered_length < length.min(instance.length_of(instance.cost(&outcome.tour)));
    is_below_tour.then(|| {
        format!("offered the length {offered_length}, but returned a tour of length {length}")
    })
}

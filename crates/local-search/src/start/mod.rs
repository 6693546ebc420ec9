//! The construction of initial cycles.

mod assignment;
mod branching;
mod contraction;
mod greedy;

use evotsp_model::Rng;

use crate::graph::Graph;

/// With fewer nodes, the local search itself soon orders distant clusters well.
const MIN_REROUTED_NODES: usize = 500;

impl Graph<'_> {
    /// Builds an initial cycle: the [greedy](Self::greedy) cycle or, with asymmetric costs, one
    /// derived from the optimal assignment if that is shorter. On a large graph with coordinates
    /// or a symmetric real-valued matrix, the greedy cycle's longest edges are then reconnected.
    pub fn build_initial_cycle(
        &self,
        rng: &mut Rng,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Vec<u32> {
        let greedy = self.greedy(0.0, rng, should_stop);
        // Integer matrices are excluded, as their stored runs would change.
        let is_real_symmetric = self.instance().is_real_matrix() && self.instance().is_symmetric();
        if (self.has_coordinates() || is_real_symmetric) && self.node_count() >= MIN_REROUTED_NODES
        {
            return contraction::reroute_long_edges(self, greedy, rng, should_stop);
        }
        match branching::build_cycle_from_assignment(self, should_stop) {
            Some(cycle) if self.compute_cost(&cycle) < self.compute_cost(&greedy) => cycle,
            _ => greedy,
        }
    }
}

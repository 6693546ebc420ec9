//! Selects the node at which each kick starts.

use evotsp_model::{Distance, Rng};

use crate::graph::Graph;
use crate::order::Order;

/// One in this many kicks targets a long edge.
const KICKS_PER_LONG_EDGE: usize = 4;

/// Collecting the long edges takes O(n) time, so the list has one entry per this many nodes.
const NODES_PER_LONG_EDGE: usize = 256;
const MIN_LONG_EDGES: usize = 8;

/// The maximum difference between the origins of two consecutive kicks.
const MAX_STRIDE: usize = 32;

/// Most kicks advance through the nodes by random strides, for cache locality.
///
/// The others target [long](Graph::get_long_edge_threshold) edges of the cycle. One such edge left
/// by the greedy tour can be half of a large tour's gap, and untargeted kicks seldom hit it.
#[derive(Default)]
pub(crate) struct KickOrigins {
    /// The node that the last stride reached.
    cursor: usize,
    kick_count: usize,
    /// The number of upcoming kicks that all target long edges.
    remaining_targeted_kicks: usize,
    /// `(excess, node)` for each long edge, in ascending order. The excess is its cost minus the
    /// threshold.
    long_edges: Vec<(i64, u32)>,
}

impl KickOrigins {
    /// Makes the next `kick_count` kicks target long edges.
    pub(crate) fn target_long_edges(&mut self, kick_count: usize) {
        (self.remaining_targeted_kicks, self.kick_count) = (kick_count, 0);
    }

    /// Returns the origin of the next kick.
    pub(crate) fn select_next(
        &mut self,
        graph: &Graph,
        distance: &impl Distance,
        order: &impl Order,
        rng: &mut Rng,
    ) -> u32 {
        let list_length = MIN_LONG_EDGES.max(graph.node_count() / NODES_PER_LONG_EDGE);
        let kicks_per_long_edge =
            if self.remaining_targeted_kicks > 0 { 1 } else { KICKS_PER_LONG_EDGE };
        let is_list_exhausted = self.kick_count.is_multiple_of(list_length * kicks_per_long_edge);
        if is_list_exhausted {
            self.collect_long_edges(graph, distance, order, list_length);
        }
        self.kick_count += 1;
        if self.remaining_targeted_kicks > 0 {
            self.remaining_targeted_kicks -= 1;
            if let Some(node) = self.sample_long_edge(rng) {
                return node;
            }
        } else if self.kick_count.is_multiple_of(KICKS_PER_LONG_EDGE)
            && let Some((_, node)) = self.long_edges.pop()
        {
            return node;
        }
        self.cursor = (self.cursor + 1 + rng.below(MAX_STRIDE)) % graph.node_count();
        self.cursor as u32
    }

    /// Samples the node of a long edge with probability proportional to its excess. Between distant
    /// clusters, a few edges dominate the tour's cost, and each needs many kicks.
    fn sample_long_edge(&self, rng: &mut Rng) -> Option<u32> {
        let total: f64 = self.long_edges.iter().map(|&(excess, _)| excess as f64).sum();
        let mut remaining = rng.unit() * total;
        for &(excess, node) in self.long_edges.iter().rev() {
            remaining -= excess as f64;
            if remaining < 0.0 {
                return Some(node);
            }
        }
        None
    }

    /// Collects up to `max_count` long edges with the largest excess.
    fn collect_long_edges(
        &mut self,
        graph: &Graph,
        distance: &impl Distance,
        order: &impl Order,
        max_count: usize,
    ) {
        self.long_edges.clear();
        for node in 0..graph.node_count() as u32 {
            let [before, after] = order.get_neighbours(node);
            let cost = |other: u32| distance.between(node as usize, other as usize);
            let excess = cost(before).max(cost(after)) - graph.get_long_edge_threshold(node);
            if excess > 0 {
                self.long_edges.push((excess, node));
            }
        }
        self.long_edges.sort_unstable();
        let surplus = self.long_edges.len().saturating_sub(max_count);
        self.long_edges.drain(..surplus);
    }
}

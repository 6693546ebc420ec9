//! The double-bridge kick (Martin, Otto and Felten, 1991), which no Lin-Kernighan chain can undo.
//! Its four edges are selected by random walks on the candidate graph (Applegate, Cook and Rohe,
//! 2003), so that the perturbation is local and fast to repair.

use evotsp_model::{Distance, Rng};

use crate::costs::FIXED;
use crate::graph::Graph;
use crate::order::{Flip, Order};

/// The number of walks after which sampling fails, which happens where few edges are free.
const MAX_WALKS: usize = 40;

/// Each kick draws its maximum walk length from these values. Clustered instances need long walks.
const MAX_WALK_LENGTHS: [usize; 4] = [50, 100, 200, 400];

/// A node and its successor in the cycle.
type Edge = [u32; 2];

/// The four edges that the kick removes, in the order of the cycle.
pub(crate) struct DoubleBridge([Edge; 4]);

impl DoubleBridge {
    /// Samples four distinct free edges near `origin`. Returns `None` if the walks find fewer.
    pub(crate) fn sample(
        graph: &Graph,
        distance: &impl Distance,
        order: &impl Order,
        origin: u32,
        rng: &mut Rng,
    ) -> Option<Self> {
        let mut edges = [[u32::MAX; 2]; 4];
        let mut edge_count = 0;
        let mut node = origin;
        let max_walk_length = MAX_WALK_LENGTHS[rng.below(MAX_WALK_LENGTHS.len())];
        for _ in 0..MAX_WALKS {
            if let Some(edge) = find_free_edge(node, distance, order)
                && !edges.contains(&edge)
            {
                edges[edge_count] = edge;
                edge_count += 1;
            }
            if edge_count == edges.len() {
                edges.sort_unstable_by_key(|&[from, _]| order.get_position(from));
                return Some(Self(edges));
            }
            let walk_length = 1 + rng.below(max_walk_length);
            node = walk_randomly(graph, node, walk_length, rng);
        }
        None
    }

    /// The edges cut the cycle into the segments A B C D, which become A D C B. The first flip
    /// reverses B C D, and the other three restore each segment's direction.
    pub(crate) fn to_flips(&self) -> [Flip; 4] {
        let [[a_last, b_first], [b_last, c_first], [c_last, d_first], [d_last, a_first]] = self.0;
        [
            [a_last, b_first, d_last, a_first],
            [a_last, d_last, d_first, c_last],
            [d_last, c_last, c_first, b_last],
            [c_last, b_last, b_first, a_first],
        ]
    }

    /// Returns the decrease in the cycle's cost, which is seldom positive.
    pub(crate) fn compute_gain(&self, distance: &impl Distance) -> i64 {
        let cost = |a: u32, b: u32| distance.between(a as usize, b as usize);
        let mut gain = 0;
        for (index, &[from, old_to]) in self.0.iter().enumerate() {
            // Each edge swaps its second endpoint with that of the opposite edge.
            let [_, new_to] = self.0[(index + 2) % 4];
            gain += cost(from, old_to) - cost(from, new_to);
        }
        gain
    }
}

/// Returns the cycle edge after `node`, or else the one before it, or `None` if both are fixed.
fn find_free_edge(node: u32, distance: &impl Distance, order: &impl Order) -> Option<Edge> {
    let [before, after] = order.get_neighbours(node);
    let is_free = |&[a, b]: &Edge| distance.between(a as usize, b as usize) != FIXED;
    [[node, after], [before, node]].into_iter().find(is_free)
}

/// Returns the node that a random walk of `walk_length` candidate edges reaches from `node`.
#[inline]
fn walk_randomly(graph: &Graph, mut node: u32, walk_length: usize, rng: &mut Rng) -> u32 {
    for _ in 0..walk_length {
        let candidates = graph.candidates(node);
        // A path's dummy city has no candidates, so a walk could never leave it.
        if let Some(next) = candidates.get(rng.below(candidates.len()))
            && !graph.candidates(next.node).is_empty()
        {
            node = next.node;
        }
    }
    node
}

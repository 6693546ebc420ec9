//! Finds the cheapest 2-exchange that joins a subtour to another.

use evotsp_local_search::{Graph, MAX_CANDIDATES};
use evotsp_model::Distance;

use crate::individual::{Individual, get_edge_cost};

/// A node's candidates in one cache line. Single precision suffices, because these costs only
/// filter the merges that are evaluated exactly.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct PackedCandidates {
    /// A short list is padded with the node itself, which is never a merge target.
    nodes: [u32; MAX_CANDIDATES],
    doubled_costs: [f32; MAX_CANDIDATES],
}

impl PackedCandidates {
    pub(crate) fn new(graph: &Graph, node: u32) -> Self {
        let mut packed =
            Self { nodes: [node; MAX_CANDIDATES], doubled_costs: [0.0; MAX_CANDIDATES] };
        for (rank, candidate) in graph.candidates(node).iter().enumerate() {
            packed.nodes[rank] = candidate.node;
            packed.doubled_costs[rank] = 2.0 * candidate.cost as f32;
        }
        packed
    }

    /// Returns a mask of the candidates whose doubled cost minus their entry in `max_edge_costs` is
    /// below `threshold`. It is branch-free, so that it is vectorised.
    #[inline(always)]
    fn mask_promising(&self, max_edge_costs: &[f32], threshold: f32) -> u32 {
        let mut mask = 0;
        for rank in 0..MAX_CANDIDATES {
            let lower_bound = self.doubled_costs[rank] - max_edge_costs[self.nodes[rank] as usize];
            mask |= u32::from(lower_bound < threshold) << rank;
        }
        mask
    }
}

/// Removes the edge (a, b) of one subtour and (c, d) of another, and adds (a, c) and (b, d).
pub(crate) struct Merge {
    /// `[a, b, d, c]`, in which removed and added edges alternate as in an AB-cycle.
    pub cycle: [u32; 4],
    pub cost: i64,
}

impl Merge {
    /// Returns a node of the other subtour.
    pub(crate) fn outside_node(&self) -> u32 {
        self.cycle[3]
    }
}

/// Returns the cheapest merge of `subtour` with another over a candidate edge (a, c), if one costs
/// less than `cost_limit`. `saved_costs` is a scratch buffer.
///
/// A merge can be found from either added edge, so let (a, c) be the shorter. The merge then costs
/// at least twice that edge minus the maximum edge costs at a and at c. This bound prunes most
/// candidates before any distance is computed.
pub(crate) fn find_cheapest_merge(
    distance: &impl Distance,
    candidates: &[PackedCandidates],
    offspring: &mut Individual,
    subtour: &[u32],
    saved_costs: &mut Vec<f32>,
    cost_limit: i64,
) -> Option<Merge> {
    let Individual { links, max_edge_costs, .. } = offspring;
    // c must be outside the subtour. Setting the entries inside to -∞ makes the bound enforce that.
    saved_costs.clear();
    let mask_node =
        |&node: &u32| std::mem::replace(&mut max_edge_costs[node as usize], f32::NEG_INFINITY);
    saved_costs.extend(subtour.iter().map(mask_node));

    let mut best = Merge { cycle: [0; 4], cost: cost_limit };
    let mut best_cost = cost_limit as f32;
    for (&a, &max_cost_at_a) in subtour.iter().zip(saved_costs.iter()) {
        let candidates = &candidates[a as usize];
        let mut promising_mask =
            candidates.mask_promising(max_edge_costs, best_cost + max_cost_at_a);
        if promising_mask == 0 {
            continue;
        }
        let [left, right] = links[a as usize];
        let edges_at_a =
            [(left, get_edge_cost(distance, a, left)), (right, get_edge_cost(distance, a, right))];
        while promising_mask != 0 {
            // Pops the lowest set bit.
            let c = candidates.nodes[promising_mask.trailing_zeros() as usize];
            promising_mask &= promising_mask - 1;
            let cost_ac = get_edge_cost(distance, a, c);
            for d in links[c as usize] {
                let delta_at_c = cost_ac - get_edge_cost(distance, c, d);
                for (b, cost_ab) in edges_at_a {
                    let total = delta_at_c + get_edge_cost(distance, b, d) - cost_ab;
                    if total < best.cost {
                        best = Merge { cycle: [a, b, d, c], cost: total };
                    }
                }
            }
        }
        best_cost = best.cost as f32;
    }

    for (&node, &max_edge_cost) in subtour.iter().zip(saved_costs.iter()) {
        max_edge_costs[node as usize] = max_edge_cost;
    }
    (best.cost < cost_limit).then_some(best)
}

//! Caches the costs of the cycle's edges, because computing them is on a chain's critical path.

use evotsp_model::Distance;

use crate::links::iter_edges;
use crate::order::Flip;

#[derive(Default)]
pub(crate) struct EdgeCache {
    /// Indexed by node.
    incident_edges: Vec<IncidentEdges>,
}

/// The two cycle edges at a node, in an order that reversals do not change.
#[derive(Clone, Copy, Default)]
struct IncidentEdges {
    neighbours: [u32; 2],
    costs: [i64; 2],
    /// A bit for each side on which the current chain has removed the edge.
    removed_sides: u8,
}

impl IncidentEdges {
    #[inline(always)]
    fn find_index(&self, neighbour: u32) -> usize {
        usize::from(self.neighbours[1] == neighbour)
    }
}

impl EdgeCache {
    /// Replaces the cache's contents with the edges of `cycle`.
    pub(crate) fn load(&mut self, distance: &impl Distance, cycle: &[u32]) {
        self.incident_edges.resize(cycle.len(), IncidentEdges::default());
        for (a, b) in iter_edges(cycle) {
            let cost = distance.between(a as usize, b as usize);
            for (node, index, neighbour) in [(a, 1, b), (b, 0, a)] {
                let edges = &mut self.incident_edges[node as usize];
                (edges.neighbours[index], edges.costs[index]) = (neighbour, cost);
            }
        }
    }

    /// Updates the cache after a flip of the cycle.
    #[inline]
    pub(crate) fn apply_flip(&mut self, distance: &impl Distance, [a, b, c, d]: Flip) {
        let is_no_op = b == c || a == d;
        if is_no_op {
            return;
        }
        let cost_ac = distance.between(a as usize, c as usize);
        let cost_bd = distance.between(b as usize, d as usize);
        for (node, old, new, cost) in
            [(a, b, c, cost_ac), (b, a, d, cost_bd), (c, d, a, cost_ac), (d, c, b, cost_bd)]
        {
            let edges = &mut self.incident_edges[node as usize];
            let index = edges.find_index(old);
            (edges.neighbours[index], edges.costs[index]) = (new, cost);
        }
    }

    /// Returns the cost of the cycle edge from `node` to `other`.
    #[inline(always)]
    pub(super) fn get_cost(&self, node: u32, other: u32) -> i64 {
        let edges = &self.incident_edges[node as usize];
        edges.costs[edges.find_index(other)]
    }

    /// Returns the two cycle neighbours of `node`, in either order.
    #[inline(always)]
    pub(super) fn get_neighbours(&self, node: u32) -> [u32; 2] {
        self.incident_edges[node as usize].neighbours
    }

    /// Returns whether the current chain has removed the edge on `side` of `node`.
    #[inline(always)]
    pub(super) fn is_removed(&self, node: u32, side: usize) -> bool {
        self.incident_edges[node as usize].removed_sides & (1 << side) != 0
    }

    #[inline(always)]
    pub(super) fn mark_removed(&mut self, node: u32, side: usize) {
        self.incident_edges[node as usize].removed_sides |= 1 << side;
    }

    #[inline(always)]
    pub(super) fn clear_marks(&mut self, node: u32) {
        self.incident_edges[node as usize].removed_sides = 0;
    }
}

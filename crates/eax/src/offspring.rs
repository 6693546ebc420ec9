//! An offspring under construction, represented as reversible changes to its parent's links.

use evotsp_model::Distance;

use crate::individual::{Edge, Individual, Links, TourDiff, compute_max_edge_cost};

pub(crate) struct OffspringJournal {
    /// The changed nodes, each with its previous links and maximum edge cost.
    entries: Vec<(u32, Links, f32)>,
    /// For each node, whether it is in `entries`.
    is_changed: Vec<bool>,
    /// The nodes whose entry in `Individual::max_edge_costs` is out of date.
    stale_nodes: Vec<u32>,
}

impl OffspringJournal {
    pub(crate) fn new(node_count: usize) -> Self {
        Self { entries: Vec::new(), is_changed: vec![false; node_count], stale_nodes: Vec::new() }
    }

    /// Replaces the edges of `parent` in the AB-cycle `cycle` with the cycle's other edges. `cycle`
    /// begins with an edge of `parent`.
    pub(crate) fn apply_cycle(&mut self, parent: &mut Individual, cycle: &[u32]) {
        let (parent_edges, _) = cycle.as_chunks();
        let mut previous = cycle[cycle.len() - 1];
        for (index, &[a, b]) in parent_edges.iter().enumerate() {
            let [next, _] = *parent_edges.get(index + 1).unwrap_or(&parent_edges[0]);
            self.replace_neighbour(parent, a, b, previous);
            self.replace_neighbour(parent, b, a, next);
            previous = b;
        }
        self.stale_nodes.extend_from_slice(cycle);
    }

    /// Replaces the neighbour `old` of `node` with `new`.
    #[inline(always)]
    fn replace_neighbour(&mut self, parent: &mut Individual, node: u32, old: u32, new: u32) {
        let links = &mut parent.links[node as usize];
        if !self.is_changed[node as usize] {
            self.is_changed[node as usize] = true;
            self.entries.push((node, *links, parent.max_edge_costs[node as usize]));
        }
        debug_assert!(links.contains(&old));
        let side = usize::from(links[1] == old);
        links[side] = new;
    }

    /// Recomputes the maximum edge cost of each stale node. Only subtour merging needs these costs.
    pub(crate) fn update_max_edge_costs(
        &mut self,
        distance: &impl Distance,
        parent: &mut Individual,
    ) {
        for &node in &self.stale_nodes {
            parent.max_edge_costs[node as usize] =
                compute_max_edge_cost(distance, node, parent.links[node as usize]);
        }
        self.stale_nodes.clear();
    }

    /// Writes the net change to `diff`. A merge may remove an edge that was just added.
    pub(crate) fn write_diff(&self, parent: &Individual, gain: i64, diff: &mut TourDiff) {
        diff.clear();
        diff.gain = gain;
        for &(node, old, _) in &self.entries {
            let new = parent.links[node as usize];
            diff.nodes.push((node, new));
            append_difference(node, old, new, &mut diff.removed);
            append_difference(node, new, old, &mut diff.added);
        }
    }

    /// Restores `parent` to its state before the changes.
    pub(crate) fn roll_back(&mut self, parent: &mut Individual) {
        for &(node, links, max_edge_cost) in &self.entries {
            parent.links[node as usize] = links;
            parent.max_edge_costs[node as usize] = max_edge_cost;
            self.is_changed[node as usize] = false;
        }
        self.entries.clear();
        self.stale_nodes.clear();
    }
}

/// Appends to `edges` the edges from `node` that are in `links` but not in `excluded`. Each edge is
/// listed only from its lower endpoint.
#[inline(always)]
fn append_difference(node: u32, links: Links, excluded: Links, edges: &mut Vec<Edge>) {
    for other in links {
        // The condition is unpredictable, so each edge is pushed and then conditionally truncated.
        let is_kept = (node < other) & (other != excluded[0]) & (other != excluded[1]);
        edges.push((node, other));
        edges.truncate(edges.len() - usize::from(!is_kept));
    }
}

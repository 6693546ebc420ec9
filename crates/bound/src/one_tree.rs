//! The minimum 1-tree under penalties: a spanning tree of all nodes except the last, computed by
//! Prim's algorithm, plus the two lightest edges at the last node. If there is a dummy city, the
//! last node belongs to it.
//!
//! An edge's *weight* is its cost plus the penalties of its two endpoints.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use evotsp_local_search::{Graph, with_costs};
use evotsp_model::Distance;

pub(crate) type Edge = (u32, u32);

/// The node from which the spanning tree grows.
const ROOT: u32 = 0;

/// The sentinel weight of a node that is already in the tree. No edge is lighter.
const IN_TREE: f64 = f64::NEG_INFINITY;

/// The number of nodes that [`compute_dense_spanning_tree`] adds between two polls of
/// `should_stop`.
const NODES_PER_POLL: usize = 256;

/// A subset of a graph's edges.
pub(crate) struct SparseGraph {
    /// For each node, the other endpoint and the cost of each incident edge.
    adjacency_lists: Vec<Vec<(u32, f64)>>,
}

impl SparseGraph {
    pub(crate) fn new(node_count: usize) -> Self {
        Self { adjacency_lists: vec![Vec::new(); node_count] }
    }

    /// Adds those of `edges` that are not present yet, and returns their count.
    pub(crate) fn add_edges(
        &mut self,
        graph: &Graph,
        edges: impl IntoIterator<Item = Edge>,
    ) -> usize {
        let mut added_count = 0;
        for (mut a, mut b) in edges {
            // A path's dummy city is adjacent to every node, so the shorter list is searched.
            if self.adjacency_lists[a as usize].len() >= self.adjacency_lists[b as usize].len() {
                (a, b) = (b, a);
            }
            let is_new = self.adjacency_lists[a as usize].iter().all(|&(other, _)| other != b);
            if is_new {
                let cost = with_costs!(graph.costs(), |d| d.between(a as usize, b as usize)) as f64;
                self.adjacency_lists[a as usize].push((b, cost));
                self.adjacency_lists[b as usize].push((a, cost));
                added_count += 1;
            }
        }
        added_count
    }

    /// Returns the other endpoint and the cost of each edge at `node`.
    pub(crate) fn get_incident_edges(&self, node: u32) -> &[(u32, f64)] {
        &self.adjacency_lists[node as usize]
    }

    /// Returns the minimum 1-tree of this graph, which must contain a Hamiltonian cycle.
    pub(crate) fn compute_one_tree(&self, penalties: &[f64]) -> Vec<Edge> {
        let mut tree = self.compute_spanning_tree(penalties);
        let last_node = self.adjacency_lists.len() as u32 - 1;
        tree.extend(find_two_lightest_edges(
            last_node,
            self.get_incident_edges(last_node).iter().copied(),
            penalties,
        ));
        tree
    }

    /// Returns the minimum spanning tree of all nodes except the last, as `(parent, child)` edges
    /// in topological order.
    pub(crate) fn compute_spanning_tree(&self, penalties: &[f64]) -> Vec<Edge> {
        let mut tree = Vec::with_capacity(penalties.len());
        // For each node, the weight and the other endpoint of its lightest edge to the tree.
        let mut lightest_edges = vec![(f64::INFINITY, 0); penalties.len()];
        lightest_edges[penalties.len() - 1] = (IN_TREE, 0);
        let mut heap = BinaryHeap::from([Reverse((0, ROOT))]);
        while let Some(Reverse((_, node))) = heap.pop() {
            let (weight, parent) = lightest_edges[node as usize];
            if weight == IN_TREE {
                continue;
            }
            lightest_edges[node as usize] = (IN_TREE, 0);
            if node != ROOT {
                tree.push((parent, node));
            }
            for &(other, cost) in &self.adjacency_lists[node as usize] {
                let weight = cost + penalties[node as usize] + penalties[other as usize];
                if weight < lightest_edges[other as usize].0 {
                    lightest_edges[other as usize] = (weight, node);
                    heap.push(Reverse((to_sort_key(weight), other)));
                }
            }
        }
        tree
    }
}

/// A node that is not in the tree yet, and its lightest edge to the tree.
struct PendingNode {
    node: u32,
    parent: u32,
    weight: f64,
}

/// Returns the minimum spanning tree of the complete graph on all nodes except the last, in O(n²)
/// time, or `None` if `should_stop` returns true.
pub(crate) fn compute_dense_spanning_tree(
    distance: &impl Distance,
    penalties: &[f64],
    should_stop: &mut dyn FnMut() -> bool,
) -> Option<Vec<Edge>> {
    let cost_and_penalty = |from: u32, to: u32| {
        distance.between(from as usize, to as usize) as f64 + penalties[to as usize]
    };
    let last_node = penalties.len() as u32 - 1;
    let mut tree = Vec::with_capacity(penalties.len());
    let new_pending = |node| PendingNode { node, parent: 0, weight: f64::INFINITY };
    let mut pending_nodes: Vec<_> = (ROOT + 1..last_node).map(new_pending).collect();
    let mut newest = ROOT;
    while !pending_nodes.is_empty() {
        if pending_nodes.len() % NODES_PER_POLL == 0 && should_stop() {
            return None;
        }
        let (mut min_weight, mut nearest_index) = (f64::INFINITY, 0);
        for (index, pending) in pending_nodes.iter_mut().enumerate() {
            let weight = cost_and_penalty(newest, pending.node) + penalties[newest as usize];
            if weight < pending.weight {
                (pending.parent, pending.weight) = (newest, weight);
            }
            if pending.weight < min_weight {
                (min_weight, nearest_index) = (pending.weight, index);
            }
        }
        let PendingNode { node, parent, .. } = pending_nodes.swap_remove(nearest_index);
        tree.push((parent, node));
        newest = node;
    }
    Some(tree)
}

/// Returns the two lightest of the `edges` at `node`, which are given as `(endpoint, cost)`.
pub(crate) fn find_two_lightest_edges(
    node: u32,
    edges: impl Iterator<Item = (u32, f64)>,
    penalties: &[f64],
) -> [Edge; 2] {
    // The penalty of `node` is the same for all edges, so it is omitted.
    let with_sort_key =
        |(other, cost): (u32, f64)| (to_sort_key(cost + penalties[other as usize]), other);
    let mut others: Vec<_> = edges.map(with_sort_key).collect();
    others.select_nth_unstable(1);
    [(node, others[0].1), (node, others[1].1)]
}

/// Returns an integer with the same ordering as `weight`.
fn to_sort_key(weight: f64) -> i64 {
    // A negative float's bits increase with its magnitude, so all except the sign bit are inverted.
    let bits = weight.to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

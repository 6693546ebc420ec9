//! A spanning-tree preconditioner for the subgradient, like those used for linear systems.
//!
//! An unpreconditioned step changes each penalty by the node's excess degree. But if a cluster is
//! attached to the tree by one long edge, all its penalties must decrease together by that edge's
//! length, and such a step changes only one of them, slightly. Collinear cities are a chain of such
//! cases.
//!
//! So each subtree of the minimum spanning tree also shifts as a unit, by the sum of its excess
//! degrees. Its step size is the length of its parent edge divided by that edge's *congestion*: the
//! number of graph edges whose tree path uses it, each weighted by the ratio of that path's length
//! to its own. Congestion is low between clusters and along a line, and so high among uniform
//! points that subtrees barely shift there.

use crate::one_tree::{Edge, SparseGraph};

/// This fraction of the median edge length is added to every length, so that none is zero.
const LENGTH_OFFSET_FRACTION: f64 = 0.2;

/// Costs below this value belong to fixed edges.
const FIXED_COST_THRESHOLD: f64 = -(1_i64 << 55) as f64;

pub(crate) struct Preconditioner {
    /// `(parent, child)` edges in topological order.
    tree: Vec<Edge>,
    /// For each node, the change of its penalty per unit of excess degree.
    node_step_sizes: Vec<f64>,
    /// For each node, the change of its subtree's penalties per unit of excess degree.
    subtree_step_sizes: Vec<f64>,
}

impl Preconditioner {
    /// Builds the preconditioner for `graph`. The last node is excluded, because it has degree 2 in
    /// every 1-tree.
    pub(crate) fn new(graph: &SparseGraph, node_count: usize) -> Self {
        let tree = graph.compute_spanning_tree(&vec![0.0; node_count]);
        let mut costs_to_parent = vec![0.0; node_count];
        for &(parent, node) in &tree {
            let edge = graph.get_incident_edges(node).iter().find(|&&(other, _)| other == parent);
            costs_to_parent[node as usize] = edge.expect("every tree edge is in `graph`").1;
        }
        let length = build_length_function(&costs_to_parent);
        let ancestors = AncestorIndex::new(&tree, node_count, |node| length(costs_to_parent[node]));

        // An edge's distortion is added at its endpoints and subtracted at their lowest common
        // ancestor, so the sum over a subtree covers exactly the edges that leave it.
        let (mut congestions, mut stiffnesses) = (vec![0.0; node_count], vec![0.0; node_count]);
        for a in 0..node_count - 1 {
            for &(b, cost) in graph.get_incident_edges(a as u32) {
                let b = b as usize;
                if a < b && b < node_count - 1 {
                    let ancestor = ancestors.find_lowest_common_ancestor(a, b);
                    let depth = |node: usize| ancestors.depths[node];
                    let distortion = (depth(a) + depth(b) - 2.0 * depth(ancestor)) / length(cost);
                    for end in [a, b] {
                        congestions[end] += distortion;
                        congestions[ancestor] -= distortion;
                        stiffnesses[end] += 1.0 / length(cost);
                    }
                }
            }
        }
        accumulate_subtree_sums(&tree, &mut congestions);

        let node_step_size = |&stiffness: &f64| if stiffness > 0.0 { 1.0 / stiffness } else { 0.0 };
        let subtree_step_size =
            |(&cost, congestion): (&f64, &f64)| length(cost) / congestion.max(1.0);
        Self {
            tree,
            node_step_sizes: stiffnesses.iter().map(node_step_size).collect(),
            subtree_step_sizes: costs_to_parent
                .iter()
                .zip(&congestions)
                .map(subtree_step_size)
                .collect(),
        }
    }

    /// Returns the preconditioned ascent direction for `excess_degrees`, indexed by node.
    pub(crate) fn compute_direction(&self, excess_degrees: &[f64]) -> Vec<f64> {
        let mut subtree_excesses = excess_degrees.to_vec();
        accumulate_subtree_sums(&self.tree, &mut subtree_excesses);
        let mut direction = vec![0.0; excess_degrees.len()];
        for &(parent, node) in &self.tree {
            let (parent, node) = (parent as usize, node as usize);
            direction[node] =
                direction[parent] + self.subtree_step_sizes[node] * subtree_excesses[node];
        }
        for (node, shift) in direction.iter_mut().enumerate() {
            *shift += self.node_step_sizes[node] * excess_degrees[node];
        }
        direction
    }
}

/// Returns a function that maps a cost to a positive length on the scale of `tree_costs`.
fn build_length_function(tree_costs: &[f64]) -> impl Fn(f64) -> f64 + use<> {
    let free_costs = tree_costs.iter().copied().filter(|&cost| cost > FIXED_COST_THRESHOLD);
    let min_cost = free_costs.clone().fold(0.0, f64::min);
    let mut lengths: Vec<_> = free_costs.map(|cost| cost - min_cost).filter(|&x| x > 0.0).collect();
    lengths.sort_unstable_by(f64::total_cmp);
    let median = lengths.get(lengths.len() / 2).copied().unwrap_or(1.0);
    move |cost| (cost - min_cost).max(0.0) + LENGTH_OFFSET_FRACTION * median
}

/// Adds to each node's entry of `values` the entries of all its descendants in `tree`.
fn accumulate_subtree_sums(tree: &[Edge], values: &mut [f64]) {
    for &(parent, node) in tree.iter().rev() {
        values[parent as usize] += values[node as usize];
    }
}

/// Answers lowest-common-ancestor queries in O(log n) time with jump pointers (Myers, 1983). All
/// vectors are indexed by node.
struct AncestorIndex {
    parents: Vec<usize>,
    /// An ancestor whose level depends on the node's level alone.
    jumps: Vec<usize>,
    /// The number of edges to the root.
    levels: Vec<usize>,
    /// The total length of those edges.
    depths: Vec<f64>,
}

impl AncestorIndex {
    /// The root of `tree` must be node 0.
    fn new(tree: &[Edge], node_count: usize, length_to_parent: impl Fn(usize) -> f64) -> Self {
        let (mut parents, mut jumps, mut levels) =
            (vec![0; node_count], vec![0; node_count], vec![0; node_count]);
        let mut depths = vec![0.0; node_count];
        for &(parent, node) in tree {
            let (parent, node) = (parent as usize, node as usize);
            parents[node] = parent;
            levels[node] = levels[parent] + 1;
            depths[node] = depths[parent] + length_to_parent(node);
            let (jump, second_jump) = (jumps[parent], jumps[jumps[parent]]);
            let are_jumps_equal =
                levels[parent] - levels[jump] == levels[jump] - levels[second_jump];
            jumps[node] = if are_jumps_equal { second_jump } else { parent };
        }
        Self { parents, jumps, levels, depths }
    }

    /// Returns the deepest node that is an ancestor of both `a` and `b`, or equal to one of them.
    fn find_lowest_common_ancestor(&self, a: usize, b: usize) -> usize {
        let Self { parents, jumps, levels, .. } = self;
        let (mut deeper, mut shallower) = if levels[a] >= levels[b] { (a, b) } else { (b, a) };
        while levels[deeper] > levels[shallower] {
            deeper = if levels[jumps[deeper]] >= levels[shallower] {
                jumps[deeper]
            } else {
                parents[deeper]
            };
        }
        while deeper != shallower {
            let pointers = if jumps[deeper] == jumps[shallower] { parents } else { jumps };
            (deeper, shallower) = (pointers[deeper], pointers[shallower]);
        }
        deeper
    }
}

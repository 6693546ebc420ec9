//! Builds a tour from the optimal assignment by truncated branch and bound (Carpaneto and Toth,
//! 1980; Zhang, 1993).
//!
//! The assignment consists of subtours, and a tour omits at least one arc of each. So each branch
//! excludes one arc of the smallest subtour and includes the arcs before it. Patching the subtours
//! gives a tour at every branch. Non-geometric asymmetric costs give few subtours, and there this
//! gets far closer to the optimum than local search does.

use evotsp_model::Distance;

use super::assignment::{ArcGraph, Assignment};
use crate::costs::{Costs, FORBIDDEN, ReducedCosts, is_regular_cost};
use crate::graph::Graph;
use crate::links::{Links, NO_NODE, add_edge, build_links, iter_edges, walk_links};
use crate::patching::patch_subtours;

/// The maximum number of arc evaluations per vertex.
const MAX_WORK_PER_VERTEX: usize = 10_000;

/// The work of copying and patching an assignment, in arc evaluations per vertex.
const PATCH_WORK_PER_VERTEX: usize = 10;

/// Each level of the recursion holds a copy of the assignment.
const MAX_DEPTH: usize = 100;

/// Returns a cycle derived from the optimal assignment of `graph`, or `None` if there is no
/// assignment or it has too many subtours.
pub(super) fn build_cycle_from_assignment(
    graph: &Graph,
    should_stop: &mut dyn FnMut() -> bool,
) -> Option<Vec<u32>> {
    let Costs::Reduced(costs) = graph.costs() else { return None };
    if costs.assignment().is_empty() || graph.is_trivial() {
        return None;
    }
    let (mut solver, root) = BranchAndBound::new(graph, costs);
    // A random permutation has about ln n cycles. With geometric costs, most have two or three
    // cities.
    let max_subtour_count = 3 * root.successors.len().ilog2() as usize;
    if list_subtours(&root).len() > max_subtour_count {
        return None;
    }
    solver.search_subtree(&root, should_stop);
    solver.best_cycle
}

struct BranchAndBound<'g> {
    graph: &'g Graph<'g>,
    costs: &'g ReducedCosts<'g>,
    /// Indexed by node.
    fixed_links: Vec<Links>,
    /// Each vertex's arriving node and leaving node.
    endpoints: Vec<(u32, u32)>,
    arcs: ArcGraph,
    best_cycle: Option<Vec<u32>>,
    /// The cost of `best_cycle` minus that of the optimal assignment.
    best_cost: i64,
}

impl<'g> BranchAndBound<'g> {
    /// Returns the solver and the root assignment.
    fn new(graph: &'g Graph<'g>, costs: &'g ReducedCosts<'g>) -> (Self, Assignment) {
        let fixed_links = build_links(graph.node_count(), graph.fixed_edges());
        let mut endpoints = Vec::new();
        // For each arriving or leaving node of a vertex, that vertex.
        let mut vertices = vec![NO_NODE as usize; graph.node_count()];
        for (vertex, &(leaving, _)) in costs.assignment().iter().enumerate() {
            let arriving = walk_links(&fixed_links, leaving).last().unwrap_or(leaving);
            (vertices[arriving as usize], vertices[leaving as usize]) = (vertex, vertex);
            endpoints.push((arriving, leaving));
        }

        let mut edges = costs.assignment().to_vec();
        for &(arriving, leaving) in &endpoints {
            edges.extend(graph.candidates(leaving).iter().map(|to| (leaving, to.node)));
            edges.extend(graph.candidates(arriving).iter().map(|from| (from.node, arriving)));
        }
        edges.sort_unstable();
        edges.dedup();
        let mut adjacency_lists = vec![Vec::new(); endpoints.len()];
        for (leaving, arriving) in edges {
            let (from, to) = (vertices[leaving as usize], vertices[arriving as usize]);
            let cost = costs.between(leaving as usize, arriving as usize);
            if from.max(to) < endpoints.len() && is_regular_cost(cost) {
                adjacency_lists[from].push((to, cost));
            }
        }

        let successors =
            costs.assignment().iter().map(|&(_, arriving)| vertices[arriving as usize]);
        let root = Assignment::new(successors.collect());
        let (arcs, best_cost) = (ArcGraph::new(adjacency_lists), FORBIDDEN / 2);
        (Self { graph, costs, fixed_links, endpoints, arcs, best_cycle: None, best_cost }, root)
    }

    /// Searches the subtree of `assignment` for a shorter cycle, depth first and cheapest branch
    /// first.
    fn search_subtree(&mut self, assignment: &Assignment, should_stop: &mut dyn FnMut() -> bool) {
        self.patch_assignment(assignment);
        let mut subtours = list_subtours(assignment);
        if subtours.len() == 1 || self.arcs.excluded_arcs.len() == MAX_DEPTH {
            return;
        }
        for subtour in &mut subtours {
            subtour.retain(|&vertex| !self.arcs.is_locked[vertex]);
        }
        let vertices = subtours.into_iter().min_by_key(Vec::len).unwrap_or_default();

        let mut branches = Vec::new();
        for (index, &vertex) in vertices.iter().enumerate() {
            if self.must_stop(should_stop) {
                break;
            }
            let cost_limit = self.best_cost - assignment.cost;
            let cost = self.arcs.compute_reassignment_cost(assignment, vertex, cost_limit);
            branches.extend(cost.map(|cost| (cost, index)));
            self.arcs.is_locked[vertex] = true;
        }
        self.set_locks(&vertices, false);
        branches.sort_unstable();

        for (cost, index) in branches {
            let cost_limit = self.best_cost - assignment.cost;
            if cost >= cost_limit || self.must_stop(should_stop) {
                break;
            }
            let vertex = vertices[index];
            self.set_locks(&vertices[..index], true);
            if let Some(branch) = self.arcs.reassign(assignment, vertex, cost_limit) {
                self.arcs.excluded_arcs.push((vertex, assignment.successors[vertex]));
                self.search_subtree(&branch, should_stop);
                self.arcs.excluded_arcs.pop();
            }
            self.set_locks(&vertices[..index], false);
        }
    }

    /// Patches `assignment` into a cycle, and stores it if it is the best so far.
    fn patch_assignment(&mut self, assignment: &Assignment) {
        self.arcs.work += PATCH_WORK_PER_VERTEX * self.endpoints.len();
        let mut links = self.fixed_links.clone();
        for (&(_, leaving), &successor) in self.endpoints.iter().zip(&assignment.successors) {
            add_edge(&mut links, (leaving, self.endpoints[successor].0));
        }
        let Some(cycle) = patch_subtours(self.graph, links) else { return };
        let costs = iter_edges(&cycle).map(|(a, b)| self.costs.between(a as usize, b as usize));
        let cost = costs.filter(|&cost| is_regular_cost(cost)).sum();
        if cost < self.best_cost {
            (self.best_cycle, self.best_cost) = (Some(cycle), cost);
        }
    }

    fn set_locks(&mut self, vertices: &[usize], is_locked: bool) {
        for &vertex in vertices {
            self.arcs.is_locked[vertex] = is_locked;
        }
    }

    fn must_stop(&self, should_stop: &mut dyn FnMut() -> bool) -> bool {
        self.arcs.work > MAX_WORK_PER_VERTEX * self.endpoints.len() || should_stop()
    }
}

/// Returns the vertices of each subtour of `assignment`, in order.
fn list_subtours(assignment: &Assignment) -> Vec<Vec<usize>> {
    let mut is_listed = vec![false; assignment.successors.len()];
    let mut subtours = Vec::new();
    for first in 0..is_listed.len() {
        let (mut vertex, mut subtour) = (first, Vec::new());
        while !is_listed[vertex] {
            is_listed[vertex] = true;
            subtour.push(vertex);
            vertex = assignment.successors[vertex];
        }
        if !subtour.is_empty() {
            subtours.push(subtour);
        }
    }
    subtours
}

//! The assignment problem on candidate edges, re-solved incrementally after an arc is excluded.
//!
//! Cities connected by fixed edges are contracted to one *vertex*, and an *arc* leads from a vertex
//! to its successor. Potentials keep all reduced costs nonnegative and those of the assigned arcs
//! zero, so the cheapest way to replace an arc is one shortest path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const UNREACHED: i64 = i64::MAX;

/// A minimum-cost assignment of a successor to each vertex. All vectors are indexed by vertex.
#[derive(Clone)]
pub(super) struct Assignment {
    pub successors: Vec<usize>,
    predecessors: Vec<usize>,
    leaving_potentials: Vec<i64>,
    arriving_potentials: Vec<i64>,
    pub cost: i64,
}

impl Assignment {
    /// The arcs to `successors` must have zero cost, and no arc may have a negative cost.
    pub(super) fn new(successors: Vec<usize>) -> Self {
        let mut predecessors = vec![0; successors.len()];
        for (vertex, &successor) in successors.iter().enumerate() {
            predecessors[successor] = vertex;
        }
        let zeros = vec![0; successors.len()];
        Self {
            successors,
            predecessors,
            leaving_potentials: zeros.clone(),
            arriving_potentials: zeros,
            cost: 0,
        }
    }
}

/// The arcs that can be assigned, and the state of the last shortest-path search.
pub(super) struct ArcGraph {
    /// For each vertex, the target and the cost of each outgoing arc.
    adjacency_lists: Vec<Vec<(usize, i64)>>,
    /// For each vertex, whether it must keep its successor.
    pub is_locked: Vec<bool>,
    /// The arcs that branching has excluded.
    pub excluded_arcs: Vec<(usize, usize)>,
    /// The number of arcs evaluated.
    pub work: usize,
    /// For each vertex, the cost of the shortest path to it and its predecessor on that path.
    paths: Vec<(i64, usize)>,
    reached: Vec<usize>,
}

impl ArcGraph {
    pub(super) fn new(adjacency_lists: Vec<Vec<(usize, i64)>>) -> Self {
        let vertex_count = adjacency_lists.len();
        Self {
            adjacency_lists,
            is_locked: vec![false; vertex_count],
            excluded_arcs: Vec::new(),
            work: 0,
            paths: vec![(UNREACHED, 0); vertex_count],
            reached: Vec::new(),
        }
    }

    /// Returns the cost increase of assigning `root` another successor, if it is below
    /// `cost_limit`. This is Dijkstra's algorithm, in which each vertex takes another's successor
    /// until one takes that of `root`.
    pub(super) fn compute_reassignment_cost(
        &mut self,
        assignment: &Assignment,
        root: usize,
        mut cost_limit: i64,
    ) -> Option<i64> {
        for vertex in self.reached.drain(..) {
            self.paths[vertex].0 = UNREACHED;
        }
        let target = assignment.successors[root];
        let mut heap = BinaryHeap::new();
        let (mut from, mut cost_so_far) = (root, 0);
        loop {
            self.work += self.adjacency_lists[from].len();
            let base = cost_so_far - assignment.leaving_potentials[from];
            for &(to, cost) in &self.adjacency_lists[from] {
                let cost = base + cost - assignment.arriving_potentials[to];
                let is_allowed = || {
                    !self.is_locked[assignment.predecessors[to]]
                        && (from, to) != (root, target)
                        && !self.excluded_arcs.contains(&(from, to))
                };
                if cost < cost_limit.min(self.paths[to].0) && is_allowed() {
                    self.paths[to] = (cost, from);
                    self.reached.push(to);
                    heap.push(Reverse((cost, to != target, to)));
                    if to == target {
                        cost_limit = cost;
                    }
                }
            }
            let nearest = loop {
                let Reverse((cost, _, vertex)) = heap.pop()?;
                if cost == self.paths[vertex].0 {
                    break vertex;
                }
            };
            (from, cost_so_far) = (assignment.predecessors[nearest], self.paths[nearest].0);
            if nearest == target {
                return Some(cost_so_far);
            }
        }
    }

    /// Returns `assignment` with another successor for `root`, if that adds less than `cost_limit`.
    pub(super) fn reassign(
        &mut self,
        assignment: &Assignment,
        root: usize,
        cost_limit: i64,
    ) -> Option<Assignment> {
        let added_cost = self.compute_reassignment_cost(assignment, root, cost_limit)?;
        let mut updated = assignment.clone();
        updated.cost += added_cost;
        updated.leaving_potentials[root] += added_cost;
        for (vertex, &(cost, _)) in self.paths.iter().enumerate() {
            if cost < added_cost {
                updated.leaving_potentials[assignment.predecessors[vertex]] += added_cost - cost;
                updated.arriving_potentials[vertex] -= added_cost - cost;
            }
        }
        let mut to = assignment.successors[root];
        loop {
            let (_, from) = self.paths[to];
            (updated.successors[from], updated.predecessors[to]) = (to, from);
            if from == root {
                return Some(updated);
            }
            to = assignment.successors[from];
        }
    }
}

//! The search for an improving move from one edge, in Lin and Kernighan's notation.
//!
//! Removing the edge (t1, t2) from the cycle leaves a path from t2, its *head*, to t1. A *step* is
//! a 3-opt exchange on that path: it adds (t2, t3), removes (t3, t4), adds (t4, t5) and removes
//! (t5, t6), which makes t6 the head. Adding (t6, t1) closes the cycle. If that shortens it, the
//! move is complete; otherwise the *chain* continues with another step from t6.

mod edge_cache;
mod path;
#[cfg(test)]
mod reference;
mod step;

use evotsp_model::Distance;

use self::edge_cache::EdgeCache;
use self::path::{ChainLog, Path};
use self::step::{StepLimits, StepResult, StepSearch};
use crate::candidates::MAX_CANDIDATES;
use crate::graph::Graph;
use crate::links::Links;
use crate::moves::Moves;
use crate::order::{AFTER, BEFORE, Flip, Order};

/// The maximum number of steps. Only chains from a very long edge keep a positive gain that long.
const MAX_LK_DEPTH: usize = 50;

/// The candidates per node that later steps try in a depth-limited chain from a short edge.
const SHORT_EDGE_BREADTH: usize = 5;

/// The maximum number of cities that an Or-opt move relocates.
const MAX_OR_OPT_CITIES: u32 = 3;

/// The limits of the chain search, and the buffers that successive chains reuse.
pub(crate) struct Chain {
    max_depth: usize,
    /// A step must move a segment of at most this many nodes. 0 allows only 2-opt moves.
    max_segment_length: u32,
    /// Must be updated on every change to the cycle.
    pub(crate) edges: EdgeCache,
    log: ChainLog,
    step_search: Box<StepSearch>,
    /// If set, the maximum depth of a chain that starts from an edge that is not long.
    pub(crate) short_edge_max_depth: Option<usize>,
    /// For each node, the other endpoints of the edges from which no chain starts. May be empty.
    pub(crate) skipped_edges: Vec<Links>,
    /// The number of step searches since the caller last reset this counter.
    pub(crate) work: usize,
}

/// The limits of one chain.
#[derive(Clone, Copy)]
struct ChainLimits {
    depth: usize,
    /// The number of candidates per node that steps after the first try.
    later_breadth: usize,
}

impl Chain {
    pub(crate) fn new(graph: &Graph, moves: Moves) -> Self {
        let (max_depth, max_segment_length) = match moves {
            // A directed graph allows no reversal, and so no 2-opt move. Each city is two nodes.
            Moves::TwoOpt | Moves::OrOpt if graph.is_directed() => (1, 2 * MAX_OR_OPT_CITIES),
            Moves::TwoOpt => (1, 0),
            Moves::OrOpt => (1, MAX_OR_OPT_CITIES),
            Moves::ThreeOpt => (1, u32::MAX),
            Moves::LinKernighan => (MAX_LK_DEPTH, u32::MAX),
        };
        Self {
            max_depth,
            max_segment_length,
            edges: EdgeCache::default(),
            log: ChainLog::default(),
            step_search: Box::new(StepSearch::new()),
            short_edge_max_depth: None,
            skipped_edges: Vec::new(),
            work: 0,
        }
    }

    /// Returns a chain search with the same limits for another `graph`.
    pub(crate) fn clone_for_graph(&self, graph: &Graph) -> Self {
        let Self { max_depth, max_segment_length, short_edge_max_depth, .. } = *self;
        Self {
            max_depth,
            max_segment_length,
            short_edge_max_depth,
            ..Self::new(graph, Moves::LinKernighan)
        }
    }

    /// Lowers the maximum depth to `depth`, but not below 1.
    pub(crate) fn limit_depth(&mut self, depth: usize) {
        self.max_depth = depth.clamp(1, self.max_depth);
    }

    /// Returns the flips of the most recently found move.
    pub(crate) fn flips_mut(&mut self) -> &mut Vec<Flip> {
        &mut self.log.flips
    }

    /// Searches for an improving move that removes an edge at `t1`, and returns its gain.
    #[inline]
    pub(crate) fn find_move(
        &mut self,
        graph: &Graph,
        distance: &impl Distance,
        order: &impl Order,
        t1: u32,
    ) -> Option<i64> {
        let neighbours = order.get_neighbours(t1);
        for side in [AFTER, BEFORE] {
            let t2 = neighbours[side];
            if self.skipped_edges.get(t1 as usize).is_some_and(|others| others.contains(&t2)) {
                continue;
            }
            let gain = self.search_chain(graph, distance, order, t1, side);
            if gain.is_some() {
                return gain;
            }
        }
        None
    }

    /// Removes the edge on `side` of `t1`, and applies steps until the cycle is shorter or no step
    /// remains. Returns the gain on success.
    #[inline(never)]
    fn search_chain(
        &mut self,
        graph: &Graph,
        distance: &impl Distance,
        order: &impl Order,
        t1: u32,
        side: usize,
    ) -> Option<i64> {
        let mut head = order.get_neighbour(t1, side);
        let mut gain = self.edges.get_cost(t1, head);
        let chain_limits = self.get_limits(graph, t1, head, gain);
        let mut limits =
            StepLimits { breadth: MAX_CANDIDATES, max_segment_length: self.max_segment_length };
        let mut path =
            Path::new(order, graph.node_count(), &mut self.edges, &mut self.log, t1, side);
        for remaining_depth in (0..chain_limits.depth).rev() {
            self.work += 1;
            match self.step_search.find_best_step(graph, distance, &path, head, gain, limits) {
                StepResult::TwoOpt(removal, gain) => {
                    path.apply_two_opt(head, removal);
                    return Some(gain);
                }
                StepResult::Improvement(step, gain) => {
                    path.apply_step(head, &step);
                    return Some(gain);
                }
                StepResult::Continuation(step) if remaining_depth > 0 => {
                    path.apply_step(head, &step);
                    limits.breadth = chain_limits.later_breadth;
                    (head, gain) = (step.second.to, step.gain);
                }
                StepResult::Continuation(_) | StepResult::Exhausted => break,
            }
        }
        None
    }

    /// Returns the limits for the chain that starts by removing the edge (`t1`, `t2`) of `cost`.
    #[inline(always)]
    fn get_limits(&self, graph: &Graph, t1: u32, t2: u32, cost: i64) -> ChainLimits {
        let full_limits = ChainLimits { depth: self.max_depth, later_breadth: MAX_CANDIDATES };
        let Some(depth) = self.short_edge_max_depth else { return full_limits };
        // Replacing a long edge needs a deep chain, which may have to cross between clusters.
        if cost > graph.get_long_edge_threshold(t1) {
            return full_limits;
        }
        // Each edge is tried from both endpoints, and a deep chain from one of them finds most
        // moves.
        let depth = if t1 < t2 { 1 } else { depth.min(self.max_depth) };
        ChainLimits { depth, later_breadth: SHORT_EDGE_BREADTH }
    }
}

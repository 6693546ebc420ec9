//! Finds a chain's next step. This is the hot spot of the local search.
//!
//! Nested loops over t3, t4, t5 and t6 would be full of unpredictable branches. So each level is
//! collected in a separate loop, which always writes an entry and counts it only if it is valid.

use std::hint::select_unpredictable;

use evotsp_model::Distance;

use super::path::{LANE_COUNT, Path, PathNode, Removal, Step};
use crate::candidates::{Candidate, MAX_CANDIDATES};
use crate::graph::Graph;
use crate::order::{AFTER, BEFORE, Order};

/// Each t3 has two sides, and each t4 has its candidates. Indices are taken modulo these
/// capacities, which is a no-op that eliminates bounds checks.
const MAX_FIRST_REMOVALS: usize = 2 * MAX_CANDIDATES;
const MAX_ENDPOINTS: usize = MAX_FIRST_REMOVALS * MAX_CANDIDATES;

// An entry of `StepSearch::second_removals` fits in a byte, and the endpoints fill complete
// vectors.
const _: () = assert!(2 * MAX_ENDPOINTS <= 256 && MAX_ENDPOINTS.is_multiple_of(LANE_COUNT));

#[derive(Clone, Copy)]
pub(super) struct StepLimits {
    /// The number of candidates to try per node.
    pub breadth: usize,
    /// A step must move a segment of at most this many nodes. 0 allows only 2-opt moves.
    pub max_segment_length: u32,
}

#[derive(Debug, PartialEq)]
pub(super) enum StepResult {
    /// An improving 2-opt move, which is the first half of a step, and its gain.
    TwoOpt(Removal, i64),
    /// An improving step and its gain.
    Improvement(Step, i64),
    /// The non-improving step with the highest score.
    Continuation(Step),
    Exhausted,
}

/// The buffers of the search for one step.
pub(super) struct StepSearch {
    t3_list: Endpoints,
    /// The removals of (t3, t4).
    first_removals: [Removal; MAX_FIRST_REMOVALS],
    t5_list: Endpoints,
    /// For each t5, the fields of its [`PathNode`].
    ranks: [i32; MAX_ENDPOINTS],
    reversed: [i32; MAX_ENDPOINTS],
    /// The removals of (t5, t6), each encoded as `2 * t5_index + side`, where `side` is that of t6.
    second_removals: [u8; 2 * MAX_ENDPOINTS],
}

/// The far endpoints of edges that may be added, as a struct of arrays.
struct Endpoints {
    nodes: [u32; MAX_ENDPOINTS],
    positions: [i32; MAX_ENDPOINTS],
    /// The chain's remaining gain after adding the edge.
    gains: [i64; MAX_ENDPOINTS],
    /// For a t5, the index of the preceding entry of `StepSearch::first_removals`.
    removal_indices: [u8; MAX_ENDPOINTS],
}

impl StepSearch {
    pub(super) fn new() -> Self {
        let new_endpoints = || Endpoints {
            nodes: [0; _],
            positions: [0; _],
            gains: [0; _],
            removal_indices: [0; _],
        };
        Self {
            t3_list: new_endpoints(),
            first_removals: Default::default(),
            t5_list: new_endpoints(),
            ranks: [0; _],
            reversed: [0; _],
            second_removals: [0; _],
        }
    }

    /// Evaluates every step from the head `t2` that keeps the chain's `gain` positive. An improving
    /// 2-opt move takes precedence over an improving full step.
    #[inline(always)]
    pub(super) fn find_best_step<O: Order>(
        &mut self,
        graph: &Graph,
        distance: &impl Distance,
        path: &Path<O>,
        t2: u32,
        gain: i64,
        StepLimits { breadth, max_segment_length }: StepLimits,
    ) -> StepResult {
        let candidates = |node: u32| graph.candidates(node).iter().take(breadth);
        let t3_count = self.t3_list.append_candidates(0, path, t2, candidates(t2), gain, 0);
        let (mut first_count, mut t5_count) = (0, 0);
        for index in 0..t3_count {
            let t3 = path.locate_node(self.t3_list.nodes[index % MAX_ENDPOINTS]);
            for side in [BEFORE, AFTER] {
                let Some(t4) = path.get_removable_neighbour(t3, side) else { continue };
                let first = Removal { from: t3, to: t4, side };
                let gain =
                    self.t3_list.gains[index % MAX_ENDPOINTS] + path.edges.get_cost(t3.node, t4);
                // If t4 precedes t3, the edges form a path again, and closing it is a 2-opt move.
                if side == BEFORE {
                    let gain_if_closed = gain - distance.between(t4 as usize, path.t1 as usize);
                    if gain_if_closed > 0 {
                        return StepResult::TwoOpt(first, gain_if_closed);
                    }
                }
                if max_segment_length > 0 {
                    self.first_removals[first_count % MAX_FIRST_REMOVALS] = first;
                    t5_count = self.t5_list.append_candidates(
                        t5_count,
                        path,
                        t4,
                        candidates(t4),
                        gain,
                        first_count,
                    );
                    first_count += 1;
                }
            }
        }
        let second_count = self.collect_second_removals(path, t5_count);
        self.select_best_step(distance, path, second_count, max_segment_length)
    }

    /// Collects the removals of (t5, t6) that leave a Hamiltonian path, and returns their count.
    #[inline(always)]
    fn collect_second_removals<O: Order>(&mut self, path: &Path<O>, t5_count: usize) -> usize {
        let (positions, _) = self.t5_list.positions.as_chunks::<LANE_COUNT>();
        let located = self.ranks.as_chunks_mut().0.iter_mut().zip(self.reversed.as_chunks_mut().0);
        for (&positions, (ranks, reversed)) in
            positions.iter().zip(located).take(t5_count.div_ceil(LANE_COUNT))
        {
            (*ranks, *reversed) = path.locate_batch(positions);
        }

        let mut count = 0;
        for (index, &rank) in self.ranks.iter().enumerate().take(t5_count) {
            let first = &self.first_removals
                [usize::from(self.t5_list.removal_indices[index]) % MAX_FIRST_REMOVALS];
            let is_t5_before_t3 = (rank as u32) < first.from.rank;
            // If t4 precedes t3, the segment up to t4 is reversed, and t6 must be on the side
            // towards t4. If t4 follows t3, the edge (t2, t3) has closed a subtour, and either edge
            // of a t5 inside it breaks that subtour.
            let may_be_before = is_t5_before_t3 == (first.side == AFTER);
            for (side, is_allowed) in [(BEFORE, may_be_before), (AFTER, is_t5_before_t3)] {
                self.second_removals[count % (2 * MAX_ENDPOINTS)] = (2 * index + side) as u8;
                count += usize::from(is_allowed);
            }
        }
        count
    }

    /// Returns the first improving step among the first `count` second removals, or else the step
    /// with the highest score.
    #[inline(always)]
    fn select_best_step<O: Order>(
        &self,
        distance: &impl Distance,
        path: &Path<O>,
        count: usize,
        max_segment_length: u32,
    ) -> StepResult {
        let (mut best, mut best_score) = (0, i64::MIN);
        for &second in self.second_removals.iter().take(count) {
            let step = self.decode_step(path, second);
            let Removal { from: t5, to: t6, side } = step.second;
            let is_original = !path.edges.is_removed(t5.node, (side ^ t5.reversed) & 1);
            let gain = select_unpredictable(is_original, step.gain, 0);
            let gain_if_closed = gain - distance.between(t6 as usize, path.t1 as usize);
            if gain_if_closed > 0
                && is_original
                && find_min_segment_length(&step, path) <= max_segment_length
            {
                return StepResult::Improvement(step, gain_if_closed);
            }
            let score =
                select_unpredictable(gain > 0, compute_score(gain, gain_if_closed), i64::MIN);
            best = select_unpredictable(score > best_score, second, best);
            best_score = best_score.max(score);
        }
        if best_score == i64::MIN {
            StepResult::Exhausted
        } else {
            StepResult::Continuation(self.decode_step(path, best))
        }
    }

    /// Returns the step that ends with `second`, an entry of `second_removals`.
    #[inline(always)]
    fn decode_step<O: Order>(&self, path: &Path<O>, second: u8) -> Step {
        let (index, side) = (usize::from(second / 2), usize::from(second % 2));
        let (rank, reversed) = (self.ranks[index] as u32, self.reversed[index] as usize);
        let t5 = PathNode { node: self.t5_list.nodes[index], rank, reversed };
        let t6 = path.order.get_neighbour(t5.node, (side ^ reversed) & 1);
        Step {
            first: self.first_removals
                [usize::from(self.t5_list.removal_indices[index]) % MAX_FIRST_REMOVALS],
            second: Removal { from: t5, to: t6, side },
            gain: self.t5_list.gains[index] + path.edges.get_cost(t5.node, t6),
        }
    }
}

impl Endpoints {
    /// Appends, after the first `count` entries, the `candidates` of `from` that cost less than
    /// `gain`, and returns the new count. Cycle edges are never added, and only the closing edge
    /// may lead to t1.
    #[inline(always)]
    fn append_candidates<'c, O: Order>(
        &mut self,
        mut count: usize,
        path: &Path<O>,
        from: u32,
        candidates: impl Iterator<Item = &'c Candidate>,
        gain: i64,
        removal_index: usize,
    ) -> usize {
        let [left, right] = path.edges.get_neighbours(from);
        // The candidates are sorted by cost.
        for &Candidate { cost, node } in candidates.take_while(|candidate| candidate.cost < gain) {
            let index = count % MAX_ENDPOINTS;
            self.nodes[index] = node;
            self.positions[index] = path.order.get_position(node) as i32;
            self.gains[index] = gain - cost;
            self.removal_indices[index] = removal_index as u8;
            count += usize::from((node != left) & (node != right) & (node != path.t1));
        }
        count
    }
}

/// Returns the priority of a step. The small weight on the closing edge keeps a deep chain near t1.
#[inline(always)]
fn compute_score(gain: i64, gain_if_closed: i64) -> i64 {
    3 * gain + gain_if_closed
}

/// Returns the node count of the shortest of the three segments into which `step` cuts `path`.
fn find_min_segment_length<O>(step: &Step, path: &Path<O>) -> u32 {
    let nodes_before = |removal: &Removal| removal.from.rank + removal.side as u32;
    let (first_cut, second_cut) = (nodes_before(&step.first), nodes_before(&step.second));
    let (early_cut, late_cut) = (first_cut.min(second_cut), first_cut.max(second_cut));
    early_cut.min(late_cut - early_cut).min(path.node_count - late_cut)
}

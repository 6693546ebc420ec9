//! The path from a chain's head to t1, including the chain's changes so far.
//!
//! Most chains fail, so the cycle is not modified until one succeeds. A path only records its
//! reversed ranges, and computes a node's *rank*, its index on the path, from them on demand.

use std::hint::select_unpredictable;

use super::edge_cache::EdgeCache;
use crate::order::{BEFORE, Flip, Order, get_opposite_side, wrap_index};

/// The number of nodes that are located at once, one per SIMD lane.
pub(super) const LANE_COUNT: usize = 8;

/// The changes that a chain has made. Successive chains reuse its buffers.
#[derive(Default)]
pub(super) struct ChainLog {
    /// The first and last rank of each reversed range, in order of application.
    reversals: Vec<(u32, u32)>,
    /// The same reversals, as flips of the cycle.
    pub flips: Vec<Flip>,
    /// The nodes at which an edge has been removed.
    touched_nodes: Vec<u32>,
}

/// A node and its location on the path.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct PathNode {
    pub node: u32,
    /// The head has rank 0.
    pub rank: u32,
    /// 1 if the path runs opposite to the cycle at this node, otherwise 0. So `side ^ reversed`
    /// maps a side on the path to a side in the cycle.
    pub reversed: usize,
}

/// An edge of the path that a step removes: (t3, t4) or (t5, t6).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Removal {
    pub from: PathNode,
    pub to: u32,
    /// The side of `from` on which `to` lies on the path.
    pub side: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Step {
    pub first: Removal,
    pub second: Removal,
    /// The total cost of the chain's removed edges minus that of its added edges.
    pub gain: i64,
}

pub(super) struct Path<'a, O> {
    pub order: &'a O,
    pub edges: &'a mut EdgeCache,
    log: &'a mut ChainLog,
    pub t1: u32,
    pub node_count: u32,
    /// The cycle position of the initial head.
    origin: u32,
    /// 1 if the initial path runs opposite to the cycle, otherwise 0.
    reversed: usize,
}

impl<'a, O: Order> Path<'a, O> {
    /// Creates the path that results from removing the edge on `side` of `t1` from the cycle.
    #[inline(always)]
    pub(super) fn new(
        order: &'a O,
        node_count: usize,
        edges: &'a mut EdgeCache,
        log: &'a mut ChainLog,
        t1: u32,
        side: usize,
    ) -> Self {
        for node in log.touched_nodes.drain(..) {
            edges.clear_marks(node);
        }
        log.reversals.clear();
        log.flips.clear();
        let t2 = order.get_neighbour(t1, side);
        let (origin, reversed) = (order.get_position(t2), usize::from(side == BEFORE));
        let mut path =
            Self { order, edges, log, t1, node_count: node_count as u32, origin, reversed };
        path.mark_removed(t1, side, t2);
        path
    }

    /// Computes the rank of `node` on the initial path, and maps it through each recorded reversal.
    #[inline(always)]
    pub(super) fn locate_node(&self, node: u32) -> PathNode {
        let position = self.order.get_position(node);
        let (from, to) =
            if self.reversed == 0 { (self.origin, position) } else { (position, self.origin) };
        let mut rank = wrap_index(to + self.node_count - from, self.node_count);
        let mut reversed = self.reversed;
        for &(first, last) in &self.log.reversals {
            // This is `first <= rank && rank <= last` in one comparison.
            let is_inside = rank.wrapping_sub(first) <= last - first;
            let mirrored = (first + last).wrapping_sub(rank);
            rank = select_unpredictable(is_inside, mirrored, rank);
            reversed ^= usize::from(is_inside);
        }
        PathNode { node, rank, reversed }
    }

    /// Like [`Self::locate_node`], for the nodes at the cycle `positions`. Returns their ranks and
    /// reversal flags. The values are signed, because signed SIMD comparisons are faster.
    #[inline(always)]
    pub(super) fn locate_batch(
        &self,
        positions: [i32; LANE_COUNT],
    ) -> ([i32; LANE_COUNT], [i32; LANE_COUNT]) {
        // A mask is 0 or -1, and `(x ^ mask) - mask` negates `x` if it is -1.
        let reversal_mask = -(self.reversed as i32);
        let mut ranks = positions.map(|position| {
            let offset = ((position - self.origin as i32) ^ reversal_mask) - reversal_mask;
            offset + ((offset >> 31) & self.node_count as i32)
        });
        let mut reversed = [self.reversed as i32; LANE_COUNT];
        for &(first, last) in &self.log.reversals {
            let (first, last) = (first as i32, last as i32);
            for (rank, reversed) in ranks.iter_mut().zip(&mut reversed) {
                let (from_first, to_last) = (*rank - first, last - *rank);
                let is_inside = !(from_first | to_last) >> 31;
                *rank += (to_last - from_first) & is_inside;
                *reversed ^= is_inside & 1;
            }
        }
        (ranks, reversed)
    }

    /// Returns the neighbour on `side` of `path_node`, or `None` if the chain itself added that
    /// edge.
    #[inline(always)]
    pub(super) fn get_removable_neighbour(&self, path_node: PathNode, side: usize) -> Option<u32> {
        // The mask is a no-op that eliminates a bounds check.
        let side_in_cycle = (side ^ path_node.reversed) & 1;
        let is_original = !self.edges.is_removed(path_node.node, side_in_cycle);
        is_original.then(|| self.order.get_neighbour(path_node.node, side_in_cycle))
    }

    /// Applies the 2-opt move from the head `t2` that removes the edge (t3, t4).
    pub(super) fn apply_two_opt(&mut self, t2: u32, Removal { from: t3, to: t4, .. }: Removal) {
        self.record_reversal(0, t3.rank - 1, [self.t1, t2, t4, t3.node]);
    }

    /// Applies a step from the head `t2`, as two or three reversals.
    pub(super) fn apply_step(&mut self, t2: u32, &Step { first, second, .. }: &Step) {
        for Removal { from, to, side } in [first, second] {
            self.mark_removed(from.node, side ^ from.reversed, to);
        }
        let (t1, t3, t4) = (self.t1, first.from.node, first.to);
        let (t5, t6) = (second.from.node, second.to);
        let (t3_rank, t5_rank) = (first.from.rank, second.from.rank);
        if first.side == BEFORE {
            // Two 2-opt moves. The first mirrors the ranks before t3, which may include that of t6.
            let t6_rank = if t5_rank < t3_rank { t3_rank - 2 - t5_rank } else { t5_rank - 1 };
            self.record_reversal(0, t3_rank - 1, [t1, t2, t4, t3]);
            self.record_reversal(0, t6_rank, [t1, t4, t6, t5]);
        } else if second.side == BEFORE {
            // The segments t2..t6 and t5..t3 are each reversed in place.
            self.record_reversal(0, t5_rank - 1, [t1, t2, t6, t5]);
            self.record_reversal(t5_rank, t3_rank, [t2, t5, t3, t4]);
        } else {
            // The segments t2..t5 and t6..t3 are swapped, and keep their directions.
            self.record_reversal(0, t5_rank, [t1, t2, t5, t6]);
            self.record_reversal(t5_rank + 1, t3_rank, [t2, t6, t3, t4]);
            self.record_reversal(0, t3_rank, [t1, t5, t6, t4]);
        }
    }

    /// Marks the edge from `node` to `other`, its neighbour on `side` in the cycle, as removed.
    #[inline(always)]
    fn mark_removed(&mut self, node: u32, side: usize, other: u32) {
        self.edges.mark_removed(node, side);
        self.edges.mark_removed(other, get_opposite_side(side));
        self.log.touched_nodes.extend([node, other]);
    }

    /// Records the reversal of the ranks `first..=last`, which corresponds to `flip` in the cycle.
    fn record_reversal(&mut self, first: u32, last: u32, flip: Flip) {
        self.log.reversals.push((first, last));
        self.log.flips.push(flip);
    }
}

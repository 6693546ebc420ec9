//! Descent to a local optimum, and iterated local search with double-bridge kicks.

use evotsp_model::{Distance, Monitor, Rng};

use crate::chain::Chain;
use crate::costs::with_costs;
use crate::double_bridge::DoubleBridge;
use crate::graph::Graph;
use crate::kick_origins::KickOrigins;
use crate::links::{build_links, iter_edges};
use crate::moves::Moves;
use crate::order::{AFTER, ArrayOrder, BEFORE, Flip, Order, TwoLevelOrder, invert_flip};
use crate::queue::ActiveQueue;

/// From this node count on, faster reversals outweigh slower queries.
const MIN_TWO_LEVEL_NODES: usize = 5000;

/// Step searches between two polls of `should_stop`, which take about a millisecond.
const WORK_PER_POLL: usize = 4000;

/// A descent examines the nodes in random order, to diversify results. It shuffles only within
/// windows of this size, for cache locality.
const SHUFFLE_WINDOW: usize = 4096;

/// Up to this node count, debug builds recompute the cycle's cost after each descent.
const MAX_VERIFIED_NODES: usize = 200;

/// A local search that holds and improves one cycle of a [`Graph`].
///
/// Its methods poll `should_stop` about every millisecond. If it returns true, they return early
/// and leave a valid cycle.
pub struct Search<'g> {
    order: TourStructure,
    state: SearchState<'g>,
}

enum TourStructure {
    Array(ArrayOrder),
    TwoLevel(TwoLevelOrder),
}

/// The search state except the cycle, so that the two can be borrowed separately.
struct SearchState<'g> {
    graph: &'g Graph<'g>,
    chain: Chain,
    queue: ActiveQueue,
    /// The flips since the start of the last kick, for rolling it back.
    journal: Vec<Flip>,
    cost: i64,
    kick_origins: KickOrigins,
}

/// Matches once on the [`TourStructure`], and monomorphises the body for each variant.
macro_rules! with_order {
    ($structure:expr, |$order:ident| $body:expr) => {
        match $structure {
            TourStructure::Array($order) => $body,
            TourStructure::TwoLevel($order) => $body,
        }
    };
}

impl<'g> Search<'g> {
    /// Creates a search without a cycle. Call [`Self::optimise`] first.
    pub fn new(graph: &'g Graph<'g>, moves: Moves) -> Self {
        Self::with_chain(graph, Chain::new(graph, moves))
    }

    /// Returns a search with the same moves and limits for another `graph`.
    pub(crate) fn clone_for_graph<'h>(&self, graph: &'h Graph<'h>) -> Search<'h> {
        Search::with_chain(graph, self.state.chain.clone_for_graph(graph))
    }

    fn with_chain(graph: &'g Graph<'g>, chain: Chain) -> Self {
        let order = if graph.node_count() < MIN_TWO_LEVEL_NODES {
            TourStructure::Array(ArrayOrder::default())
        } else {
            TourStructure::TwoLevel(TwoLevelOrder::default())
        };
        let state = SearchState {
            graph,
            chain,
            queue: ActiveQueue::new(graph.node_count()),
            journal: Vec::new(),
            cost: 0,
            kick_origins: KickOrigins::default(),
        };
        Self { order, state }
    }

    /// Limits each Lin-Kernighan chain to `max_depth` 3-opt exchanges, but at least 1. A lower
    /// depth is faster and finds fewer moves.
    pub fn with_max_depth(mut self, max_depth: usize) -> Self {
        self.state.chain.limit_depth(max_depth);
        self
    }

    /// Limits the chains that start from a short edge to `max_depth` exchanges, but at least 1, and
    /// to fewer candidates. An edge is *long* if it costs more than twice its node's fourth
    /// candidate edge, and *short* otherwise.
    pub fn with_short_edge_max_depth(mut self, max_depth: usize) -> Self {
        self.state.chain.short_edge_max_depth = Some(max_depth.max(1));
        self
    }

    /// Prevents moves from starting at an edge of `cycle`, which should be a local optimum. Such
    /// edges seldom yield a move, and make up most of any other good cycle. An empty `cycle` clears
    /// the restriction.
    pub fn skip_edges_of(&mut self, cycle: &[u32]) {
        self.state.chain.skipped_edges =
            build_links(cycle.len(), &Vec::from_iter(iter_edges(cycle)));
    }

    /// Loads `cycle`, which must contain the fixed edges, and improves it until no node is active.
    pub fn optimise(
        &mut self,
        cycle: &[u32],
        rng: &mut Rng,
        should_stop: &mut dyn FnMut() -> bool,
    ) {
        let mut nodes: Vec<_> = (0..cycle.len() as u32).collect();
        if !self.graph().is_trivial() {
            for window in nodes.chunks_mut(SHUFFLE_WINDOW) {
                rng.shuffle(window);
            }
        }
        self.optimise_from(cycle, nodes, should_stop);
    }

    /// Like [`Self::optimise`], but only `active_nodes` are active initially.
    pub(crate) fn optimise_from(
        &mut self,
        cycle: &[u32],
        active_nodes: Vec<u32>,
        should_stop: &mut dyn FnMut() -> bool,
    ) {
        let Self { order, state } = self;
        let graph = state.graph;
        assert_eq!(
            cycle.len(),
            graph.node_count(),
            "the length of `cycle` must equal the graph's node count"
        );
        with_order!(&mut *order, |order| order.load(cycle));
        with_costs!(graph.costs(), |d| state.chain.edges.load(d, cycle));
        state.cost = graph.compute_cost(cycle);
        let is_large = graph.node_count() > WORK_PER_POLL;
        if graph.is_trivial() || (is_large && should_stop()) {
            return;
        }
        for node in active_nodes {
            state.queue.push(node);
        }
        with_order!(order, |order| with_costs!(graph.costs(), |d| {
            state.descend(d, order, should_stop);
        }));
        // A full descent is never rolled back, so its large journal is freed.
        state.journal = Vec::new();
    }

    /// Applies one double-bridge kick followed by a descent, and keeps the result unless it is
    /// longer.
    pub fn kick(&mut self, rng: &mut Rng, should_stop: &mut dyn FnMut() -> bool) {
        let Self { order, state } = self;
        with_order!(order, |order| with_costs!(state.graph.costs(), |d| {
            state.kick(d, order, rng, should_stop);
        }));
    }

    /// Runs up to `kick_count` kicks, or until `monitor` stops the run. A kick counts as one
    /// evaluation, and one kick per city as one generation.
    pub fn run_kicks(&mut self, kick_count: u64, rng: &mut Rng, monitor: &mut Monitor) {
        let city_count = monitor.instance().cities() as u64;
        monitor.offer(self.cost());
        for kick_number in 1..=kick_count {
            if !monitor.next_evaluation() {
                break;
            }
            self.kick(rng, &mut || monitor.should_stop());
            monitor.offer(self.cost());
            if kick_number % city_count == 0 {
                monitor.end_generation();
            }
        }
    }

    /// Makes the next `kick_count` kicks target [long](Self::with_short_edge_max_depth) edges,
    /// weighted towards the longest.
    pub fn target_long_edges(&mut self, kick_count: usize) {
        self.state.kick_origins.target_long_edges(kick_count);
    }

    pub(crate) fn graph(&self) -> &'g Graph<'g> {
        self.state.graph
    }

    /// Returns the cost of the tour that the current cycle represents.
    pub fn cost(&self) -> i64 {
        self.state.cost
    }

    /// Returns the current cycle.
    pub fn nodes(&self) -> Vec<u32> {
        with_order!(&self.order, |order| order.to_vec())
    }
}

impl SearchState<'_> {
    /// Applies improving moves until the queue is empty.
    fn descend(
        &mut self,
        distance: &impl Distance,
        order: &mut impl Order,
        should_stop: &mut dyn FnMut() -> bool,
    ) {
        while let Some(t1) = self.queue.pop() {
            if let Some(gain) = self.chain.find_move(self.graph, distance, order, t1) {
                // The buffer is moved out and back, so that its allocation is reused.
                let flips = std::mem::take(self.chain.flips_mut());
                self.apply_move(&flips, gain, distance, order);
                *self.chain.flips_mut() = flips;
            }
            if self.chain.work >= WORK_PER_POLL {
                self.chain.work = 0;
                if should_stop() {
                    self.queue.clear();
                }
            }
        }
        debug_assert!(
            self.graph.node_count() > MAX_VERIFIED_NODES
                || self.cost == self.graph.compute_cost(&order.to_vec())
        );
    }

    fn kick(
        &mut self,
        distance: &impl Distance,
        order: &mut impl Order,
        rng: &mut Rng,
        should_stop: &mut dyn FnMut() -> bool,
    ) {
        let origin = self.kick_origins.select_next(self.graph, distance, order, rng);
        let Some(bridge) = DoubleBridge::sample(self.graph, distance, order, origin, rng) else {
            return;
        };
        let cost_before = self.cost;
        self.journal.clear();
        self.apply_move(&bridge.to_flips(), bridge.compute_gain(distance), distance, order);
        self.descend(distance, order, should_stop);
        if self.cost > cost_before {
            for &flip in self.journal.iter().rev() {
                order.apply_flip(invert_flip(flip));
                self.chain.edges.apply_flip(distance, invert_flip(flip));
            }
            self.cost = cost_before;
        }
    }

    /// Applies the move that consists of `flips` and decreases the cost by `gain`.
    fn apply_move(
        &mut self,
        flips: &[Flip],
        gain: i64,
        distance: &impl Distance,
        order: &mut impl Order,
    ) {
        if cfg!(debug_assertions) {
            return self.apply_move_checked(flips, gain, distance, order);
        }
        for &flip in flips {
            self.apply_flip(flip, distance, order);
        }
        self.cost -= gain;
    }

    /// Like [`Self::apply_move`], but asserts that each flip removes existing edges and that the
    /// total gain equals `gain`.
    fn apply_move_checked(
        &mut self,
        flips: &[Flip],
        gain: i64,
        distance: &impl Distance,
        order: &mut impl Order,
    ) {
        let cost = |a: u32, b: u32| i128::from(distance.between(a as usize, b as usize));
        let mut actual_gain = 0;
        for &[a, b, c, d] in flips {
            let are_neighbours_on = |side: usize| {
                order.get_neighbours(a)[side] == b && order.get_neighbours(c)[side] == d
            };
            assert!(are_neighbours_on(BEFORE) || are_neighbours_on(AFTER));
            actual_gain += cost(a, b) + cost(c, d) - cost(a, c) - cost(b, d);
            self.apply_flip([a, b, c, d], distance, order);
        }
        assert_eq!(
            actual_gain,
            i128::from(gain),
            "the actual gain of a move differs from the predicted gain"
        );
        self.cost -= gain;
    }

    #[inline]
    fn apply_flip(&mut self, flip: Flip, distance: &impl Distance, order: &mut impl Order) {
        order.apply_flip(flip);
        self.chain.edges.apply_flip(distance, flip);
        self.journal.push(flip);
        for node in flip {
            self.queue.push(node);
        }
    }
}

//! Subgradient optimisation of the node penalties (Held, Wolfe and Crowder, 1974).
//!
//! A node's penalty is added to the cost of each of its edges. Raising it where the minimum 1-tree
//! has degree above 2, and lowering it where the degree is 1, moves that tree towards a tour.
//!
//! The iterations use a sparse graph, whose 1-tree is fast to compute but is not a valid bound.
//! Each round ends with a 1-tree of the complete graph, which gives a valid bound and reveals the
//! edges that the sparse graph lacks.

use evotsp_local_search::{Graph, with_costs};
use evotsp_model::{Distance, Tour};

use crate::boruvka::SpatialIndex;
use crate::one_tree::{Edge, SparseGraph, compute_dense_spanning_tree, find_two_lightest_edges};
use crate::preconditioner::Preconditioner;

/// The fraction of the previous update that is carried over, to damp oscillation.
const MOMENTUM: f64 = 0.7;

/// As a multiple of Polyak's step size.
const INITIAL_STEP_SIZE: f64 = 2.0;

/// The ratio of a round's initial step size to that of the previous round.
const STEP_DECAY_PER_ROUND: f64 = 0.7;

/// The round count is chosen so that all 1-trees together have about this many nodes.
const TOTAL_WORK: usize = 45_000_000;

/// The iteration count is chosen so that the 1-trees of one round have about this many nodes.
const WORK_PER_ROUND: usize = 1_000_000;

pub(crate) struct Ascent<'g> {
    graph: &'g Graph<'g>,
    spatial_index: Option<SpatialIndex<'g>>,
    /// The edges that the iterations use.
    sparse_graph: SparseGraph,
    /// The cost of the known tour in the instance, and that of its cycle's edges in the graph.
    tour_cost: i64,
    cycle_cost: i128,
    /// Indexed by node.
    penalties: Vec<f64>,
}

impl<'g> Ascent<'g> {
    /// Starts with zero penalties, on the edges of the known `tour` and the candidate edges.
    pub(crate) fn new(graph: &'g Graph<'g>, tour: &Tour) -> Self {
        let cycle = graph.build_cycle(tour.iter().copied());
        let successors = cycle.iter().copied().cycle().skip(1);
        let cycle_edges: Vec<Edge> = cycle.iter().copied().zip(successors).collect();
        let mut sparse_graph = SparseGraph::new(graph.node_count());
        sparse_graph.add_edges(graph, cycle_edges.iter().copied());
        for node in 0..graph.node_count() as u32 {
            let edges = graph.candidates(node).iter().map(|candidate| (node, candidate.node));
            sparse_graph.add_edges(graph, edges);
        }
        Self {
            graph,
            spatial_index: SpatialIndex::new(graph, tour, &cycle),
            sparse_graph,
            tour_cost: graph.compute_cost(&cycle),
            cycle_cost: sum_costs(graph, &cycle_edges),
            penalties: vec![0.0; graph.node_count()],
        }
    }

    /// Runs the ascent, and returns the *slack*: a proven upper bound on how much cheaper than the
    /// known tour any tour can be. `should_stop` receives the minimum slack so far and the
    /// completed fraction of the work.
    pub(crate) fn minimise_slack(mut self, should_stop: &mut dyn FnMut(i64, f64) -> bool) -> i64 {
        let node_count = self.graph.node_count();
        let iteration_count = (WORK_PER_ROUND / node_count).clamp(100, 500);
        let round_count = (TOTAL_WORK / (iteration_count * node_count)).clamp(2, 12);

        let tree =
            self.compute_exact_one_tree(&mut || false).expect("`should_stop` never returns true");
        let mut min_slack = self.compute_proven_slack(&tree);
        if should_stop(min_slack, 0.0) {
            return min_slack;
        }
        self.sparse_graph.add_edges(self.graph, tree);
        let preconditioner = Preconditioner::new(&self.sparse_graph, node_count);
        let mut initial_step_size = INITIAL_STEP_SIZE;
        for round in 0..round_count {
            let mut should_stop_at = |iteration: usize| {
                let completed_count = round * iteration_count + iteration;
                should_stop(
                    min_slack,
                    completed_count as f64 / (round_count * iteration_count) as f64,
                )
            };
            self.run_round(
                &preconditioner,
                initial_step_size,
                iteration_count,
                &mut should_stop_at,
            );
            initial_step_size *= STEP_DECAY_PER_ROUND;
            let Some(tree) = self.compute_exact_one_tree(&mut || should_stop_at(iteration_count))
            else {
                break;
            };
            let slack = self.compute_proven_slack(&tree);
            let is_significant_gain = slack + slack / 50 < min_slack;
            min_slack = min_slack.min(slack);
            let added_edge_count = self.sparse_graph.add_edges(self.graph, tree);
            if slack == 0 || (added_edge_count == 0 && !is_significant_gain) {
                break;
            }
        }
        min_slack
    }

    /// Returns the minimum 1-tree of the complete graph under the current penalties, or `None` if
    /// `should_stop` returns true.
    fn compute_exact_one_tree(&self, should_stop: &mut dyn FnMut() -> bool) -> Option<Vec<Edge>> {
        if should_stop() {
            return None;
        }
        let (costs, penalties) = (self.graph.costs(), &self.penalties);
        let mut tree = match &self.spatial_index {
            Some(spatial_index) => {
                spatial_index.compute_spanning_tree(&self.sparse_graph, penalties, should_stop)
            }
            None => {
                with_costs!(costs, |d| compute_dense_spanning_tree(d, penalties, should_stop))
            }
        }?;
        let last_node = self.graph.node_count() - 1;
        let edge_to =
            |other| (other as u32, with_costs!(costs, |d| d.between(last_node, other)) as f64);
        tree.extend(find_two_lightest_edges(
            last_node as u32,
            (0..last_node).map(edge_to),
            penalties,
        ));
        Some(tree)
    }

    /// Runs up to `iteration_count` subgradient iterations with decreasing step sizes, and keeps
    /// the best penalties.
    fn run_round(
        &mut self,
        preconditioner: &Preconditioner,
        initial_step_size: f64,
        iteration_count: usize,
        should_stop_at: &mut dyn FnMut(usize) -> bool,
    ) {
        let node_count = self.penalties.len();
        let (mut excess_degrees, mut velocities) = (vec![0.0; node_count], vec![0.0; node_count]);
        let (mut min_gap, mut best_penalties) = (f64::INFINITY, self.penalties.clone());
        for iteration in 0..iteration_count {
            if should_stop_at(iteration) {
                break;
            }
            let gap = self.compute_gap(
                &self.sparse_graph.compute_one_tree(&self.penalties),
                &mut excess_degrees,
            );
            if gap < min_gap {
                min_gap = gap;
                best_penalties.clone_from(&self.penalties);
            }
            let direction = preconditioner.compute_direction(&excess_degrees);
            let slope: f64 = direction.iter().zip(&excess_degrees).map(|(a, b)| a * b).sum();
            let is_tree_a_tour = slope <= 0.0;
            // Costs are integers, so a gap this small proves the known cycle optimal on these
            // edges.
            if is_tree_a_tour || gap < 0.5 {
                break;
            }
            let remaining_fraction = 1.0 - iteration as f64 / iteration_count as f64;
            let step_size =
                initial_step_size * remaining_fraction * remaining_fraction * min_gap / slope;
            for (node, penalty) in self.penalties.iter_mut().enumerate() {
                velocities[node] =
                    MOMENTUM * velocities[node] + (1.0 - MOMENTUM) * step_size * direction[node];
                *penalty += velocities[node];
            }
        }
        self.penalties = best_penalties;
    }

    /// Returns the cost of the known cycle minus the penalised cost of `tree`. Writes each node's
    /// degree in `tree`, minus 2, to `excess_degrees`.
    fn compute_gap(&self, tree: &[Edge], excess_degrees: &mut [f64]) -> f64 {
        excess_degrees.fill(-2.0);
        for &(a, b) in tree {
            excess_degrees[a as usize] += 1.0;
            excess_degrees[b as usize] += 1.0;
        }
        let terms = excess_degrees.iter().zip(&self.penalties);
        let penalty_sum: f64 = terms.map(|(excess, penalty)| excess * penalty).sum();
        // Both contain all fixed edges, whose extreme costs cancel.
        (self.cycle_cost - sum_costs(self.graph, tree)) as f64 - penalty_sum
    }

    /// Returns an upper bound on how much cheaper than the known cycle any cycle can be. `tree`
    /// must be the minimum 1-tree of the complete graph.
    fn compute_proven_slack(&self, tree: &[Edge]) -> i64 {
        let gap = self.compute_gap(tree, &mut vec![0.0; self.penalties.len()]);
        let absolute_penalty_sum: f64 = self.penalties.iter().map(|penalty| penalty.abs()).sum();
        let rounding_error = 1e-13 * (absolute_penalty_sum + self.tour_cost.abs() as f64);
        // Costs are integers, so the slack can be rounded down.
        (gap + rounding_error).floor().max(0.0) as i64
    }
}

fn sum_costs(graph: &Graph, edges: &[Edge]) -> i128 {
    with_costs!(graph.costs(), |d| {
        edges.iter().map(|&(a, b)| i128::from(d.between(a as usize, b as usize))).sum()
    })
}

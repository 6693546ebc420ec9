//! A reference implementation of the step search, against which the optimised one is tested.
//!
//! It stores the path as a list, enumerates steps in nested loops, and traverses each result to
//! check that it is still a single path.

use evotsp_model::{Distance, Instance, Metric, Rng};

use super::edge_cache::EdgeCache;
use super::path::{ChainLog, Path, Step};
use super::step::{StepLimits, StepResult, StepSearch};
use crate::costs::with_costs;
use crate::graph::Graph;
use crate::links::{Edge, Links, build_links, iter_edges};
use crate::moves::Moves;
use crate::order::{AFTER, ArrayOrder, BEFORE, Order};
use crate::search::Search;

/// Like [`StepResult`], with the nodes from t3 onwards.
#[derive(Debug, PartialEq)]
enum Outcome {
    TwoOpt([u32; 2], i64),
    Improvement([u32; 4], i64),
    Continuation([u32; 4], i64),
    Exhausted,
}

struct ReferenceChain<'a, D> {
    graph: &'a Graph<'a>,
    distance: &'a D,
    /// Each node's neighbours in the cycle.
    cycle: Vec<Links>,
    /// From the head to t1.
    path: Vec<u32>,
    gain: i64,
}

impl<D: Distance> ReferenceChain<'_, D> {
    fn find_best_step(&self, StepLimits { breadth, max_segment_length }: StepLimits) -> Outcome {
        let t2 = self.path[0];
        let mut steps = Vec::new();
        for (t3, t4, gain) in self.list_exchanges(t2, self.gain, breadth) {
            if self.apply_exchanges(&[t3, t4]).is_some() && self.compute_closed_gain(t4, gain) > 0 {
                return Outcome::TwoOpt([t3, t4], self.compute_closed_gain(t4, gain));
            }
            for (t5, t6, gain) in self.list_exchanges(t4, gain, breadth) {
                if max_segment_length > 0 && self.apply_exchanges(&[t3, t4, t5, t6]).is_some() {
                    steps.push(([t3, t4, t5, t6], gain));
                }
            }
        }
        let (mut best, mut best_score) = (Outcome::Exhausted, i64::MIN);
        for (nodes, gain) in steps {
            let gain_if_closed = self.compute_closed_gain(nodes[3], gain);
            if gain_if_closed > 0
                && self.find_min_segment_length(nodes) <= max_segment_length as usize
            {
                return Outcome::Improvement(nodes, gain_if_closed);
            }
            let score = 3 * gain + gain_if_closed;
            if gain > 0 && score > best_score {
                (best, best_score) = (Outcome::Continuation(nodes, gain), score);
            }
        }
        best
    }

    /// Returns every way to add an edge from `from` to a node and remove an edge at that node, as
    /// `(node, other endpoint of the removed edge, updated gain)`.
    fn list_exchanges(&self, from: u32, gain: i64, breadth: usize) -> Vec<(u32, u32, i64)> {
        let is_in_cycle = |a: u32, b: u32| self.cycle[a as usize].contains(&b);
        let mut exchanges = Vec::new();
        for candidate in self.graph.candidates(from).iter().take(breadth) {
            let (node, gain) = (candidate.node, gain - candidate.cost);
            if gain <= 0 || is_in_cycle(from, node) || node == self.t1() {
                continue;
            }
            let rank = self.find_rank(node);
            for &other in [rank.wrapping_sub(1), rank + 1]
                .iter()
                .flat_map(|&other_rank| self.path.get(other_rank))
            {
                if is_in_cycle(node, other) {
                    exchanges.push((node, other, gain + self.get_cost(node, other)));
                }
            }
        }
        exchanges
    }

    /// Returns the path after the exchanges at `nodes` (t3 onwards), or `None` if it is not
    /// Hamiltonian.
    fn apply_exchanges(&self, nodes: &[u32]) -> Option<Vec<u32>> {
        let mut edges: Vec<Edge> = self.path.windows(2).map(|pair| (pair[0], pair[1])).collect();
        let mut head = self.path[0];
        for &[near, far] in nodes.as_chunks().0 {
            let removed =
                edges.iter().position(|&edge| edge == (near, far) || edge == (far, near))?;
            edges[removed] = (head, near);
            head = far;
        }
        let mut path = vec![head];
        while let Some(index) = edges.iter().position(|&(a, b)| a == head || b == head) {
            let (a, b) = edges.swap_remove(index);
            head = if a == head { b } else { a };
            path.push(head);
        }
        edges.is_empty().then_some(path)
    }

    fn find_min_segment_length(&self, [t3, t4, t5, t6]: [u32; 4]) -> usize {
        let mut cuts = [(t3, t4), (t5, t6)].map(|(a, b)| self.find_rank(a).max(self.find_rank(b)));
        cuts.sort_unstable();
        cuts[0].min(cuts[1] - cuts[0]).min(self.path.len() - cuts[1])
    }

    /// Returns `gain` minus the cost of the closing edge from `head` to t1.
    fn compute_closed_gain(&self, head: u32, gain: i64) -> i64 {
        gain - self.get_cost(head, self.t1())
    }

    fn get_cost(&self, a: u32, b: u32) -> i64 {
        self.distance.between(a as usize, b as usize)
    }

    fn find_rank(&self, node: u32) -> usize {
        self.path.iter().position(|&other| other == node).unwrap()
    }

    fn t1(&self) -> u32 {
        self.path[self.path.len() - 1]
    }
}

fn to_outcome(actual: &StepResult) -> Outcome {
    let nodes = |Step { first, second, .. }: &Step| {
        [first.from.node, first.to, second.from.node, second.to]
    };
    match actual {
        StepResult::TwoOpt(removal, gain) => {
            Outcome::TwoOpt([removal.from.node, removal.to], *gain)
        }
        StepResult::Improvement(step, gain) => Outcome::Improvement(nodes(step), *gain),
        StepResult::Continuation(step) => Outcome::Continuation(nodes(step), step.gain),
        StepResult::Exhausted => Outcome::Exhausted,
    }
}

/// Runs the chain from each edge of `cycle` in both directions, asserts that both implementations
/// agree, and returns all outcomes.
fn compare_with_reference(
    graph: &Graph,
    distance: &impl Distance,
    cycle: &[u32],
    limits: StepLimits,
) -> Vec<Outcome> {
    let (mut order, mut edges) = (ArrayOrder::default(), EdgeCache::default());
    order.load(cycle);
    edges.load(distance, cycle);
    let (mut log, mut steps) = (ChainLog::default(), StepSearch::new());
    let mut outcomes = Vec::new();
    for (index, side) in (0..cycle.len()).flat_map(|index| [(index, BEFORE), (index, AFTER)]) {
        let t1 = cycle[index];
        let mut nodes = [&cycle[index + 1..], &cycle[..index]].concat();
        if side == BEFORE {
            nodes.reverse();
        }
        nodes.push(t1);
        let gain = distance.between(t1 as usize, nodes[0] as usize);
        let links = build_links(cycle.len(), &Vec::from_iter(iter_edges(cycle)));
        let mut reference = ReferenceChain { graph, distance, cycle: links, path: nodes, gain };
        let mut path = Path::new(&order, cycle.len(), &mut edges, &mut log, t1, side);
        loop {
            let actual = steps.find_best_step(
                graph,
                distance,
                &path,
                reference.path[0],
                reference.gain,
                limits,
            );
            let expected = reference.find_best_step(limits);
            assert_eq!(to_outcome(&actual), expected, "on the path {:?}", reference.path);
            outcomes.push(to_outcome(&actual));
            let (StepResult::Continuation(step), Outcome::Continuation(nodes, gain)) =
                (actual, expected)
            else {
                break;
            };
            path.apply_step(reference.path[0], &step);
            (reference.path, reference.gain) = (reference.apply_exchanges(&nodes).unwrap(), gain);
        }
    }
    outcomes
}

#[test]
fn step_search_matches_reference() {
    let rng = &mut Rng::new(1);
    let mut outcomes = Vec::new();
    for case in 0..120 {
        let city_count = 8 + rng.below(90);
        let point = |_| [rng.below(100) as f64, rng.below(100) as f64, 0.0];
        let points = (0..city_count).map(point).collect();
        let unconstrained = Instance::from_points("points", Metric::Euc2d, points).unwrap();
        let instance = match case % 3 {
            0 => unconstrained,
            1 => unconstrained.with_fixed_edges(vec![(0, 1), (1, 2), (4, 6)]).unwrap(),
            _ => {
                let weights = (0..city_count * city_count).map(|_| rng.below(100) as i64).collect();
                Instance::from_matrix("asymmetric", city_count, weights).unwrap()
            }
        };
        let graph = Graph::with_all_cities(&instance, &mut || false);
        let greedy_cycle = graph.greedy(1.0, rng, &mut || false);
        // Chains on a good cycle are longer.
        let mut search = Search::new(&graph, Moves::ThreeOpt);
        search.optimise(&greedy_cycle, rng, &mut || false);
        let (breadth, max_segment_length) =
            [(8, u32::MAX), (5, u32::MAX), (8, 3), (8, 0)][case % 4];
        let limits = StepLimits { breadth, max_segment_length };
        for cycle in [greedy_cycle, search.nodes()] {
            outcomes.extend(with_costs!(graph.costs(), |d| compare_with_reference(
                &graph, d, &cycle, limits
            )));
        }
    }
    let count_outcomes =
        |is_of_kind: fn(&&Outcome) -> bool| outcomes.iter().filter(is_of_kind).count();
    assert!(count_outcomes(|outcome| matches!(outcome, Outcome::TwoOpt(..))) > 100);
    assert!(count_outcomes(|outcome| matches!(outcome, Outcome::Improvement(..))) > 100);
    assert!(count_outcomes(|outcome| matches!(outcome, Outcome::Continuation(..))) > 1000);
}

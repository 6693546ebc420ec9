//! Optimises the order of distant clusters.
//!
//! Between distant clusters, a few edges dominate the tour's cost, and almost no candidate edge
//! connects two clusters. So the tour is cut at its longest edges into segments. Their endpoints
//! form a small *contracted instance*, in which each segment is a fixed edge and the endpoints are
//! each other's candidates.

use std::cmp::Reverse;

use evotsp_model::{Distance, Ends, Instance, InstanceError, Rng, Tour};

use crate::costs::{FIXED, with_costs};
use crate::graph::Graph;
use crate::links::iter_edges;
use crate::moves::Moves;
use crate::search::Search;

/// An edge is cut if it costs more than this multiple of the cycle's mean edge cost.
const MIN_CUT_COST_RATIO: i64 = 10;

/// Clusters may be nested, so the cut count starts low and doubles up to a maximum. The maximum
/// does not apply while the long edges make up more than half of the tour's cost.
const INITIAL_CUT_COUNT: usize = 8;
const MAX_CUT_COUNT: usize = 512;

const KICKS_PER_CITY: usize = 2;

/// Returns `cycle` with its longest edges reconnected, at no higher cost. `graph` must be
/// symmetric.
pub(super) fn reroute_long_edges(
    graph: &Graph,
    mut cycle: Vec<u32>,
    rng: &mut Rng,
    should_stop: &mut dyn FnMut() -> bool,
) -> Vec<u32> {
    let mut cut_count = INITIAL_CUT_COUNT;
    while !should_stop() {
        let LongEdges { positions, dominate_cost } = LongEdges::new(graph, &cycle);
        if positions.is_empty() {
            break;
        }
        cycle = reconnect_segments(
            graph,
            &cycle,
            &positions[..cut_count.min(positions.len())],
            rng,
            should_stop,
        );
        if cut_count >= positions.len() || (cut_count >= MAX_CUT_COUNT && !dominate_cost) {
            break;
        }
        cut_count *= 2;
    }
    cycle
}

/// The edges of a cycle that are long enough to cut.
struct LongEdges {
    /// The cycle position of each edge's first node, longest edge first.
    positions: Vec<usize>,
    dominate_cost: bool,
}

impl LongEdges {
    fn new(graph: &Graph, cycle: &[u32]) -> Self {
        let costs: Vec<_> = with_costs!(graph.costs(), |d| {
            let costs = iter_edges(cycle).map(|(a, b)| d.between(a as usize, b as usize));
            costs.map(|cost| if cost == FIXED { 0 } else { cost }).collect()
        });
        let total: i64 = costs.iter().map(|cost| cost.abs()).sum();
        let mean = total / costs.len() as i64;
        let is_long = |&position: &usize| costs[position] / MIN_CUT_COST_RATIO > mean;
        let mut positions: Vec<_> = (0..costs.len()).filter(is_long).collect();
        positions.sort_by_key(|&position| Reverse(costs[position]));
        let long_edge_cost: i64 = positions.iter().map(|&position| costs[position]).sum();
        Self { positions, dominate_cost: long_edge_cost > total / 2 }
    }
}

/// Cuts `cycle` after the positions `cuts`, and returns it with the segments reordered and
/// reoriented by local search.
fn reconnect_segments(
    graph: &Graph,
    cycle: &[u32],
    cuts: &[usize],
    rng: &mut Rng,
    should_stop: &mut dyn FnMut() -> bool,
) -> Vec<u32> {
    // A path starts after its dummy city, and a closed tour after a cut.
    let dummy_index = cycle.iter().position(|&node| graph.is_dummy(node));
    let origin = dummy_index.unwrap_or(cuts[0]) + 1;
    let mut nodes = [&cycle[origin..], &cycle[..origin]].concat();
    let dummy = nodes.pop_if(|node| graph.is_dummy(*node));
    let mut boundaries = vec![0, nodes.len()];
    boundaries.extend(cuts.iter().map(|cut| (cut + 1 + cycle.len() - origin) % cycle.len()));
    boundaries.sort_unstable();
    boundaries.dedup();
    let segments: Vec<_> = boundaries.windows(2).map(|pair| &nodes[pair[0]..pair[1]]).collect();
    if segments.len() < 2 {
        return cycle.to_vec();
    }

    let contracted = ContractedInstance::new(&segments);
    let instance =
        contracted.build_instance(graph, dummy).expect("a subset of a valid instance is valid");
    let mut reconnected = contracted.expand_tour(&optimise_tour(&instance, rng, should_stop));
    reconnected.extend(dummy);
    reconnected
}

/// Returns a tour of `instance` that is no longer than the identity permutation.
fn optimise_tour(
    instance: &Instance,
    rng: &mut Rng,
    should_stop: &mut dyn FnMut() -> bool,
) -> Tour {
    let graph = Graph::with_all_cities(instance, should_stop);
    let mut search = Search::new(&graph, Moves::LinKernighan);
    search.optimise(&graph.build_cycle(0..instance.cities() as u32), rng, should_stop);
    for _ in 0..KICKS_PER_CITY * instance.cities() {
        if graph.is_trivial() || should_stop() {
            break;
        }
        search.kick(rng, should_stop);
    }
    graph.tour(&search.nodes())
}

struct ContractedInstance<'p> {
    segments: &'p [&'p [u32]],
    /// One per city of the contracted instance, in the order of the current tour.
    endpoints: Vec<Endpoint>,
}

/// An endpoint of a segment. A single-node segment has only one.
#[derive(Clone, Copy)]
struct Endpoint {
    node: u32,
    segment: usize,
}

impl<'p> ContractedInstance<'p> {
    fn new(segments: &'p [&'p [u32]]) -> Self {
        let mut endpoints = Vec::new();
        for (segment, nodes) in segments.iter().enumerate() {
            endpoints.push(Endpoint { node: nodes[0], segment });
            if let [_, .., last] = **nodes {
                endpoints.push(Endpoint { node: last, segment });
            }
        }
        Self { segments, endpoints }
    }

    /// Builds the contracted instance. With a `dummy` city it requires a path, with the same fixed
    /// endpoints as `graph`.
    fn build_instance(&self, graph: &Graph, dummy: Option<u32>) -> Result<Instance, InstanceError> {
        let original = graph.instance();
        let cities: Vec<_> =
            self.endpoints.iter().map(|end| graph.get_city(end.node) as usize).collect();
        let instance = match original.geometry() {
            Some((metric, points)) => Instance::from_points(
                "contracted",
                metric,
                cities.iter().map(|&city| points[city]).collect(),
            ),
            None => {
                let get_row =
                    |&from: &usize| cities.iter().map(move |&to| original.distance(from, to));
                Instance::from_matrix(
                    "contracted",
                    cities.len(),
                    cities.iter().flat_map(get_row).collect(),
                )
            }
        }?;
        let is_same_segment =
            |&city: &usize| self.endpoints[city - 1].segment == self.endpoints[city].segment;
        let fixed_edges = (1..self.endpoints.len())
            .filter(is_same_segment)
            .map(|city| (city as u32 - 1, city as u32));
        let instance = instance.with_fixed_edges(fixed_edges.collect())?;
        let Some(dummy) = dummy else { return Ok(instance) };
        let is_fixed_endpoint = |&city: &usize| {
            let node = self.endpoints[city].node;
            with_costs!(graph.costs(), |d| d.between(dummy as usize, node as usize)) == FIXED
        };
        let [start, end] =
            [0, self.endpoints.len() - 1].map(|city| Some(city).filter(is_fixed_endpoint));
        instance.with_ends(Ends { start, end })
    }

    /// Returns the nodes of all segments in the order of `tour`, a tour of the contracted instance.
    fn expand_tour(&self, tour: &[u32]) -> Vec<u32> {
        let mut nodes = Vec::new();
        for (city, next) in iter_edges(tour) {
            let (end, next) = (self.endpoints[city as usize], self.endpoints[next as usize]);
            let segment = self.segments[end.segment];
            let enters_segment = segment.len() == 1 || end.segment == next.segment;
            if enters_segment && end.node == segment[0] {
                nodes.extend(segment);
            } else if enters_segment {
                nodes.extend(segment.iter().rev());
            }
        }
        nodes
    }
}

#[cfg(test)]
mod tests {
    use evotsp_model::Metric;

    use super::*;

    #[test]
    fn reconnect_segments_preserves_constraints_and_never_increases_cost() {
        let rng = &mut Rng::new(1);
        let mut improved_count = 0;
        for case in 0..600 {
            let points = (0..12).map(|_| [rng.below(9) as f64, rng.below(9) as f64, 0.0]).collect();
            let mut instance = Instance::from_points("points", Metric::Euc2d, points).unwrap();
            if case % 2 == 0 {
                instance = instance.with_fixed_edges(vec![(0, 3), (4, 5), (5, 6)]).unwrap();
            }
            let ends = [(None, None), (Some(0), None), (None, Some(1)), (Some(0), Some(1))];
            if let Some(&(start, end)) = ends.get(case % 5) {
                instance = instance.with_ends(Ends { start, end }).unwrap();
            }
            let graph = Graph::with_all_cities(&instance, &mut || false);
            let cycle = graph.greedy(5.0, rng, &mut || false);
            let is_free = |(_, (a, b)): &(usize, (u32, u32))| {
                with_costs!(graph.costs(), |d| d.between(*a as usize, *b as usize)) > 0
            };
            let mut cuts: Vec<_> = iter_edges(&cycle)
                .enumerate()
                .filter(is_free)
                .map(|(position, _)| position)
                .collect();
            rng.shuffle(&mut cuts);
            cuts.truncate(1 + rng.below(cuts.len()));

            let reconnected = reconnect_segments(&graph, &cycle, &cuts, rng, &mut || false);
            assert!(instance.is_valid_tour(&graph.tour(&reconnected)), "case {case}");
            assert!(graph.compute_cost(&reconnected) <= graph.compute_cost(&cycle), "case {case}");
            improved_count +=
                usize::from(graph.compute_cost(&reconnected) < graph.compute_cost(&cycle));
        }
        assert!(improved_count > 300, "{improved_count}");
    }
}

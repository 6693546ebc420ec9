//! Regions as subproblems, and the merging of their results into the full cycle.
//!
//! Improving a region changes only its *inner* edges: those that are not external edges. The new
//! edges may reorder the outside parts, and so change the external edges of other regions. The
//! result of a region that was improved concurrently may then form subtours, which are patched.

use evotsp_model::{Distance, Rng};

use super::cover::{Cover, RegionNodes, RegionShape};
use super::segmented_tour::{RegionView, SegmentedTour};
use crate::costs::{FIXED, with_costs};
use crate::graph::Graph;
use crate::links::{Edge, build_links, iter_edges, walk_links};
use crate::patching::patch_subtours;

/// A cycle of a graph with coordinates, and regions that cover its nodes.
pub struct Regions<'g> {
    pub(super) layout: RegionLayout<'g>,
    pub(super) segmented_tour: SegmentedTour,
    /// The cost of the full cycle.
    pub(super) cost: i64,
}

/// The part of [`Regions`] that is independent of the cycle.
pub(super) struct RegionLayout<'g> {
    graph: &'g Graph<'g>,
    pub cover: Cover,
}

/// One region as a subproblem.
pub struct Region<'g> {
    /// The region's subgraph, with a fixed edge for each part of the full cycle that runs outside.
    /// It supports costs and cycles, but not conversion to tours.
    pub graph: Graph<'g>,
    /// The order in which the full cycle visits the region's nodes.
    pub cycle: Vec<u32>,
    index: usize,
    external_edges: Vec<Edge>,
}

/// New inner edges for a region.
pub(super) struct Proposal {
    region: usize,
    inner_edges: Vec<Edge>,
}

impl Region<'_> {
    /// Returns the inner edges of `cycle`, which must be a cycle of this region's graph.
    pub(super) fn build_proposal(&self, cycle: &[u32]) -> Proposal {
        Proposal {
            region: self.index,
            inner_edges: collect_inner_edges(cycle, &self.external_edges),
        }
    }
}

impl<'g> Regions<'g> {
    /// Covers `graph` with regions of `shape` that have random boundaries. There are no regions if
    /// the graph has no coordinates or `should_stop` returns true.
    pub fn new(
        graph: &'g Graph<'g>,
        cycle: &[u32],
        shape: RegionShape,
        rng: &mut Rng,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Self {
        let cover = Cover::new(graph, shape, rng, should_stop);
        let segmented_tour = SegmentedTour::new(&cover, cycle);
        Self {
            layout: RegionLayout { graph, cover },
            segmented_tour,
            cost: graph.compute_cost(cycle),
        }
    }

    /// Returns the number of regions, which should be improved in index order.
    pub fn region_count(&self) -> usize {
        self.layout.cover.region_count()
    }

    /// Returns the region at `index` for the current cycle.
    pub fn extract_region(&self, index: usize) -> Region<'g> {
        self.layout.build_region(
            index,
            self.segmented_tour.build_view(&self.layout.cover.collect_nodes(index)),
        )
    }

    /// Applies `cycle`, a cycle of the graph of `region`, if that shortens the full cycle. No
    /// overlapping region may have changed since `region` was extracted.
    pub fn apply_cycle(&mut self, region: &Region, cycle: &[u32]) {
        self.cost -=
            self.layout.apply_proposal(region.build_proposal(cycle), &mut self.segmented_tour);
    }

    /// Returns the full cycle.
    pub fn to_cycle(&self) -> Vec<u32> {
        self.segmented_tour.to_cycle()
    }

    /// Returns the cost of the tour that the full cycle represents.
    pub fn cost(&self) -> i64 {
        self.cost
    }

    /// Returns whether `node` has a candidate in another zone.
    pub(super) fn is_near_boundary(&self, node: u32) -> bool {
        let RegionLayout { graph, cover } = &self.layout;
        graph
            .candidates(node)
            .iter()
            .any(|other| cover.get_zone(other.node) != cover.get_zone(node))
    }

    /// Iterates over the nodes at which the cycle crosses a zone boundary.
    pub(super) fn iter_segment_endpoints(&self) -> impl Iterator<Item = u32> {
        self.segmented_tour.iter_segment_endpoints()
    }
}

impl<'g> RegionLayout<'g> {
    pub(super) fn build_region(
        &self,
        index: usize,
        RegionView { cycle, external_edges, .. }: RegionView,
    ) -> Region<'g> {
        Region {
            graph: self.build_subgraph(&self.cover.collect_nodes(index), &external_edges),
            cycle,
            index,
            external_edges,
        }
    }

    /// Applies `proposal` to `segmented_tour` if that shortens the cycle, and returns the gain.
    pub(super) fn apply_proposal(
        &self,
        proposal: Proposal,
        segmented_tour: &mut SegmentedTour,
    ) -> i64 {
        let region_nodes = &self.cover.collect_nodes(proposal.region);
        let current_view = segmented_tour.build_view(region_nodes);
        let edges = [proposal.inner_edges.as_slice(), &current_view.external_edges].concat();
        let links = build_links(region_nodes.nodes.len(), &edges);
        let mut cycle: Vec<_> = walk_links(&links, 0).collect();
        if cycle.len() < links.len() {
            let graph = self.build_subgraph(region_nodes, &current_view.external_edges);
            let Some(patched_cycle) = patch_subtours(&graph, links) else { return 0 };
            cycle = patched_cycle;
        }
        let cost = |cycle: &[u32]| {
            self.sum_unfixed_costs(
                region_nodes,
                &collect_inner_edges(cycle, &current_view.external_edges),
            )
        };
        let gain = cost(&current_view.cycle) - cost(&cycle);
        if gain > 0 {
            segmented_tour.replace_region(&self.cover, region_nodes, &current_view, &cycle);
        }
        gain.max(0)
    }

    fn build_subgraph(&self, region_nodes: &RegionNodes, external_edges: &[Edge]) -> Graph<'g> {
        let to_region_edge =
            |&(a, b): &Edge| region_nodes.find_index(a).zip(region_nodes.find_index(b));
        let mut fixed_edges = external_edges.to_vec();
        fixed_edges.extend(self.graph.fixed_edges().iter().filter_map(to_region_edge));
        self.graph.build_subgraph(
            &region_nodes.nodes,
            |node| region_nodes.find_index(node),
            fixed_edges,
        )
    }

    /// Returns the total cost of those of a region's `edges` that are not fixed.
    fn sum_unfixed_costs(&self, region_nodes: &RegionNodes, edges: &[Edge]) -> i64 {
        let node = |index: u32| region_nodes.nodes[index as usize] as usize;
        with_costs!(self.graph.costs(), |d| {
            let costs = edges.iter().map(|&(a, b)| d.between(node(a), node(b)));
            costs.filter(|&cost| cost != FIXED).sum()
        })
    }
}

/// Returns the edges of a region's `cycle` that are not in `external_edges`.
fn collect_inner_edges(cycle: &[u32], external_edges: &[Edge]) -> Vec<Edge> {
    let external_neighbours = build_links(cycle.len(), external_edges);
    iter_edges(cycle).filter(|&(a, b)| !external_neighbours[a as usize].contains(&b)).collect()
}

//! The nodes of each region, and the order in which regions are processed.
//!
//! The nodes are partitioned into *areas*. No edge can change across a region's boundary, so little
//! can be improved near it. A region is therefore an area plus a *margin* that overlaps earlier
//! areas. Nodes that belong to exactly the same regions form a *zone*.

use evotsp_model::Rng;

use crate::graph::Graph;
use crate::links::NO_NODE;

/// An area with fewer nodes has only one tour.
const MIN_AREA_SIZE: usize = 4;

/// The size of regions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RegionShape {
    /// The maximum number of nodes in a region, excluding its margin.
    pub max_area_size: usize,
    /// The margin consists of the nodes within this many candidate edges of the area. With 0,
    /// regions do not overlap.
    pub margin_hops: usize,
}

pub(super) struct Cover {
    /// Each zone's nodes, in ascending order.
    zones: Vec<Vec<u32>>,
    /// Each node's zone, and its index within that zone.
    zone_slots: Vec<(u32, u32)>,
    /// Each region's zones.
    regions: Vec<Vec<u32>>,
}

/// The nodes of one region. The region's subgraph identifies each by its index in `nodes`.
pub(super) struct RegionNodes<'c> {
    pub nodes: Vec<u32>,
    zone_slots: &'c [(u32, u32)],
    /// Each zone's start index in `nodes`, if it is part of the region.
    offsets: Vec<Option<u32>>,
}

impl RegionNodes<'_> {
    pub(super) fn find_index(&self, node: u32) -> Option<u32> {
        let (zone, index) = self.zone_slots[node as usize];
        self.offsets[zone as usize].map(|offset| offset + index)
    }

    pub(super) fn has_zone(&self, zone: u32) -> bool {
        self.offsets[zone as usize].is_some()
    }
}

impl Cover {
    /// Covers `graph` with regions that have random boundaries. There are no regions if the graph
    /// has no coordinates or `should_stop` returns true.
    pub(super) fn new(
        graph: &Graph,
        shape: RegionShape,
        rng: &mut Rng,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Self {
        let mut areas = graph.partition_into_areas(shape.max_area_size, rng, should_stop);
        areas.retain(|nodes| nodes.len() >= MIN_AREA_SIZE);
        let areas = order_areas(graph, areas);
        let area_indices = label_nodes(graph, &areas);

        // Initially each area is a zone, and one extra zone holds the nodes outside all regions.
        let mut zone_indices: Vec<_> =
            area_indices.iter().map(|&area| area.min(areas.len() as u32)).collect();
        let mut regions_of_zone: Vec<_> = (0..areas.len()).map(|region| vec![region]).collect();
        regions_of_zone.push(Vec::new());
        let mut is_reached = vec![false; graph.node_count()];
        for (region, area) in areas.iter().enumerate() {
            let is_earlier = |node: u32| (area_indices[node as usize] as usize) < region;
            let mut margin =
                collect_reachable(graph, area, shape.margin_hops, is_earlier, &mut is_reached);
            // The margin's intersection with each zone becomes a new zone.
            margin.sort_by_key(|&node| zone_indices[node as usize]);
            let parts =
                margin.chunk_by(|&a, &b| zone_indices[a as usize] == zone_indices[b as usize]);
            for part in Vec::from_iter(parts) {
                let previous_regions = &regions_of_zone[zone_indices[part[0] as usize] as usize];
                regions_of_zone.push([previous_regions.as_slice(), &[region]].concat());
                for &node in part {
                    zone_indices[node as usize] = regions_of_zone.len() as u32 - 1;
                }
            }
        }

        let mut zones = vec![Vec::new(); regions_of_zone.len()];
        let mut zone_slots = Vec::with_capacity(graph.node_count());
        for (node, zone) in (0..).zip(zone_indices) {
            zone_slots.push((zone, zones[zone as usize].len() as u32));
            zones[zone as usize].push(node);
        }
        let mut regions = vec![Vec::new(); areas.len()];
        for (zone, zone_regions) in (0..).zip(regions_of_zone) {
            for region in zone_regions.into_iter().filter(|_| !zones[zone as usize].is_empty()) {
                regions[region].push(zone);
            }
        }
        Self { zones, zone_slots, regions }
    }

    pub(super) fn region_count(&self) -> usize {
        self.regions.len()
    }

    pub(super) fn get_zone(&self, node: u32) -> u32 {
        self.zone_slots[node as usize].0
    }

    /// Returns whether the regions `region` and `other` share a node.
    pub(super) fn overlaps(&self, region: usize, other: usize) -> bool {
        self.regions[region].iter().any(|zone| self.regions[other].contains(zone))
    }

    pub(super) fn collect_nodes(&self, region: usize) -> RegionNodes<'_> {
        let (mut nodes, mut offsets) = (Vec::new(), vec![None; self.zones.len()]);
        for &zone in &self.regions[region] {
            offsets[zone as usize] = Some(nodes.len() as u32);
            nodes.extend(&self.zones[zone as usize]);
        }
        RegionNodes { nodes, zone_slots: &self.zone_slots, offsets }
    }
}

/// Returns each node's area index, or `NO_NODE`.
fn label_nodes(graph: &Graph, areas: &[Vec<u32>]) -> Vec<u32> {
    let mut labels = vec![NO_NODE; graph.node_count()];
    for (area, nodes) in (0..).zip(areas) {
        for &node in nodes {
            labels[node as usize] = area;
        }
    }
    labels
}

/// Reorders `areas` so that adjacent areas are far apart in the sequence, and consecutive areas can
/// be improved in parallel.
fn order_areas(graph: &Graph, mut areas: Vec<Vec<u32>>) -> Vec<Vec<u32>> {
    let area_indices = label_nodes(graph, &areas);
    let mut remaining: Vec<_> = (0..areas.len()).collect();
    // For each area, the 1-based rank in `ordered` of its most recently added neighbour.
    let mut last_neighbour_ranks = vec![0; areas.len()];
    let mut ordered = Vec::with_capacity(areas.len());
    while let Some(index) =
        (0..remaining.len()).min_by_key(|&index| last_neighbour_ranks[remaining[index]])
    {
        let nodes = std::mem::take(&mut areas[remaining.remove(index)]);
        for candidate in nodes.iter().flat_map(|&node| graph.candidates(node)) {
            let area = area_indices[candidate.node as usize];
            if area != NO_NODE {
                last_neighbour_ranks[area as usize] = ordered.len() + 1;
            }
        }
        ordered.push(nodes);
    }
    ordered
}

/// Returns the nodes that satisfy `is_allowed` within `max_hops` candidate edges of `area`.
/// `is_reached` is a per-node scratch buffer, which is all false on entry and on return.
fn collect_reachable(
    graph: &Graph,
    area: &[u32],
    max_hops: usize,
    is_allowed: impl Fn(u32) -> bool,
    is_reached: &mut [bool],
) -> Vec<u32> {
    let mut reached = Vec::new();
    let mut frontier = area.to_vec();
    for _ in 0..max_hops {
        let endpoints = frontier
            .iter()
            .flat_map(|&node| graph.candidates(node))
            .map(|candidate| candidate.node);
        let is_new = |&node: &u32| !std::mem::replace(&mut is_reached[node as usize], true);
        frontier = endpoints.filter(|&node| is_allowed(node)).filter(is_new).collect();
        reached.extend(&frontier);
    }
    for &node in &reached {
        is_reached[node as usize] = false;
    }
    reached
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use evotsp_model::{Instance, Metric};

    use super::*;

    const NODE_COUNT: usize = 2000;

    /// Returns a cover of random points, and the node set of each region.
    fn build_cover(margin_hops: usize) -> (Cover, Vec<BTreeSet<u32>>) {
        let rng = &mut Rng::new(1);
        let points = (0..NODE_COUNT).map(|_| [1e6 * rng.unit(), 1e6 * rng.unit(), 0.0]).collect();
        let instance = Instance::from_points("uniform", Metric::Euc2d, points).unwrap();
        let graph = Graph::new(&instance, &mut || false);
        let cover =
            Cover::new(&graph, RegionShape { max_area_size: 100, margin_hops }, rng, &mut || false);
        let nodes = |region| BTreeSet::from_iter(cover.collect_nodes(region).nodes);
        let regions = (0..cover.region_count()).map(nodes).collect();
        (cover, regions)
    }

    #[test]
    fn regions_without_margin_partition_nodes_evenly() {
        let (_, regions) = build_cover(0);
        assert_eq!(Vec::from_iter(regions.iter().map(BTreeSet::len)), [100; 20]);
        assert_eq!(BTreeSet::from_iter(regions.iter().flatten()).len(), NODE_COUNT);
    }

    #[test]
    fn margin_overlaps_only_earlier_areas() {
        let ((_, areas), (_, regions)) = (build_cover(0), build_cover(2));
        let mut earlier = BTreeSet::new();
        for (area, region) in areas.iter().zip(&regions) {
            assert!(area.is_subset(region) && (region - area).is_subset(&earlier));
            earlier.extend(area);
        }
        assert!(regions[19].len() > 120);
    }

    #[test]
    fn overlaps_and_find_index_match_node_sets() {
        let (cover, regions) = build_cover(3);
        for (region, nodes) in regions.iter().enumerate() {
            for (other, other_nodes) in regions.iter().enumerate() {
                assert_eq!(cover.overlaps(region, other), !nodes.is_disjoint(other_nodes));
            }
            let region_nodes = cover.collect_nodes(region);
            for node in 0..NODE_COUNT as u32 {
                let actual =
                    region_nodes.find_index(node).map(|index| region_nodes.nodes[index as usize]);
                assert_eq!(actual, nodes.get(&node).copied());
            }
        }
    }
}

//! A cycle as a sequence of *segments*, each of which lies within one zone.
//!
//! Within a region, each part of the cycle that runs outside it is a fixed *external edge*. Reading
//! or updating a region takes time independent of the graph's size, except for one pass over the
//! segments, of which there are a few per hundred nodes.

use super::cover::{Cover, RegionNodes};
use crate::links::{Edge, Links, NO_NODE, add_edge, build_links, iter_edges, walk_links};

pub(super) struct SegmentedTour {
    /// Each node's neighbours within its segment.
    links: Vec<Links>,
    /// In cycle order.
    segments: Vec<Segment>,
}

#[derive(Clone, Copy)]
struct Segment {
    zone: u32,
    first: u32,
    last: u32,
}

/// The cycle restricted to one region. Nodes are identified by their index in its [`RegionNodes`].
pub(super) struct RegionView {
    pub cycle: Vec<u32>,
    /// Each leads from a node where the cycle leaves the region to the node where it re-enters.
    pub external_edges: Vec<Edge>,
    /// For each external edge, the indices of the segments at its two endpoints.
    segment_pairs: Vec<(usize, usize)>,
}

impl SegmentedTour {
    pub(super) fn new(cover: &Cover, cycle: &[u32]) -> Self {
        let mut segmented_tour =
            Self { links: build_links(cycle.len(), &[]), segments: Vec::new() };
        for &node in cycle {
            segmented_tour.append_node(node, cover.get_zone(node));
        }
        segmented_tour
    }

    /// Returns the full cycle.
    pub(super) fn to_cycle(&self) -> Vec<u32> {
        let mut cycle = Vec::with_capacity(self.links.len());
        for segment in &self.segments {
            cycle.extend(walk_links(&self.links, segment.first));
        }
        cycle
    }

    /// Iterates over the first and last node of each segment.
    pub(super) fn iter_segment_endpoints(&self) -> impl Iterator<Item = u32> {
        self.segments.iter().flat_map(|segment| [segment.first, segment.last])
    }

    /// Returns the current cycle restricted to `region_nodes`.
    pub(super) fn build_view(&self, region_nodes: &RegionNodes) -> RegionView {
        let index =
            |node: u32| region_nodes.find_index(node).expect("a segment lies within one zone");
        let segment_count = self.segments.len();
        let region_segments: Vec<_> = (0..segment_count)
            .filter(|&index| region_nodes.has_zone(self.segments[index].zone))
            .collect();
        let mut view =
            RegionView { cycle: Vec::new(), external_edges: Vec::new(), segment_pairs: Vec::new() };
        for (&current, &next) in region_segments.iter().zip(region_segments.iter().cycle().skip(1))
        {
            let Segment { first, last, .. } = self.segments[current];
            view.cycle.extend(walk_links(&self.links, first).map(index));
            if next != (current + 1) % segment_count {
                view.external_edges.push((index(last), index(self.segments[next].first)));
                view.segment_pairs.push((current, next));
            }
        }
        view
    }

    /// Replaces a region's `current_view` with `cycle`, which has the same external edges. The
    /// parts outside the region may change their order and direction.
    pub(super) fn replace_region(
        &mut self,
        cover: &Cover,
        region_nodes: &RegionNodes,
        current_view: &RegionView,
        cycle: &[u32],
    ) {
        let RegionView { external_edges, segment_pairs, .. } = current_view;
        // For each node of the region, the index of the external edge that starts there.
        let mut exits = vec![None; cycle.len()];
        for (edge_index, &(exit, _)) in external_edges.iter().enumerate() {
            exits[exit as usize] = Some(edge_index);
        }
        let find_external_edge = |a: u32, b: u32| {
            exits[a as usize].filter(|&edge_index| external_edges[edge_index].1 == b)
        };

        let old_segments = std::mem::take(&mut self.segments);
        self.segments.reserve(old_segments.len());
        let outside_segments = |edge_index: usize| match segment_pairs[edge_index] {
            (from, to) if from < to => old_segments[from + 1..to].iter().chain(&[]),
            (from, to) => old_segments[from + 1..].iter().chain(&old_segments[..to]),
        };
        let reverse_segment =
            |&segment: &Segment| Segment { first: segment.last, last: segment.first, ..segment };
        for (index, next) in iter_edges(cycle) {
            let node = region_nodes.nodes[index as usize];
            self.append_node(node, cover.get_zone(node));
            if let Some(edge_index) = find_external_edge(index, next) {
                self.segments.extend(outside_segments(edge_index));
            } else if let Some(edge_index) = find_external_edge(next, index) {
                self.segments.extend(outside_segments(edge_index).rev().map(reverse_segment));
            }
        }
    }

    /// Appends `node`, which is in `zone`, to the end of the cycle.
    fn append_node(&mut self, node: u32, zone: u32) {
        self.links[node as usize] = [NO_NODE; 2];
        match self.segments.last_mut() {
            Some(segment) if segment.zone == zone => {
                add_edge(&mut self.links, (segment.last, node));
                segment.last = node;
            }
            _ => self.segments.push(Segment { zone, first: node, last: node }),
        }
    }
}

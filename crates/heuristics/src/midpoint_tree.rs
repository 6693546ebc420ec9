//! A k-d tree specialised for building one nearest-neighbour tour.
//!
//! It does not use the shared `KdTree`, for speed: it splits at the midpoint instead of the median,
//! starts each query at the previous result's leaf, and never updates its bounding boxes. In return
//! it cannot find the lowest index among many tied cities.

use std::ops::Range;

use evotsp_model::Point;
use evotsp_model::spatial::{BoundingBox, Site, squared_distance};

use crate::embedding::Embedding;
use crate::float::fast_min;

const MAX_LEAF_SIZE: usize = 24;
const ROOT: usize = 0;

/// After this many ties at the best cost, a query considers only strictly cheaper cities.
const MAX_TIES: usize = 32;

/// The cities that the tour has not visited yet.
pub(crate) struct MidpointTree<'a> {
    embedding: Embedding<'a>,
    /// The sites of each subtree are contiguous.
    sites: Vec<Site>,
    nodes: Vec<Node>,
    /// The most recently removed site, and its leaf.
    last_removed: Option<(Site, usize)>,
}

struct Node {
    /// The bounding box of the node's sites at construction.
    bounding_box: BoundingBox,
    parent: usize,
    content: Content,
}

enum Content {
    /// The index of the left child. The right child has the next index.
    Children(usize),
    /// The remaining sites of a leaf.
    Sites(Range<usize>),
    /// All sites of the subtree have been removed.
    Empty,
}

/// The state of a nearest-neighbour query from `origin`, including its best result so far.
struct Query {
    origin: Site,
    cost: i64,
    city: u32,
    leaf: usize,
    slot: usize,
    /// The number of other cities seen at the same cost.
    tie_count: usize,
    /// Only sites within this squared Euclidean distance of `origin` can improve the result.
    squared_radius: f64,
}

impl Query {
    fn new(origin: Site) -> Self {
        let squared_radius = f64::INFINITY;
        Self {
            origin,
            cost: i64::MAX,
            city: u32::MAX,
            leaf: ROOT,
            slot: 0,
            tie_count: 0,
            squared_radius,
        }
    }

    #[inline(always)]
    fn consider_site(&mut self, embedding: Embedding, site: &Site, leaf: usize, slot: usize) {
        let cost = embedding.compute_cost(&self.origin, site);
        if cost > self.cost {
            return;
        }
        self.tie_count = if cost == self.cost { self.tie_count + 1 } else { 0 };
        if cost < self.cost || site.city < self.city {
            (self.cost, self.city, self.leaf, self.slot) = (cost, site.city, leaf, slot);
        }
        let max_cost = if self.tie_count < MAX_TIES { cost } else { cost - 1 };
        self.squared_radius = embedding.compute_squared_radius(max_cost);
    }
}

impl<'a> MidpointTree<'a> {
    pub(crate) fn new(embedding: Embedding<'a>, city_count: usize) -> Self {
        let sites = (0..city_count as u32).map(|city| embedding.embed_city(city)).collect();
        let mut tree = Self { embedding, sites, nodes: Vec::new(), last_removed: None };
        tree.add_leaf(ROOT, 0..city_count);
        tree.split_node(ROOT, 0..city_count);
        tree
    }

    fn add_leaf(&mut self, parent: usize, slots: Range<usize>) {
        let bounding_box = BoundingBox::from_sites(&self.sites[slots.clone()]);
        self.nodes.push(Node { bounding_box, parent, content: Content::Sites(slots) });
    }

    /// Splits the leaf `node`, which holds `slots`, until no leaf exceeds [`MAX_LEAF_SIZE`].
    fn split_node(&mut self, node: usize, slots: Range<usize>) {
        if slots.len() <= MAX_LEAF_SIZE {
            return;
        }
        let middle = slots.start
            + partition_at_midpoint(&mut self.sites[slots.clone()], self.nodes[node].bounding_box);
        let left = self.nodes.len();
        self.nodes[node].content = Content::Children(left);
        self.add_leaf(node, slots.start..middle);
        self.add_leaf(node, middle..slots.end);
        self.split_node(left, slots.start..middle);
        self.split_node(left + 1, middle..slots.end);
    }

    /// Removes and returns the city that is cheapest to reach from `from`, or `None` if the tree is
    /// empty. Up to [`MAX_TIES`] ties go to the lowest index.
    pub(crate) fn pop_nearest(&mut self, from: u32) -> Option<u32> {
        if self.is_empty(ROOT) {
            return None;
        }
        let mut query = Query::new(match self.last_removed {
            Some((site, _)) if site.city == from => site,
            _ => self.embedding.embed_city(from),
        });
        let mut node = self.last_removed.map_or(ROOT, |(_, leaf)| leaf);
        self.search_subtree(node, &mut query);
        while node != ROOT && !self.contains_query_ball(node, &query) {
            self.search_if_in_range(get_sibling(node), &mut query);
            node = self.nodes[node].parent;
        }
        self.last_removed = Some((self.sites[query.slot], query.leaf));
        self.remove_site(query.leaf, query.slot);
        Some(query.city)
    }

    /// Returns whether the bounding box of `node` contains every point that could improve `query`.
    #[inline(always)]
    fn contains_query_ball(&self, node: usize, query: &Query) -> bool {
        let (BoundingBox { min, max }, origin) =
            (self.nodes[node].bounding_box, query.origin.point);
        let margin_on = |axis: usize| fast_min(origin[axis] - min[axis], max[axis] - origin[axis]);
        let mut margin = fast_min(margin_on(0), margin_on(1));
        if !self.embedding.is_planar() {
            margin = fast_min(margin, margin_on(2));
        }
        margin > 0.0 && margin * margin > query.squared_radius
    }

    #[inline(always)]
    fn search_if_in_range(&self, node: usize, query: &mut Query) {
        if self.get_squared_distance(node, query.origin.point) <= query.squared_radius {
            self.search_subtree(node, query);
        }
    }

    fn search_subtree(&self, node: usize, query: &mut Query) {
        let origin = query.origin.point;
        match &self.nodes[node].content {
            Content::Empty => {}
            Content::Sites(slots) => {
                for (slot, site) in slots.clone().zip(&self.sites[slots.clone()]) {
                    if squared_distance(origin, site.point) <= query.squared_radius {
                        query.consider_site(self.embedding, site, node, slot);
                    }
                }
            }
            &Content::Children(left) => {
                let is_left_nearer = self.get_squared_distance(left, origin)
                    <= self.get_squared_distance(left + 1, origin);
                let nearer = if is_left_nearer { left } else { left + 1 };
                self.search_if_in_range(nearer, query);
                self.search_if_in_range(get_sibling(nearer), query);
            }
        }
    }

    #[inline(always)]
    fn get_squared_distance(&self, node: usize, point: Point) -> f64 {
        squared_distance(point, self.nodes[node].bounding_box.clamp_point(point))
    }

    fn is_empty(&self, node: usize) -> bool {
        matches!(self.nodes[node].content, Content::Empty)
    }

    fn remove_site(&mut self, leaf: usize, slot: usize) {
        let Content::Sites(slots) = &mut self.nodes[leaf].content else {
            unreachable!("`leaf` is a nonempty leaf node");
        };
        slots.end -= 1;
        self.sites[slot] = self.sites[slots.end];
        if slots.start < slots.end {
            return;
        }
        let mut node = leaf;
        self.nodes[node].content = Content::Empty;
        while node != ROOT && self.is_empty(get_sibling(node)) {
            node = self.nodes[node].parent;
            self.nodes[node].content = Content::Empty;
        }
    }
}

/// Children are added in pairs after the root, so a left child has an odd index.
fn get_sibling(node: usize) -> usize {
    if node % 2 == 1 { node + 1 } else { node - 1 }
}

/// Moves the sites below the midpoint of the widest axis of `bounding_box` to the front, and
/// returns their count. Neither part is empty.
fn partition_at_midpoint(sites: &mut [Site], bounding_box: BoundingBox) -> usize {
    let axis = bounding_box.find_widest_axis();
    let middle = f64::midpoint(bounding_box.min[axis], bounding_box.max[axis]);
    let mut lower_count = 0;
    for slot in 0..sites.len() {
        // Swapping unconditionally avoids an unpredictable branch.
        let is_lower = sites[slot].point[axis] < middle;
        sites.swap(lower_count, slot);
        lower_count += usize::from(is_lower);
    }
    let are_coincident = lower_count == 0;
    if are_coincident { sites.len() / 2 } else { lower_count }
}

#[cfg(test)]
mod tests {
    use evotsp_model::{Instance, Metric, Rng};

    use super::*;

    #[test]
    fn pop_nearest_returns_cheapest_city_and_breaks_ties_by_index() {
        let rng = &mut Rng::new(1);
        for &metric in Metric::ALL.iter().chain(Metric::ADDED).chain([&Metric::Haversine]) {
            for (grid_size, side) in [(1, 1.0), (3, 80.0), (20, 80.0), (1000, 80.0), (1000, 0.1)] {
                let mut coordinate = || side * rng.below(grid_size) as f64 / grid_size as f64;
                let points = (0..300).map(|_| [(); 3].map(|()| coordinate())).collect();
                let instance = Instance::from_points("points", metric, points).unwrap();
                let mut tree = MidpointTree::new(Embedding::from_instance(&instance).unwrap(), 300);
                let mut remaining: Vec<u32> = (0..300).collect();
                let mut visited = Vec::new();
                let mut from = 0;
                while let Some(actual) = tree.pop_nearest(from) {
                    let cost = |city: u32| instance.distance(from as usize, city as usize);
                    let min_cost = remaining.iter().map(|&city| cost(city)).min().unwrap();
                    let tied: Vec<_> =
                        remaining.iter().filter(|&&city| cost(city) == min_cost).collect();
                    assert!(visited.is_empty() || tied.contains(&&actual), "{metric:?}");
                    assert!(visited.is_empty() || tied.len() > MAX_TIES || *tied[0] == actual);
                    remaining.remove(remaining.binary_search(&actual).unwrap());
                    visited.push(actual);
                    from =
                        if rng.draw_bool(0.9) { actual } else { visited[rng.below(visited.len())] };
                }
                assert!(remaining.is_empty());
            }
        }
    }
}

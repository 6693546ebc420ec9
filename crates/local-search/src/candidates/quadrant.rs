//! Quadrant neighbours (Miller and Pekny, 1995), found with a k-d tree.

use evotsp_model::spatial::{BoundingBox, KdTree, Site, TopK, partition_sites, squared_distance};
use evotsp_model::{Metric, Point, Rng};

use super::candidate::MAX_CANDIDATES;

/// The maximum number of sites in a leaf of the tree.
pub(crate) const MAX_LEAF_SIZE: usize = 8;

/// A k-d tree of a list of nodes. A site's `city` field is the node's index in that list.
pub(crate) struct SiteTree {
    metric: Metric,
    tree: KdTree,
    /// Each node's index in `tree.items`.
    slots: Vec<u32>,
    /// Indexed by subtree.
    bounding_boxes: Vec<BoundingBox>,
}

/// A quadrant around an origin. It includes the half-axis `along` and excludes the half-axis
/// `across`, so every point except the origin is in exactly one quadrant.
#[derive(Clone, Copy)]
struct Quadrant {
    along: HalfAxis,
    across: HalfAxis,
}

#[derive(Clone, Copy)]
struct HalfAxis {
    axis: usize,
    /// 1 or -1.
    sign: f64,
}

impl HalfAxis {
    /// Returns how far `bounding_box` extends beyond `origin` in this direction.
    #[inline(always)]
    fn compute_extent(self, bounding_box: &BoundingBox, origin: Point) -> f64 {
        let side =
            if self.sign > 0.0 { bounding_box.max[self.axis] } else { bounding_box.min[self.axis] };
        self.sign * (side - origin[self.axis])
    }
}

impl Quadrant {
    /// Returns the four quadrants of the plane with the axes `x` and `y`, anticlockwise.
    fn list_all([x, y]: [usize; 2]) -> [Self; 4] {
        let (east, west) = (HalfAxis { axis: x, sign: 1.0 }, HalfAxis { axis: x, sign: -1.0 });
        let (north, south) = (HalfAxis { axis: y, sign: 1.0 }, HalfAxis { axis: y, sign: -1.0 });
        [
            Self { along: east, across: north },
            Self { along: north, across: west },
            Self { along: west, across: south },
            Self { along: south, across: east },
        ]
    }

    #[inline(always)]
    fn overlaps(self, bounding_box: &BoundingBox, origin: Point) -> bool {
        self.along.compute_extent(bounding_box, origin) > 0.0
            && self.across.compute_extent(bounding_box, origin) >= 0.0
    }

    #[inline(always)]
    fn contains(self, point: Point, origin: Point) -> bool {
        self.overlaps(&BoundingBox::from_point(point), origin)
    }
}

impl SiteTree {
    pub(crate) fn new(metric: Metric, tree: KdTree) -> Self {
        let mut slots = vec![0; tree.items.len()];
        for (slot, site) in tree.items.iter().enumerate() {
            slots[site.city as usize] = slot as u32;
        }
        Self { metric, bounding_boxes: tree.compute_bounding_boxes(), tree, slots }
    }

    /// Builds the tree of `nodes`, a subset of this tree's nodes.
    pub(crate) fn restrict_to(&self, nodes: &[u32], should_stop: &mut dyn FnMut() -> bool) -> Self {
        let site = |(&node, index)| Site { point: self.get_point(node), city: index };
        let sites = nodes.iter().zip(0..).map(site).collect();
        Self::new(self.metric, KdTree::new(sites, MAX_LEAF_SIZE, should_stop))
    }

    /// Partitions the nodes into the minimum number of equally sized areas of at most
    /// `max_area_size`, each sorted. The points are first rotated by a random angle, so that each
    /// call gives different boundaries. Returns no areas if `should_stop` returns true.
    pub(crate) fn partition_into_areas(
        &self,
        max_area_size: usize,
        rng: &mut Rng,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Vec<Vec<u32>> {
        let (sine, cosine) = libm::sincos(std::f64::consts::PI * rng.unit());
        let rotate_site = |&Site { point: [x, y, z], city }: &Site| Site {
            point: [cosine * x - sine * y, sine * x + cosine * y, z],
            city,
        };
        let mut sites: Vec<_> = self.tree.items.iter().map(rotate_site).collect();
        let mut areas = Vec::new();
        // Each pending range of sites, and the number of areas to split it into.
        let mut stack = vec![(&mut sites[..], self.tree.items.len().div_ceil(max_area_size))];
        while let Some((part, area_count)) = stack.pop() {
            if should_stop() {
                return Vec::new();
            }
            if area_count <= 1 {
                let mut area: Vec<_> = part.iter().map(|site| site.city).collect();
                area.sort_unstable();
                areas.push(area);
                continue;
            }
            let middle = part.len() * (area_count / 2) / area_count;
            partition_sites(part, middle);
            let (low, high) = part.split_at_mut(middle);
            stack.extend([(high, area_count - area_count / 2), (low, area_count / 2)]);
        }
        areas
    }

    /// Appends the candidates of the node at `index` to `selected`: the nearest node in each
    /// quadrant, and then the nearest nodes overall. The result may contain duplicates.
    pub(super) fn select_candidates(&self, index: usize, selected: &mut Vec<u32>) {
        let origin = self.get_point(index as u32);
        let slot = self.slots[index] as usize;
        let leaves = &self.tree.leaves;
        let origin_leaf = leaves.len() + leaves.partition_point(|leaf| leaf.end <= slot);
        let is_other = |site: &Site| site.city as usize != index;
        let nearest = self.find_nearest::<MAX_CANDIDATES>(origin_leaf, origin, |_| true, is_other);

        for quadrant in Quadrant::list_all(self.select_axes(index, origin)) {
            let contains = |point| quadrant.contains(point, origin);
            if let Some(other) = nearest.values().find(|&other| contains(self.get_point(other))) {
                selected.push(other);
                continue;
            }
            let overlaps = |bounding_box: &BoundingBox| quadrant.overlaps(bounding_box, origin);
            let is_inside = |site: &Site| contains(site.point);
            selected
                .extend(self.find_nearest::<1>(origin_leaf, origin, overlaps, is_inside).values());
        }
        selected.extend(nearest.values());
    }

    fn get_point(&self, node: u32) -> Point {
        self.tree.items[self.slots[node as usize] as usize].point
    }

    /// Returns the two axes that span the quadrants of the node at `index`. On a sphere, they are
    /// the axes closest to the tangent plane. In three dimensions, successive nodes cycle through
    /// the axis pairs.
    fn select_axes(&self, index: usize, origin: Point) -> [usize; 2] {
        let normal_axis = if self.metric.is_spherical() {
            let dominant_axis =
                |a: usize, b: usize| if origin[b].abs() > origin[a].abs() { b } else { a };
            dominant_axis(dominant_axis(0, 1), 2)
        } else if self.metric.dimensions() == 3 {
            index % 3
        } else {
            2
        };
        [(normal_axis + 1) % 3, (normal_axis + 2) % 3]
    }

    /// Returns the `N` sites nearest to `origin` that satisfy `accepts_site`, skipping the subtrees
    /// whose bounding box fails `accepts_box`.
    ///
    /// The search expands outwards from `origin_leaf`, so different origins break ties differently.
    fn find_nearest<const N: usize>(
        &self,
        origin_leaf: usize,
        origin: Point,
        accepts_box: impl Fn(&BoundingBox) -> bool,
        accepts_site: impl Fn(&Site) -> bool,
    ) -> TopK<f64, N> {
        let lower_bound = |subtree: usize| {
            let bounding_box = &self.bounding_boxes[subtree];
            if accepts_box(bounding_box) {
                squared_distance(origin, bounding_box.clamp_point(origin))
            } else {
                f64::INFINITY
            }
        };
        let visit_site = |site: &Site, nearest: &mut TopK<_, N>| {
            if accepts_site(site) {
                nearest.insert(squared_distance(origin, site.point), site.city);
            }
        };
        let mut nearest = TopK::new(f64::INFINITY);
        // The leaf, its sibling and its ancestors' siblings cover the entire tree.
        let siblings = (0..origin_leaf.ilog2()).map(|level| (origin_leaf >> level) ^ 1);
        for subtree in std::iter::once(origin_leaf).chain(siblings) {
            if lower_bound(subtree) < nearest.threshold() {
                self.tree.search(subtree, &mut nearest, &lower_bound, &visit_site);
            }
        }
        nearest
    }
}

//! A k-d tree (Bentley, 1975) for queries that general spatial indexes do not support: by quadrant,
//! by integer cost, or with a weight on each city.

use std::ops::Range;

use crate::metric::Metric;
use crate::point::{Point, max_finite, min_finite, on_unit_sphere};
pub use crate::point::{great_circle, squared_distance};

/// Subtrees with fewer sites than this are built without polling `should_stop`.
const SITES_PER_POLL: usize = 20_000;

/// The index of the root node of a [`KdTree`].
pub const ROOT: usize = 1;

/// A city embedded in three dimensions, such that cost increases with distance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    /// The coordinates: on the unit sphere for a spherical metric, and with z = 0 for a planar one.
    pub point: Point,
    /// The city's index.
    pub city: u32,
}

impl Site {
    /// Embeds `city`, given its coordinates in the instance.
    pub fn new(metric: Metric, [x, y, z]: Point, city: u32) -> Self {
        let point = if metric.is_spherical() {
            let radians = if metric == Metric::Geo { Metric::geo_radians } else { f64::to_radians };
            on_unit_sphere([x, y].map(radians))
        } else {
            [x, y, if metric.dimensions() == 3 { z } else { 0.0 }]
        };
        Self { point, city }
    }
}

impl AsRef<Site> for Site {
    fn as_ref(&self) -> &Site {
        self
    }
}

/// An axis-aligned bounding box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoundingBox {
    /// The minimum coordinate on each axis.
    pub min: Point,
    /// The maximum coordinate on each axis.
    pub max: Point,
}

impl BoundingBox {
    /// The box that contains no point.
    pub const EMPTY: Self = Self { min: [f64::MAX; 3], max: [f64::MIN; 3] };

    /// Returns the box that contains only `point`.
    #[inline(always)]
    pub fn from_point(point: Point) -> Self {
        Self { min: point, max: point }
    }

    /// Returns the smallest box that contains `items`.
    pub fn from_sites(items: &[impl AsRef<Site>]) -> Self {
        let mut bounds = Self::EMPTY;
        for item in items {
            bounds = bounds.union(&Self::from_point(item.as_ref().point));
        }
        bounds
    }

    /// Returns the smallest box that contains both `self` and `other`.
    #[inline(always)]
    pub fn union(&self, other: &Self) -> Self {
        Self {
            min: [0, 1, 2].map(|axis| min_finite(self.min[axis], other.min[axis])),
            max: [0, 1, 2].map(|axis| max_finite(self.max[axis], other.max[axis])),
        }
    }

    /// Returns the point of the box that is nearest to `point`.
    #[inline(always)]
    pub fn clamp_point(&self, point: Point) -> Point {
        [0, 1, 2].map(|axis| min_finite(max_finite(point[axis], self.min[axis]), self.max[axis]))
    }

    /// Returns the axis along which the box is widest. Ties go to the lowest axis.
    #[inline]
    pub fn find_widest_axis(&self) -> usize {
        let width = |axis: usize| self.max[axis] - self.min[axis];
        [1, 2].into_iter().fold(0, |a, b| if width(b) > width(a) { b } else { a })
    }
}

/// A k-d tree in the layout of a complete binary tree: node `i` has the children `2i` and `2i + 1`.
///
/// It stores nothing per node. Each caller computes the bounds that it prunes on with
/// [`Self::aggregate`].
pub struct KdTree<T = Site> {
    /// The items, grouped by leaf.
    pub items: Vec<T>,
    /// Each leaf's range of `items`, from left to right. Leaf `i` is node `leaves.len() + i`.
    pub leaves: Vec<Range<usize>>,
}

impl<T: AsRef<Site>> KdTree<T> {
    /// Splits `items` at the median of their widest axis until no leaf exceeds `max_leaf_size`.
    ///
    /// Once `should_stop` returns true, the remaining ranges are halved without being reordered.
    pub fn new(
        mut items: Vec<T>,
        max_leaf_size: usize,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Self {
        let leaf_count = items.len().div_ceil(max_leaf_size).next_power_of_two();
        let mut leaves = Vec::with_capacity(leaf_count);
        let mut stack = vec![(0..items.len(), leaf_count)];
        let mut is_stopped = false;
        while let Some((range, leaf_count)) = stack.pop() {
            if leaf_count == 1 {
                // The order that `select_nth_unstable_by` leaves may change between Rust releases.
                if !is_stopped {
                    items[range.clone()].sort_unstable_by_key(|item| item.as_ref().city);
                }
                leaves.push(range);
                continue;
            }
            is_stopped = is_stopped || (range.len() >= SITES_PER_POLL && should_stop());
            if !is_stopped {
                partition_sites(&mut items[range.clone()], range.len() / 2);
            }
            let middle = range.start + range.len() / 2;
            stack.extend(
                [middle..range.end, range.start..middle].map(|half| (half, leaf_count / 2)),
            );
        }
        Self { items, leaves }
    }

    /// Returns one value per node: `summarise_leaf` of a leaf's items, and for any other node
    /// `merge` of its children's values.
    pub fn aggregate<S: Clone>(
        &self,
        summarise_leaf: impl Fn(&[T]) -> S,
        merge: impl Fn(&S, &S) -> S,
    ) -> Vec<S> {
        let leaves = self.leaves.iter().map(|leaf| &self.items[leaf.clone()]);
        let mut values: Vec<_> = leaves.map(summarise_leaf).collect();
        values.extend_from_within(..);
        for node in (ROOT..self.leaves.len()).rev() {
            values[node] = merge(&values[2 * node], &values[2 * node + 1]);
        }
        values
    }

    /// Returns the bounding box of each node.
    pub fn compute_bounding_boxes(&self) -> Vec<BoundingBox> {
        self.aggregate(|items| BoundingBox::from_sites(items), BoundingBox::union)
    }

    /// Searches the subtree of `node` by branch and bound, and calls `visit_item` on each item that
    /// may improve `best`. Returns the number of items and bounds evaluated.
    ///
    /// `lower_bound(node)` must not exceed any key in that node's subtree. The child with the lower
    /// bound is searched first, and the left child on a tie.
    pub fn search<K: Copy + PartialOrd, const N: usize>(
        &self,
        node: usize,
        best: &mut TopK<K, N>,
        lower_bound: &impl Fn(usize) -> K,
        visit_item: &impl Fn(&T, &mut TopK<K, N>),
    ) -> usize {
        if let Some(leaf) = node.checked_sub(self.leaves.len()) {
            let items = &self.items[self.leaves[leaf].clone()];
            for item in items {
                visit_item(item, best);
            }
            return items.len();
        }
        let left = (lower_bound(2 * node), 2 * node);
        let right = (lower_bound(2 * node + 1), 2 * node + 1);
        let mut work = 2;
        for (bound, child) in if left.0 <= right.0 { [left, right] } else { [right, left] } {
            if bound < best.threshold() {
                work += self.search(child, best, lower_bound, visit_item);
            }
        }
        work
    }
}

/// Moves the `count` items with the lowest coordinates on the widest axis of `items` to the front.
///
/// # Panics
/// If `count >= items.len()`.
pub fn partition_sites<T: AsRef<Site>>(items: &mut [T], count: usize) {
    let axis = BoundingBox::from_sites(items).find_widest_axis();
    items.select_nth_unstable_by(count, |a, b| {
        let (a, b) = (a.as_ref(), b.as_ref());
        a.point[axis].total_cmp(&b.point[axis]).then(a.city.cmp(&b.city))
    });
}

/// The `N` values with the lowest keys inserted so far, in ascending order of key. Equal keys keep
/// their order of insertion.
pub struct TopK<K, const N: usize> {
    entries: [(K, u32); N],
    /// The exclusive upper limit on keys, which also marks unused entries.
    limit: K,
}

impl<K: Copy + PartialOrd, const N: usize> TopK<K, N> {
    /// Creates an empty list that accepts only keys below `limit`.
    #[inline]
    pub fn new(limit: K) -> Self {
        Self { entries: [(limit, 0); N], limit }
    }

    /// Returns the key that a new entry must be below.
    #[inline(always)]
    pub fn threshold(&self) -> K {
        self.entries[N - 1].0
    }

    /// Inserts `value` if `key` is below the [threshold](Self::threshold).
    #[inline(always)]
    pub fn insert(&mut self, key: K, value: u32) {
        if key < self.threshold() {
            let mut index = N - 1;
            while index > 0 && key < self.entries[index - 1].0 {
                self.entries[index] = self.entries[index - 1];
                index -= 1;
            }
            self.entries[index] = (key, value);
        }
    }

    /// Returns the values in ascending order of key.
    pub fn values(&self) -> impl Iterator<Item = u32> {
        self.entries.iter().take_while(|(key, _)| *key < self.limit).map(|&(_, value)| value)
    }
}

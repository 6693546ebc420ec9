//! A k-d tree with deletion (Bentley, "K-d trees for semidynamic point sets", 1990).
//!
//! General spatial indexes rank points by real distance. This one ranks them by integer cost and
//! then by city index, and prunes on both, so it finds the lowest of many tied cities without
//! enumerating them. It also prunes on a per-city discount, which the savings heuristic needs.

use evotsp_model::Instance;
use evotsp_model::spatial::{BoundingBox, KdTree, ROOT, Site, TopK};

use crate::embedding::Embedding;
use crate::stop_check::StopCheck;

const MAX_LEAF_SIZE: usize = 12;

/// A city and the cost of the edge to it, ordered by cost and then by index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Neighbour {
    pub(crate) cost: i64,
    pub(crate) city: u32,
}

impl Neighbour {
    /// A sentinel that compares greater than any real neighbour.
    pub(crate) const NONE: Self = Self { cost: i64::MAX, city: u32::MAX };
}

#[derive(Clone, Copy)]
struct Entry {
    site: Site,
    discount: i64,
}

impl AsRef<Site> for Entry {
    fn as_ref(&self) -> &Site {
        &self.site
    }
}

/// Bounds on the remaining cities of a subtree.
#[derive(Clone, Copy, PartialEq)]
struct Bounds {
    bounding_box: BoundingBox,
    max_discount: i64,
    min_city: u32,
}

impl Bounds {
    const EMPTY: Self =
        Self { bounding_box: BoundingBox::EMPTY, max_discount: i64::MIN, min_city: u32::MAX };

    fn from_entries(entries: &[Entry]) -> Self {
        let mut bounds = Self::EMPTY;
        for &Entry { site: Site { point, city }, discount } in entries {
            let bounding_box = BoundingBox::from_point(point);
            bounds = bounds.union(&Self { bounding_box, max_discount: discount, min_city: city });
        }
        bounds
    }

    #[inline(always)]
    fn union(&self, other: &Self) -> Self {
        Self {
            bounding_box: self.bounding_box.union(&other.bounding_box),
            max_discount: self.max_discount.max(other.max_discount),
            min_city: self.min_city.min(other.min_city),
        }
    }
}

/// The cities that have not been removed yet.
pub(crate) struct SemidynamicTree<'a> {
    embedding: Embedding<'a>,
    /// A leaf's range shrinks as its cities are removed.
    tree: KdTree<Entry>,
    /// Indexed by tree node.
    bounds: Vec<Bounds>,
    /// The leaf of each city.
    leaf_indices: Vec<u32>,
}

impl<'a> SemidynamicTree<'a> {
    /// Builds the tree of all cities. Returns `None` if `instance` has no [`Embedding`].
    pub(crate) fn new(
        instance: &'a Instance,
        discounts: &[i64],
        stop_check: &mut StopCheck,
    ) -> Option<Self> {
        let embedding = Embedding::from_instance(instance)?;
        let entries: Vec<_> = (0..)
            .zip(discounts)
            .map(|(city, &discount)| Entry { site: embedding.embed_city(city), discount })
            .collect();
        let tree = KdTree::new(entries, MAX_LEAF_SIZE, &mut || stop_check.poll());
        let bounds = tree.aggregate(Bounds::from_entries, Bounds::union);
        let mut leaf_indices = vec![0; tree.items.len()];
        for (leaf, range) in (0..).zip(&tree.leaves) {
            for entry in &tree.items[range.clone()] {
                leaf_indices[entry.site.city as usize] = leaf;
            }
        }
        Some(Self { embedding, tree, bounds, leaf_indices })
    }

    /// Removes `city`, which must be in the tree.
    pub(crate) fn remove(&mut self, city: u32) {
        let KdTree { items, leaves } = &mut self.tree;
        let leaf = self.leaf_indices[city as usize] as usize;
        let entries = &mut items[leaves[leaf].clone()];
        let index = entries.iter().position(|entry| entry.site.city == city);
        let last = entries.len() - 1;
        entries.swap(index.expect("`city` is still in the tree"), last);
        leaves[leaf].end -= 1;

        // Shrinks the bounds from the leaf upwards until they stop changing. `node ^ 1` is the
        // sibling.
        let mut node = leaves.len() + leaf;
        let mut bounds = Bounds::from_entries(&entries[..last]);
        while node >= ROOT && self.bounds[node] != bounds {
            self.bounds[node] = bounds;
            bounds = bounds.union(&self.bounds[node ^ 1]);
            node /= 2;
        }
    }

    /// Returns the allowed city that minimises its distance from `city` minus its discount, and the
    /// number of distances evaluated. Ties go to the lowest index.
    pub(crate) fn find_nearest(
        &self,
        city: u32,
        is_allowed: impl Fn(u32) -> bool,
    ) -> (Option<Neighbour>, usize) {
        let origin = self.embedding.embed_city(city);
        let lower_bound = |node: usize| {
            let &Bounds { bounding_box, max_discount, min_city } = &self.bounds[node];
            if min_city == Bounds::EMPTY.min_city {
                return Neighbour::NONE;
            }
            let cost = self
                .embedding
                .compute_lower_bound(origin.point, bounding_box.clamp_point(origin.point));
            Neighbour { cost: cost - max_discount, city: min_city }
        };
        let visit_entry = |Entry { site, discount }: &Entry, best: &mut TopK<_, 1>| {
            let cost = self.embedding.compute_cost(&origin, site) - discount;
            let neighbour = Neighbour { cost, city: site.city };
            if neighbour < best.threshold() && is_allowed(site.city) {
                best.insert(neighbour, site.city);
            }
        };
        let mut best = TopK::new(Neighbour::NONE);
        let work = self.tree.search(ROOT, &mut best, &lower_bound, &visit_entry);
        (Some(best.threshold()).filter(|&nearest| nearest != Neighbour::NONE), work)
    }
}

//! Nearest-neighbour lists.
//!
//! The local search has separate candidate lists, which change when it is tuned. Seeded runs of an
//! operator must not change, so these lists depend on cost alone.

use evotsp_model::spatial::{self, BoundingBox, KdTree, Site, TopK};
use evotsp_model::{Distance, Instance, Metric, Point, with_distance};

/// The maximum length of a neighbour list.
pub(crate) const LIST_LENGTH: usize = 10;

const SITES_PER_LEAF: usize = 8;

/// The number of lists built between two calls of `should_stop`.
const LISTS_PER_POLL: usize = 256;

/// For each city, the cities with the lowest outgoing cost, in ascending order of cost.
#[derive(Clone, Debug, Default)]
pub(crate) struct NearestNeighbours {
    list_length: usize,
    lists: Vec<u32>,
}

impl NearestNeighbours {
    /// Builds the lists of `instance`. Once `should_stop` returns true, it omits the rest.
    pub fn new(instance: &Instance, should_stop: &mut dyn FnMut() -> bool) -> Self {
        let city_count = instance.cities();
        let list_length = LIST_LENGTH.min(city_count - 1);
        let tree =
            instance.geometry().map(|(metric, points)| CityTree::new(metric, points, should_stop));
        let mut lists = Vec::with_capacity(city_count * list_length);
        for city in 0..city_count {
            if list_length == 0 || (city % LISTS_PER_POLL == 0 && should_stop()) {
                break;
            }
            let mut nearest = TopK::new(f64::INFINITY);
            match &tree {
                Some(tree) => tree.find_nearest(city, &mut nearest),
                None => with_distance!(instance.distances(), |distance| {
                    for other in (0..city_count).filter(|&other| other != city) {
                        nearest.insert(distance.between(city, other) as f64, other as u32);
                    }
                }),
            }
            lists.extend(nearest.values());
        }
        Self { list_length, lists }
    }

    /// Returns whether there is a list for each of `city_count` cities.
    #[inline]
    pub fn is_built_for(&self, city_count: usize) -> bool {
        self.list_length > 0 && self.lists.len() == city_count * self.list_length
    }

    /// Builds the lists if the operator is used without a call of `prepare`.
    #[inline]
    pub fn ensure_built(&mut self, instance: &Instance) {
        if !self.is_built_for(instance.cities()) {
            *self = Self::new(instance, &mut || false);
        }
    }

    #[inline(always)]
    pub fn list_of(&self, city: usize) -> &[u32] {
        &self.lists[city * self.list_length..][..self.list_length]
    }
}

/// A k-d tree of the cities of an instance with coordinates.
struct CityTree<'a> {
    metric: Metric,
    points: &'a [Point],
    tree: KdTree,
    /// Indexed by tree node.
    bounding_boxes: Vec<BoundingBox>,
}

impl<'a> CityTree<'a> {
    fn new(metric: Metric, points: &'a [Point], should_stop: &mut dyn FnMut() -> bool) -> Self {
        let sites = points.iter().zip(0..).map(|(&point, city)| Site::new(metric, point, city));
        let tree = KdTree::new(sites.collect(), SITES_PER_LEAF, should_stop);
        Self { metric, points, bounding_boxes: tree.compute_bounding_boxes(), tree }
    }

    /// Returns a key that increases monotonically with the cost between `a` and `b`.
    fn compute_key(&self, a: Point, b: Point) -> f64 {
        let is_euclidean = matches!(self.metric, Metric::Euc2d | Metric::Ceil2d);
        if is_euclidean || self.metric.is_spherical() {
            spatial::squared_distance(a, b)
        } else {
            self.metric.between(a, b) as f64
        }
    }

    /// Fills `nearest` with the cities nearest to `city`.
    fn find_nearest(&self, city: usize, nearest: &mut TopK<f64, LIST_LENGTH>) {
        let origin = Site::new(self.metric, self.points[city], city as u32).point;
        let lower_bound =
            |node: usize| self.compute_key(origin, self.bounding_boxes[node].clamp_point(origin));
        self.tree.search(spatial::ROOT, nearest, &lower_bound, &|site, nearest| {
            if site.city as usize != city {
                nearest.insert(self.compute_key(origin, site.point), site.city);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use evotsp_model::Rng;

    use super::*;

    #[test]
    fn lists_contain_lowest_outgoing_costs() {
        let mut rng = Rng::new(1);
        for city_count in [2, 3, 11, 12, 200] {
            let weights = (0..city_count * city_count).map(|_| rng.below(99) as i64 - 9).collect();
            let mut instances =
                vec![Instance::from_matrix("asymmetric", city_count, weights).unwrap()];
            for metric in [Metric::Euc2d, Metric::Man3d, Metric::Max2d, Metric::Att, Metric::Geo] {
                let points =
                    (0..city_count).map(|_| [0; 3].map(|_| rng.below(40) as f64)).collect();
                instances.push(Instance::from_points("points", metric, points).unwrap());
            }
            for instance in instances {
                let nearest = NearestNeighbours::new(&instance, &mut || false);
                for city in 0..city_count {
                    let others = (0..city_count).filter(|&other| other != city);
                    let mut expected: Vec<_> =
                        others.map(|to| instance.distance(city, to)).collect();
                    expected.sort();
                    expected.truncate(LIST_LENGTH);
                    let cost_to = |&other: &u32| instance.distance(city, other as usize);
                    assert_eq!(Vec::from_iter(nearest.list_of(city).iter().map(cost_to)), expected);
                }
            }
        }
    }
}

//! A set of cities with removal and nearest-neighbour queries, for any kind of instance.

use evotsp_model::{Distance, Instance, with_distance};

use crate::semidynamic_tree::{Neighbour, SemidynamicTree};
use crate::stop_check::StopCheck;

/// Up to this many cities, scanning a matrix row is faster than building and searching a tree.
const MAX_LINEAR_SCAN_CITIES: usize = 400;

/// The direction of an edge, relative to the query city.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Outgoing,
    Incoming,
}

impl Direction {
    #[inline(always)]
    pub(crate) fn compute_cost(self, distance: &impl Distance, city: u32, other: u32) -> i64 {
        match self {
            Self::Outgoing => distance.between(city as usize, other as usize),
            Self::Incoming => distance.between(other as usize, city as usize),
        }
    }

    /// Returns `Outgoing` on a symmetric instance, where it gives the same costs with row-major
    /// reads, and `self` otherwise.
    pub(crate) fn normalize(self, instance: &Instance) -> Self {
        if instance.is_symmetric() { Self::Outgoing } else { self }
    }
}

/// The cities that can still be selected. The cost of an edge to or from one is its distance minus
/// that city's *discount*, which is nonzero only for the savings heuristic.
pub(crate) struct CitySet<'a> {
    instance: &'a Instance,
    index: Index<'a>,
    /// Indexed by city.
    is_present: Vec<bool>,
    /// The result of the last query, indexed by city and direction. The set only shrinks, so an
    /// entry stays valid until its city is removed or excluded.
    cached_nearest: Vec<[Option<Neighbour>; 2]>,
}

enum Index<'a> {
    Tree(SemidynamicTree<'a>),
    List {
        /// In ascending order.
        cities: Vec<u32>,
        /// Indexed by city.
        discounts: Vec<i64>,
    },
}

impl<'a> CitySet<'a> {
    /// Creates the set of all cities of `instance`.
    pub(crate) fn new(
        instance: &'a Instance,
        discounts: Option<Vec<i64>>,
        stop_check: &mut StopCheck,
    ) -> Self {
        let city_count = instance.cities();
        let discounts = discounts.unwrap_or_else(|| vec![0; city_count]);
        let tree = if city_count > MAX_LINEAR_SCAN_CITIES {
            SemidynamicTree::new(instance, &discounts, stop_check)
        } else {
            None
        };
        let index = match tree {
            Some(tree) => Index::Tree(tree),
            None => Index::List { cities: (0..city_count as u32).collect(), discounts },
        };
        Self {
            instance,
            index,
            is_present: vec![true; city_count],
            cached_nearest: vec![[None; 2]; city_count],
        }
    }

    /// Removes `city`, which must be in the set.
    pub(crate) fn remove(&mut self, city: u32) {
        self.is_present[city as usize] = false;
        match &mut self.index {
            Index::Tree(tree) => tree.remove(city),
            Index::List { cities, .. } => {
                cities.remove(cities.binary_search(&city).expect("`city` is still in the set"));
            }
        }
    }

    /// Returns the cheapest neighbour of `city` other than `excluded`. Ties go to the lowest index.
    ///
    /// Once a city has been `excluded` for `city`, it must stay excluded until it is removed.
    pub(crate) fn find_nearest(
        &mut self,
        city: u32,
        direction: Direction,
        excluded: u32,
        stop_check: &mut StopCheck,
    ) -> Option<Neighbour> {
        let direction = direction.normalize(self.instance);
        let cache_entry = &mut self.cached_nearest[city as usize][direction as usize];
        if let Some(cached) = *cache_entry
            && self.is_present[cached.city as usize]
            && cached.city != excluded
        {
            return Some(cached);
        }
        let is_allowed = |other| other != city && other != excluded;
        let (nearest, work) = match &self.index {
            Index::Tree(tree) => tree.find_nearest(city, is_allowed),
            Index::List { cities, discounts } => {
                let nearest = with_distance!(self.instance.distances(), |d| {
                    let cost_to =
                        |other| direction.compute_cost(d, city, other) - discounts[other as usize];
                    scan_cities(cities, cost_to, is_allowed)
                });
                (nearest, cities.len() + 1)
            }
        };
        stop_check.add_work(work);
        *cache_entry = nearest;
        nearest
    }
}

/// Returns the cheapest of `cities` that satisfies `is_allowed`. Ties go to the first.
#[inline]
fn scan_cities(
    cities: &[u32],
    cost_to: impl Fn(u32) -> i64,
    is_allowed: impl Fn(u32) -> bool,
) -> Option<Neighbour> {
    let mut best = Neighbour::NONE;
    for &city in cities {
        let cost = cost_to(city);
        if cost < best.cost && is_allowed(city) {
            best = Neighbour { cost, city };
        }
    }
    (best != Neighbour::NONE).then_some(best)
}

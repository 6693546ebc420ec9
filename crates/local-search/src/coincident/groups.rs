//! Finds the groups of coincident cities.

use evotsp_model::{Distance, Ends, Instance, Tour, with_distance};

const NO_CITY: u32 = u32::MAX;

/// A city of a matrix instance is hashed by its costs to this many cities.
const HASHED_COST_COUNT: usize = 32;

/// The groups of two or more cities of an instance that share a location.
///
/// Points are coincident if their coordinates are equal. Cities of a matrix instance are coincident
/// if the cost between them is 0 and their costs to and from every other city are equal.
///
/// A city is *free* unless it has a fixed edge or is a specified endpoint of the path. The first
/// free city of a group represents the group's other free cities, its *duplicates*.
#[derive(Clone, Default)]
pub struct CoincidentCities {
    /// The cities of each group, in ascending order.
    pub(super) groups: Vec<Vec<u32>>,
    /// Indexed by city. This and the next two vectors are empty if there are no groups.
    pub(super) is_free: Vec<bool>,
    is_duplicate: Vec<bool>,
    /// For each city, the next duplicate in its group.
    next_duplicates: Vec<u32>,
}

impl CoincidentCities {
    /// Finds the coincident cities of `instance`.
    pub fn from_instance(instance: &Instance) -> Self {
        let groups = match instance.geometry() {
            Some((metric, points)) => {
                // Adding 0 turns -0 into 0, so that equal coordinates have equal bits.
                let coordinates = |city: usize| &points[city][..metric.dimensions()];
                let key = |city| hash_words(coordinates(city).iter().map(|x| (x + 0.0).to_bits()));
                find_equal_groups(points.len(), key, |a, b| coordinates(a) == coordinates(b))
            }
            None => {
                with_distance!(instance.distances(), |d| find_matrix_groups(d, instance.cities()))
            }
        };
        Self::from_groups(instance, groups)
    }

    /// Returns the groups that have at least `min_group_size` cities.
    pub(crate) fn filter_by_size(&self, min_group_size: usize, instance: &Instance) -> Self {
        let groups = self.groups.iter().filter(|group| group.len() >= min_group_size);
        Self::from_groups(instance, groups.cloned().collect())
    }

    fn from_groups(instance: &Instance, groups: Vec<Vec<u32>>) -> Self {
        if groups.is_empty() {
            return Self::default();
        }
        let is_free = mark_free_cities(instance);
        let mut is_duplicate = vec![false; instance.cities()];
        let mut next_duplicates = vec![NO_CITY; instance.cities()];
        for group in &groups {
            let free: Vec<_> = group.iter().filter(|&&city| is_free[city as usize]).collect();
            for pair in free.windows(2) {
                next_duplicates[*pair[0] as usize] = *pair[1];
                is_duplicate[*pair[1] as usize] = true;
            }
        }
        Self { groups, is_free, is_duplicate, next_duplicates }
    }

    /// Returns whether no cities are coincident.
    pub fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }

    /// Returns the *representatives*: all cities of `instance` that are not duplicates, in
    /// ascending order.
    pub fn list_representatives(&self, instance: &Instance) -> Vec<u32> {
        (0..instance.cities() as u32).filter(|&city| !self.is_duplicate(city)).collect()
    }

    /// Returns the tour that visits `representatives` in order, each followed by its duplicates.
    ///
    /// # Panics
    /// If `representatives` is not a permutation of [`Self::list_representatives`].
    pub fn expand_to_tour(&self, representatives: &[u32]) -> Tour {
        let mut order = Vec::with_capacity(self.next_duplicates.len().max(representatives.len()));
        for &representative in representatives {
            order.extend(std::iter::successors(Some(representative), |&city| {
                self.get_next_duplicate(city)
            }));
        }
        Tour::new(order).expect("`representatives` lists each representative once")
    }

    fn is_duplicate(&self, city: u32) -> bool {
        self.is_duplicate.get(city as usize).is_some_and(|&is_duplicate| is_duplicate)
    }

    /// Returns the duplicate that follows `city` in its group.
    pub(crate) fn get_next_duplicate(&self, city: u32) -> Option<u32> {
        self.next_duplicates.get(city as usize).copied().filter(|&duplicate| duplicate != NO_CITY)
    }
}

fn find_matrix_groups(distance: &impl Distance, city_count: usize) -> Vec<Vec<u32>> {
    let sample = (0..city_count).step_by(city_count.div_ceil(HASHED_COST_COUNT));
    let key = |city| hash_words(sample.clone().map(|other| distance.between(city, other) as u64));
    let are_coincident = |a, b| {
        let has_equal_costs_to = |other| {
            distance.between(a, other) == distance.between(b, other)
                && distance.between(other, a) == distance.between(other, b)
        };
        distance.between(a, b) == 0 && (0..city_count).all(has_equal_costs_to)
    };
    find_equal_groups(city_count, key, are_coincident)
}

/// Returns the groups of two or more cities that satisfy `are_equal`. Equal cities must have the
/// same `key`.
fn find_equal_groups(
    city_count: usize,
    key: impl Fn(usize) -> u32,
    are_equal: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<u32>> {
    // A packed word sorts faster than a tuple.
    let mut keyed: Vec<_> =
        (0..city_count).map(|city| u64::from(key(city)) << 32 | city as u64).collect();
    keyed.sort_unstable();
    let mut groups = Vec::new();
    for bucket in keyed.chunk_by(|a, b| a >> 32 == b >> 32).filter(|chunk| chunk.len() > 1) {
        let mut bucket_groups: Vec<Vec<u32>> = Vec::new();
        for city in bucket.iter().map(|&word| word as u32) {
            match bucket_groups.iter_mut().find(|group| are_equal(group[0] as usize, city as usize))
            {
                Some(group) => group.push(city),
                None => bucket_groups.push(vec![city]),
            }
        }
        groups.extend(bucket_groups.into_iter().filter(|group| group.len() > 1));
    }
    groups
}

/// A multiplicative hash. The standard library's hash may change, which would reorder the groups.
fn hash_words(words: impl Iterator<Item = u64>) -> u32 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |state: u64, word: u64| (state ^ word).wrapping_mul(GOLDEN_RATIO).rotate_left(32);
    mix(words.fold(0, mix), 0) as u32
}

fn mark_free_cities(instance: &Instance) -> Vec<bool> {
    let mut is_free = vec![true; instance.cities()];
    for &(a, b) in instance.fixed_edges() {
        is_free[a as usize] = false;
        is_free[b as usize] = false;
    }
    let Ends { start, end } = instance.ends().unwrap_or_default();
    for city in [start, end].into_iter().flatten() {
        is_free[city] = false;
    }
    is_free
}

//! The tours of several heuristics from several start cities.

use evotsp_model::{Instance, Rng, Tour};

use crate::Heuristic;
use crate::quick::quick_tour;
use crate::stop_check::StopCheck;

/// Seeds the order of start cities. Changing it changes every run that is initialised from a pool.
const START_SEED: u64 = 2020;

/// The default start count multiplied by the square of the city count.
const DEFAULT_WORK_LIMIT: usize = 150_000_000;

/// A nonempty set of distinct tours, sorted by cost and then lexicographically.
///
/// Each tour begins at city 0, so rotations of a tour are equal. A tour and its reverse are
/// distinct.
#[derive(Clone, Debug)]
pub struct Pool {
    tours: Vec<Tour>,
}

impl Pool {
    /// Runs each of `heuristics` from `start_count` start cities, or once if it uses none.
    ///
    /// The start cities are a prefix of one fixed permutation, so a larger `start_count` gives a
    /// superset. `start_count` is clamped to `1..=instance.cities()`, and an empty `heuristics`
    /// defaults to [`Heuristic::Nn`].
    ///
    /// `should_stop` is polled as in [`Heuristic::try_build`]. Once it returns true, the pool holds
    /// the tours completed so far or, if there are none, a [`quick_tour`].
    pub fn build(
        instance: &Instance,
        heuristics: &[Heuristic],
        start_count: usize,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Self {
        let heuristics = if heuristics.is_empty() { &[Heuristic::Nn] } else { heuristics };
        let mut start_cities: Vec<usize> = (0..instance.cities()).collect();
        Rng::new(START_SEED).shuffle(&mut start_cities);
        start_cities.truncate(start_count.max(1));

        let mut stop_check = StopCheck::new(should_stop);
        let mut tours = Vec::new();
        'all_starts: for (round, &start) in start_cities.iter().enumerate() {
            for heuristic in heuristics {
                if round > 0 && !heuristic.uses_start() {
                    continue;
                }
                match heuristic.build_with_stop_check(instance, start, &mut stop_check) {
                    Some(tour) => tours.push(tour),
                    None => break 'all_starts,
                }
            }
        }
        if tours.is_empty() {
            tours.push(quick_tour(instance, start_cities[0]));
        }
        Self::from_unsorted(instance, tours)
    }

    /// Creates a pool from `tours`, for example from a cache. Returns `None` if `tours` is empty,
    /// or if a tour's city count differs from that of `instance`.
    pub fn from_tours(instance: &Instance, tours: Vec<Tour>) -> Option<Self> {
        let is_valid =
            !tours.is_empty() && tours.iter().all(|tour| tour.len() == instance.cities());
        is_valid.then(|| Self::from_unsorted(instance, tours))
    }

    /// Returns a start count that takes about a second for up to 10,000 cities: `city_count` up to
    /// 531, then decreasing in proportion to 1/n², down to 1.
    pub fn default_start_count(city_count: usize) -> usize {
        let city_count = city_count.max(1);
        (DEFAULT_WORK_LIMIT / city_count / city_count).clamp(1, city_count)
    }

    /// Returns the tours, shortest first.
    pub fn tours(&self) -> &[Tour] {
        &self.tours
    }

    /// Returns the shortest tour.
    pub fn best(&self) -> &Tour {
        &self.tours[0]
    }

    /// Sorts and deduplicates `tours`.
    fn from_unsorted(instance: &Instance, tours: Vec<Tour>) -> Self {
        let mut tours_with_costs: Vec<_> =
            tours.into_iter().map(|tour| (instance.cost(&tour), tour.starting_at(0))).collect();
        tours_with_costs.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| a.1[..].cmp(&b.1[..])));
        tours_with_costs.dedup();
        Self { tours: tours_with_costs.into_iter().map(|(_, tour)| tour).collect() }
    }
}

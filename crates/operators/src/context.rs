//! The per-run state that is passed to operators.

use evotsp_model::{City, Instance, Rng, Simd};

use crate::city_set::{CitySet, PADDING};
use crate::edge_table::EdgeTable;
use crate::unvisited::UnvisitedCities;

/// The instance, the run's random number generator and scratch buffers.
#[derive(Debug)]
pub struct Context<'a, C> {
    /// The instance being solved.
    pub instance: &'a Instance,
    /// The only source of randomness that an operator may use.
    pub rng: Rng,
    /// Scratch buffers.
    pub scratch: Scratch<C>,
}

impl<'a, C: City> Context<'a, C> {
    /// Creates the context of one run.
    ///
    /// # Panics
    /// If `instance` has fewer than 3 cities, or more than `C::LIMIT`.
    pub fn new(instance: &'a Instance, rng: Rng) -> Self {
        assert!(instance.cities() >= 3, "expected an instance with at least 3 cities");
        Self::with_any_city_count(instance, rng)
    }

    /// Like [`Self::new`], but also accepts fewer than 3 cities; no operator may then be called.
    pub fn with_any_city_count(instance: &'a Instance, rng: Rng) -> Self {
        Self { instance, rng, scratch: Scratch::new(instance.cities()) }
    }
}

/// Scratch buffers for operators on tours with a fixed city count.
#[derive(Clone, Debug)]
pub struct Scratch<C> {
    pub(crate) simd: Simd,
    pub(crate) set: CitySet,
    pub(crate) unvisited: UnvisitedCities<C>,
    /// Indexed by city; usually holds the city's position in a path.
    pub(crate) by_city: Vec<C>,
    /// Three buffers of cities or positions, each padded for the SIMD kernels.
    pub(crate) list: Vec<C>,
    pub(crate) second_list: Vec<C>,
    pub(crate) third_list: Vec<C>,
    /// All cities in ascending order.
    pub(crate) all_cities: Vec<C>,
    pub(crate) edges: EdgeTable<C>,
    /// Each city's neighbours in two parents. Allocated on first use, because few operators need it.
    pub(crate) neighbours: Vec<[C; 4]>,
}

impl<C: City> Scratch<C> {
    /// Allocates buffers for tours of `city_count` cities.
    ///
    /// # Panics
    /// If `city_count` exceeds `C::LIMIT`.
    pub fn new(city_count: usize) -> Self {
        Self::with_simd(city_count, Simd::detect())
    }

    /// Like [`Self::new`], but restricts the kernels to the instructions in `simd`.
    pub fn with_simd(city_count: usize, simd: Simd) -> Self {
        assert!(city_count <= C::LIMIT, "{city_count} cities: expected at most {}", C::LIMIT);
        Self {
            simd,
            set: CitySet::new(city_count, simd),
            unvisited: UnvisitedCities::new(city_count, simd),
            by_city: vec![C::default(); city_count],
            list: vec![C::default(); city_count + PADDING],
            second_list: vec![C::default(); city_count + PADDING],
            third_list: vec![C::default(); city_count + PADDING],
            all_cities: (0..city_count).map(C::new).collect(),
            edges: EdgeTable::new(city_count),
            neighbours: Vec::new(),
        }
    }
}

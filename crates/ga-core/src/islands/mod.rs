//! The island model: several populations that evolve separately and periodically exchange migrants.

mod island;
mod island_log;
mod merged_population;
mod parallel;
mod sequential;

use std::num::NonZeroUsize;

use evotsp_model::{City, Instance, Monitor, Outcome, Tour};
use evotsp_operators::Representation;

use self::island::IslandLayout;
pub use self::island::IslandOperators;
use crate::error::GaError;
use crate::ga::Ga;
use crate::memory_limit::compute_max_tour_count;
use crate::observer::Observer;

/// The minimum number of cities, summed over the offspring of one migration interval, for a parallel
/// run. Below it, synchronisation dominates the time.
const MIN_PARALLEL_CITIES: u64 = 200_000;

/// The approximate memory use of one island's operators, in tours.
const OPERATOR_MEMORY_IN_TOURS: u64 = 64;

/// A population that is split into islands in a ring topology (Whitley, Rana and Heckendorn, 1999).
///
/// Each island runs the same GA with a separate random number generator. One generation of the run is
/// one generation of each island, in ring order. The result depends on the seed, not the thread count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Islands {
    /// The number of islands. Their sizes differ by at most 1.
    pub count: NonZeroUsize,
    /// The number of generations between migrations.
    pub migration_interval: NonZeroUsize,
    /// The number of best tours that each island sends to the next. Each replaces the worst individual
    /// there if it has a lower cost and is not a duplicate.
    pub migrants: usize,
    /// The maximum thread count. A run with an observer uses one thread.
    pub threads: NonZeroUsize,
}

impl Islands {
    /// Creates an island model that uses one thread.
    pub fn new(count: NonZeroUsize, migration_interval: NonZeroUsize, migrants: usize) -> Self {
        Self { count, migration_interval, migrants, threads: NonZeroUsize::MIN }
    }

    /// Returns the minimum and maximum island size for `population_size`, or an error if an island
    /// would have fewer than 2 individuals, or no more than `migrants`.
    pub fn sizes(&self, population_size: usize) -> Result<[usize; 2], GaError> {
        let island_count = self.count.get();
        let min_size = population_size / island_count;
        if min_size < 2 {
            Err(GaError::IslandsTooSmall { island_count, population: population_size as u64 })
        } else if self.migrants >= min_size {
            Err(GaError::TooManyMigrants { migrant_count: self.migrants, island_size: min_size })
        } else {
            Ok([min_size, population_size.div_ceil(island_count)])
        }
    }

    /// Validates `ga` for each island on `instance`, and returns the total population size.
    pub fn check<C: City, R: Representation>(
        &self,
        ga: &Ga<C, R>,
        instance: &Instance,
    ) -> Result<usize, GaError> {
        let population_size = ga.params.resolve_population_size(instance)?;
        let (island_count, city_count) = (self.count.get(), instance.cities());
        let limit = compute_max_tour_count(city_count) / OPERATOR_MEMORY_IN_TOURS;
        if island_count as u64 > limit {
            return Err(GaError::TooManyIslands { island_count, city_count, limit });
        }
        for island_size in self.sizes(population_size)? {
            ga.check_operators(island_size, instance)?;
        }
        Ok(population_size)
    }

    /// Evolves tours until `monitor` stops the run. `create_operators` is called for each island; its
    /// `params.population` is the total size of all islands. `initial_tours` are distributed
    /// round-robin.
    ///
    /// `observer` sees all islands as one population, except that [`Observer::born`] receives only the
    /// offspring's island.
    ///
    /// # Panics
    /// See [`Ga::run`].
    pub fn run<'c, C: City, R: Representation>(
        &self,
        create_operators: &(dyn Fn() -> IslandOperators<'c, C, R> + Sync),
        initial_tours: &[Tour],
        seed: u64,
        monitor: Monitor,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Outcome, GaError> {
        let (instance, operators) = (monitor.instance(), create_operators());
        let population_size = self.check(&operators.ga, instance)?;
        let layout = IslandLayout {
            instance,
            population_size,
            island_count: self.count.get(),
            migration_interval: self.migration_interval.get() as u64,
            migrant_count: self.migrants,
            initial_tours,
            seed,
        };
        let cities_per_interval =
            layout.migration_interval.saturating_mul((population_size * instance.cities()) as u64);
        let prefers_threads =
            operators.local_search.is_some() || cities_per_interval >= MIN_PARALLEL_CITIES;
        let thread_count = self.threads.min(self.count).get();
        if thread_count > 1 && prefers_threads && observer.is_none() && !layout.has_all_tours() {
            return Ok(parallel::run_islands(&layout, create_operators, thread_count, monitor));
        }
        Ok(sequential::run_islands(&layout, create_operators, monitor, observer))
    }
}

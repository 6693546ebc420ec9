//! The solver `eax`: the genetic algorithm with edge assembly crossover.

use std::num::NonZeroUsize;

use evotsp_eax::Eax;
use evotsp_keys::SettingError;
use evotsp_model::{Budget, Count, Instance, Monitor, Outcome};

use super::search::{self, SearchDriver, Task};
use super::shared_settings::read_population;
use crate::algorithm::{Algorithm, Capabilities, RunContext};
use crate::error::SolveError;
use crate::settings::{OFFSPRING_PER_PAIR, SettingsReader};
use crate::version::{EAX_VERSION, LOCAL_SEARCH_VERSION};

/// A run without stop rules ends after this many consecutive populations without an improvement.
const STALL_LIMIT: usize = 2;

/// The maximum product of population size and city count, which takes 5 GB.
const MAX_GENE_COUNT: u64 = 1 << 28;
const MAX_POPULATION_SIZE: u64 = 100_000;

/// Below this many cities per thread, the overhead exceeds the speed-up.
const CITIES_PER_THREAD: usize = 100;

pub(crate) struct EaxSolver {
    population: Count,
    offspring_per_pair: Count,
}

impl EaxSolver {
    pub fn from_settings(reader: &mut SettingsReader) -> Result<Self, SettingError> {
        reader.identity.add_version(EAX_VERSION);
        reader.identity.add_version(LOCAL_SEARCH_VERSION);
        Ok(Self {
            population: read_population(reader)?,
            offspring_per_pair: reader.read(&OFFSPRING_PER_PAIR)?.0,
        })
    }
}

impl Algorithm for EaxSolver {
    fn solve(&self, monitor: Monitor, context: RunContext) -> Result<Outcome, SolveError> {
        let city_count = monitor.instance().cities();
        Ok(SearchDriver::new(monitor, &context).run(&context, &|task, rng, monitor| {
            let mut eax = configure_eax(task, self.population.for_cities(city_count) as usize);
            eax.offspring_count = usize::try_from(self.offspring_per_pair.for_cities(city_count))
                .unwrap_or(usize::MAX);
            task.graph.tour(&eax.run(task.graph, task.initial_cycle(), rng, monitor))
        }))
    }

    fn capabilities(&self) -> Capabilities {
        search::CAPABILITIES
    }

    /// Checks that the initial population has at least 2 individuals and fits in memory.
    fn check_instance(&self, instance: &Instance) -> Result<(), SolveError> {
        let city_count = instance.cities();
        let population = self.population.for_cities(city_count);
        let limit = MAX_POPULATION_SIZE.min(MAX_GENE_COUNT / city_count as u64);
        if !(2..=limit).contains(&population) {
            return Err(SolveError::EaxPopulation { population, city_count, limit });
        }
        Ok(())
    }

    fn estimate_seconds(&self, city_count: usize, budget: &Budget) -> Option<f64> {
        estimate_seconds(city_count, budget)
    }
}

pub(super) fn estimate_seconds(city_count: usize, budget: &Budget) -> Option<f64> {
    search::estimate_search_seconds(city_count, budget, 1e-6 + 5e-10 * city_count as f64)
}

/// Returns the EAX parameters for `task`, with `population` individuals in the initial population.
pub(super) fn configure_eax(task: &Task, population: usize) -> Eax {
    let max_thread_count = task.graph.location_count() / CITIES_PER_THREAD;
    let max_thread_count = NonZeroUsize::new(max_thread_count).unwrap_or(NonZeroUsize::MIN);
    Eax {
        population_size: population,
        stall_limit: task.stops_at_convergence.then_some(STALL_LIMIT),
        thread_count: task.thread_count.min(max_thread_count),
        ..Eax::default()
    }
}

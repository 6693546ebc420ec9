//! The numeric parameters of the GA.

use evotsp_model::{Count, Instance};

use crate::error::GaError;
use crate::memory_limit::compute_max_tour_count;

/// The parameters of a [`Ga`](crate::Ga), excluding its operators.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Params {
    /// The population size. It is reduced if the instance has fewer distinct tours.
    pub population: Count,
    /// The probability that an offspring is created by crossover, not copied from its first parent.
    pub crossover_rate: f64,
    /// The probability that an offspring is mutated.
    pub mutation_rate: f64,
}

impl Default for Params {
    fn default() -> Self {
        Self { population: Count::Fixed(100), crossover_rate: 1.0, mutation_rate: 0.1 }
    }
}

impl Params {
    /// Returns the population size for `instance`, or an error if either is unsupported.
    pub(crate) fn resolve_population_size(&self, instance: &Instance) -> Result<usize, GaError> {
        let city_count = instance.cities();
        let population = self.population.for_cities(city_count);
        let limit = compute_max_tour_count(city_count);
        if !instance.fixed_edges().is_empty() {
            Err(GaError::FixedEdges)
        } else if instance.ends().is_some() {
            Err(GaError::OpenPath)
        } else if population < city_count.min(2) as u64 {
            Err(GaError::PopulationTooSmall { population })
        } else if population > limit {
            Err(GaError::PopulationTooLarge { population, city_count, limit })
        } else {
            Ok(population as usize)
        }
    }
}

//! The number of offspring per generation.

use evotsp_model::{Count, Instance};

use crate::error::GaError;
use crate::memory_limit::compute_max_tour_count;

#[derive(Clone, Copy, Debug)]
pub(super) struct OffspringCount {
    /// The configured count, if any.
    count: Option<Count>,
    /// The number of offspring per individual if `count` is `None`.
    per_individual: usize,
    /// The instance's city count, or 1 until the instance is known.
    city_count: usize,
}

impl OffspringCount {
    pub fn new(count: Option<Count>, per_individual: usize) -> Self {
        Self { count, per_individual, city_count: 1 }
    }

    pub fn with_instance(self, instance: &Instance) -> Self {
        Self { city_count: instance.cities(), ..self }
    }

    pub fn depends_on_instance(self) -> bool {
        matches!(self.count, Some(Count::PerCity(_)))
    }

    /// Returns the number of offspring per generation for `population_size`.
    pub fn resolve(self, population_size: usize) -> usize {
        match self.count {
            Some(count) => {
                usize::try_from(count.for_cities(self.city_count)).unwrap_or(usize::MAX).max(1)
            }
            None => population_size.saturating_mul(self.per_individual),
        }
    }

    /// Returns an error if one generation of offspring exceeds the memory limit.
    pub fn check_memory_limit(self, population_size: usize) -> Result<(), GaError> {
        let (offspring_count, limit) =
            (self.resolve(population_size), compute_max_tour_count(self.city_count));
        if offspring_count as u64 > limit {
            let cause =
                format!("{offspring_count} offspring are too many: expected at most {limit}");
            return Err(GaError::Population { population: population_size as u64, cause });
        }
        Ok(())
    }
}

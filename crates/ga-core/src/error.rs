//! Errors that prevent a run from starting.

/// An invalid GA configuration or an unsupported instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "the error messages document the variants")]
pub enum GaError {
    #[error("population {population} is too small: expected at least 2")]
    PopulationTooSmall { population: u64 },
    #[error(
        "population {population} is too large: expected at most {limit} for {city_count} cities"
    )]
    PopulationTooLarge { population: u64, city_count: usize, limit: u64 },
    #[error(
        "{elite_count} elites are too many: expected fewer than the population of {population}"
    )]
    TooManyElites { elite_count: usize, population: u64 },
    #[error("ga does not support fixed edges")]
    FixedEdges,
    #[error("ga does not support open paths")]
    OpenPath,
    #[error("population {population} is invalid for the replacement scheme: {cause}")]
    Population { population: u64, cause: String },
    /// `key` is `crossover`, `mutation`, `selection` or `replacement`.
    #[error("the {key} does not support the instance: {message}")]
    UnsupportedInstance { key: &'static str, message: String },
    #[error(
        "population {population} is too small for {island_count} islands: expected at least 2 per island"
    )]
    IslandsTooSmall { island_count: usize, population: u64 },
    #[error(
        "{island_count} islands are too many: expected at most {limit} for {city_count} cities"
    )]
    TooManyIslands { island_count: usize, city_count: usize, limit: u64 },
    #[error(
        "{migrant_count} migrants are too many: expected fewer than the island size of {island_size}"
    )]
    TooManyMigrants { migrant_count: usize, island_size: usize },
}

//! The memory limit on the number of tours.

/// Each individual uses about 150 bytes in addition to its tour.
const MAX_INDIVIDUALS: u64 = 1_000_000;

/// The limit on cities summed over all individuals: 2 GB of 16-bit paths.
const MAX_GENES: u64 = 1 << 30;

/// Returns the maximum size of a population, or of a generation of offspring, at `city_count` cities.
pub(crate) fn compute_max_tour_count(city_count: usize) -> u64 {
    MAX_INDIVIDUALS.min(MAX_GENES / city_count as u64)
}

//! Input validation that the instance constructors share.

use super::error::InstanceError;

/// The maximum tour cost, below which every integer is exact as an `f64`.
pub(super) const MAX_COST: f64 = (1_u64 << 53) as f64;

/// Checks that `weights` has `city_count` rows and columns, and sets its diagonal to zero.
pub(super) fn clear_diagonal<W: Default>(
    city_count: usize,
    weights: &mut [W],
) -> Result<(), InstanceError> {
    if city_count == 0 {
        return Err(InstanceError::Empty);
    }
    check_size("matrix", city_count.saturating_mul(city_count), weights.len())?;
    for city in 0..city_count {
        weights[city * city_count + city] = W::default();
    }
    Ok(())
}

pub(super) fn check_size(
    what: &'static str,
    expected: usize,
    actual: usize,
) -> Result<(), InstanceError> {
    if expected == actual {
        Ok(())
    } else {
        Err(InstanceError::WrongSize { what, expected, actual })
    }
}

/// Rejects an edge cost of `max_length` if a tour's cost could then exceed [`MAX_COST`].
pub(super) fn check_max_length(city_count: usize, max_length: f64) -> Result<(), InstanceError> {
    if city_count as f64 * max_length <= MAX_COST {
        Ok(())
    } else {
        Err(InstanceError::TooLarge { max_length })
    }
}

//! Validates one numeric matrix of a batch.

use super::cost_matrix::{CostMatrix, format_missing_cost_warning, format_negative_cost_warning};
use super::keys::MATRIX;
use super::matrix::{Triangle, format_sentinel_hint, format_zero_cost_hint};
use super::number::{is_missing, parse_number};
use super::reading::Reading;

/// One matrix of a three-dimensional array.
#[derive(Debug)]
pub struct StackedMatrix {
    /// The costs in row-major order, with 0 on the diagonal and infinity for a forbidden edge.
    pub costs: Vec<f64>,
    /// The first warning about a suspicious cost. The caller logs one warning for the entire stack.
    pub warning: Option<String>,
}

impl StackedMatrix {
    /// Validates `city_count` x `city_count` `numbers`, and applies the keys `no_road` and `matrix`.
    pub fn from_values(
        city_count: usize,
        numbers: &[f64],
        reading: &Reading,
    ) -> Result<Self, String> {
        let no_road = reading.no_road.as_deref().and_then(parse_number);
        // An array of `f32` holds the value of `no_road` rounded to that precision.
        let is_no_road = |number: f64| {
            no_road.is_some_and(|marker| number == marker || number == f64::from(marker as f32))
        };
        let mut costs = CostMatrix { city_count, values: numbers.to_vec() };
        let mut has_nan = false;
        for (index, cost) in costs.values.iter_mut().enumerate() {
            if index / city_count == index % city_count {
                *cost = 0.0;
            } else if cost.is_nan() || is_no_road(*cost) {
                has_nan |= cost.is_nan();
                *cost = f64::INFINITY;
            } else if *cost == f64::NEG_INFINITY {
                return Err(format!("row {} has -inf", index / city_count + 1));
            }
        }

        let mut warning = None;
        if !reading.matrix {
            reject_filled_triangle(&costs)?;
            warning = if costs.count_suspicious_zeros().is_some() {
                Some(format!("many edges {}", format_zero_cost_hint()))
            } else {
                costs
                    .detect_sentinel()
                    .map(|cost| format!("edges have {}", format_sentinel_hint(cost)))
            };
        }
        if let Some(&cost) = costs.values.iter().find(|&&cost| cost < 0.0) {
            warning.get_or_insert_with(|| format_negative_cost_warning(cost));
        } else if has_nan && !reading.no_road.as_deref().is_some_and(is_missing) {
            warning.get_or_insert_with(|| format_missing_cost_warning("nan"));
        }
        Ok(Self { costs: costs.values, warning })
    }
}

/// Rejects a matrix with one triangle all 0 or all forbidden, such as the output of `numpy.triu`.
fn reject_filled_triangle(costs: &CostMatrix) -> Result<(), String> {
    for (fill_value, description) in [(0.0, "0"), (f64::INFINITY, "forbidden")] {
        let triangle =
            Triangle::find_where(costs.city_count, |from, to| costs.get(from, to) == fill_value);
        if let Some(triangle) = triangle.filter(|_| costs.city_count > 2) {
            return Err(format!(
                "all edges {} the diagonal are {description}: fill them in if the matrix is \
                 symmetric, or set {MATRIX} to keep them",
                triangle.side()
            ));
        }
    }
    Ok(())
}

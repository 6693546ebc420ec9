//! Chooses the integer cost of each length in a real-valued matrix.
//!
//! A tour's cost must fit 53 bits, so huge lengths would leave no resolution for the others. But an
//! edge that alone exceeds a known tour is in no shorter tour. Only such edges are compressed, which
//! keeps their order and leaves the optimum unchanged.

use super::length_matrix::LengthMatrix;
use super::scaling::{Knee, Penalty};
use super::validation::MAX_COST;

/// Lengths are compressed only if the known tour's mean edge would otherwise cost less than this.
const MIN_MEAN_EDGE_COST: f64 = 1e10;

/// The largest power of ten that an `f64` holds exactly.
const MAX_DECIMAL_PLACES: i32 = 22;

/// What the costs are for, which decides what they may misrepresent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CostPurpose {
    /// The cheapest tour is the shortest. If it needs edges of the matrix's largest length, which
    /// often marks a missing edge, its cost may understate its length.
    Search,
    /// As `Search`, but negative edges whose magnitude exceeds the known tour's count as positive. That
    /// regains resolution once a search has failed to use them.
    Polish,
    /// No cost exceeds its scaled length by more than rounding, and the known tour's cost is true.
    Bound,
}

/// The lengths that costs must represent, after the subtraction of `offset`.
pub(super) struct LengthRange {
    city_count: f64,
    has_forbidden_edges: bool,
    pub offset: f64,
    /// At most 0. A length below it is replaced by its absolute value.
    min: f64,
    /// At least 0.
    max: f64,
    /// No length up to this one may be compressed.
    max_linear: f64,
}

impl LengthRange {
    /// The range for a search or bound that knows a tour with the edge lengths `tour_edges`.
    pub fn new(
        matrix: &LengthMatrix,
        offset: f64,
        tour_edges: &[f64],
        purpose: CostPurpose,
    ) -> Self {
        let city_count = matrix.city_count() as f64;
        let (mut min, mut max) = ((matrix.min - offset).min(0.0), (matrix.max - offset).max(0.0));
        let mut tour_magnitude: f64 = tour_edges.iter().map(|length| (length - offset).abs()).sum();
        if purpose == CostPurpose::Polish && -min > tour_magnitude {
            (min, max) = (-tour_magnitude, max.max(-min));
        } else if purpose != CostPurpose::Bound {
            // This bounds every tour that avoids the largest length, even if none is known.
            tour_magnitude = tour_magnitude.min(city_count * (matrix.second_max - offset).max(0.0));
        }
        let has_forbidden_edges = matrix.has_forbidden_edges;
        let range = Self { city_count, has_forbidden_edges, offset, min, max, max_linear: max };

        // Negative edges can offset part of a long edge.
        let max_useful = 2.0 * (tour_magnitude - city_count * min);
        let max_affordable =
            tour_magnitude / city_count * range.compute_max_cost(0.0) / MIN_MEAN_EDGE_COST;
        Self { max_linear: max_useful.max(max_affordable), ..range }
    }

    /// Returns the maximum edge cost under which a tour's cost, penalties included, is at most
    /// `MAX_COST`.
    fn compute_max_cost(&self, scale: f64) -> f64 {
        let max_cost = (MAX_COST / self.city_count).floor();
        if !self.has_forbidden_edges {
            return max_cost;
        }
        ((max_cost - 1.0) / self.city_count).floor() + (self.min * scale).floor()
    }

    fn is_valid_scale(&self, scale: f64) -> bool {
        let max_cost = self.compute_max_cost(scale);
        let is_linear_part_in_range = (self.max * scale).ceil() <= max_cost
            || (max_cost >= 4.0 && self.max_linear * scale <= (max_cost / 2.0).floor());
        -self.min * scale <= (MAX_COST / self.city_count).floor() && is_linear_part_in_range
    }

    /// The largest power of two under which all costs fit.
    pub fn find_max_scale(&self) -> f64 {
        let magnitude = self.max.min(self.max_linear).max(-self.min);
        // If only the largest length is not 0, it must stay distinct from 0.
        let magnitude = if magnitude > 0.0 { magnitude } else { self.max };
        let mut scale = libm::scalbn(1.0, (54 - libm::frexp(magnitude).1).min(900));
        while !self.is_valid_scale(scale) {
            scale /= 2.0;
        }
        scale
    }
}

/// Maps lengths to costs.
pub(super) struct Quantizer {
    range: LengthRange,
    pub scale: f64,
    pub is_rounded: bool,
    /// The cost of the longest allowed edge.
    max_cost: f64,
    /// Scaled lengths above it are compressed. It is infinite if all fit.
    knee_cost: f64,
}

impl Quantizer {
    /// Scales by the smallest power of ten that makes the lengths integers, or else as finely as
    /// `range` allows.
    pub fn new(matrix: &LengthMatrix, range: LengthRange) -> Self {
        let mut quantizer = Self::with_scale(range, 1.0);
        for _ in 0..=MAX_DECIMAL_PLACES {
            if !quantizer.range.is_valid_scale(quantizer.scale) {
                break;
            }
            if matrix.iter_allowed().all(|length| quantizer.is_exact_for(length)) {
                return Self { is_rounded: false, ..quantizer };
            }
            quantizer = Self::with_scale(quantizer.range, quantizer.scale * 10.0);
        }
        let scale = quantizer.range.find_max_scale();
        Self::with_scale(quantizer.range, scale)
    }

    fn with_scale(range: LengthRange, scale: f64) -> Self {
        let (linear_max_cost, limit) = ((range.max * scale).ceil(), range.compute_max_cost(scale));
        let knee_cost = if linear_max_cost > limit { (limit / 2.0).floor() } else { f64::INFINITY };
        Self { range, scale, is_rounded: true, max_cost: linear_max_cost.min(limit), knee_cost }
    }

    #[inline]
    fn scale_length(&self, length: f64) -> f64 {
        let shifted = length - self.range.offset;
        (if shifted < self.range.min { -shifted } else { shifted }) * self.scale
    }

    fn is_exact_for(&self, length: f64) -> bool {
        let scaled = self.scale_length(length);
        // Allows for the representation error of a decimal, where that is far below one unit.
        let tolerance = (4.0 * f64::EPSILON * scaled.abs()).min(1e-3);
        scaled > self.knee_cost || (scaled - scaled.round()).abs() <= tolerance
    }

    /// The cost of an allowed edge of this `length`.
    #[inline]
    pub fn quantize(&self, length: f64) -> i64 {
        let scaled = self.scale_length(length);
        if scaled <= self.knee_cost {
            return scaled.round() as i64;
        }
        // The bits of a positive float are a piecewise linear logarithm, the same on every platform.
        let log_above_knee = |x: f64| (x.to_bits() - self.knee_cost.to_bits()) as f64;
        let fraction = log_above_knee(scaled) / log_above_knee(self.range.max * self.scale);
        scaled.min(self.knee_cost + fraction * (self.max_cost - self.knee_cost)) as i64
    }

    /// Bounds on the costs of the allowed edges.
    pub fn cost_range(&self) -> (i64, i64) {
        ((self.range.min * self.scale).floor() as i64, self.max_cost as i64)
    }

    pub fn knee(&self) -> Option<Knee> {
        self.knee_cost.is_finite().then(|| {
            let edge_cost = self.knee_cost as i64;
            let min_tour_cost = edge_cost + self.range.city_count as i64 * self.cost_range().0;
            Knee { edge_cost, min_tour_cost }
        })
    }

    pub fn penalty(&self) -> Option<Penalty> {
        let (city_count, (min_cost, max_cost)) = (self.range.city_count as i64, self.cost_range());
        self.range.has_forbidden_edges.then(|| Penalty {
            edge_cost: city_count * (max_cost - min_cost) + 1,
            max_feasible_cost: city_count * max_cost,
        })
    }
}

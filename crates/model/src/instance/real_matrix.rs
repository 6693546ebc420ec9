//! Instances on matrices of real numbers, and their rescaling as shorter tours become known.

use std::sync::Arc;

use super::error::InstanceError;
use super::length_matrix::LengthMatrix;
use super::problem::Instance;
use super::quantizer::{CostPurpose, LengthRange, Quantizer};
use super::scaling::{LengthSource, Scaling};
use super::validation::{check_max_length, clear_diagonal};
use crate::{Distances, Tour};

/// Rounded costs are fine enough if a tour's mean edge costs at least this.
const SUFFICIENT_EDGE_COST: i64 = 100_000_000;

/// A search should pause for rescaling once its tour's mean edge costs less than this.
const COARSE_EDGE_COST: i64 = 1_000_000;

/// Rescaling must multiply the resolution by at least this.
const MIN_RESOLUTION_GAIN: f64 = 8.0;

impl Instance {
    /// As [`Self::from_matrix`], for real numbers. Directions that differ only by floating-point
    /// rounding count as symmetric.
    pub fn from_real_matrix(
        name: impl Into<String>,
        city_count: usize,
        mut weights: Vec<f64>,
    ) -> Result<Self, InstanceError> {
        clear_diagonal(city_count, &mut weights)?;
        match weights.iter().position(|weight| !weight.is_finite()) {
            Some(index) => Err(InstanceError::NotFinite { city: index / city_count }),
            None => Self::from_incomplete_matrix(name, city_count, weights),
        }
    }

    /// As [`Self::from_real_matrix`], where [`f64::INFINITY`] forbids an edge. That costs so much that
    /// of two tours the one with fewer such edges is the cheaper.
    pub fn from_incomplete_matrix(
        name: impl Into<String>,
        city_count: usize,
        mut weights: Vec<f64>,
    ) -> Result<Self, InstanceError> {
        clear_diagonal(city_count, &mut weights)?;
        if let Some(index) = weights.iter().position(|&w| w.is_nan() || w == f64::NEG_INFINITY) {
            return Err(InstanceError::NotFinite { city: index / city_count });
        }
        let matrix = Arc::new(LengthMatrix::new(city_count, weights));
        check_max_length(city_count, matrix.max.max(-matrix.min))?;

        let is_symmetric = matrix.is_exactly_symmetric || matrix.is_nearly_symmetric();
        let tour_edges = matrix.measure_nearest_neighbour_tour();
        let range = LengthRange::new(&matrix, 0.0, &tour_edges, CostPurpose::Search);
        let mut instance = Self::from_lengths(name.into(), &matrix, is_symmetric, range);
        if matrix.is_integer && instance.scale() == 1.0 && instance.has_exact_costs() {
            instance.scaling = None;
        }
        Ok(instance)
    }

    fn from_lengths(
        name: String,
        matrix: &Arc<LengthMatrix>,
        is_symmetric: bool,
        range: LengthRange,
    ) -> Self {
        let offset = range.offset;
        let quantizer = Quantizer::new(matrix, range);
        let (penalty, (min_cost, max_cost)) = (quantizer.penalty(), quantizer.cost_range());
        let max_cost = penalty.map_or(max_cost, |penalty| penalty.edge_cost);
        let needs_symmetrizing = is_symmetric && !matrix.is_exactly_symmetric;
        let distances =
            Distances::build_table(matrix.city_count(), (min_cost, max_cost), |from, to| {
                let mut length = matrix.length(from, to);
                if needs_symmetrizing {
                    // The shorter direction keeps lower bounds valid.
                    length = length.min(matrix.length(to, from));
                }
                if length.is_finite() { quantizer.quantize(length) } else { max_cost }
            });
        let scaling = Scaling {
            scale: quantizer.scale,
            offset,
            is_rounded: quantizer.is_rounded || needs_symmetrizing,
            knee: quantizer.knee(),
            source: LengthSource::Matrix(matrix.clone()),
        };
        Self {
            scaling: Some(scaling),
            penalty,
            has_negative_length: matrix.min < 0.0,
            ..Self::new(name, matrix.city_count(), distances, is_symmetric)
        }
    }

    pub(super) fn length_matrix(&self) -> Option<&Arc<LengthMatrix>> {
        match &self.scaling.as_ref()?.source {
            LengthSource::Matrix(matrix) => Some(matrix),
            LengthSource::Points { .. } => None,
        }
    }

    /// Whether the lengths are a matrix of real numbers, which [`Self::rescale`] applies to.
    pub fn is_real_matrix(&self) -> bool {
        self.length_matrix().is_some()
    }

    /// The same problem with costs that suit tours no longer than `tour`, or `None` if the present
    /// costs do. The new costs omit any constant that all lengths share, so only a tour's cost
    /// converts to a length.
    pub fn rescale(&self, tour: &Tour, purpose: CostPurpose) -> Option<Self> {
        let (matrix, scaling) = (self.length_matrix()?, self.scaling.as_ref()?);
        let offset = matrix.estimate_offset();
        let tour_edges: Vec<f64> =
            self.iter_edges(tour).map(|(a, b)| matrix.length(a, b)).collect();
        let range = LengthRange::new(matrix, offset, &tour_edges, purpose);

        let is_misrepresented = |(from, to): (usize, usize)| {
            let length = matrix.length(from, to);
            let is_compressed =
                scaling.knee.is_some_and(|knee| self.distance(from, to) > knee.edge_cost);
            is_compressed
                && length.is_finite()
                && (length < matrix.max || purpose == CostPurpose::Bound)
        };
        let is_too_coarse = || {
            let magnitude: f64 = tour_edges.iter().map(|length| (length - offset).abs()).sum();
            let is_sufficient =
                magnitude * scaling.scale >= (self.city_count as i64 * SUFFICIENT_EDGE_COST) as f64;
            let can_gain = range.find_max_scale() >= MIN_RESOLUTION_GAIN * scaling.scale;
            scaling.is_rounded && !is_sufficient && can_gain
        };
        let needs_rescaling = offset != scaling.offset
            || self.iter_edges(tour).any(is_misrepresented)
            || is_too_coarse();
        needs_rescaling.then(|| Self {
            fixed_edges: self.fixed_edges.clone(),
            ends: self.ends,
            ..Self::from_lengths(self.name.clone(), matrix, self.symmetric, range)
        })
    }

    /// A tour cost below which rounding is so coarse that a search should pause for
    /// [`Self::rescale`]. It is 0 if there is none.
    pub fn rescaling_threshold(&self) -> i64 {
        if !self.is_real_matrix() || self.max_rounding_error() == 0 {
            return 0;
        }
        // A tour that costs far less than the most expensive edge leaves many bits unused.
        let city_count = self.city_count as i64;
        let max_tour_cost = self.penalty.map_or(1 << 53, |penalty| penalty.max_feasible_cost);
        (city_count * COARSE_EDGE_COST).min(max_tour_cost / city_count / 100)
    }
}

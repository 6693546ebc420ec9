//! Lengths in the input's unit, and how far integer costs may deviate from them.

use super::problem::Instance;
use super::scaling::LengthSource;
use crate::spatial::{Site, great_circle};
use crate::{Metric, Point, Tour};

impl Instance {
    /// The maximum by which rounding can have raised a tour's cost.
    pub fn max_rounding_error(&self) -> i64 {
        let is_rounded = self.scaling.as_ref().is_some_and(|scaling| scaling.is_rounded);
        if is_rounded { self.city_count.div_ceil(2) as i64 } else { 0 }
    }

    /// Whether costs are the input values, unscaled.
    pub fn is_integral(&self) -> bool {
        self.scaling.is_none()
    }

    /// Whether each allowed edge's cost is exactly proportional to its length.
    pub fn has_exact_costs(&self) -> bool {
        self.scaling.as_ref().is_none_or(|scaling| !scaling.is_rounded && scaling.knee.is_none())
    }

    /// The version of the scaling rules. It is part of a run's identity, because other costs change the
    /// result for a seed.
    pub fn scaling_version(&self) -> u32 {
        match self.scaling.as_ref().map(|scaling| &scaling.source) {
            None | Some(LengthSource::Points { is_wide: false }) => 1,
            Some(LengthSource::Points { is_wide: true } | LengthSource::Matrix(_)) => 2,
        }
    }

    /// The length of one edge, in the input's unit; infinite if it is forbidden.
    pub fn edge_length(&self, from: usize, to: usize) -> f64 {
        self.check_edge(from, to);
        if let Some(matrix) = self.length_matrix() {
            return matrix.length(from, to);
        }
        match (&self.scaling, self.geometry()) {
            _ if self.is_forbidden(from, to) => f64::INFINITY,
            (Some(_), Some((metric @ Metric::Haversine, points))) => {
                let [a, b] = [from, to].map(|city| Site::new(metric, points[city], 0).point);
                great_circle(a, b)
            }
            (Some(scaling), Some((_, points))) => {
                let difference = [0, 1, 2].map(|axis| points[from][axis] - points[to][axis]);
                compute_norm(difference) / scaling.scale
            }
            _ => self.distance(from, to) as f64,
        }
    }

    /// The length of `tour` in the input's unit, measured unrounded; infinite if it uses a
    /// forbidden edge.
    pub fn length(&self, tour: &Tour) -> f64 {
        let cost = self.cost(tour);
        if !self.is_feasible_cost(cost) {
            f64::INFINITY
        } else if self.max_rounding_error() == 0 && self.is_linear_cost(cost) {
            // The integer sum is free of the noise of a floating-point sum of decimals.
            self.length_of(cost)
        } else {
            sum_compensated(self.iter_edges(tour).map(|(from, to)| self.edge_length(from, to)))
        }
    }

    /// Whether tour `a` is shorter than tour `b`, or uses fewer forbidden edges.
    pub fn is_shorter(&self, a: &Tour, b: &Tour) -> bool {
        match [a, b].map(|tour| self.length(tour)) {
            [f64::INFINITY, f64::INFINITY] => self.cost(a) < self.cost(b),
            [a_length, b_length] => a_length < b_length,
        }
    }

    /// Converts a tour's `cost` to the input's unit.
    pub fn length_of(&self, cost: i64) -> f64 {
        cost as f64 / self.scale() + self.tour_offset()
    }

    /// A lower bound on the length of every tour that costs at least `cost`.
    pub fn min_length_of(&self, cost: i64) -> f64 {
        let length = self.length_of(cost - self.max_rounding_error());
        // Covers the floating-point error of scaling the lengths and of converting back.
        let error = 4.0 * f64::EPSILON * (length.abs() + self.tour_offset().abs());
        let is_exact = self.max_rounding_error() == 0 && self.tour_offset() == 0.0;
        let bound = if is_exact { length } else { length - error };
        if self.has_negative_length { bound } else { bound.max(0.0) }
    }

    /// Whether a tour of this `cost` avoids the forbidden edges.
    pub fn is_feasible_cost(&self, cost: i64) -> bool {
        self.penalty.is_none_or(|penalty| cost <= penalty.max_feasible_cost)
    }

    /// Whether a tour of this `cost` is certain to use no edge whose cost is compressed.
    pub(crate) fn is_linear_cost(&self, cost: i64) -> bool {
        let knee = self.scaling.as_ref().and_then(|scaling| scaling.knee);
        knee.is_none_or(|knee| cost < knee.min_tour_cost)
    }

    /// The sum of the offsets that were subtracted from the edges of a tour.
    fn tour_offset(&self) -> f64 {
        let edge_count = self.city_count - usize::from(self.ends.is_some());
        self.scaling.as_ref().map_or(0.0, |scaling| scaling.offset * edge_count as f64)
    }
}

/// The Euclidean norm of a vector, without overflow.
pub(super) fn compute_norm([x, y, z]: Point) -> f64 {
    let planar_norm = libm::hypot(x, y);
    if z == 0.0 { planar_norm } else { libm::hypot(planar_norm, z) }
}

/// Sums with the rounding errors carried along (Knuth's two-sum), so that a tour's length does not
/// depend on its first city.
fn sum_compensated(terms: impl Iterator<Item = f64>) -> f64 {
    let (sum, error) = terms.fold((0.0, 0.0), |(sum, error): (f64, f64), term| {
        let next = sum + term;
        let added = next - sum;
        (next, error + ((sum - (next - added)) + (term - added)))
    });
    if sum.is_finite() { sum + error } else { sum }
}

//! Instances on points at unrounded Euclidean distances.

use super::error::InstanceError;
use super::lengths::compute_norm;
use super::problem::Instance;
use super::scaling::Scaling;
use super::validation::check_max_length;
use crate::{Metric, Point};

/// Costs of this many bits fit the 32-bit distance table, which is the faster one.
const NARROW_COST_BITS: i32 = 31;

/// If a sampled point's nearest neighbour would cost less than this, costs get all available bits.
const MIN_NEIGHBOUR_COST: f64 = 1000.0;

/// The number of points whose nearest neighbours are measured.
const SAMPLE_SIZE: usize = 8;

impl Instance {
    /// An instance on points in the plane, at unrounded Euclidean distances.
    pub fn from_plane(name: impl Into<String>, points: &[[f64; 2]]) -> Result<Self, InstanceError> {
        let points = points.iter().map(|&[x, y]| [x, y, 0.0]).collect();
        Self::from_real_points(name.into(), Metric::Euc2d, points)
    }

    /// As [`Self::from_plane`], in three dimensions.
    pub fn from_space(name: impl Into<String>, points: &[Point]) -> Result<Self, InstanceError> {
        Self::from_real_points(name.into(), Metric::Euc3d, points.to_vec())
    }

    fn from_real_points(
        name: String,
        metric: Metric,
        points: Vec<Point>,
    ) -> Result<Self, InstanceError> {
        if let Some(city) = points.iter().position(|p| !p.iter().all(|x| x.is_finite())) {
            return Err(InstanceError::NotFinite { city });
        }
        let find_extreme = |axis: usize, select: fn(f64, f64) -> f64| {
            points.iter().map(|point| point[axis]).reduce(select).unwrap_or(0.0)
        };
        let extents =
            [0, 1, 2].map(|axis| find_extreme(axis, f64::max) - find_extreme(axis, f64::min));
        let diameter = compute_norm(extents);
        check_max_length(points.len(), diameter)?;

        // A power of two changes no digit of a coordinate. A tour's cost must fit 53 bits.
        let max_bits = 51 - points.len().max(1).ilog2() as i32;
        let compute_scale = |bits: i32| match diameter {
            0.0 => 1.0,
            _ => libm::scalbn(1.0, (bits - libm::frexp(diameter).1).min(500)),
        };
        let narrow_scale = compute_scale(max_bits.min(NARROW_COST_BITS));
        let is_wide = has_close_points(&points, narrow_scale);
        let scale = if is_wide { compute_scale(max_bits) } else { narrow_scale };
        let scaled_points = points.into_iter().map(|point| point.map(|x| x * scale)).collect();
        Ok(Self {
            scaling: Some(Scaling::from_point_scale(scale, is_wide)),
            ..Self::from_points(name, metric, scaled_points)?
        })
    }
}

/// Whether `scale` is too coarse for the distance from some sampled point to its nearest neighbour,
/// as it is if a remote point sets the diameter.
fn has_close_points(points: &[Point], scale: f64) -> bool {
    let max_distance = MIN_NEIGHBOUR_COST / scale;
    let stride = points.len().div_ceil(SAMPLE_SIZE).max(1);
    let sample: Vec<Point> = points.iter().step_by(stride).copied().collect();
    let is_close = |a: &Point, b: &Point| {
        (0..3).all(|axis| (a[axis] - b[axis]).abs() < max_distance) && a != b
    };
    points.iter().any(|point| sample.iter().any(|sampled| is_close(point, sampled)))
}

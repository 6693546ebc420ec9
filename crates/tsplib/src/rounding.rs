//! Detects coordinates that are too small for TSPLIB's integer distances.

use evotsp_model::{Metric, Point};

/// Below this distance between neighbours, the rounding error can exceed a quarter of an edge.
const MIN_TYPICAL_EDGE_LENGTH: f64 = 2.0;

/// Returns whether rounding is likely to decide which tour is shortest.
pub(crate) fn is_too_coarse(metric: Metric, points: &[Point]) -> bool {
    let Some(&first) = points.first() else { return false };
    // Opposite corners of the bounding box.
    let (mut min, mut max) = (first, first);
    for point in points {
        for axis in 0..3 {
            min[axis] = min[axis].min(point[axis]);
            max[axis] = max[axis].max(point[axis]);
        }
    }
    let typical_edge_length = metric.between(min, max) as f64 / (points.len() as f64).sqrt();
    let is_exact = || {
        matches!(metric, Metric::Man2d | Metric::Man3d | Metric::Max2d | Metric::Max3d)
            && points.as_flattened().iter().all(|x| x.fract() == 0.0)
    };
    // Longitudes wrap around, so beyond 180 degrees the diagonal underestimates the extent.
    let wraps_around = metric.is_spherical() && max[1] - min[1] > 180.0;
    min != max && typical_edge_length < MIN_TYPICAL_EDGE_LENGTH && !wraps_around && !is_exact()
}

//! Embeds cities in three dimensions, so that the distance to a bounding box is a lower bound on
//! the cost to the cities inside it.

use evotsp_model::spatial::{Site, squared_distance};
use evotsp_model::{Instance, Metric, Point};

/// Maps an instance's cities to points, and computes costs and cost bounds between those points.
#[derive(Clone, Copy)]
pub struct Embedding<'a> {
    metric: Metric,
    points: &'a [Point],
}

impl<'a> Embedding<'a> {
    /// Returns `None` for a matrix instance, and for any metric without a known lower bound.
    pub fn from_instance(instance: &'a Instance) -> Option<Self> {
        use Metric::{Att, Ceil2d, Euc2d, Euc3d, Geo, Haversine, Man2d, Man3d, Max2d, Max3d};
        let (metric, points) = instance.geometry()?;
        let has_bound = match metric {
            Euc2d | Euc3d | Max2d | Max3d | Man2d | Man3d | Ceil2d | Att | Haversine => true,
            metric if Metric::ADDED.contains(&metric) => true,
            // The rounding error of an angle grows with its magnitude.
            Geo => points.iter().all(|point| point[0].abs().max(point[1].abs()) < 1000.0),
            _ => false,
        };
        has_bound.then_some(Self::new(metric, points))
    }

    /// Like [`Self::from_instance`], for callers that tolerate slightly inexact bounds.
    pub(crate) fn new(metric: Metric, points: &'a [Point]) -> Self {
        Self { metric, points }
    }

    /// Returns whether the z coordinate of every point is 0.
    #[inline(always)]
    pub(crate) fn is_planar(self) -> bool {
        !self.is_spherical() && self.metric.dimensions() == 2
    }

    #[inline(always)]
    pub(crate) fn is_spherical(self) -> bool {
        self.metric.is_spherical()
    }

    /// Returns the embedded site of `city`.
    pub fn embed_city(self, city: u32) -> Site {
        Site::new(self.metric, self.points[city as usize], city)
    }

    /// Returns a lower bound on the cost from `a` to any point that is at least as far as `b` on
    /// every axis.
    #[inline(always)]
    pub fn compute_lower_bound(self, a: Point, b: Point) -> i64 {
        match self.metric {
            Metric::Geo => (compute_arc_length(a, b) - MAX_ARC_ERROR_KM).max(0.0) as i64 + 1,
            // The arcsine may be off by one ulp.
            Metric::Haversine => (Metric::haversine_between(a, b) - 1).max(0),
            // A chord is shorter than its arc, and omitting the formula's `+ 1` covers any
            // rounding.
            Metric::Geom => (1000.0 * TSPLIB_RADIUS_KM * squared_distance(a, b).sqrt()) as i64,
            // Every operation in these formulas is monotonic, also in floating point.
            metric => metric.between(a, b),
        }
    }

    /// Returns an upper bound on the squared Euclidean distance between two points whose cost is at
    /// most `cost`. The result is negative if no such points exist.
    #[inline(always)]
    pub(crate) fn compute_squared_radius(self, cost: i64) -> f64 {
        /// Allows for floating-point rounding errors.
        const MARGIN: f64 = 1.0 + 1e-9;
        /// The Earth's radius in the unit of `Haversine` costs, rounded down.
        const EARTH_RADIUS_CM: f64 = 6.371e8;
        let cost = cost as f64;
        // On the unit sphere, a chord is shorter than its arc.
        let radius = match self.metric {
            Metric::Geo if cost < 1.0 => -1.0,
            Metric::Geo => (cost + MAX_ARC_ERROR_KM) / TSPLIB_RADIUS_KM,
            Metric::Haversine => (cost + 0.5) / EARTH_RADIUS_CM,
            Metric::Geom if cost < 1.0 => -1.0,
            Metric::Geom => cost / (1000.0 * TSPLIB_RADIUS_KM),
            Metric::Ceil2d | Metric::Ceil3d => cost,
            Metric::Floor2d | Metric::Floor3d => cost + 1.0,
            Metric::Att => cost * 10_f64.sqrt(),
            Metric::Max2d => (cost + 0.5) * 2_f64.sqrt(),
            Metric::Max3d => (cost + 0.5) * 3_f64.sqrt(),
            _ => cost + 0.5,
        };
        MARGIN * radius * radius.abs()
    }

    /// Returns the instance's exact cost between two distinct cities.
    #[inline(always)]
    pub fn compute_cost(self, a: &Site, b: &Site) -> i64 {
        if !self.is_spherical() {
            return self.metric.between(a.point, b.point);
        }
        match self.metric {
            Metric::Haversine => return Metric::haversine_between(a.point, b.point),
            Metric::Geom => return Metric::geom_between(a.point, b.point),
            _ => {}
        }
        // TSPLIB's formula is several times slower, and is needed only near a rounding boundary.
        let kilometres = compute_arc_length(a.point, b.point);
        let truncated = (kilometres - MAX_ARC_ERROR_KM) as i64;
        if truncated == (kilometres + MAX_ARC_ERROR_KM) as i64 {
            return truncated + 1;
        }
        Metric::Geo.between(self.points[a.city as usize], self.points[b.city as usize])
    }
}

/// The Earth's radius according to TSPLIB.
const TSPLIB_RADIUS_KM: f64 = 6378.388;

/// The maximum difference between [`compute_arc_length`] and TSPLIB's formula before rounding. Both
/// are least accurate where a cosine is near 1 or -1, where an error of 1e-14 shifts the arc by a
/// metre.
const MAX_ARC_ERROR_KM: f64 = 0.01;

/// Returns the great-circle distance in kilometres between the unit vectors `a` and `b`.
#[inline(always)]
fn compute_arc_length(a: Point, b: Point) -> f64 {
    TSPLIB_RADIUS_KM * (1.0 - squared_distance(a, b) / 2.0).max(-1.0).acos()
}

#[cfg(test)]
mod tests {
    use evotsp_model::Rng;

    use super::*;

    #[test]
    fn geo_costs_are_exact_and_lower_bounds_are_within_one() {
        let mut rng = Rng::new(1);
        let mut points = Vec::new();
        for _ in 0..100 {
            let [x, y] = [(); 2].map(|()| rng.unit() * 1600.0 - 800.0);
            let nearby = x + rng.unit() / 100.0;
            points.extend([[x, y, 0.0], [x, y, 0.0], [nearby, y, 0.0], [-x, y + 180.0, 0.0]]);
        }
        let instance = Instance::from_points("geo", Metric::Geo, points).unwrap();
        let embedding = Embedding::from_instance(&instance).unwrap();
        for (a, b) in (0..400).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let expected = instance.distance(a as usize, b as usize);
            let (a, b) = (embedding.embed_city(a), embedding.embed_city(b));
            assert_eq!(embedding.compute_cost(&a, &b), expected);
            assert!(
                (expected - 1..=expected)
                    .contains(&embedding.compute_lower_bound(a.point, b.point))
            );
        }
    }
}

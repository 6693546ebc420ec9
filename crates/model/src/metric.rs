//! The distance functions of TSPLIB (Reinelt, ORSA Journal on Computing 3(4), 1991), and others
//! that TSP solvers have added since.

use crate::point::{Point, compute_central_angle, great_circle, on_unit_sphere};

pub(crate) const CENTIMETRES_PER_KILOMETRE: f64 = 1e5;

/// A function from two points to an integer distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Metric {
    /// Euclidean, rounded to the nearest integer.
    Euc2d,
    /// Euclidean in three dimensions.
    Euc3d,
    /// The largest rounded difference on any axis.
    Max2d,
    /// The same in three dimensions.
    Max3d,
    /// Manhattan, rounded.
    Man2d,
    /// Manhattan in three dimensions.
    Man3d,
    /// Euclidean, rounded up.
    Ceil2d,
    /// Kilometres on a sphere, from latitude and longitude written as `DDD.MM`.
    Geo,
    /// Pseudo-Euclidean: a tenth of the squared distance, its root rounded up.
    Att,
    /// The great circle between latitudes and longitudes in degrees. Costs are centimetres, and an
    /// instance's lengths are unrounded kilometres.
    Haversine,
    /// Euclidean in three dimensions, rounded up.
    Ceil3d,
    /// Euclidean, rounded down.
    Floor2d,
    /// The same in three dimensions.
    Floor3d,
    /// The norm of Concorde and the World TSP: metres on a sphere, truncated, plus one, from latitude
    /// and longitude in decimal degrees.
    Geom,
}

impl Metric {
    /// Every metric of TSPLIB.
    pub const ALL: &[Self] = &[
        Self::Euc2d,
        Self::Euc3d,
        Self::Max2d,
        Self::Max3d,
        Self::Man2d,
        Self::Man3d,
        Self::Ceil2d,
        Self::Geo,
        Self::Att,
    ];

    /// Every metric that Concorde and LKH have added to the format.
    pub const ADDED: &[Self] = &[Self::Ceil3d, Self::Floor2d, Self::Floor3d, Self::Geom];

    /// The number of coordinates that the metric uses.
    pub fn dimensions(self) -> usize {
        match self {
            Self::Euc3d | Self::Max3d | Self::Man3d | Self::Ceil3d | Self::Floor3d => 3,
            _ => 2,
        }
    }

    /// The distance between two different cities at `a` and `b`.
    #[inline]
    pub fn between(self, a: Point, b: Point) -> i64 {
        let (x, y, z) = ((a[0] - b[0]).abs(), (a[1] - b[1]).abs(), (a[2] - b[2]).abs());
        match self {
            Self::Euc2d => round_nearest((x * x + y * y).sqrt()),
            Self::Euc3d => round_nearest((x * x + y * y + z * z).sqrt()),
            Self::Max2d => round_nearest(x.max(y)),
            Self::Max3d => round_nearest(x.max(y).max(z)),
            Self::Man2d => round_nearest(x + y),
            Self::Man3d => round_nearest(x + y + z),
            Self::Ceil2d => round_up((x * x + y * y).sqrt()),
            Self::Geo => compute_geo_distance(a, b),
            Self::Att => round_up(((x * x + y * y) / 10.0).sqrt()),
            Self::Haversine => Self::haversine_between(to_unit_vector(a), to_unit_vector(b)),
            Self::Ceil3d => round_up((x * x + y * y + z * z).sqrt()),
            Self::Floor2d => (x * x + y * y).sqrt() as i64,
            Self::Floor3d => (x * x + y * y + z * z).sqrt() as i64,
            Self::Geom => Self::geom_between(to_unit_vector(a), to_unit_vector(b)),
        }
    }

    /// The `Geom` distance between the unit vectors `a` and `b`.
    #[inline]
    pub fn geom_between(a: Point, b: Point) -> i64 {
        const EARTH_RADIUS: f64 = 6_378_388.0;
        (EARTH_RADIUS * compute_central_angle(a, b) + 1.0) as i64
    }

    /// The `Haversine` distance between the unit vectors `a` and `b`.
    #[inline]
    pub fn haversine_between(a: Point, b: Point) -> i64 {
        round_nearest(great_circle(a, b) * CENTIMETRES_PER_KILOMETRE)
    }

    /// Whether the coordinates are a latitude and a longitude.
    pub fn is_spherical(self) -> bool {
        matches!(self, Self::Geo | Self::Haversine | Self::Geom)
    }

    /// A `Geo` coordinate in radians, with TSPLIB's truncated degrees and its value of pi.
    pub fn geo_radians(coordinate: f64) -> f64 {
        #[expect(clippy::approx_constant, reason = "the published optima depend on it")]
        const PI: f64 = 3.141592;
        let degrees = coordinate.trunc();
        PI * (degrees + 5.0 * (coordinate - degrees) / 3.0) / 180.0
    }
}

/// Converts a latitude and a longitude in degrees to a unit vector.
fn to_unit_vector([latitude, longitude, _]: Point) -> Point {
    on_unit_sphere([latitude, longitude].map(f64::to_radians))
}

/// TSPLIB's `nint`, which differs from `f64::round` just below a half.
#[inline(always)]
pub(crate) fn round_nearest(distance: f64) -> i64 {
    (distance + 0.5) as i64
}

/// `f64::ceil` is a library call on baseline x86-64.
#[inline(always)]
pub(crate) fn round_up(distance: f64) -> i64 {
    let floor = distance as i64;
    floor.saturating_add(i64::from((floor as f64) < distance))
}

/// Uses `libm`, as the platform's cosine may differ in the last place.
fn compute_geo_distance(a: Point, b: Point) -> i64 {
    const EARTH_RADIUS: f64 = 6378.388;
    let [lat_a, lon_a, lat_b, lon_b] = [a[0], a[1], b[0], b[1]].map(Metric::geo_radians);
    let q1 = libm::cos(lon_a - lon_b);
    let q2 = libm::cos(lat_a - lat_b);
    let q3 = libm::cos(lat_a + lat_b);
    let cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3);
    (EARTH_RADIUS * libm::acos(cosine.clamp(-1.0, 1.0)) + 1.0) as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_metric_applies_its_rounding_rule() {
        let (a, b) = ([1.0, 1.0, 1.0], [4.2, -3.1, 13.0]);
        let actual: Vec<_> = Metric::ALL.iter().map(|m| m.between(a, b)).collect();
        assert_eq!(actual, [5, 13, 4, 12, 7, 19, 6, 594, 2]);
        let added: Vec<_> = Metric::ADDED.iter().map(|m| m.between(a, b)).collect();
        assert_eq!(added[..3], [14, 5, 13]);
    }

    #[test]
    fn geom_is_truncated_metres_plus_one() {
        // A degree of a great circle is 6,378,388 pi / 180 = 111,323.87 m.
        for (a, b, metres) in [
            ([0.0, 179.5], [0.0, -179.5], 111_324),
            ([-12.25, 30.0], [-10.25, 30.0], 222_648),
            ([90.0, 0.0], [-90.0, 0.0], 20_038_297),
            ([51.5, 7.0], [51.5, 7.0], 1),
        ] {
            assert_eq!(Metric::Geom.between([a[0], a[1], 0.0], [b[0], b[1], 0.0]), metres);
        }
    }

    #[test]
    fn rounding_raises_halves_and_keeps_integers() {
        assert_eq!(Metric::Euc2d.between([0.0; 3], [2.5, 0.0, 0.0]), 3);
        assert_eq!(Metric::Ceil2d.between([0.0; 3], [3.0, 4.0, 0.0]), 5);
        assert_eq!(Metric::Att.between([0.0; 3], [30.0, 10.0, 0.0]), 10);
    }

    #[test]
    fn geo_distance_of_coincident_cities_is_one() {
        let point = [-33.56, 151.1, 0.0];
        assert_eq!(Metric::Geo.between(point, point), 1);
    }
}

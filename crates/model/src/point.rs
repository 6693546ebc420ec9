//! Euclidean and spherical geometry.

/// A city's coordinates. Two-dimensional metrics ignore the third.
pub type Point = [f64; 3];

/// Returns the squared Euclidean distance between `a` and `b`.
#[inline(always)]
pub fn squared_distance(a: Point, b: Point) -> f64 {
    let (x, y, z) = (a[0] - b[0], a[1] - b[1], a[2] - b[2]);
    x * x + y * y + z * z
}

/// Converts `angles`, a latitude and a longitude in radians, to a unit vector.
pub(crate) fn on_unit_sphere(angles: [f64; 2]) -> Point {
    let [(sin_latitude, cos_latitude), (sin_longitude, cos_longitude)] = angles.map(libm::sincos);
    [cos_latitude * cos_longitude, cos_latitude * sin_longitude, sin_latitude]
}

/// Returns the great-circle distance between the unit vectors `a` and `b`, in kilometres at the Earth's
/// mean radius. Half their chord is the square root of the haversine.
#[inline]
pub fn great_circle(a: Point, b: Point) -> f64 {
    const EARTH_RADIUS: f64 = 6371.0088;
    2.0 * EARTH_RADIUS * libm::asin(min_finite(squared_distance(a, b).sqrt() / 2.0, 1.0))
}

/// Returns the angle in radians between the unit vectors `a` and `b`. Unlike an arcsine, it is precise
/// for antipodal points too.
#[inline]
pub(crate) fn compute_central_angle(a: Point, b: Point) -> f64 {
    let antipode = b.map(|x| -x);
    2.0 * libm::atan2(squared_distance(a, b).sqrt(), squared_distance(a, antipode).sqrt())
}

/// The minimum, without the NaN handling of `f64::min`. Coordinates are finite.
#[inline(always)]
pub(crate) fn min_finite(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(crate) fn max_finite(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

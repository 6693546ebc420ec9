//! Geographic coordinates and map projections.

use evotsp_model::{Instance, Metric};

/// An instance's cities projected onto a plane, with x to the right, y upwards and equal axis scales.
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    /// Each city's position.
    pub positions: Vec<[f64; 2]>,
    /// For a world map, the width after which x wraps around.
    pub period: Option<f64>,
}

impl Map {
    /// Projects `instance`, or returns `None` if it has no positions. A geographic region keeps its
    /// shape at any latitude and across the date line. A world map is cut at its widest gap in
    /// longitude.
    pub fn from_instance(instance: &Instance) -> Option<Self> {
        let Some(points) = collect_lon_lat(instance) else {
            return instance.layout().map(|positions| Self { positions, period: None });
        };
        let regional_map =
            project_stereographic(&points).map(|positions| Self { positions, period: None });
        Some(regional_map.unwrap_or_else(|| project_equirectangular(&points)))
    }
}

/// Returns whether every city has a valid longitude and latitude.
pub(crate) fn is_geographic(instance: &Instance) -> bool {
    match instance.geometry() {
        // The model has validated these coordinates.
        Some((Metric::Haversine, _)) => true,
        _ => collect_lon_lat(instance).is_some(),
    }
}

/// Returns each city's longitude in `-180..=180` and latitude, if `instance` is geographic.
pub(crate) fn collect_lon_lat(instance: &Instance) -> Option<Vec<[f64; 2]>> {
    let (metric, points) = instance.geometry().filter(|(metric, _)| metric.is_spherical())?;
    // TSPLIB's `GEO` stores minutes after the decimal point.
    let to_degrees = |x: f64| if metric == Metric::Geo { x.trunc() + x.fract() / 0.6 } else { x };
    // Rounding to 0.1 mm removes the conversion error. Adding zero turns -0 into 0.
    let round = |x: f64| (x * 1e9).round() / 1e9 + 0.0;
    let mut lon_lat = Vec::with_capacity(points.len());
    for &[latitude, longitude, _] in points {
        let (latitude, mut longitude) = (round(to_degrees(latitude)), round(to_degrees(longitude)));
        if longitude.abs() > 180.0 {
            longitude = round((longitude + 180.0).rem_euclid(360.0) - 180.0);
        }
        if latitude.abs() > 90.0 || !longitude.is_finite() {
            return None;
        }
        lon_lat.push([longitude, latitude]);
    }
    Some(lon_lat)
}

/// Projects `points` about their centroid. Returns `None` if any is over 60 degrees from it.
fn project_stereographic(points: &[[f64; 2]]) -> Option<Vec<[f64; 2]>> {
    let vectors: Vec<_> = points.iter().map(|&[lon, lat]| to_unit_vector(lon, lat)).collect();
    let [x, y, z] = [0, 1, 2].map(|axis| vectors.iter().map(|vector| vector[axis]).sum::<f64>());
    let (lon, lat) = (y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees());
    let up = to_unit_vector(lon, lat);
    let (east, north) = (to_unit_vector(lon + 90.0, 0.0), to_unit_vector(lon, lat + 90.0));
    let project = |vector: &[f64; 3]| {
        let dot = |axis: [f64; 3]| (0..3).map(|i| vector[i] * axis[i]).sum::<f64>();
        let is_near_centre = dot(up) >= 0.5;
        is_near_centre.then(|| [east, north].map(|axis| dot(axis) / (1.0 + dot(up))))
    };
    vectors.iter().map(project).collect()
}

/// Returns the unit vector from the centre of the sphere to `lon` and `lat`, in degrees.
fn to_unit_vector(lon: f64, lat: f64) -> [f64; 3] {
    let (sin_lon, cos_lon) = lon.to_radians().sin_cos();
    let (sin_lat, cos_lat) = lat.to_radians().sin_cos();
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

/// Projects `points` with true scale at their middle latitude.
fn project_equirectangular(points: &[[f64; 2]]) -> Map {
    let mut longitudes: Vec<f64> = points.iter().map(|point| point[0]).collect();
    longitudes.sort_unstable_by(f64::total_cmp);
    longitudes.push(longitudes[0] + 360.0);
    let gaps = longitudes.array_windows().map(|&[west, east]| (east - west, west));
    let (widest_gap, gap_start) = gaps.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();

    let latitudes = points.iter().map(|point| point[1]);
    let (south, north) = (latitudes.clone().fold(90.0, f64::min), latitudes.fold(-90.0, f64::max));
    let x_scale = south.midpoint(north).to_radians().cos();
    let project = |&[lon, lat]: &[f64; 2]| {
        let east_of_cut = (lon - gap_start - widest_gap / 2.0).rem_euclid(360.0);
        [east_of_cut * x_scale, lat]
    };
    Map { positions: points.iter().map(project).collect(), period: Some(360.0 * x_scale) }
}

//! Plausibility checks on coordinates.

/// Returns the index and approximate distance in km of the `[lat, lon]` point farthest from the median,
/// if that distance far exceeds the spread of `points`. Failed geocoding produces such outliers.
pub(super) fn find_outlier(points: &[[f64; 2]]) -> Option<(usize, f64)> {
    const MIN_POINTS: usize = 10;
    const KM_PER_DEGREE: f64 = 111.2;
    const MIN_DISTANCE_KM: f64 = 500.0;
    const MIN_RATIO: f64 = 30.0;
    if points.len() < MIN_POINTS {
        return None;
    }
    let median = |axis: usize| select_decile(points.iter().map(|point| point[axis]).collect(), 5);
    let (lat, lon) = (median(0), median(1));
    let lon_scale = lat.to_radians().cos();
    let km_from_median = |point: &[f64; 2]| {
        let east = (point[1] - lon + 180.0).rem_euclid(360.0) - 180.0;
        KM_PER_DEGREE * ((point[0] - lat).powi(2) + (east * lon_scale).powi(2)).sqrt()
    };
    let distances: Vec<f64> = points.iter().map(km_from_median).collect();
    let (farthest, &km) = distances.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
    let spread = select_decile(distances, 9);
    (km > MIN_DISTANCE_KM.max(MIN_RATIO * spread)).then_some((farthest, km))
}

/// Returns the `tenths / 10` quantile of `values`.
fn select_decile(mut values: Vec<f64>, tenths: usize) -> f64 {
    let index = (values.len() - 1) * tenths / 10;
    *values.select_nth_unstable_by(index, f64::total_cmp).1
}

/// Returns whether `points` are fractional and clustered far from the origin, as a region's degrees
/// are. GIS programs name longitude and latitude X and Y.
pub(super) fn is_likely_degrees(points: &[[f64; 2]]) -> bool {
    let &[[first_x, first_y], _, ..] = points else { return false };
    let max_distance = first_x.hypot(first_y) / 4.0;
    let is_in_range = |&[x, y]: &[f64; 2]| {
        x.abs() <= 180.0 && y.abs() <= 180.0 && (x - first_x).hypot(y - first_y) < max_distance
    };
    points.iter().all(is_in_range)
        && points.as_flattened().iter().any(|number| number.fract() != 0.0)
}

/// Returns whether `points` are valid degrees with the latitude on `lat_axis`, and not all integers.
pub(super) fn is_in_degree_range(points: &[[f64; 2]], lat_axis: usize) -> bool {
    let is_in_range =
        |point: &[f64; 2]| point[lat_axis].abs() <= 90.0 && point[1 - lat_axis].abs() <= 180.0;
    points.iter().all(is_in_range)
        && points.as_flattened().iter().any(|number| number.fract() != 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn find_outlier_requires_a_distance_far_beyond_the_spread() {
        let outlier_in_grid = |[lat, lon]: [f64; 2], spacing: f64, last: [f64; 2]| {
            let points = (0..20)
                .map(|i| [lat + spacing * f64::from(i % 5), lon + spacing * f64::from(i / 5)]);
            find_outlier(&Vec::from_iter(points.chain([last]))).map(|(index, _)| index)
        };
        assert_eq!(outlier_in_grid([51.0, 13.7], 0.02, [0.0, 0.0]), Some(20));
        assert_eq!(outlier_in_grid([51.0, 13.7], 0.02, [13.7, 51.0]), Some(20));
        assert_eq!(outlier_in_grid([51.0, 13.7], 0.02, [52.5, 13.4]), None);
        assert_eq!(outlier_in_grid([40.0, 0.0], 4.0, [64.1, -21.9]), None);
        assert_eq!(outlier_in_grid([-17.0, 179.9], 0.02, [-17.0, -179.9]), None);
    }
}

//! Seeded test instances, most of them degenerate.

use evotsp_model::{Instance, Metric, Point, Rng};

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// Few ties. As `Geo` coordinates, they cover the sphere and exceed the valid latitudes.
    Uniform,
    /// The real distances differ, but round to a few distinct costs.
    Tiny,
    /// Multiples of 0.5 on a small grid: many duplicates, and distances on rounding boundaries.
    Grid,
    Line,
    Coincident,
    /// Clusters so far apart that costs need 64 bits.
    FarClusters,
}

pub const SHAPES: [Shape; 6] =
    [Shape::Uniform, Shape::Tiny, Shape::Grid, Shape::Line, Shape::Coincident, Shape::FarClusters];

pub fn generate_points(metric: Metric, shape: Shape, city_count: usize, rng: &mut Rng) -> Instance {
    let unit = if metric == Metric::Geo { 0.01 } else { 1.0 };
    let mut point = || -> Point {
        let offset = rng.below(city_count) as f64 * unit;
        [1.0, 2.0, 0.0].map(|slope| match shape {
            Shape::Uniform => rng.unit() * 1800.0 - 900.0,
            Shape::Tiny => rng.unit() * 4.0 * unit,
            Shape::Grid => rng.below(12) as f64 / 2.0,
            Shape::Line => offset * slope,
            Shape::Coincident => 7.25,
            Shape::FarClusters => rng.below(2) as f64 * 1e11 + rng.unit() * 20.0,
        })
    };
    let name = format!("{metric:?} {shape:?} {city_count}");
    Instance::from_points(name, metric, (0..city_count).map(|_| point()).collect()).unwrap()
}

pub fn generate_uniform(city_count: usize) -> Instance {
    generate_points(Metric::Euc2d, Shape::Uniform, city_count, &mut Rng::new(1))
}

pub fn generate_matrix(
    is_symmetric: bool,
    (min_weight, max_weight): (i64, i64),
    city_count: usize,
    rng: &mut Rng,
) -> Instance {
    let mut weights: Vec<_> = (0..city_count * city_count)
        .map(|_| min_weight + rng.below((max_weight - min_weight + 1) as usize) as i64)
        .collect();
    if is_symmetric {
        for (a, b) in (0..city_count).flat_map(|a| (0..a).map(move |b| (a, b))) {
            weights[a * city_count + b] = weights[b * city_count + a];
        }
    }
    let name =
        format!("matrix {min_weight}..={max_weight} {city_count}, symmetric: {is_symmetric}");
    Instance::from_matrix(name, city_count, weights).unwrap()
}

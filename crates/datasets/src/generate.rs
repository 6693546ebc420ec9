//! Random `EUC_2D` instances: the two types of the DIMACS challenge (Johnson and McGeoch,
//! "Experimental analysis of heuristics for the STSP", 2002), and drilling problems.
//!
//! Coordinates are integers, and a seed gives the same instance on every platform.

use std::f64::consts::TAU;

use evotsp_model::{Instance, Metric, Point, Rng};

const SQUARE_SIDE: usize = 1_000_000;

/// The grid spacing of a drilling problem.
const GRID_PITCH: usize = 100;

/// Generates cities that are uniformly distributed in a square of side 1,000,000. The instance is
/// named `uniformCITIES-SEED`.
///
/// # Panics
/// If `city_count` is 0.
pub fn uniform(city_count: usize, seed: u64) -> Instance {
    let mut rng = Rng::new(seed);
    build_instance("uniform", seed, (0..city_count).map(|_| sample_point(&mut rng)).collect())
}

/// Generates cities that are normally distributed around uniformly distributed centres. The instance
/// is named `clusteredCITIES-SEED`.
///
/// There is one centre per 100 cities, and the standard deviation is 1,000,000 / sqrt(`city_count`).
/// Below 500 cities the parameters for 500 apply, so that small instances are clustered too.
///
/// # Panics
/// If `city_count` is 0.
pub fn clustered(city_count: usize, seed: u64) -> Instance {
    let mut rng = Rng::new(seed);
    let scale = city_count.max(500);
    let centres: Vec<_> = (0..scale / 100).map(|_| sample_point(&mut rng)).collect();
    let standard_deviation = SQUARE_SIDE as f64 / (scale as f64).sqrt();
    let points = (0..city_count).map(|_| {
        let [x, y, _] = centres[rng.below(centres.len())];
        // Box and Muller (1958), with libm because the platforms' functions differ in the last bit.
        let radius = standard_deviation * (-2.0 * libm::log(1.0 - rng.unit())).sqrt();
        let (sine, cosine) = libm::sincos(TAU * rng.unit());
        [x + (radius * cosine).round(), y + (radius * sine).round(), 0.0]
    });
    build_instance("clustered", seed, points.collect())
}

/// Generates the distinct holes of a circuit board, in random order. The instance is named
/// `drillCITIES-SEED`.
///
/// The holes occupy about a sixth of a square grid of pitch 100, in rows, double rows and pin arrays,
/// so many are collinear and many distances are equal. A few single holes lie off the grid.
///
/// # Panics
/// If `city_count` is 0.
pub fn drill(city_count: usize, seed: u64) -> Instance {
    let mut rng = Rng::new(seed);
    let grid_side = (6 * city_count).isqrt();
    let mut is_occupied = vec![false; grid_side * grid_side];
    let mut holes = Vec::with_capacity(city_count);
    while holes.len() < city_count {
        let (left, top) = (rng.below(grid_side), rng.below(grid_side));
        let mut offset = [0, 0];
        // For each axis, the hole count and the stride in grid cells.
        let mut axes = match rng.below(10) {
            0..3 => [(4 + rng.below(21), 1 + rng.below(2)), (1, 1)],
            3..5 => [(4 + rng.below(11), 1), (2, 3)],
            5 => [(3 + rng.below(6), 1), (3 + rng.below(6), 1)],
            _ => {
                offset = offset.map(|_| 1 + rng.below(GRID_PITCH - 1));
                [(1, 1); 2]
            }
        };
        rng.shuffle(&mut axes);
        let iter_cells = |start, (count, stride)| (start..grid_side).step_by(stride).take(count);
        for y in iter_cells(top, axes[1]) {
            for x in iter_cells(left, axes[0]) {
                if holes.len() < city_count
                    && !std::mem::replace(&mut is_occupied[y * grid_side + x], true)
                {
                    let (x, y) = (x * GRID_PITCH + offset[0], y * GRID_PITCH + offset[1]);
                    holes.push([x as f64, y as f64, 0.0]);
                }
            }
        }
    }
    // The generation order contains long segments of a good tour.
    rng.shuffle(&mut holes);
    build_instance("drill", seed, holes)
}

fn sample_point(rng: &mut Rng) -> Point {
    [rng.below(SQUARE_SIDE) as f64, rng.below(SQUARE_SIDE) as f64, 0.0]
}

fn build_instance(prefix: &str, seed: u64, points: Vec<Point>) -> Instance {
    Instance::from_points(format!("{prefix}{}-{seed}", points.len()), Metric::Euc2d, points)
        .expect("city_count must be at least 1")
}

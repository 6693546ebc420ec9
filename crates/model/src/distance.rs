//! The storage formats of an instance's distances.

use crate::metric::{Metric, round_nearest, round_up};
use crate::point::Point;
use crate::spatial::Site;

/// An edge cost function. The distance from a city to itself is 0.
pub trait Distance: Sync {
    /// Returns the cost of the edge from `from` to `to`. For an index out of range, it panics or
    /// returns an unspecified value.
    fn between(&self, from: usize, to: usize) -> i64;
}

/// An instance's distances. [`with_distance!`](crate::with_distance) dispatches on the variant outside
/// a hot loop.
#[derive(Clone, Debug)]
pub enum Distances {
    /// A table whose entries fit 16 bits.
    Narrow(Matrix<u16>),
    /// A table whose entries fit 32 bits.
    Medium(Matrix<u32>),
    /// Any other table.
    Wide(Matrix<i64>),
    /// `EUC_2D`, computed on demand.
    Rounded(Plane<false>),
    /// `CEIL_2D`, computed on demand.
    Ceiled(Plane<true>),
    /// Any other metric, computed on demand.
    Space(Space),
}

/// Matches once on the kind of [`Distances`], and compiles the body for each [`Distance`] type.
///
/// ```
/// use evotsp_model::{Distance, Instance, with_distance};
///
/// let instance = Instance::from_matrix("pair", 2, vec![0, 7, 9, 0])?;
/// let round_trip = with_distance!(instance.distances(), |d| d.between(0, 1) + d.between(1, 0));
/// assert_eq!(round_trip, 16);
/// # Ok::<(), evotsp_model::InstanceError>(())
/// ```
#[macro_export]
macro_rules! with_distance {
    ($distances:expr, |$distance:ident| $body:expr) => {
        match $distances {
            $crate::Distances::Narrow($distance) => $body,
            $crate::Distances::Medium($distance) => $body,
            $crate::Distances::Wide($distance) => $body,
            $crate::Distances::Rounded($distance) => $body,
            $crate::Distances::Ceiled($distance) => $body,
            $crate::Distances::Space($distance) => $body,
        }
    };
}
pub(crate) use with_distance;

impl Distances {
    /// Builds the narrowest table for weights in `min..=max`.
    pub(crate) fn build_table(
        city_count: usize,
        (min, max): (i64, i64),
        weight: impl Fn(usize, usize) -> i64,
    ) -> Self {
        if min >= 0 && max <= i64::from(u16::MAX) {
            Self::Narrow(Matrix::new(city_count, |from, to| weight(from, to) as u16))
        } else if min >= 0 && max <= i64::from(u32::MAX) {
            Self::Medium(Matrix::new(city_count, |from, to| weight(from, to) as u32))
        } else {
            Self::Wide(Matrix::new(city_count, weight))
        }
    }

    /// Returns the distances among `cities`, where the new city `i` is `cities[i]`.
    pub fn select_cities(&self, cities: &[u32]) -> Self {
        fn select<T: Copy>(items: &[T], cities: &[u32]) -> Vec<T> {
            cities.iter().map(|&city| items[city as usize]).collect()
        }
        match self {
            Self::Narrow(matrix) => Self::Narrow(matrix.select_cities(cities)),
            Self::Medium(matrix) => Self::Medium(matrix.select_cities(cities)),
            Self::Wide(matrix) => Self::Wide(matrix.select_cities(cities)),
            Self::Rounded(plane) => Self::Rounded(Plane { points: select(&plane.points, cities) }),
            Self::Ceiled(plane) => Self::Ceiled(Plane { points: select(&plane.points, cities) }),
            Self::Space(Space { metric, points }) => {
                Self::Space(Space { metric: *metric, points: select(points, cities) })
            }
        }
    }

    pub(crate) fn from_metric(metric: Metric, points: &[Point]) -> Self {
        let drop_z = || points.iter().map(|&[x, y, _]| [x, y]).collect();
        match metric {
            Metric::Euc2d => Self::Rounded(Plane { points: drop_z() }),
            Metric::Ceil2d => Self::Ceiled(Plane { points: drop_z() }),
            Metric::Haversine | Metric::Geom => {
                let vectors = points.iter().map(|&point| Site::new(metric, point, 0).point);
                Self::Space(Space { metric, points: vectors.collect() })
            }
            _ => Self::Space(Space { metric, points: points.to_vec() }),
        }
    }
}

/// A square table of distances in row-major order.
#[derive(Clone, Debug)]
pub struct Matrix<W> {
    pub(crate) city_count: usize,
    pub(crate) weights: Vec<W>,
}

impl<W: Copy + Default> Matrix<W> {
    fn new(city_count: usize, weight: impl Fn(usize, usize) -> W) -> Self {
        let mut weights = Vec::with_capacity(city_count * city_count);
        for from in 0..city_count {
            weights.extend((0..city_count).map(|to| weight(from, to)));
            weights[from * city_count + from] = W::default();
        }
        Self { city_count, weights }
    }

    fn select_cities(&self, cities: &[u32]) -> Self {
        let mut weights = Vec::with_capacity(cities.len() * cities.len());
        for &from in cities {
            let row = &self.weights[from as usize * self.city_count..][..self.city_count];
            weights.extend(cities.iter().map(|&to| row[to as usize]));
        }
        Self { city_count: cities.len(), weights }
    }
}

impl<W: Copy + Into<i64> + Sync> Distance for Matrix<W> {
    #[inline(always)]
    fn between(&self, from: usize, to: usize) -> i64 {
        self.weights[from * self.city_count + to].into()
    }
}

/// Points in the plane, at Euclidean distances that are rounded up if `CEIL`.
#[derive(Clone, Debug)]
pub struct Plane<const CEIL: bool> {
    pub(crate) points: Vec<[f64; 2]>,
}

impl<const CEIL: bool> Distance for Plane<CEIL> {
    #[inline(always)]
    fn between(&self, from: usize, to: usize) -> i64 {
        let (a, b) = (self.points[from], self.points[to]);
        let (x, y) = (a[0] - b[0], a[1] - b[1]);
        let exact = (x * x + y * y).sqrt();
        if CEIL { round_up(exact) } else { round_nearest(exact) }
    }
}

/// Points under any metric.
#[derive(Clone, Debug)]
pub struct Space {
    metric: Metric,
    /// For `Haversine` and `Geom`, precomputed points on the unit sphere.
    points: Vec<Point>,
}

impl Distance for Space {
    #[inline]
    fn between(&self, from: usize, to: usize) -> i64 {
        match self.metric {
            _ if from == to => 0,
            Metric::Haversine => Metric::haversine_between(self.points[from], self.points[to]),
            Metric::Geom => Metric::geom_between(self.points[from], self.points[to]),
            metric => metric.between(self.points[from], self.points[to]),
        }
    }
}

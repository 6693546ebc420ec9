//! The type [`Instance`], its integer constructors and its cost functions.

use super::ends::Ends;
use super::error::InstanceError;
use super::scaling::{Penalty, Scaling};
use super::validation::{check_max_length, check_size, clear_diagonal};
use crate::distance::with_distance;
use crate::{City, Distance, Distances, Metric, Point, Simd, path_cost};

/// Up to this city count, a table lookup is faster than computing a distance. The table is at most 32
/// MB.
const MAX_TABLE_CITY_COUNT: usize = 2048;

/// Cities and the costs of travelling between them.
///
/// A *cost* is an integer, and is what solvers compare. A *length* is in the input's own unit. The
/// two are equal unless the instance was made from real-valued distances.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(super) name: String,
    pub(super) city_count: usize,
    pub(super) distances: Distances,
    pub(super) symmetric: bool,
    pub(super) geometry: Option<(Metric, Vec<Point>)>,
    /// The mapping from lengths to costs, unless they are equal.
    pub(super) scaling: Option<Scaling>,
    pub(super) ids: Option<Vec<i64>>,
    pub(super) names: Option<Vec<String>>,
    pub(super) display: Option<Vec<[f64; 2]>>,
    pub(super) fixed_edges: Vec<(u32, u32)>,
    pub(super) ends: Option<Ends>,
    /// Set if an edge is forbidden.
    pub(super) penalty: Option<Penalty>,
    pub(super) has_negative_length: bool,
}

impl Instance {
    /// The maximum city count of an input file.
    pub const MAX_CITIES: usize = 10_000_000;

    /// The maximum city count of a matrix in an input file.
    pub const MAX_MATRIX_CITIES: usize = 10_000;

    pub(super) fn new(
        name: String,
        city_count: usize,
        distances: Distances,
        symmetric: bool,
    ) -> Self {
        Self {
            name,
            city_count,
            distances,
            symmetric,
            geometry: None,
            scaling: None,
            ids: None,
            names: None,
            display: None,
            fixed_edges: Vec::new(),
            ends: None,
            penalty: None,
            has_negative_length: false,
        }
    }

    /// Creates an instance from `points`. Only a small one gets a table, so a large one takes O(n)
    /// memory.
    pub fn from_points(
        name: impl Into<String>,
        metric: Metric,
        points: Vec<Point>,
    ) -> Result<Self, InstanceError> {
        let city_count = points.len();
        if let Some(city) = points.iter().position(|p| !p.iter().all(|x| x.is_finite())) {
            return Err(InstanceError::NotFinite { city });
        }
        let has_invalid_latitude =
            |point: &Point| metric == Metric::Haversine && point[0].abs() > 90.0;
        if let Some(city) = points.iter().position(has_invalid_latitude) {
            return Err(InstanceError::Latitude { city, latitude: points[city][0] });
        }
        let max_distance = compute_max_distance(metric, &points)?;
        check_max_length(city_count, max_distance as f64)?;
        let mut distances = Distances::from_metric(metric, &points);
        if city_count <= MAX_TABLE_CITY_COUNT {
            distances = with_distance!(&distances, |d| {
                Distances::build_table(city_count, (0, max_distance), |from, to| {
                    d.between(from, to)
                })
            });
        }
        let geometry = Some((metric, points));
        let scaling = (metric == Metric::Haversine).then_some(Scaling::SPHERE);
        Ok(Self { geometry, scaling, ..Self::new(name.into(), city_count, distances, true) })
    }

    /// Creates an instance from row-major `weights`, where row `i` has the costs *from* city `i`. The
    /// diagonal is ignored.
    pub fn from_matrix(
        name: impl Into<String>,
        city_count: usize,
        mut weights: Vec<i64>,
    ) -> Result<Self, InstanceError> {
        clear_diagonal(city_count, &mut weights)?;
        let range = weights.iter().fold((0, 0), |(low, high), &w| (w.min(low), w.max(high)));
        check_max_length(city_count, (range.1 as f64).max(-(range.0 as f64)))?;
        let weight = |from: usize, to: usize| weights[from * city_count + to];
        let symmetric = (0..city_count).all(|a| (0..a).all(|b| weight(a, b) == weight(b, a)));
        let distances = Distances::build_table(city_count, range, weight);
        let has_negative_length = range.0 < 0;
        Ok(Self { has_negative_length, ..Self::new(name.into(), city_count, distances, symmetric) })
    }

    /// Replaces the instance's name.
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Sets the display coordinates of each city, which do not affect distances.
    pub fn with_display(self, positions: Vec<[f64; 2]>) -> Result<Self, InstanceError> {
        check_size("display positions", self.city_count, positions.len())?;
        Ok(Self { display: Some(positions), ..self })
    }

    /// The instance's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of cities, at least 1.
    #[inline]
    pub fn cities(&self) -> usize {
        self.city_count
    }

    /// Whether every edge has the same cost in both directions.
    #[inline]
    pub fn is_symmetric(&self) -> bool {
        self.symmetric
    }

    /// The metric and the points that give the costs, unless the instance is a matrix.
    pub fn geometry(&self) -> Option<(Metric, &[Point])> {
        self.geometry.as_ref().map(|(metric, points)| (*metric, points.as_slice()))
    }

    /// The positions given to [`Self::with_display`].
    pub fn display(&self) -> Option<&[[f64; 2]]> {
        self.display.as_deref()
    }

    /// The plot coordinates of each city, with x to the right and y upwards, if known. The input
    /// coordinates are in [`Self::geometry`].
    pub fn layout(&self) -> Option<Vec<[f64; 2]>> {
        self.display.clone().or_else(|| {
            let (metric, points) = self.geometry()?;
            let project = |&[a, b, _]: &Point| match metric {
                Metric::Geo => [b, a].map(|x| Metric::geo_radians(x).to_degrees()),
                Metric::Haversine | Metric::Geom => [b, a],
                _ => [a, b].map(|x| x / self.scale()),
            };
            Some(points.iter().map(project).collect())
        })
    }

    /// Costs per unit of length.
    pub(super) fn scale(&self) -> f64 {
        self.scaling.as_ref().map_or(1.0, |scaling| scaling.scale)
    }

    /// The distances, for [`with_distance!`].
    #[inline]
    pub fn distances(&self) -> &Distances {
        &self.distances
    }

    /// Returns the cost of the edge between the zero-based indexes `from` and `to`. For real-valued
    /// distances it is scaled, and [`Self::edge_length`] has the input's unit. A hot loop should use
    /// [`with_distance!`] instead.
    ///
    /// # Panics
    /// If an index is out of range.
    #[inline]
    pub fn distance(&self, from: usize, to: usize) -> i64 {
        self.check_edge(from, to);
        with_distance!(&self.distances, |d| d.between(from, to))
    }

    /// Without this check, an index out of range would read the table's next row.
    #[inline]
    pub(super) fn check_edge(&self, from: usize, to: usize) {
        let (city, city_count) = (from.max(to), self.city_count);
        assert!(city < city_count, "city index {city} is out of range 0..{city_count}");
    }

    /// The cost of visiting `path` in order, and of returning to its first city unless the
    /// instance [is open](Self::ends).
    ///
    /// # Panics
    /// If `path` names a city that does not exist.
    #[inline]
    pub fn cost<C: City>(&self, path: &[C]) -> i64 {
        let cycle_cost = path_cost::compute_cycle_cost(Simd::detect(), &self.distances, path);
        match (self.ends, path) {
            (Some(_), [first, .., last]) => cycle_cost - self.distance(last.index(), first.index()),
            _ => cycle_cost,
        }
    }
}

/// Returns an upper bound on any distance: the diagonal of the bounding box, or half a great circle.
fn compute_max_distance(metric: Metric, points: &[Point]) -> Result<i64, InstanceError> {
    let find_corner = |select: fn(f64, f64) -> f64| {
        let merge = |a: Point, b: Point| [0, 1, 2].map(|axis| select(a[axis], b[axis]));
        points.iter().copied().reduce(merge).ok_or(InstanceError::Empty)
    };
    let (low, high) = (find_corner(f64::min)?, find_corner(f64::max)?);
    Ok(match metric {
        Metric::Geo => 20_040,
        Metric::Haversine | Metric::Geom => metric.between([90.0, 0.0, 0.0], [-90.0, 0.0, 0.0]),
        _ => metric.between(low, high),
    })
}

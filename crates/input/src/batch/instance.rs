//! One instance of a batch.

use std::io::{self, Write};

use evotsp_model::{Instance, InstanceError, Metric, Point, Tour};
use evotsp_text::ParseError;

/// The maximum number of instances in one file. It equals the maximum number of runs in a plan.
pub(super) const MAX_INSTANCES: usize = 2_000_000;

/// One instance of a [`Batch`](crate::Batch). It stores only the file's numbers, because distance
/// matrices for all instances might not fit in memory.
#[derive(Debug)]
pub struct BatchInstance {
    pub(super) number: usize,
    pub(super) data: InstanceData,
    pub(super) tour: Option<Tour>,
}

#[derive(Debug)]
#[cfg_attr(not(feature = "npy"), expect(dead_code, reason = "only arrays have the last two"))]
pub(super) enum InstanceData {
    Points2d(Vec<[f64; 2]>),
    Geographic { pairs: Vec<[f64; 2]>, latitude_index: usize },
    Points3d(Vec<Point>),
    Matrix { city_count: usize, weights: Vec<f64> },
}

impl BatchInstance {
    /// The instance's position in its file, starting at 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The number of cities.
    pub fn city_count(&self) -> usize {
        match &self.data {
            InstanceData::Points2d(pairs) | InstanceData::Geographic { pairs, .. } => pairs.len(),
            InstanceData::Points3d(points) => points.len(),
            InstanceData::Matrix { city_count, .. } => *city_count,
        }
    }

    /// The closed tour that the file lists for this instance, if any.
    pub fn tour(&self) -> Option<&Tour> {
        self.tour.as_ref()
    }

    /// Returns whether the instance has points of two coordinates, as [`Self::write_line`] requires.
    pub fn has_2d_points(&self) -> bool {
        self.as_pairs().is_some()
    }

    pub(super) fn as_pairs(&self) -> Option<&[[f64; 2]]> {
        match &self.data {
            InstanceData::Points2d(pairs) | InstanceData::Geographic { pairs, .. } => Some(pairs),
            InstanceData::Points3d(_) | InstanceData::Matrix { .. } => None,
        }
    }

    /// Returns `None` unless `ids` are a tour. They may start at 0 or 1, and may repeat the first city
    /// at the end.
    pub(super) fn build_tour(&self, mut ids: Vec<u32>) -> Option<Tour> {
        if ids.len() == self.city_count() + 1 && ids.first() == ids.last() {
            ids.pop();
        }
        let first_id = u32::from(!ids.contains(&0));
        let tour = Tour::new(ids.into_iter().map(|id| id - first_id).collect()).ok()?;
        (tour.len() == self.city_count()).then_some(tour)
    }

    pub(super) fn build_tour_error(&self) -> ParseError {
        let (number, city_count) = (self.number, self.city_count());
        ParseError::without_line(format!(
            "the tour of instance {number} does not visit each of its {city_count} cities once"
        ))
    }

    /// Writes `x y x y ... output` and `tour`, with ids from 1. Unless `is_open`, the first city is
    /// repeated at the end.
    ///
    /// Fails with [`io::ErrorKind::InvalidInput`] unless [`Self::has_2d_points`].
    pub fn write_line(&self, tour: &Tour, is_open: bool, out: &mut dyn Write) -> io::Result<()> {
        let Some(points) = self.as_pairs() else {
            let message = "the text format of a batch supports only points of two coordinates";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
        };
        for [x, y] in points {
            write!(out, "{x} {y} ")?;
        }
        write!(out, "output")?;
        let closing_city = tour.first().filter(|_| !is_open);
        for city in tour.iter().chain(closing_city) {
            write!(out, " {}", city + 1)?;
        }
        writeln!(out)
    }

    pub(super) fn to_instance(&self, name: String) -> Result<Instance, InstanceError> {
        match &self.data {
            InstanceData::Points2d(points) => Instance::from_plane(name, points),
            InstanceData::Geographic { pairs, latitude_index } => {
                let to_point =
                    |pair: &[f64; 2]| [pair[*latitude_index], pair[1 - latitude_index], 0.0];
                Instance::from_points(name, Metric::Haversine, pairs.iter().map(to_point).collect())
            }
            InstanceData::Points3d(points) => Instance::from_space(name, points),
            InstanceData::Matrix { city_count, weights } => {
                Instance::from_incomplete_matrix(name, *city_count, weights.clone())
            }
        }
    }
}

/// Returns `None` unless `value` is a non-negative integer.
pub(super) fn to_city_id(value: f64) -> Option<u32> {
    (value.fract() == 0.0 && value >= 0.0).then_some(value as u32)
}

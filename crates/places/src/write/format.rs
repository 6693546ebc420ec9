//! The output formats of a route.

use std::time::Duration;

use evotsp_model::Instance;

use crate::map::is_geographic;
use crate::table::Table;

/// An output format for a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An aligned text table.
    Text,
    /// Comma-separated values.
    Csv,
    /// A line, and a point for each stop (RFC 7946).
    GeoJson,
    /// A GPX 1.1 route.
    Gpx,
    /// An SVG plot.
    Svg,
}

impl Format {
    /// Returns the file extension, without a dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Csv => "csv",
            Self::GeoJson => "geojson",
            Self::Gpx => "gpx",
            Self::Svg => "svg",
        }
    }

    /// Fails with the reason if routes of `instance` cannot be written in this format.
    pub fn check_instance(self, instance: &Instance) -> Result<(), &'static str> {
        let has_positions = instance.geometry().is_some() || instance.display().is_some();
        match self {
            Self::Gpx if !is_geographic(instance) => {
                Err("GPX needs latitudes and longitudes, and the instance has none")
            }
            Self::GeoJson | Self::Svg if !has_positions => {
                Err("this format needs positions, and the instance has only distances")
            }
            _ => Ok(()),
        }
    }

    /// Estimates the time to write and save a route of `instance`, so that a search with a time limit
    /// can reserve it. `table` is the one that was read with `instance`.
    pub fn estimate_write_time(self, instance: &Instance, table: Option<&Table>) -> Duration {
        // Nanoseconds per stop, per cell and per leg, measured on a million cities.
        let (per_stop, per_cell) = match self {
            Self::Text | Self::Csv => (200, 100),
            Self::GeoJson | Self::Gpx => (600, 100),
            Self::Svg => (200, 0),
        };
        let is_spherical = instance.geometry().is_some_and(|(metric, _)| metric.is_spherical());
        let per_leg = if is_spherical { 400 } else { 150 };
        let cell_count = table.map_or(2, |table| table.columns.len()) as u64;
        Duration::from_nanos(
            (per_stop + per_leg + per_cell * cell_count) * instance.cities() as u64,
        )
    }
}

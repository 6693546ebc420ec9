//! The layouts and file formats that the key `format` can select.

use super::words::{split_keywords, split_words};

/// A value of the key `format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum InputFormat {
    /// One point per row.
    Points,
    /// Points whose two unnamed coordinates are x and y.
    XY,
    /// Points whose two unnamed coordinates are latitude, then longitude.
    LatLon,
    /// Points whose two unnamed coordinates are longitude, then latitude.
    LonLat,
    /// A distance matrix.
    Matrix,
    /// An edge list, with two endpoints and a cost per row.
    Edges,
    /// A list of directed edges.
    DirectedEdges,
    /// A list of undirected edges.
    UndirectedEdges,
    /// One instance per line.
    Batch,
    /// Delimited text.
    Csv,
    /// A TSPLIB file.
    Tsplib,
    /// JSON, including GeoJSON.
    Json,
    /// GeoJSON.
    GeoJson,
    /// GPX.
    Gpx,
    /// KML.
    Kml,
    /// An Excel workbook.
    Xlsx,
    /// A NumPy array.
    Npy,
}

const NAMES: [(InputFormat, &str); 17] = [
    (InputFormat::Points, "points"),
    (InputFormat::XY, "x-y"),
    (InputFormat::LatLon, "lat-lon"),
    (InputFormat::LonLat, "lon-lat"),
    (InputFormat::Matrix, "matrix"),
    (InputFormat::Edges, "edges"),
    (InputFormat::DirectedEdges, "one-way"),
    (InputFormat::UndirectedEdges, "two-way"),
    (InputFormat::Batch, "batch"),
    (InputFormat::Csv, "csv"),
    (InputFormat::Tsplib, "tsplib"),
    (InputFormat::Json, "json"),
    (InputFormat::GeoJson, "geojson"),
    (InputFormat::Gpx, "gpx"),
    (InputFormat::Kml, "kml"),
    (InputFormat::Xlsx, "xlsx"),
    (InputFormat::Npy, "npy"),
];

impl InputFormat {
    /// Parses `name`. The error lists the valid names.
    pub(super) fn from_name(name: &str) -> Result<Self, String> {
        let name = name.replace(['_', ','], "-");
        match NAMES.iter().find(|(_, candidate)| *candidate == name) {
            Some(&(format, _)) => Ok(format),
            None => Err(format!("expected one of {}", NAMES.map(|(_, name)| name).join(", "))),
        }
    }

    /// Returns the coordinate order that a column name such as `lat/lon`, `LngLat` or `xy` implies.
    pub fn from_column_name(column_name: &str) -> Option<Self> {
        let letters = split_keywords(&column_name.replace(['(', '['], " ")).concat();
        let longitude = letters.find("lon").or(letters.find("lng"));
        match (letters.find("lat"), longitude) {
            (Some(lat), Some(lon)) => Some(if lat < lon { Self::LatLon } else { Self::LonLat }),
            _ => (letters.ends_with("xy") || letters.ends_with("xyz")).then_some(Self::XY),
        }
    }

    /// Returns the names of the two coordinates in order, for a format of points.
    pub fn coordinate_names(self) -> [&'static str; 2] {
        match self {
            Self::LatLon => ["lat", "lon"],
            Self::LonLat => ["lon", "lat"],
            _ => ["x", "y"],
        }
    }

    /// Returns the value of the key `format` that selects this format.
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(candidate, _)| *candidate == self).map_or("", |(_, name)| name)
    }
}

/// The last words of column names that denote a complete position, as in `stop_location`.
#[rustfmt::skip]
const POSITION_WORDS: &[&str] = &[
    "location", "locations", "loc", "position", "positions", "pos", "point", "points", "pt",
    "coordinates", "coordinate", "coords", "coord", "geo", "geolocation", "geocode", "geopoint",
    "geometry", "geom", "wkt", "gps", "wgs84", "centroid", "center", "centre", "where", "at",
    "koordinaten", "standort", "coordenadas", "coordonnées",
];

/// Returns whether `column_name` denotes both coordinates, as `location` and `latlng` do.
pub fn is_position_column_name(column_name: &str) -> bool {
    let ends_in_position =
        split_words(column_name).last().is_some_and(|word| POSITION_WORDS.contains(&&**word));
    ends_in_position || InputFormat::from_column_name(column_name).is_some()
}

//! Reads GeoJSON (RFC 7946). Each point is a location, and its feature's properties are columns.

use evotsp_places::{Cells, InputFormat, Projection};
use evotsp_text::{Mention, ParseError, bail, quote_text};

use super::context::Context;
use super::node::{Node, Object};
use crate::formats::records::Records;

pub(super) fn is_geojson(object: &Object) -> bool {
    match &*object.get_or_null("type").to_text() {
        "FeatureCollection" | "Feature" | "GeometryCollection" => true,
        "Point" | "MultiPoint" | "LineString" | "MultiLineString" | "Polygon" | "MultiPolygon" => {
            object.get("coordinates").is_some()
        }
        _ => false,
    }
}

/// Returns well-known text (WKT) if `object` is a point, as database exports embed in records.
pub(super) fn format_point_as_wkt(object: &Object) -> Option<String> {
    if object.get_or_null("type").to_text() != "Point" {
        return None;
    }
    let [x, y, ..] = object.get_or_null("coordinates").parse_array()[..] else { return None };
    let srid = parse_crs_code(object).map(|code| format!("SRID={code};")).unwrap_or_default();
    Some(format!("{srid}POINT ({} {})", x.to_text(), y.to_text()))
}

/// Reads the points of `nodes`, which are feature collections, features or geometries.
pub(super) fn read_features(nodes: &[Node], context: &Context) -> Result<Cells, ParseError> {
    let mut reader = Reader {
        context,
        points: Records::with_coordinate_columns(),
        skipped_features: Vec::new(),
        projection: None,
        is_planar: false,
        max_magnitude: 0.0,
    };
    for &node in nodes {
        let object = node.parse_object();
        match object.get("features") {
            Some(features) => {
                reader.update_projection(node, &object)?;
                for feature in features.parse_array() {
                    reader.read_feature(feature, &feature.parse_object())?;
                }
            }
            None => reader.read_feature(node, &object)?,
        }
    }
    let Reader { points, skipped_features, is_planar, max_magnitude, .. } = reader;
    match (points.len(), skipped_features.first()) {
        (0, None) => bail!(1, "this GeoJSON has no features"),
        (0, Some(&feature)) => bail!(
            context.find_line(feature),
            "this GeoJSON has only lines or polygons; expected points"
        ),
        (_, Some(&feature)) => {
            context.log_warning(
                feature,
                &format!(
                    "ignoring features that are not points ({} in total)",
                    skipped_features.len()
                ),
            );
        }
        (_, None) => {}
    }
    let exceeds_degree_range = max_magnitude > 360.0;
    if exceeds_degree_range && !is_planar && context.options.format() != Some(InputFormat::XY) {
        let key = Mention::new("format").with_value(InputFormat::XY.name());
        context.log_warning(
            nodes[0],
            &format!(
                "these coordinates exceed the range of degrees and are read as x and y; confirm with \
                 {key}. If they are Web Mercator, which distorts distances, export them in EPSG:4326"
            ),
        );
    }
    points.into_points(
        if is_planar || exceeds_degree_range { InputFormat::XY } else { InputFormat::LonLat },
        context.options,
    )
}

/// Returns the numeric code of the coordinate reference system (`crs`) of GeoJSON from before 2016.
fn parse_crs_code(object: &Object) -> Option<u32> {
    let properties = object.get("crs")?.parse_object().get_or_null("properties").parse_object();
    let name = properties.get("name").or(properties.get("code"))?.to_text();
    name.rsplit([':', '/']).next()?.parse().ok()
}

struct Reader<'a> {
    context: &'a Context<'a>,
    points: Records,
    /// The features that are not points.
    skipped_features: Vec<Node<'a>>,
    /// The projection of the file's reference system, if it names one.
    projection: Option<Projection>,
    /// Whether the file declares its coordinates to be x and y.
    is_planar: bool,
    /// The maximum absolute value of any coordinate.
    max_magnitude: f64,
}

impl<'a> Reader<'a> {
    /// Records any reference system that `object` names. All points must have the same one.
    fn update_projection(&mut self, node: Node, object: &Object) -> Result<(), ParseError> {
        let Some(code) = parse_crs_code(object) else { return Ok(()) };
        let line = self.context.find_line(node);
        let projection = Projection::from_srid(code, self.context.options)
            .map_err(|message| ParseError::at_line(line, message))?;
        if self.points.len() > 0 && projection != self.projection.unwrap_or(Projection::Unknown) {
            bail!(line, "the reference system {code} differs from that of the preceding points");
        }
        self.projection = Some(projection);
        self.is_planar |= projection == Projection::Plane;
        Ok(())
    }

    /// Reads a feature, or a bare geometry.
    fn read_feature(&mut self, feature: Node<'a>, object: &Object<'a>) -> Result<(), ParseError> {
        let (line, properties) =
            (self.context.find_line(feature), object.get_or_null("properties").parse_object());
        let geometry = object.get("geometry").unwrap_or(feature).parse_object();
        self.update_projection(feature, object)?;
        self.update_projection(feature, &geometry)?;
        let geometries = match geometry.get("geometries") {
            Some(geometries) => {
                geometries.parse_array().into_iter().map(Node::parse_object).collect()
            }
            None => vec![geometry],
        };
        for geometry in geometries {
            let positions = match &*geometry.get_or_null("type").to_text() {
                "Point" => vec![geometry.get_or_null("coordinates")],
                "MultiPoint" => geometry.get_or_null("coordinates").parse_array(),
                "" | "Feature" => {
                    bail!(line, "the feature of location {} has no geometry", self.points.len() + 1)
                }
                // Skip the route line that evotsp writes. A `length` without a unit implies x and y.
                _ if properties.get("open").is_some() && properties.0.len() == 3 => {
                    self.is_planar |= properties.get("length").is_some();
                    Vec::new()
                }
                _ => {
                    self.skipped_features.push(feature);
                    Vec::new()
                }
            };
            for position in positions {
                if let Some(id) = object.get("id") {
                    self.points.set_cell("id", &id.to_text());
                }
                for (column_name, value) in &properties.0 {
                    self.points.set_cell(column_name, &value.to_text());
                }
                self.read_point(line, position)?;
            }
        }
        Ok(())
    }

    fn read_point(&mut self, line: usize, position: Node) -> Result<(), ParseError> {
        let coordinates: Vec<_> = position.parse_array().into_iter().map(Node::to_text).collect();
        let [x, y, rest @ ..] = &coordinates[..] else {
            bail!(line, "{} is not a position with two coordinates", quote_text(position.0))
        };
        if let Some(z) = rest.first() {
            self.points.set_cell("z", z);
        }
        if self.projection == Some(Projection::WebMercator)
            && let (Ok(x), Ok(y)) = (x.parse(), y.parse())
        {
            let [lon, lat] =
                Projection::unproject_web_mercator([x, y]).map(|angle| angle.to_string());
            return self.points.finish_point(line, [&lon, &lat]);
        }
        for coordinate in [x, y] {
            self.max_magnitude =
                self.max_magnitude.max(coordinate.parse::<f64>().unwrap_or_default().abs());
        }
        self.points.finish_point(line, [x, y])
    }
}

//! Writes a route as GeoJSON (RFC 7946): a line, then a point for each city.

use std::io::{self, Write};

use serde_json::{json, to_writer};

use super::route::Route;
use super::string_column::StringColumn;
use crate::map::collect_lon_lat;
use crate::table::Content;

type Position = [f64; 2];

pub(super) fn write(route: &Route, out: &mut impl Write) -> io::Result<()> {
    let lon_lat = collect_lon_lat(route.instance);
    let is_geographic = lon_lat.is_some();
    let mut path =
        route.arrange_by_stop(&lon_lat.or_else(|| route.instance.layout()).unwrap_or_default());
    // A line needs two positions.
    path.resize(path.len().max(2), path[0]);
    let lines = if is_geographic { split_at_date_line(&path) } else { vec![path.clone()] };

    out.write_all(b"{\"type\":\"FeatureCollection\",\"features\":[\n")?;
    write_line(route, &lines, out)?;
    let properties = build_properties(route);
    for (index, position) in path.iter().enumerate().take(route.instance.cities()) {
        out.write_all(b",\n")?;
        write_point(route, index, position, &properties, out)?;
    }
    out.write_all(b"\n]}\n")
}

fn write_line(route: &Route, lines: &[Vec<Position>], out: &mut impl Write) -> io::Result<()> {
    out.write_all(br#"{"geometry":{"coordinates":"#)?;
    let geometry_type = if let [line] = lines {
        to_writer(&mut *out, line)?;
        "LineString"
    } else {
        to_writer(&mut *out, lines)?;
        "MultiLineString"
    };
    // The key `length`, without a unit, tells the reader that the positions are not degrees.
    let length_key = match route.instance.geometry() {
        _ if route.is_in_km() => "length_km",
        Some((metric, _)) if metric.is_spherical() => "length_m",
        _ => "length",
    };
    let properties =
        json!({ "name": route.instance.name(), length_key: route.length, "open": route.is_open() });
    write!(out, r#","type":"{geometry_type}"}},"properties":{properties},"type":"Feature"}}"#)
}

/// The source of a point property's value.
enum Property<'a> {
    StopNumber,
    Id,
    Leg,
    Total,
    Cells(&'a StringColumn),
}

/// Returns the properties sorted by name, each with the JSON text that precedes its value.
fn build_properties<'a>(route: &'a Route) -> Vec<(String, Property<'a>)> {
    let generated = [Property::StopNumber, Property::Id, Property::Leg, Property::Total];
    let mut properties: Vec<_> = route.build_generated_names().into_iter().zip(generated).collect();
    for (index, column) in route.columns.iter().enumerate() {
        if !matches!(column.content, Content::Coordinate(_)) {
            properties.push((column.name.clone(), Property::Cells(route.cells(index))));
        }
    }
    properties.sort_by(|a, b| a.0.cmp(&b.0));
    for (index, (name, _)) in properties.iter_mut().enumerate() {
        *name = format!("{}{}:", if index == 0 { "" } else { "," }, json!(name));
    }
    properties
}

fn write_point(
    route: &Route,
    index: usize,
    position: &Position,
    properties: &[(String, Property)],
    out: &mut impl Write,
) -> io::Result<()> {
    let stop = &route.stops[index];
    out.write_all(br#"{"geometry":{"coordinates":"#)?;
    to_writer(&mut *out, position)?;
    out.write_all(br#","type":"Point"},"properties":{"#)?;
    for (prefix, property) in properties {
        out.write_all(prefix.as_bytes())?;
        match property {
            Property::StopNumber => to_writer(&mut *out, &(index + 1))?,
            Property::Id => to_writer(&mut *out, &stop.id)?,
            Property::Leg => to_writer(&mut *out, &route.round_length(stop.leg))?,
            Property::Total => to_writer(&mut *out, &route.round_length(stop.total))?,
            Property::Cells(cells) => to_writer(&mut *out, cells.get(index))?,
        }
    }
    out.write_all(br#"},"type":"Feature"}"#)
}

/// Splits `path` into lines that end at the date line, because maps would draw a leg that crosses it
/// the long way around the world.
fn split_at_date_line(path: &[Position]) -> Vec<Vec<Position>> {
    let is_on_edge = |longitude: f64| longitude.abs() == 180.0;
    let mut lines = Vec::new();
    let mut from = path[0];
    let mut line = vec![from];
    for &(mut to) in &path[1..] {
        let near_edge = 180_f64.copysign(from[0]);
        if is_on_edge(to[0]) {
            // A city on the date line is on both edges of the map, so it needs no crossing.
            to[0] = near_edge;
        } else if (to[0] - from[0]).abs() > 180.0 {
            let fraction = (near_edge - from[0]) / (to[0] + 2.0 * near_edge - from[0]);
            let latitude = from[1] + fraction * (to[1] - from[1]);
            if !is_on_edge(from[0]) {
                line.push([near_edge, latitude]);
            }
            let finished_line = std::mem::replace(&mut line, vec![[-near_edge, latitude]]);
            // A route that starts on the date line may continue from the opposite edge.
            if finished_line.iter().any(|&position| position != finished_line[0]) {
                lines.push(finished_line);
            }
        }
        line.push(to);
        from = to;
    }
    lines.push(line);
    lines
}

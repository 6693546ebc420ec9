//! Reads the waypoints of a GPX file, or else its route points, or else its track points.

use evotsp_places::{Cells, InputFormat, Reading};
use evotsp_text::{ParseError, bail};

use super::records::Records;
use super::route_text::OPEN_PATH_CAPTION;
use super::table_selection::{find_requested_table, format_choices};
use super::xml;

/// The value of the key `sheet` for each table of a GPX file.
const TABLE_NAMES: [&str; 3] = ["waypoints", "route", "track"];
/// The element name of the points in each table.
const POINT_ELEMENTS: [&str; 3] = ["wpt", "rtept", "trkpt"];
const WAYPOINTS: usize = 0;
const ROUTE: usize = 1;
const TRACK: usize = 2;

/// The child elements of a point that become columns.
const COLUMN_ELEMENTS: [&str; 6] = ["name", "desc", "cmt", "type", "ele", "time"];

pub(crate) fn read_cells(
    text: &str,
    source_name: &str,
    options: &Reading,
) -> Result<Option<Cells>, ParseError> {
    read_preferred_table([WAYPOINTS, ROUTE, TRACK], text, source_name, options)
}

/// As [`read_cells`], but prefers a route to waypoints, which are unordered.
pub(crate) fn read_route(text: &str, source_name: &str) -> Result<Option<Cells>, ParseError> {
    read_preferred_table([ROUTE, WAYPOINTS, TRACK], text, source_name, &Reading::default())
}

/// Reads the table that `options` requests, or else the first non-empty table in `preference`.
fn read_preferred_table(
    preference: [usize; 3],
    text: &str,
    source_name: &str,
    options: &Reading,
) -> Result<Option<Cells>, ParseError> {
    if xml::find_root_name(text).is_none_or(|root| root != "gpx") {
        return Ok(None);
    }
    let mut tables = TABLE_NAMES.map(|_| Records::with_coordinate_columns());
    let find_table =
        |element: &xml::Element| POINT_ELEMENTS.iter().position(|&name| element.name() == name);
    let mut is_open_path = false;
    xml::visit_elements(text, &mut |element, ancestors| {
        let Some(parent) = ancestors.last() else { return Ok(()) };
        if let Some(table) = find_table(element) {
            let (lat, lon) = (element.get_attribute("lat")?, element.get_attribute("lon")?);
            tables[table].finish_point(element.line, [&lat, &lon])?;
        } else if let Some(table) = find_table(parent)
            && COLUMN_ELEMENTS.contains(&element.name())
        {
            tables[table].set_cell(element.name(), &element.text);
        } else if (parent.name(), element.name()) == ("rte", "desc") {
            // evotsp's caption marks an open path, whose first and last points may coincide.
            is_open_path = element.text.contains(OPEN_PATH_CAPTION);
        }
        Ok(())
    })?;

    let non_empty: Vec<_> =
        preference.into_iter().filter(|&table| tables[table].len() > 0).collect();
    let requested = find_requested_table(&TABLE_NAMES, options)?;
    let table = requested.or(non_empty.first().copied());
    let Some(table) = table.filter(|table| non_empty.contains(table)) else {
        let missing = requested.map_or("waypoints, route or track", |table| TABLE_NAMES[table]);
        bail!(1, "this GPX file has no {missing}")
    };
    if requested.is_none() && non_empty.len() > 1 && preference[0] == WAYPOINTS {
        let (name, choices) = (TABLE_NAMES[table], format_choices(&TABLE_NAMES, &non_empty));
        tracing::warn!("{source_name}: reading only the {name} of this GPX file; choose {choices}");
    }
    let mut points = std::mem::take(&mut tables[table]);
    if table != WAYPOINTS && !is_open_path {
        points.remove_closing_point();
    }
    points.into_points(InputFormat::LatLon, options).map(Some)
}

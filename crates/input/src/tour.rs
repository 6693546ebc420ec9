//! Reads a tour from a file of any supported format.

use evotsp_model::{Instance, Tour};
use evotsp_places::{Cells, Reading, Table};
use evotsp_text::{Error, MAX_BYTES, ParseError, decode_with};
use evotsp_tsplib::{build_tour_from_ids, is_tsplib, parse_tour_text};

use crate::detect::{Content, is_binary};
use crate::formats::{gpx, json};

/// The characters other than whitespace that may separate the ids of a list.
const DELIMITERS: [char; 4] = [',', ';', '[', ']'];

/// `table` is the table that was read with `instance`. `bytes` must already be decompressed.
pub(crate) fn parse_tour(
    bytes: &[u8],
    source_name: &str,
    instance: &Instance,
    table: Option<&Table>,
) -> Result<Tour, Error> {
    let add_source_name = |error: ParseError| error.into_error(source_name);
    let parse_cells = |cells: Cells| match cells.parse_route_ids(source_name, instance, table)? {
        Some(ids) => build_tour_from_ids(ids, source_name, instance),
        None => Err(build_format_error(source_name)),
    };
    if !is_binary(bytes) {
        let text = decode_with(bytes, None, MAX_BYTES, is_tsplib).map_err(add_source_name)?;
        let list = json::find_tour_array(&text).unwrap_or(&text);
        if list.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || DELIMITERS.contains(&c))
        {
            return parse_tour_text(&list.replace(DELIMITERS, " "), source_name, instance);
        } else if let Some(cells) = gpx::read_route(&text, source_name).map_err(add_source_name)? {
            return parse_cells(cells);
        }
    }
    match Content::detect(bytes, source_name, &Reading::default()).map_err(add_source_name)? {
        Content::Cells(cells) => parse_cells(cells),
        Content::Tsplib(text) => parse_tour_text(&text, source_name, instance),
        Content::Delimited(text) => {
            match evotsp_places::parse_route_ids(&text, source_name, instance, table)? {
                Some(ids) => build_tour_from_ids(ids, source_name, instance),
                None if text.lines().next().is_some_and(is_table_or_markup) => {
                    Err(build_format_error(source_name))
                }
                // It may still be a list of ids with comments, or with a terminating -1.
                None => parse_tour_text(&text, source_name, instance),
            }
        }
    }
}

/// Returns whether `first_line` begins a table, a list of names or markup, and so not a list of ids.
fn is_table_or_markup(first_line: &str) -> bool {
    let has_words =
        first_line.contains(char::is_alphabetic) && !first_line.to_uppercase().contains("TOUR");
    let is_markup = first_line.starts_with(['<', '{']);
    let is_keyword_or_comment = first_line.contains([':', '#']);
    is_markup || ((has_words || first_line.contains(',')) && !is_keyword_or_comment)
}

fn build_format_error(source_name: &str) -> Error {
    let message = "expected a TOUR file, a list of row numbers or ids, a route in GPX, KML or \
                   GeoJSON, or a table with the columns `stop` and `row` or `id`, such as a route \
                   that evotsp wrote as CSV";
    ParseError::at_line(1, message).into_error(source_name)
}

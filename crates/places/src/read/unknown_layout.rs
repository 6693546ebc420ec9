//! Error messages for a table with no supported layout: what it appears to be, and how to fix it.

use std::collections::HashSet;

use evotsp_text::{ParseError, quote_text};

use super::header::{find_likely_header, format_cells};
use super::hints::suggest_keys;
use super::keys::{NO_ROAD, format_axis_keys_hint};
use super::matrix_layout::Block;
use super::number::{is_absent, is_cost, is_number, parse_number};
use super::reading::{Reading, TableKind};
use super::{aggregates, route};
use crate::sheet::{MAX_COLUMNS, MAX_PREAMBLE_ROWS, Row, Sheet};

const DETECTORS: [fn(&Sheet) -> Option<ParseError>; 9] = [
    detect_embedded_json,
    detect_route_without_positions,
    detect_time_windows,
    detect_aggregate_row,
    detect_non_point_geometry,
    detect_mismatched_labels,
    detect_names_only,
    detect_single_numeric_column,
    detect_transposed_points,
];

/// Returns the error for such a `sheet`. `reason` continues "this is not a distance matrix".
pub(super) fn diagnose(sheet: &Sheet, reason: &str, reading: &Reading) -> ParseError {
    if let Some(error) = DETECTORS.iter().find_map(|detect| detect(sheet)) {
        return error;
    }
    if reading.no_road.is_none()
        && let Some(error) = detect_matrix_with_markers(sheet)
    {
        return error;
    }
    let header = find_likely_header(sheet);
    let not_matrix = format!("this is not a distance matrix{reason}");
    if !reading.allows_kind(TableKind::Points) {
        return ParseError::at_line(header.line, not_matrix);
    }
    let is_data_row =
        header.cells().filter(|cell| is_number(cell)).count() > 1 && header.left_margin() == 0;
    let mut message = if is_data_row {
        format!("no header identifies the coordinates among {}", format_cells(header))
    } else {
        format_no_coordinates(header)
    };
    if reading.allows_kind(TableKind::Matrix) {
        message += &format!(", and {not_matrix}");
    }
    ParseError::at_line(
        header.line,
        format!("{message}; select the columns {}{}", format_axis_keys_hint(), suggest_keys(sheet)),
    )
}

fn format_no_coordinates(header: Row) -> String {
    format!("no x/y or lat/lon columns were found among {}", format_cells(header))
}

/// Detects JSON inside a code fence or below a comment.
fn detect_embedded_json(sheet: &Sheet) -> Option<ParseError> {
    let opens_json = |row: Row| {
        let start = row.label();
        matches!(start, "[" | "{")
            || ["[[", "[{", "{\""].iter().any(|prefix| start.starts_with(prefix))
    };
    let index =
        sheet.rows(0).take(MAX_PREAMBLE_ROWS).position(opens_json).filter(|&index| index > 0)?;
    let line = sheet.row(index).line;
    let message =
        format!("JSON appears to start on line {line}; remove the text before and after it");
    Some(ParseError::at_line(sheet.row(0).line, message))
}

fn detect_route_without_positions(sheet: &Sheet) -> Option<ParseError> {
    let message = "this is a route that evotsp wrote, and its cities have no positions; pass the \
                   original instance, with this file as its tour";
    route::find_generated_header(sheet)
        .map(|(row, _)| ParseError::at_line(sheet.row(row).line, message))
}

fn detect_single_numeric_column(sheet: &Sheet) -> Option<ParseError> {
    let count_numbers = |row: Row| row.cells().filter(|cell| is_number(cell)).count();
    let is_single_column = sheet.rows(0).all(|row| count_numbers(row) == 1 && row.len() <= 2);
    let message = "each row has only one number, as in a tour or a list of lengths; expected two \
                   coordinates per city, or a distance to each other city";
    (is_single_column && sheet.len() > 2).then(|| ParseError::at_line(sheet.row(0).line, message))
}

fn detect_transposed_points(sheet: &Sheet) -> Option<ParseError> {
    let is_long = |row: Row| row.len() > 4 && row.cells().skip(1).all(is_number);
    let message = "this appears to be one row of x and one row of y; transpose it, so that each \
                   city has a row";
    let is_match =
        sheet.len() == 2 && sheet.rows(0).all(is_long) && sheet.row(0).len() == sheet.row(1).len();
    is_match.then(|| ParseError::at_line(sheet.row(0).line, message))
}

/// Detects a square of numbers followed by two numbers per city.
fn detect_time_windows(sheet: &Sheet) -> Option<ParseError> {
    let count_numbers = |row: Row| row.non_empty_cells().filter(|cell| is_number(cell)).count();
    let first_row = sheet.rows(0).take(MAX_PREAMBLE_ROWS).position(|row| count_numbers(row) > 2)?;
    let city_count = count_numbers(sheet.row(first_row));
    let has_rows = |first: usize, width: usize| {
        sheet.rows(first).take(city_count).filter(|&row| count_numbers(row) == width).count()
            == city_count
    };
    if !has_rows(first_row, city_count) || !has_rows(first_row + city_count, 2) {
        return None;
    }
    let message = format!(
        "a matrix of {city_count} cities is followed by two numbers per city; these look like \
         time windows, which are not supported"
    );
    Some(ParseError::at_line(sheet.row(first_row + city_count).line, message))
}

/// Detects a square with a zero diagonal in which some costs are markers such as `n/a`.
fn detect_matrix_with_markers(sheet: &Sheet) -> Option<ParseError> {
    // With many non-numeric cells, spaces may not have been detected as the delimiter.
    fn split_entries(row: Row<'_>) -> Vec<&str> {
        let parts = row.cells().flat_map(str::split_whitespace);
        parts.filter(|part| is_number(part) || is_absent(part)).collect()
    }
    let is_marker = |entry: &str| is_absent(entry) && !is_cost(entry);
    let city_count = split_entries(sheet.last_row()).len();
    let first_row = sheet.len().checked_sub(city_count)?;
    let mut first_marker = None;
    for (city, row) in sheet.rows(first_row).enumerate() {
        let entries = split_entries(row);
        if entries.len() != city_count
            || parse_number(entries[city]).is_some_and(|cost| cost != 0.0)
        {
            return None;
        } else if let Some(&marker) = entries.iter().find(|entry| is_marker(entry)) {
            first_marker.get_or_insert((row.line, marker));
        }
    }
    let (line, marker) = first_marker.filter(|_| city_count > 2)?;
    let message = format!(
        "this looks like a distance matrix, but {} is not a number; if it marks a forbidden edge, \
         set {}",
        quote_text(marker),
        NO_ROAD.with_value(marker)
    );
    Some(ParseError::at_line(line, message))
}

fn detect_aggregate_row(sheet: &Sheet) -> Option<ParseError> {
    let (block, last_row) = (Block::new(sheet, 0, &Reading::default()), sheet.last_row());
    let mut columns = block.first_column()..block.first_column() + block.column_count();
    let has_column_sums = block.row_count() > 2
        && block.column_count() > 1
        && columns.all(|column| aggregates::ends_with_sum(sheet, block.first_row(), column));
    let has_extra_row = block.row_count() == block.column_count() + 1;
    // If there is also a column of means, the block is square.
    let has_column_means = || {
        let mut columns =
            block.first_column()..block.first_column() + block.row_count().saturating_sub(1);
        let is_mean = |column| aggregates::ends_with_mean(sheet, block.first_row(), column);
        let is_square = block.row_count() == block.column_count();
        (has_extra_row || is_square) && block.row_count() > 3 && columns.all(is_mean)
    };
    if (has_extra_row && aggregates::has_mean_label(last_row)) || has_column_means() {
        return Some(aggregates::build_means_error(last_row));
    }
    let has_sum = || {
        (0..last_row.len())
            .any(|column| aggregates::ends_with_sum(sheet, block.first_row(), column))
    };
    let is_totals =
        has_column_sums || (aggregates::has_total_label(last_row) && (has_extra_row || has_sum()));
    is_totals.then(|| aggregates::build_totals_error(last_row))
}

/// Detects GIS geometries that are not single points in well-known text.
fn detect_non_point_geometry(sheet: &Sheet) -> Option<ParseError> {
    const SHAPES: [&str; 4] = ["LINESTRING", "MULTILINESTRING", "POLYGON", "MULTIPOLYGON"];
    let describe = |cell: &str| {
        let text = cell.split_once(';').map_or(cell, |(_srid, text)| text);
        let kind = text.split_once('(').map_or("", |(kind, _)| kind).to_ascii_uppercase();
        let is_binary = cell.len() >= 42
            && cell.starts_with("01")
            && cell.bytes().all(|byte| byte.is_ascii_hexdigit());
        if kind.starts_with("MULTIPOINT") && text.contains(',') {
            Some("holds several points; split the layer into single parts")
        } else if SHAPES.iter().any(|shape| kind.starts_with(shape)) {
            Some("is a line or an area, but cities must be points; export their centroids")
        } else {
            is_binary.then_some("is a binary geometry; export it with `ST_AsText`")
        }
    };
    sheet.rows(0).take(MAX_PREAMBLE_ROWS).find_map(|row| {
        let (cell, message) = row.cells().find_map(|cell| Some((cell, describe(cell)?)))?;
        Some(ParseError::at_line(row.line, format!("{} {message}", quote_text(cell))))
    })
}

/// Detects a matrix whose row and column labels match only in part. A pivot table of an edge list has
/// no row for a city without outgoing edges, and no column for one without incoming edges.
fn detect_mismatched_labels(sheet: &Sheet) -> Option<ParseError> {
    sheet.rows(0).take(2).enumerate().find_map(|(index, top)| {
        let rows = sheet.rows(index + 1).filter(|row| row.len() > 1).take(MAX_COLUMNS);
        let row_labels: Vec<&str> = rows.map(|row| row.cell(0)).collect();
        let column_labels: Vec<&str> = top.cells().skip(1).collect();
        let [rows, columns] = [&row_labels, &column_labels].map(HashSet::<&&str>::from_iter);
        let shared_count = rows.intersection(&columns).count();
        // pandas' `,0,1,2` above three coordinates is not a row of labels.
        let is_label_row =
            !is_number(top.cell(0)) && (top.left_margin() == 0 || !is_number(top.label()));
        if !is_label_row
            || shared_count < 2
            || 2 * shared_count < row_labels.len().max(column_labels.len())
        {
            return None;
        }
        let mismatch = match row_labels.iter().find(|label| !columns.contains(label)) {
            Some(label) => format!("the row {} has no column", quote_text(label)),
            None => {
                let label = column_labels.iter().find(|label| !rows.contains(label))?;
                format!("the column {} has no row", quote_text(label))
            }
        };
        let message = format!(
            "this looks like a distance matrix, but {mismatch}; each city needs both. If this is \
             the pivot table of an edge list, pass that list instead"
        );
        Some(ParseError::at_line(top.line, message))
    })
}

fn detect_names_only(sheet: &Sheet) -> Option<ParseError> {
    let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
    if sheet.rows(0).flat_map(Row::cells).any(has_digit) {
        return None;
    }
    let header = find_likely_header(sheet);
    let message = format!(
        "{}, nor any number: these are names without positions. Add coordinates for each city, or \
         pass a distance matrix",
        format_no_coordinates(header)
    );
    Some(ParseError::at_line(header.line, message))
}

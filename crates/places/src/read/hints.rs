//! Suggests keys for a table whose numeric columns have no recognized names.

use std::collections::HashSet;

use super::coordinates::is_in_degree_range;
use super::input_format::InputFormat;
use super::keys::{LAT_COLUMN, LON_COLUMN, X_COLUMN, Y_COLUMN, Z_COLUMN, format_key};
use super::number::{is_index_sequence, is_number, parse_integer, parse_number};
use crate::sheet::{Row, Sheet};

/// Returns the end of a message with the keys for each interpretation of the numeric columns, or an
/// empty string if there are too many.
pub(super) fn suggest_keys(sheet: &Sheet) -> String {
    let last_row = sheet.last_row();
    let cells = |column: usize| {
        sheet.rows(0).map(move |row| row.cell(column)).skip_while(|cell| !is_number(cell))
    };
    let mut columns: Vec<_> = (usize::from(sheet.is_keyed)..last_row.len())
        .filter(|&column| is_number(last_row.cell(column)))
        .collect();
    if columns.len() > 2 && is_index_sequence(cells(columns[0])) {
        columns.remove(0);
    }
    match columns[..] {
        [a, b] => format!(", as in {}", suggest_pair_keys(sheet, [a, b])),
        [a, b, c] => {
            let z = Z_COLUMN.with_value(&(c + 1).to_string()).to_string();
            let xyz_keys = format!("{}, with {z} for three dimensions", format_xy_keys([a, b]));
            if has_edge_endpoints(sheet, [a, b]) {
                let edges_key = format_key(InputFormat::Edges);
                format!(
                    ". The rows look like edges between numbered cities; if so, set {edges_key}"
                )
            } else if is_id_column(cells(a)) {
                let (id_column, pair_keys) = (a + 1, suggest_pair_keys(sheet, [b, c]));
                format!(
                    ". If column {id_column} holds ids, set {pair_keys}. If it holds x, set \
                     {xyz_keys}"
                )
            } else {
                format!(", as in {xyz_keys}")
            }
        }
        _ => String::new(),
    }
}

fn format_xy_keys(columns: [usize; 2]) -> String {
    let [x, y] = columns.map(|column| (column + 1).to_string());
    format!("{} {}", X_COLUMN.with_value(&x), Y_COLUMN.with_value(&y))
}

fn suggest_pair_keys(sheet: &Sheet, [a, b]: [usize; 2]) -> String {
    let point = |row: Row| Some([parse_number(row.cell(a))?, parse_number(row.cell(b))?]);
    let points: Vec<_> = sheet.rows(0).filter_map(point).collect();
    let format_lat_lon_keys = |columns: [usize; 2]| {
        let [lat, lon] = columns.map(|column| (column + 1).to_string());
        format!("{} {}", LAT_COLUMN.with_value(&lat), LON_COLUMN.with_value(&lon))
    };
    let (xy_keys, lat_first, lon_first) =
        (format_xy_keys([a, b]), format_lat_lon_keys([a, b]), format_lat_lon_keys([b, a]));
    match (is_in_degree_range(&points, 0), is_in_degree_range(&points, 1)) {
        (true, true) => format!(
            "{lat_first} if the latitude comes first, {lon_first} if the longitude does (as in \
             Garmin's POI files), or else {xy_keys}"
        ),
        (true, false) => format!("{lat_first} for degrees, or else {xy_keys}"),
        (false, true) => format!("{lon_first} for degrees, or else {xy_keys}"),
        (false, false) => xy_keys,
    }
}

/// Returns whether `cells` are distinct non-negative integers.
fn is_id_column<'a>(mut cells: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = HashSet::new();
    cells.all(|cell| parse_integer(cell).is_some_and(|id| seen.insert(id)))
}

/// Returns whether the `endpoints` columns hold integers that each occur in about three rows or more.
fn has_edge_endpoints(sheet: &Sheet, endpoints: [usize; 2]) -> bool {
    let rows = sheet.rows(0).skip_while(|row| !is_number(row.cell(endpoints[0])));
    let cells =
        rows.clone().flat_map(|row| endpoints.map(|column| parse_integer(row.cell(column))));
    let cities: Option<HashSet<usize>> = cells.collect();
    cities.is_some_and(|cities| cities.len() > 2 && 3 * cities.len() <= 2 * rows.count())
}

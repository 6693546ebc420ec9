//! Finds the column of city names in a table of points.

use std::collections::HashSet;

use evotsp_text::{Mention, ParseResult, bail, quote_text};

use super::header::{find_columns_named, format_cells, parse_column_number, require_unique_column};
use super::keys::NAME_COLUMN;
use super::number::{is_number, parse_integer};
use super::point_layout::PointLayout;
use super::reading::Reading;
use super::words::split_keywords;
use crate::sheet::Sheet;

/// In order of preference.
const DEFAULT_NAMES: &[&str] =
    &["name", "label", "place", "city", "town", "location", "site", "title", "customer", "address"];

/// Returns the column that the key `name_column` selects, or else infers it.
pub(super) fn find_name_column(
    sheet: &Sheet,
    layout: &PointLayout,
    reading: &Reading,
) -> ParseResult<Option<usize>> {
    match &reading.name_column {
        Some(requested) => find_requested_column(sheet, layout, requested, NAME_COLUMN).map(Some),
        None => Ok(layout
            .name_column
            .or_else(|| infer_name_column(sheet, layout))
            .or_else(|| find_key_column(sheet, layout))),
    }
}

/// Returns the column of a JSON object's keys, unless they are row numbers.
fn find_key_column(sheet: &Sheet, layout: &PointLayout) -> Option<usize> {
    (sheet.is_keyed
        && !layout.axes.contains(&0)
        && !is_row_number_column(sheet, layout.first_row, 0))
    .then_some(0)
}

/// Returns whether `column` numbers the rows from 1, starting at `first_row`.
pub(super) fn is_row_number_column(sheet: &Sheet, first_row: usize, column: usize) -> bool {
    (1..)
        .zip(sheet.rows(first_row))
        .all(|(number, row)| parse_integer(row.cell(column)) == Some(number))
}

/// Returns the column that `requested`, the value of `key`, selects.
pub(super) fn find_requested_column(
    sheet: &Sheet,
    layout: &PointLayout,
    requested: &str,
    key: Mention,
) -> ParseResult<usize> {
    let top = sheet.row(layout.top_row());
    let column = match (parse_column_number(requested), layout.header_row) {
        (Some(column), _) => (column < top.width).then_some(column),
        (None, Some(_)) => {
            require_unique_column(top, &find_columns_named(top, requested), requested, key)?
        }
        (None, None) => None,
    };
    match column {
        Some(column) if !layout.axes.contains(&column) => Ok(column),
        Some(_) => bail!(top.line, "the column {} holds a coordinate", quote_text(requested)),
        None => bail!(
            top.line,
            "column {} not found among {}",
            quote_text(requested),
            format_cells(top)
        ),
    }
}

/// Returns a column with a default name, or else the first text column. A column of mostly repeated
/// values, such as a town, is only a fallback.
fn infer_name_column(sheet: &Sheet, layout: &PointLayout) -> Option<usize> {
    let top = sheet.row(layout.top_row());
    let cells = |column: usize| sheet.rows(layout.first_row).map(move |row| row.cell(column));
    let other_columns = (0..top.len()).filter(|column| !layout.axes.contains(column));

    let mut candidates = Vec::new();
    if layout.header_row.is_some() {
        candidates.extend(
            other_columns.clone().filter(|&column| rank_column_name(top.cell(column)).is_some()),
        );
        candidates.sort_by_key(|&column| rank_column_name(top.cell(column)));
    }
    let is_text = |cell: &str| cell.contains(char::is_alphabetic) && !is_number(cell);
    let text_columns = other_columns.filter(|&column| cells(column).all(is_text));

    let mut fallback = None;
    for column in candidates.into_iter().chain(text_columns) {
        if is_mostly_distinct(cells(column)) {
            return Some(column);
        }
        fallback.get_or_insert(column);
    }
    fallback
}

/// Returns a lower rank for a more likely name. A name such as `stop_name` ranks directly after `name`.
fn rank_column_name(column_name: &str) -> Option<usize> {
    let words = split_keywords(column_name);
    match DEFAULT_NAMES.iter().position(|&name| words == [name]) {
        Some(index) => Some(2 * index),
        None => words.last().is_some_and(|word| word == "name").then_some(1),
    }
}

fn is_mostly_distinct<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    const SAMPLE_SIZE: usize = 1000;
    let sample: Vec<_> = cells.take(SAMPLE_SIZE).filter(|cell| !cell.is_empty()).collect();
    2 * sample.iter().collect::<HashSet<_>>().len() > sample.len()
}

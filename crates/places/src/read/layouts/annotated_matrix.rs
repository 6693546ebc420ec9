//! A matrix with extra text columns before or after it, such as addresses or comments.

use evotsp_text::ParseResult;

use super::body::Body;
use super::detection::Detection;
use crate::read::matrix_layout::{MatrixLayout, check_labels, is_mostly_text, match_labels};
use crate::read::number::is_index_sequence;
use crate::read::words::split_keywords;
use crate::sheet::Row;

/// An empty column with any other name may belong to a city whose row is missing.
const COMMENT_COLUMN_NAMES: [&str; 6] =
    ["remark", "remarks", "note", "notes", "comment", "comments"];

pub(super) fn detect(body: &Body) -> ParseResult<Option<Detection>> {
    let start = body.first_row;
    // The column labels may have been classified as a title.
    let top_rows = [start.checked_sub(1).filter(|_| body.count.is_none()), Some(start), None];
    for top in top_rows {
        let first_row = top.map_or(start, |top| top + 1);
        if let Some((layout, extra_columns)) = locate_costs(body, top, first_row)
            && let Some(layout) = resolve_labels(body, top, layout, extra_columns)?
        {
            return Ok(Some(Detection::from_matrix(layout)));
        }
    }
    Ok(None)
}

/// Returns the layout of the square of costs, and the remaining columns.
fn locate_costs(
    body: &Body,
    top_row: Option<usize>,
    first_row: usize,
) -> Option<(MatrixLayout, Vec<usize>)> {
    let (sheet, reading) = (body.sheet, body.context.reading);
    let (top, city_count) = (top_row.map(|row| sheet.row(row)), sheet.len() - first_row);
    let width = sheet.rows(top_row.unwrap_or(first_row)).map(Row::len).max()?;
    let cell_count: usize = sheet.rows(first_row).map(|row| row.width).sum();
    // The last condition bounds the work by the size of the file.
    if city_count < 3 || width <= city_count || width * city_count > 4 * cell_count {
        return None;
    }
    let cells = |column: usize| sheet.rows(first_row).map(move |row| row.cell(column));
    let column_name = |column: usize| top.map_or("", |top| top.cell(column));
    let is_unused = |column: usize| {
        let is_comment_column = split_keywords(column_name(column))
            .iter()
            .all(|word| COMMENT_COLUMN_NAMES.contains(&word.as_str()));
        is_comment_column && cells(column).all(str::is_empty)
    };
    let used = (0..width).filter(|&column| !is_unused(column));
    let (mut extra_columns, mut cost_columns): (Vec<_>, Vec<_>) =
        used.partition(|&column| is_mostly_text(cells(column), reading));
    if extra_columns.is_empty() {
        return None;
    } else if cost_columns.len() == city_count + 1 && is_index_sequence(cells(cost_columns[0])) {
        extra_columns.push(cost_columns.remove(0));
    }
    let first_column = *cost_columns.first()?;
    if !cost_columns.iter().copied().eq(first_column..first_column + city_count) {
        return None;
    }
    Some((
        MatrixLayout {
            first_row,
            first_column,
            columns: cost_columns,
            ..MatrixLayout::new(0, None)
        },
        extra_columns,
    ))
}

/// Adds the names and `extra_columns` to `layout`, if its labels or its diagonal confirm a matrix.
fn resolve_labels(
    body: &Body,
    top_row: Option<usize>,
    mut layout: MatrixLayout,
    mut extra_columns: Vec<usize>,
) -> ParseResult<Option<MatrixLayout>> {
    let (sheet, reading) = (body.sheet, body.context.reading);
    let (first_row, first_column) = (layout.first_row, layout.first_column);
    let top = top_row.map(|row| sheet.row(row));
    let cells = |column: usize| sheet.rows(first_row).map(move |row| row.cell(column));
    let column_name = |column: usize| top.map_or("", |top| top.cell(column));
    let column_labels: Vec<&str> =
        layout.columns.iter().map(|&column| column_name(column)).collect();
    let leading_columns: Vec<usize> =
        extra_columns.iter().copied().filter(|&other| other < first_column).collect();

    let match_column = |&column: &usize| {
        Some((column, match_labels(&Vec::from_iter(cells(column)), &column_labels)?))
    };
    let label_column = if let Some((column, order)) = leading_columns.iter().find_map(match_column)
    {
        layout.columns = order.into_iter().map(|index| first_column + index).collect();
        Some(column)
    } else {
        let has_text_header =
            top.is_none() || is_mostly_text(column_labels.iter().copied(), reading);
        if !has_text_header || !(reading.matrix || layout.has_placeholder_diagonal(sheet)) {
            return Ok(None);
        }
        let count_matches =
            |column: usize| cells(column).zip(&column_labels).filter(|(a, b)| a == *b).count();
        // `max_by_key` returns the last of equal elements.
        let column =
            leading_columns.iter().copied().rev().max_by_key(|&column| count_matches(column));
        if let Some(column) = column.filter(|_| top.is_some() && !reading.matrix) {
            check_labels(sheet.rows(first_row), column, column_labels.iter().copied())?;
        }
        column
    };
    layout.names = match label_column {
        Some(column) => Some(cells(column).map(String::from).collect()),
        None => top.map(|_| column_labels.iter().map(|&name| name.to_owned()).collect()),
    };
    extra_columns.retain(|&column| Some(column) != label_column);
    extra_columns.sort_unstable();
    layout.extra_columns =
        extra_columns.into_iter().map(|column| (column, column_name(column).to_owned())).collect();
    Ok(Some(layout))
}

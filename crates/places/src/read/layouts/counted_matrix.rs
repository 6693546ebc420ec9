//! A matrix below a count or comments. The city names may follow the count, one per line.

use evotsp_text::ParseResult;

use super::body::Body;
use super::detection::Detection;
use crate::read::delimited::SPACES;
use crate::read::matrix_layout::{MatrixError, MatrixLayout};
use crate::read::number::{is_number, parse_number};
use crate::sheet::Row;

pub(super) fn detect(body: &Body) -> ParseResult<Option<Detection>> {
    if body.first_row == 0 {
        return Ok(None);
    }
    let names = parse_listed_names(body);
    let first_row = body.first_row + names.as_ref().map_or(0, Vec::len);
    let mut layout = match MatrixLayout::detect_by_shape(body.sheet, first_row, body.context) {
        Ok(layout) => layout,
        Err(MatrixError::Invalid(error)) => return Err(error),
        Err(MatrixError::NotMatrix(_)) => match detect_constant_diagonal(body, first_row) {
            Some(layout) => layout,
            None => return Ok(None),
        },
    };
    if let Some(names) = names {
        if names.len() != layout.columns.len() {
            return Ok(None);
        }
        layout.names = Some(names);
    }
    Ok(Some(Detection::from_matrix(layout)))
}

/// Returns the names if the count `n` is followed by `n` non-numeric rows and `n` further rows.
fn parse_listed_names(body: &Body) -> Option<Vec<String>> {
    let city_count = body.count?.first;
    let rows = body.rows().take(city_count);
    if body.len() / 2 != city_count || rows.clone().any(|row| row.non_empty_cells().all(is_number))
    {
        return None;
    }
    let separator = match body.sheet.delimiter {
        Some(SPACES) | None => " ".to_owned(),
        Some(delimiter) => format!("{} ", char::from(delimiter)),
    };
    Some(rows.map(|row| row.non_empty_cells().collect::<Vec<_>>().join(&separator)).collect())
}

/// Detects an unlabelled square of the counted size whose diagonal is a constant, such as -1.
fn detect_constant_diagonal(body: &Body, first_row: usize) -> Option<MatrixLayout> {
    let city_count = body.count?.first;
    let rows = body.sheet.rows(first_row);
    let diagonal_value = parse_number(body.sheet.row(first_row).cell(0))?;
    let is_match = |(city, row): (usize, Row)| {
        row.len() == city_count && parse_number(row.cell(city)) == Some(diagonal_value)
    };
    let is_square =
        city_count > 2 && rows.clone().count() == city_count && rows.enumerate().all(is_match);
    is_square.then(|| MatrixLayout { first_row, ..MatrixLayout::new(city_count, None) })
}

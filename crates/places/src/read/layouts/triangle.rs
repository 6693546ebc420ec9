//! One triangle of a symmetric matrix, whose rows are not aligned with its columns or omit the
//! diagonal. A count, or labels on both sides, must confirm its size.

use evotsp_text::ParseResult;

use super::body::Body;
use super::detection::Detection;
use crate::read::matrix_layout::MatrixLayout;
use crate::read::number::{is_cost, parse_number};
use crate::sheet::{Row, Sheet};

/// Detects a `dist` as R prints it: the first city has no row and the last has no column. Columns
/// beyond the screen width follow in further blocks, each of which repeats all rows.
pub(super) fn detect_r_dist(body: &Body) -> ParseResult<Option<Detection>> {
    let sheet = body.sheet;
    // The column labels may have been classified as a title.
    for top_row in body.first_row.saturating_sub(1)..=body.first_row {
        if let Some((names, triangle)) = parse_r_dist(sheet, top_row) {
            let line = |city: usize| sheet.row(top_row + city).line;
            let cost = |from: usize, to: usize| triangle[from.max(to) - 1][from.min(to)];
            return build_full_matrix(sheet, names.len(), line, cost, Some(names)).map(Some);
        }
    }
    Ok(None)
}

/// Returns the names, and for each city after the first its distances to all earlier cities.
fn parse_r_dist(sheet: &Sheet, top_row: usize) -> Option<(Vec<String>, Vec<Vec<&str>>)> {
    let first = sheet.rows(top_row + 1).next().filter(|row| row.non_empty_cells().count() == 2)?;
    let repeat_offset = sheet.rows(top_row + 2).position(|row| row.label() == first.label());
    let height = repeat_offset.unwrap_or(sheet.len() - top_row - 1);
    if height < 2 || sheet.row(top_row + 2).non_empty_cells().count() != 3 {
        return None;
    }
    let row_labels: Vec<&str> = sheet.rows(top_row + 1).take(height).map(Row::label).collect();
    let (mut column_labels, mut triangle) = (Vec::new(), vec![Vec::new(); height]);
    for (index, row) in sheet.rows(top_row).enumerate() {
        match (index % (height + 1)).checked_sub(1) {
            None => column_labels.extend(row.non_empty_cells()),
            Some(row_index) if row.label() == row_labels[row_index] => {
                triangle[row_index].extend(row.non_empty_cells().skip(1))
            }
            Some(_) => return None,
        }
    }
    let is_complete = |(row_index, costs): (usize, &Vec<&str>)| {
        costs.len() == row_index + 1 && costs.iter().all(|cell| is_cost(cell))
    };
    if column_labels[1..] != row_labels[..height - 1]
        || !triangle.iter().enumerate().all(is_complete)
    {
        return None;
    }
    Some((
        column_labels[..1].iter().chain(&row_labels).map(|&name| name.to_owned()).collect(),
        triangle,
    ))
}

/// Detects a lower triangle without its diagonal, or any upper triangle, below a count.
pub(super) fn detect_counted(body: &Body) -> ParseResult<Option<Detection>> {
    let Some(city_count) = body.count.map(|count| count.first).filter(|&city_count| city_count > 2)
    else {
        return Ok(None);
    };
    let row_count = body.len();
    let has_lengths = |length: &dyn Fn(usize) -> usize| {
        let is_match = |(index, row): (usize, Row)| {
            row.len() - row.left_margin() == length(index) && row.non_empty_cells().all(is_cost)
        };
        body.rows().enumerate().all(is_match)
    };
    let row = |index: usize| body.sheet.row(body.first_row + index.min(row_count - 1));
    let cell = |index: usize, offset: usize| row(index).cell(row(index).len() - 1 - offset);
    let line = |city: usize| row(city).line;
    let has_diagonal =
        row_count == city_count && body.rows().all(|row| parse_number(row.label()) == Some(0.0));
    // Cells are indexed from the end of their row.
    if row_count + 1 == city_count && has_lengths(&|index| index + 1) {
        let cost = |a: usize, b: usize| cell(a.max(b) - 1, a.abs_diff(b) - 1);
        build_full_matrix(body.sheet, city_count, line, cost, None).map(Some)
    } else if (row_count + 1 == city_count || has_diagonal)
        && has_lengths(&|index| row_count - index)
    {
        let cost = |a: usize, b: usize| cell(a.min(b), city_count - 1 - a.max(b));
        build_full_matrix(body.sheet, city_count, line, cost, None).map(Some)
    } else {
        Ok(None)
    }
}

/// Builds a square sheet. `cost` returns the cell for two distinct cities, and `line` a city's line
/// number for messages.
fn build_full_matrix<'a>(
    sheet: &Sheet,
    city_count: usize,
    line: impl Fn(usize) -> usize,
    cost: impl Fn(usize, usize) -> &'a str,
    names: Option<Vec<String>>,
) -> ParseResult<Detection> {
    let mut full = sheet.clone_empty();
    for from in 0..city_count {
        full.push_row(
            line(from),
            (0..city_count).map(|to| if from == to { "0" } else { cost(from, to) }),
        )?;
    }
    Ok(Detection {
        rewritten: Some(full),
        ..Detection::from_matrix(MatrixLayout::new(city_count, names))
    })
}

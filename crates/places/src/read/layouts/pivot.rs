//! A pandas pivot table, which has a separate row for the name of its index.
//!
//! ```text
//! to,A,B
//! from,,
//! A,0,5
//! B,6,0
//! ```

use evotsp_text::ParseResult;

use super::body::Body;
use super::detection::Detection;
use crate::read::header::is_title;
use crate::read::matrix_layout::MatrixLayout;
use crate::read::number::is_number;

pub(super) fn detect(body: &Body) -> ParseResult<Option<Detection>> {
    let sheet = body.sheet;
    let city_count = sheet.rows(0).map(|row| row.len()).max().unwrap_or(0).saturating_sub(1);
    let Some(top_row) = sheet.len().checked_sub(city_count + 2) else { return Ok(None) };
    // Text may precede the labels, such as the name of the values repeated for each column.
    let has_numbers_above = sheet.rows(0).take(top_row).any(|row| row.cells().any(is_number));
    let index_name_row = sheet.row(top_row + 1);
    if city_count < 2 || has_numbers_above || index_name_row.len() > 1 || !is_title(index_name_row)
    {
        return Ok(None);
    }
    let mut matrix = sheet.clone_empty();
    for row in [sheet.row(top_row)].into_iter().chain(sheet.rows(top_row + 2)) {
        matrix.push_row(row.line, (0..row.width).map(|column| row.cell(column)))?;
    }
    let layout = MatrixLayout::detect_by_labels(&matrix, body.context)?;
    Ok(layout.map(|layout| Detection { rewritten: Some(matrix), ..Detection::from_matrix(layout) }))
}

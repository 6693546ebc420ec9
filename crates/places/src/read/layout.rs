//! The layout of a sheet, and detection of the two standard ones: points and a matrix.

use evotsp_text::{ParseResult, bail};

use super::context::ReadContext;
use super::edges::EdgeList;
use super::keys::{MATRIX, X_COLUMN, Y_COLUMN};
use super::matrix_layout::{MatrixError, MatrixLayout};
use super::number::is_number;
use super::point_layout::PointLayout;
use super::reading::TableKind;
use crate::sheet::{MAX_COLUMNS, Sheet};

pub(super) enum Layout {
    Points(PointLayout),
    Matrix(MatrixLayout),
    Edges(EdgeList),
}

impl Layout {
    /// Tries the standard layouts, in decreasing order of the reliability of their tests.
    pub fn detect_standard(sheet: &Sheet, context: ReadContext) -> Result<Self, MatrixError> {
        let reading = context.reading;
        let may_be_matrix = reading.allows_kind(TableKind::Matrix);
        let is_numeric_array = sheet.is_list && is_number(sheet.row(0).cell(0));
        if may_be_matrix
            && !is_numeric_array
            && let Some(matrix) = MatrixLayout::detect_by_labels(sheet, context)?
        {
            return Ok(Self::Matrix(matrix));
        }
        if reading.allows_kind(TableKind::Points) {
            if let Some(points) = PointLayout::detect_by_header(sheet, reading)? {
                return Ok(disambiguate_points(sheet, points, context)?);
            } else if let Some(points) = PointLayout::infer(sheet, context)? {
                return Ok(disambiguate_points(sheet, points, context)?);
            }
        }
        if may_be_matrix {
            MatrixLayout::detect_by_shape(sheet, 0, context).map(Self::Matrix)
        } else {
            Err(MatrixError::NotMatrix(String::new()))
        }
    }
}

/// Checks whether `points` is also a valid matrix, as happens with two cities or cities named X and Y.
fn disambiguate_points(
    sheet: &Sheet,
    points: PointLayout,
    context: ReadContext,
) -> ParseResult<Layout> {
    let has_two_column_header = points.header_row.is_some_and(|row| sheet.row(row).len() == 2);
    let exceeds_matrix_size = sheet.len() - points.first_row > MAX_COLUMNS;
    let is_unambiguous = !context.reading.allows_kind(TableKind::Matrix)
        || points.is_geographic
        || has_two_column_header
        || exceeds_matrix_size;
    if is_unambiguous {
        return Ok(Layout::Points(points));
    }
    let matrix = match MatrixLayout::detect_by_shape(sheet, 0, context) {
        Ok(matrix) if matrix.first_row == points.first_row => matrix,
        _ => return Ok(Layout::Points(points)),
    };
    // A point cannot lack its x, but a diagonal cell may be empty.
    if points.header_row.is_none() && !is_number(sheet.row(matrix.first_row).cell(0)) {
        return Ok(Layout::Matrix(matrix));
    }
    bail!(
        sheet.row(points.top_row()).line,
        "this could be points or a distance matrix; say which, with {X_COLUMN} and {Y_COLUMN} or \
         with {MATRIX}"
    )
}

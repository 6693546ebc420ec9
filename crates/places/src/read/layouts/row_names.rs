//! A table whose header has no cell for its first column, as R's `write.table` writes and pandas
//! prints.

use evotsp_text::ParseResult;

use crate::read::delimited::SPACES;
use crate::read::layout::Layout;
use crate::read::number::{is_index_sequence, is_number};
use crate::read::point_layout::PointLayout;
use crate::sheet::Sheet;

/// Returns the sheet and its layout, with the header shifted right if it lacks its corner cell.
pub(super) fn align_header(sheet: Sheet, layout: PointLayout) -> ParseResult<(Sheet, Layout)> {
    let Some(header_row) =
        layout.header_row.filter(|&header_row| lacks_corner_cell(&sheet, header_row, &layout))
    else {
        return Ok((sheet, Layout::Points(layout)));
    };
    let aligned = insert_corner_cell(&sheet, header_row)?;
    let axes = layout.axes.map(|column| column + 1);
    Ok((aligned, Layout::Points(PointLayout { header_row: Some(0), first_row: 1, axes, ..layout })))
}

/// Returns the rows from `header_row` on, with an empty cell inserted at the start of the header.
pub(super) fn insert_corner_cell(sheet: &Sheet, header_row: usize) -> ParseResult<Sheet> {
    let mut aligned = sheet.clone_empty();
    aligned.push_row(
        sheet.row(header_row).line,
        [""].into_iter().chain(sheet.row(header_row).cells()),
    )?;
    for row in sheet.rows(header_row + 1) {
        aligned.push_row(row.line, row.cells())?;
    }
    Ok(aligned)
}

/// Returns whether every row below `header_row` has one more cell than the header.
pub(super) fn is_header_one_short(sheet: &Sheet, header_row: usize) -> bool {
    let width = sheet.row(header_row).width + 1;
    sheet.len() > header_row + 2 && sheet.rows(header_row + 1).all(|row| row.len() == width)
}

/// Returns whether every row has one more cell than the header, and starts with an index or a name.
fn lacks_corner_cell(sheet: &Sheet, header_row: usize, layout: &PointLayout) -> bool {
    if !is_header_one_short(sheet, header_row) {
        return false;
    }
    let mut first_cells = sheet.rows(layout.first_row).map(|row| row.cell(0));
    let may_be_names = sheet.delimiter == Some(SPACES) && layout.axes.contains(&0);
    is_index_sequence(first_cells.clone()) || (may_be_names && !first_cells.any(is_number))
}

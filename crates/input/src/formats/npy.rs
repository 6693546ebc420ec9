//! Reads a two-dimensional NumPy array: points, a matrix or an edge list.

use evotsp_model::Instance;
use evotsp_places::{Cells, Reading, Shape};
use evotsp_text::ParseError;

use super::records::MAX_CELLS;
use crate::array::Array;

pub(crate) fn read_cells(bytes: &[u8], options: &Reading) -> Result<Cells, ParseError> {
    options.reject_sheet()?;
    let array = Array::open(bytes)?;
    let [row_count @ (1..), column_count @ (2..)] = array.shape[..] else {
        return Err(ParseError::without_line(format!(
            "this array has the shape {:?}; expected [n, 2] for points or [n, n] for a matrix",
            array.shape
        )));
    };
    check_shape(row_count, column_count)?;
    // An `f32` array stores a value such as 1e30 inexactly, and `no_road` must still match it.
    let sentinel = options.get("no_road").and_then(|value| value.parse::<f64>().ok());
    let restore_sentinel =
        |value: f64| sentinel.filter(|&exact| f64::from(exact as f32) == value).unwrap_or(value);
    let mut cells = Cells::new(Shape::List);
    for (line, row) in (1..).zip(array.into_values()?.chunks(column_count)) {
        cells.push_row(line, row.iter().map(|&value| format_number(restore_sentinel(value))))?;
    }
    Ok(cells)
}

fn check_shape(row_count: usize, column_count: usize) -> Result<(), ParseError> {
    let (max_rows, max_columns) = (Instance::MAX_CITIES, Instance::MAX_MATRIX_CITIES);
    let reason = if row_count > max_rows {
        format!("an instance may have at most {max_rows} cities")
    } else if column_count > max_columns {
        format!("a matrix may have at most {max_columns} cities, and points need a row each")
    } else if row_count * column_count > MAX_CELLS {
        format!("a table may have at most {MAX_CELLS} cells")
    } else {
        return Ok(());
    };
    Err(ParseError::without_line(format!(
        "the array is {row_count} x {column_count}, but {reason}"
    )))
}

/// Returns a short text that parses to exactly `value`.
fn format_number(value: f64) -> String {
    let is_fixed_notation = value == 0.0 || (1e-5..1e16).contains(&value.abs());
    if is_fixed_notation { value.to_string() } else { format!("{value:e}") }
}

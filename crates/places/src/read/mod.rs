//! Converts a table to an instance: detects points, a matrix or an edge list, and reads it.

mod aggregates;
mod cells;
mod columns;
mod context;
mod coordinate_pair;
mod coordinates;
mod cost_columns;
mod cost_matrix;
mod degrees;
mod delimited;
mod delimiter;
mod edges;
mod first_row;
mod header;
mod hints;
mod input_format;
mod keys;
mod layout;
mod layouts;
mod matrix;
mod matrix_layout;
mod name_column;
mod notation;
mod number;
mod pipeline;
mod point_layout;
mod points;
mod projection;
mod reading;
mod route;
mod route_axes;
mod stacked_matrix;
mod summary_rows;
mod unknown_layout;
mod words;

use evotsp_model::Instance;
use evotsp_text::Error;

pub use self::cells::{Cells, Shape};
pub use self::columns::Columns;
use self::context::ReadContext;
pub use self::input_format::{InputFormat, is_position_column_name};
pub use self::projection::Projection;
pub use self::reading::Reading;
pub use self::route::parse_route_ids;
pub use self::stacked_matrix::StackedMatrix;
use crate::table::Table;

/// Parses points, a square matrix or an edge list from delimited text, which may be gzipped.
/// `source_name` names the file in messages, and the instance.
///
/// City `k` is the `k`-th data row. The cities of an edge list are sorted by number if all are numbers,
/// and otherwise in order of first appearance.
pub fn parse(
    bytes: &[u8],
    source_name: &str,
    reading: &Reading,
) -> Result<(Instance, Table), Error> {
    let text = reading.decode(bytes, |_| false).map_err(|error| error.into_error(source_name))?;
    parse_text(&text, source_name, reading)
}

/// Like [`parse`], for `text` from [`Reading::decode`].
pub fn parse_text(
    text: &str,
    source_name: &str,
    reading: &Reading,
) -> Result<(Instance, Table), Error> {
    let context = ReadContext { source_name, reading };
    pipeline::read_instance(
        || layouts::detect(delimiter::split_cells(text, reading)?, context),
        context,
    )
}

/// Like [`parse`], for rows of cells, as in a data frame. `rows` includes any header, and messages
/// number the rows from 1.
///
/// ```
/// use evotsp_places::{Reading, from_rows};
///
/// let rows = [["name", "x", "y"], ["Depot", "0", "0"], ["Mill", "3", "4"]];
/// let (instance, _table) = from_rows(rows, "stops", &Reading::default())?;
/// assert_eq!(instance.edge_length(0, 1), 5.0);
/// # Ok::<(), evotsp_places::Error>(())
/// ```
pub fn from_rows(
    rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
    source_name: &str,
    reading: &Reading,
) -> Result<(Instance, Table), Error> {
    reading
        .reject_sheet()
        .and(reading.reject_encoding())
        .map_err(|error| error.into_error(source_name))?;
    let mut cells = Cells::new(Shape::Sheet);
    for (line, row) in (1..).zip(rows) {
        cells.push_row(line, row).map_err(|error| error.into_error(source_name))?;
    }
    cells.into_instance(source_name, reading)
}

//! The entry point for readers of other formats, whose cells are then read like those of a CSV file.

use evotsp_model::Instance;
use evotsp_text::{Error, ParseError, ParseResult};

use super::context::ReadContext;
use super::input_format::InputFormat;
use super::keys::SKIP_ROWS;
use super::layout::Layout;
use super::matrix_layout::MatrixLayout;
use super::number::DecimalMark;
use super::point_layout::PointLayout;
use super::reading::{Reading, TableKind};
use super::{layouts, pipeline, route, route_axes};
use crate::sheet::Sheet;
use crate::table::Table;

/// The structure that a file format guarantees for its cells.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// No guarantee, as in a spreadsheet.
    Sheet,
    /// List items below an optional header. No row is a comment or a count, and numbers use a decimal
    /// point.
    List,
    /// Like [`Self::List`], without a header. The first cell of each row is its name or id.
    Keyed,
    /// Points below a header. The first two columns are the coordinates, in the format
    /// [`InputFormat::XY`], [`InputFormat::LatLon`] or [`InputFormat::LonLat`].
    Points(InputFormat),
    /// The rows of an unlabelled square matrix, with optional city names.
    Matrix(Option<Vec<String>>),
}

/// The cells of a table from any file format.
///
/// ```
/// use evotsp_places::{Cells, InputFormat, Reading, Shape};
///
/// let mut cells = Cells::new(Shape::Points(InputFormat::XY));
/// for (line, row) in (1..).zip([["x", "y", "name"], ["0", "0", "Depot"], ["3", "4", "Mill"]]) {
///     cells.push_row(line, row).map_err(|error| error.into_error("stops"))?;
/// }
/// let (instance, _table) = cells.into_instance("stops", &Reading::default())?;
/// assert_eq!(instance.edge_length(0, 1), 5.0);
/// # Ok::<(), evotsp_places::Error>(())
/// ```
#[derive(Debug)]
pub struct Cells {
    sheet: Sheet,
    shape: Shape,
}

impl Cells {
    /// Creates an empty table.
    pub fn new(shape: Shape) -> Self {
        let mut sheet = Sheet::new(None);
        sheet.is_list = shape != Shape::Sheet;
        sheet.is_keyed = shape == Shape::Keyed;
        Self { sheet, shape }
    }

    /// Appends `row` unless it is empty. Messages refer to it by `line`.
    pub fn push_row(
        &mut self,
        line: usize,
        row: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> ParseResult<()> {
        self.sheet.push_row(line, row)
    }

    /// Like [`parse`](crate::parse). The caller is responsible for the key `sheet`.
    pub fn into_instance(
        self,
        source_name: &str,
        reading: &Reading,
    ) -> Result<(Instance, Table), Error> {
        let mut table_reading = reading.clone();
        table_reading.sheet = None;
        // A list always uses decimal points, so the key `decimal` applies only to the output.
        if self.sheet.is_list && reading.decimal == Some(DecimalMark::Comma) {
            table_reading.decimal = None;
        }
        let context = ReadContext { source_name, reading: &table_reading };
        let (instance, mut table) =
            pipeline::read_instance(|| self.detect_layout(context), context)?;
        table.has_decimal_comma = reading.decimal == Some(DecimalMark::Comma);
        Ok((instance, table))
    }

    /// Like [`parse_route_ids`](crate::parse_route_ids). [`Shape::Points`] is always a route, whose
    /// stops are matched by name and position.
    pub fn parse_route_ids(
        &self,
        source_name: &str,
        instance: &Instance,
        table: Option<&Table>,
    ) -> Result<Option<Vec<(usize, i64)>>, Error> {
        let ids = match self.shape {
            Shape::Points(format) => {
                route::match_points(&self.sheet, format, source_name, instance, table).map(Some)
            }
            _ => route::match_rows(&self.sheet, source_name, instance, table),
        };
        ids.map_err(|error| error.into_error(source_name))
    }

    fn detect_layout(self, context: ReadContext) -> ParseResult<(Sheet, Layout)> {
        let (Self { mut sheet, shape }, reading) = (self, context.reading);
        match reading.skip_row_count() {
            Some(_) if sheet.is_list => {
                let message = format!("{SKIP_ROWS} has no effect, as this file is a list of items");
                return Err(ParseError::without_line(message));
            }
            Some(count) => {
                sheet.remove_first_rows(sheet.rows(0).take_while(|row| row.line <= count).count());
            }
            None => {}
        }
        match shape {
            Shape::Points(format) if sheet.len() > 0 && !reading.has_coordinate_columns() => {
                reading.require_kind(TableKind::Points)?;
                let mut layout = PointLayout::new(1, [0, 1]).with_axis_order(format);
                (layout.header_row, layout.has_confirmed_axes) = (Some(0), true);
                if format == InputFormat::XY {
                    let route = route_axes::detect(&sheet, Some(layout.axes), reading);
                    layout.z_column = route.and_then(|route| route.z_column);
                }
                Ok((sheet, Layout::Points(layout)))
            }
            Shape::Matrix(names) if sheet.len() > 0 => {
                reading.require_kind(TableKind::Matrix)?;
                let layout = MatrixLayout::new(sheet.len(), names);
                Ok((sheet, Layout::Matrix(layout)))
            }
            _ => layouts::detect(sheet, context),
        }
    }
}

//! The stages of reading that all file formats share.

use evotsp_model::Instance;
use evotsp_text::{Error, ParseError, ParseResult};

use super::context::ReadContext;
use super::layout::Layout;
use super::number::DecimalMark;
use super::{edges, matrix, points};
use crate::sheet::Sheet;
use crate::table::Table;

/// Validates the keys, calls `detect_layout` for the cells and their layout, and builds the instance.
pub(super) fn read_instance(
    detect_layout: impl FnOnce() -> ParseResult<(Sheet, Layout)>,
    context: ReadContext,
) -> Result<(Instance, Table), Error> {
    let run = || {
        context.reading.validate()?;
        let (sheet, layout) = detect_layout()?;
        let (instance, mut table) = match layout {
            Layout::Points(layout) => {
                let line = sheet.row(layout.top_row()).line;
                points::read_points(
                    sheet,
                    &layout.with_requested_axes(line, context.reading)?,
                    context,
                )?
            }
            Layout::Matrix(layout) => matrix::read_matrix(&sheet, &layout, context)?,
            Layout::Edges(list) => edges::read_edge_list(&sheet, &list, context)?,
        };
        table.has_decimal_comma = context.reading.decimal == Some(DecimalMark::Comma);
        Ok((instance, table))
    };
    run().map_err(|error: ParseError| error.into_error(context.source_name))
}

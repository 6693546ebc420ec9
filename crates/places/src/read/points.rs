//! Reads one point per row.

use evotsp_model::{Instance, Metric};
use evotsp_text::{ParseError, ParseResult, bail, quote_text, sanitize_text, truncate_middle};

use super::context::ReadContext;
use super::degrees::parse_degrees;
use super::input_format::InputFormat;
use super::keys::{
    NO_ROAD, SKIP_ROWS, Z_COLUMN, format_axis_keys_hint, format_key, format_skip_rows,
};
use super::notation::Notation;
use super::number::is_number;
use super::point_layout::PointLayout;
use super::words::split_keywords;
use super::{coordinates, first_row, name_column, summary_rows};
use crate::sheet::{Row, Sheet};
use crate::table::{Column, Content, Table};

pub(super) fn read_points(
    sheet: Sheet,
    layout: &PointLayout,
    context: ReadContext,
) -> ParseResult<(Instance, Table)> {
    let reader = PointReader::new(&sheet, layout, context)?;
    let mut points = Vec::with_capacity(sheet.len());
    let mut error = None;
    for row in reader.rows() {
        match reader.parse_point(row) {
            Ok(point) => points.push(point),
            Err(row_error) => {
                error = Some(row_error);
                break;
            }
        }
    }
    // This check comes first, because a total of latitudes is also out of range.
    summary_rows::check_last_rows(&sheet, layout, &points, reader.notation, context)?;
    if let Some(error) = error {
        return Err(error);
    }
    reader.warn_about_cells();
    reader.warn_about_first_row(&points);
    reader.warn_about_positions(&points);
    let name_column = name_column::find_name_column(&sheet, layout, context.reading)?;
    let instance = reader.build_instance(&points, name_column)?;
    let columns = reader.build_columns(name_column);
    let table = Table { columns, sheet, first_row: layout.first_row, points, ..Table::default() };
    Ok((instance, table))
}

struct PointReader<'a> {
    sheet: &'a Sheet,
    layout: &'a PointLayout,
    context: ReadContext<'a>,
    /// The header, or the first data row if there is none.
    top: Row<'a>,
    z_column: Option<usize>,
    notation: Notation,
    /// Whether empty cells beyond the header's width are known not to result from shifted cells.
    allows_trailing_cells: bool,
}

impl<'a> PointReader<'a> {
    fn new(
        sheet: &'a Sheet,
        layout: &'a PointLayout,
        context: ReadContext<'a>,
    ) -> ParseResult<Self> {
        let top = sheet.row(layout.top_row());
        let rows = sheet.rows(layout.first_row);
        let Some(first) = rows.clone().next() else {
            bail!(top.line, "there are no data rows below the header")
        };
        if let Some(row) = sheet.rows(0).take(layout.first_row).find(|&row| layout.is_data_row(row))
        {
            let line = top.line;
            bail!(
                row.line,
                "this looks like a data row, but it is above the header on line {line}"
            );
        } else if sheet.len() - layout.first_row > Instance::MAX_CITIES {
            let line = sheet.row(layout.first_row + Instance::MAX_CITIES).line;
            bail!(line, "an instance may have at most {} cities", Instance::MAX_CITIES);
        } else if context.reading.no_road.is_some() {
            bail!(top.line, "{NO_ROAD} has no effect, as this is a table of points");
        }
        let z_column = context.reading.z_column.as_ref().map(|requested| {
            name_column::find_requested_column(sheet, layout, requested, Z_COLUMN)
        });
        let z_column = z_column.transpose()?.or(layout.z_column);
        let notation = if layout.is_geographic {
            if z_column.is_some() {
                bail!(top.line, "{Z_COLUMN} requires x and y, not latitudes and longitudes");
            }
            let is_in_radians = |&column: &usize| top.cell(column).to_lowercase().contains("(rad");
            if layout.axes.iter().any(is_in_radians) {
                bail!(top.line, "latitudes and longitudes must be in degrees, not radians");
            }
            if sheet.has_decimal_points { Notation::POINT } else { Notation::from_context(context) }
        } else if sheet.has_decimal_points {
            Notation::POINT
        } else {
            let columns = layout.axes.into_iter().chain(z_column);
            let cells =
                |row: Row<'a>| columns.clone().map(move |column| (row.line, row.cell(column)));
            Notation::infer(rows.clone().flat_map(cells), sheet.delimiter, context)?
        };
        let ends_in_coordinate = layout.axes.contains(&(top.len() - 1));
        let allows_trailing_cells =
            ends_in_coordinate || rows.clone().all(|row| row.width == first.width);
        Ok(Self { sheet, layout, context, top, z_column, notation, allows_trailing_cells })
    }

    fn rows(&self) -> impl Iterator<Item = Row<'a>> + use<'a> {
        self.sheet.rows(self.layout.first_row)
    }

    fn city_row(&self, city: usize) -> Row<'a> {
        self.sheet.row(self.layout.first_row + city)
    }

    fn column_name(&self, column: usize) -> Option<&'a str> {
        let name = self.top.cell(column);
        (self.layout.header_row.is_some() && !name.is_empty()).then_some(name)
    }

    fn axis_name(&self, axis: usize) -> &'a str {
        let default_names = if self.layout.is_geographic { ["lat", "lon"] } else { ["x", "y"] };
        self.column_name(self.layout.axes[axis]).unwrap_or(default_names[axis])
    }

    fn delimiter(&self) -> Option<char> {
        self.sheet.delimiter.map(char::from)
    }

    fn parse_point(&self, row: Row) -> ParseResult<[f64; 2]> {
        let (line, top) = (row.line, self.top);
        let is_shifted =
            row.width > top.width && (row.len() > top.len() || !self.allows_trailing_cells);
        if is_shifted {
            let mut message = format!(
                "this row has {} cells, but line {} has {}",
                row.width, top.line, top.width
            );
            if let Some(delimiter) = self.delimiter() {
                message +=
                    &format!("; a cell that holds `{}` needs quotes", delimiter.escape_default());
            }
            return Err(ParseError::at_line(line, message));
        } else if row.is_multiline && row.cells().any(|cell| self.contains_data_row(cell)) {
            bail!(
                line,
                "a quoted cell that starts on this line contains data rows; remove the quote"
            );
        }
        Ok([self.parse_coordinate(row, 0)?, self.parse_coordinate(row, 1)?])
    }

    /// Returns whether a line of `cell` parses as a data row, as happens between two stray quotes.
    fn contains_data_row(&self, cell: &str) -> bool {
        let Some(delimiter) = self.delimiter() else { return false };
        cell.lines().any(|line| {
            let cells: Vec<_> = line.split(delimiter).collect();
            let has_number =
                |&column: &usize| cells.get(column).is_some_and(|cell| is_number(cell));
            cells.len() >= self.top.len().max(3) && self.layout.axes.iter().all(has_number)
        })
    }

    fn parse_coordinate(&self, row: Row, axis: usize) -> ParseResult<f64> {
        let cell = row.cell(self.layout.axes[axis]);
        let is_geographic = self.layout.is_geographic;
        let number = if is_geographic {
            parse_degrees(cell, axis, self.notation)
        } else {
            self.notation.parse(cell)
        };
        let Some(number) = number else {
            return Err(self.build_number_error(row, self.axis_name(axis), cell));
        };
        if is_geographic && axis == 0 && number.abs() > 90.0 {
            let range = "out of the range -90 to 90";
            bail!(
                row.line,
                "latitude {} is {range}; are the columns swapped?",
                abbreviate_cell(cell)
            );
        } else if is_geographic && !(-180.0..=360.0).contains(&number) {
            bail!(row.line, "longitude {} is out of the range -180 to 360", abbreviate_cell(cell));
        }
        // Adding zero turns -0 into 0.
        Ok(number + 0.0)
    }

    fn parse_z(&self, row: Row, column: usize) -> ParseResult<f64> {
        let cell = row.cell(column);
        self.notation.parse(cell).ok_or_else(|| {
            self.build_number_error(row, self.column_name(column).unwrap_or("z"), cell)
        })
    }

    /// Returns the error for a `cell` of the column `name` that is not a number.
    fn build_number_error(&self, row: Row, name: &str, cell: &str) -> ParseError {
        let name = abbreviate_cell(name);
        let message = if cell.is_empty() {
            let (label, others) =
                (quote_text(row.label()), self.format_other_missing_lines(row.line));
            format!("{name} is missing in the row of {label}{others}")
        } else {
            let mark_hint = self.notation.format_mark_hint(cell);
            format!("{name} is {}, which is not a number{mark_hint}", quote_text(cell))
        };
        ParseError::at_line(row.line, message)
    }

    /// Lists the lines after `line` that also lack a coordinate, so that all can be fixed at once.
    fn format_other_missing_lines(&self, line: usize) -> String {
        const MAX_LISTED: usize = 10;
        let lacks_coordinate =
            |row: &Row| self.layout.axes.iter().any(|&axis| row.cell(axis).is_empty());
        let mut rows = self.rows().filter(|row| row.line > line && lacks_coordinate(row));
        let mut lines: Vec<_> =
            rows.by_ref().take(MAX_LISTED).map(|row| row.line.to_string()).collect();
        let unlisted_count = rows.count();
        if unlisted_count > 0 {
            lines.push(format!("and {unlisted_count} more"));
        }
        match &lines[..] {
            [] => String::new(),
            [line] => format!("; line {line} lacks a coordinate too"),
            _ => format!("; coordinates are also missing on lines {}", lines.join(", ")),
        }
    }

    /// Warns about short rows and about an unused z column.
    fn warn_about_cells(&self) {
        let top = self.top;
        if let Some(row) = self.rows().find(|row| row.width < top.len()) {
            let message = format!("this row has only {} of {} cells", row.width, top.len());
            self.context.warn(row.line, &format!("{message}; the missing cells are read as empty"));
        }
        let is_z_column = |column: usize| {
            !self.layout.axes.contains(&column)
                && self.column_name(column).is_some_and(|name| split_keywords(name) == ["z"])
        };
        if !self.layout.is_geographic
            && self.z_column.is_none()
            && let Some(column) = (0..top.len()).find(|&column| is_z_column(column))
        {
            let name = top.cell(column);
            let column_key = if name.len() == 1 { name.into() } else { (column + 1).to_string() };
            let hint = format!("for three dimensions set {}", Z_COLUMN.with_value(&column_key));
            self.context.warn(top.line, &format!("the column z does not affect distances; {hint}"));
        }
    }

    fn warn_about_first_row(&self, points: &[[f64; 2]]) {
        let is_confirmed =
            self.layout.has_confirmed_first_row || self.layout.has_count_row || self.sheet.is_list;
        if is_confirmed
            || self.layout.header_row.is_some()
            || self.context.reading.skip_row_count().is_some()
        {
            return;
        }
        let line = self.top.line;
        if let Some(metadata) = first_row::detect_metadata(points) {
            let (skip, keep) = (format_skip_rows(line), SKIP_ROWS.with_value("0"));
            let message = format!(
                "the first row differs from the others and may be {metadata}; it is read as a \
                 city. Skip it with {skip}, or keep it with {keep}"
            );
            self.context.warn(line, &message);
        }
    }

    fn warn_about_positions(&self, points: &[[f64; 2]]) {
        if self.layout.is_geographic {
            if let Some((city, km)) = coordinates::find_outlier(points) {
                let message =
                    format!("this city is about {km:.0} km from the others; check its coordinates");
                self.context.warn(self.city_row(city).line, &message);
            }
        } else if !self.layout.has_confirmed_axes
            && !self.context.reading.has_coordinate_columns()
            && self.z_column.is_none()
            && coordinates::is_likely_degrees(points)
        {
            let message = "these look like degrees, but are read as x and y in the plane";
            let hint = if self.layout.has_named_axes {
                format_axis_keys_hint()
            } else {
                let [a, b, c] =
                    [InputFormat::LatLon, InputFormat::LonLat, InputFormat::XY].map(format_key);
                format!("with {a}, {b} or {c}")
            };
            self.context.warn(self.top.line, &format!("{message}; specify the axes {hint}"));
        }
    }

    fn build_instance(
        &self,
        points: &[[f64; 2]],
        name_column: Option<usize>,
    ) -> ParseResult<Instance> {
        let mut instance = if self.layout.is_geographic {
            let points = points.iter().map(|&[lat, lon]| [lat, lon, 0.0]).collect();
            Instance::from_points(self.context.instance_name(), Metric::Haversine, points)
        } else if let Some(column) = self.z_column {
            let to_xyz = |(row, &[x, y]): (Row, &[f64; 2])| Ok([x, y, self.parse_z(row, column)?]);
            let xyz_points =
                self.rows().zip(points).map(to_xyz).collect::<ParseResult<Vec<_>>>()?;
            Instance::from_space(self.context.instance_name(), &xyz_points)
        } else {
            Instance::from_plane(self.context.instance_name(), points)
        };
        if let Some(column) = name_column {
            let names = self.rows().map(|row| row.cell(column).to_owned()).collect();
            instance = instance.and_then(|instance| instance.with_names(names));
        }
        // The only remaining error is a coordinate that is too large.
        instance.map_err(|error| {
            let magnitude = |&city: &usize| points[city][0].abs().max(points[city][1].abs());
            let farthest = (0..points.len()).max_by(|a, b| magnitude(a).total_cmp(&magnitude(b)));
            ParseError::at_line(self.city_row(farthest.unwrap_or(0)).line, error.to_string())
        })
    }

    /// Returns the columns that have a name or any content.
    fn build_columns(&self, name_column: Option<usize>) -> Vec<Column> {
        let mut has_content = vec![false; self.top.width];
        for row in self.rows() {
            for (has_content, cell) in has_content.iter_mut().zip(row.cells()) {
                *has_content |= !cell.is_empty();
            }
        }
        let mut columns = Vec::new();
        for (column, has_content) in has_content.into_iter().enumerate() {
            let axis = self.layout.axes.iter().position(|&axis_column| axis_column == column);
            let (content, default_name) = match axis {
                Some(axis) => (Content::Coordinate(axis), self.axis_name(axis).to_owned()),
                None if name_column == Some(column) => (Content::Name, "name".to_owned()),
                None if self.z_column == Some(column) => (Content::Other(column), "z".to_owned()),
                None => (Content::Other(column), format!("column_{}", column + 1)),
            };
            match self.column_name(column) {
                Some(name) => columns.push(Column { name: name.into(), content }),
                None if has_content => columns.push(Column { name: default_name, content }),
                None => {}
            }
        }
        columns
    }
}

/// Sanitizes and truncates `cell` for a message that does not quote it.
fn abbreviate_cell(cell: &str) -> String {
    truncate_middle(&sanitize_text(cell), 40)
}

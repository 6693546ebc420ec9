//! Points with both coordinates in one cell, as copied from a web map or as well-known text.

use evotsp_text::{ParseError, ParseResult, bail, quote_text};

use super::body::Body;
use super::detection::Detection;
use crate::read::coordinate_pair::CoordinatePair;
use crate::read::coordinates::{is_in_degree_range, is_likely_degrees};
use crate::read::header::is_title;
use crate::read::input_format::{InputFormat, is_position_column_name};
use crate::read::keys::{format_axis_keys_hint, format_key};
use crate::read::layout::Layout;
use crate::read::number::{is_absent, is_number};
use crate::read::point_layout::PointLayout;
use crate::read::projection::Projection;
use crate::read::reading::TableKind;
use crate::sheet::{MAX_PREAMBLE_ROWS, Row, Sheet};

/// The SRID of longitude and latitude.
const WGS_84: u32 = 4326;

pub(super) fn detect(body: &Body) -> ParseResult<Option<Detection>> {
    let sheet = body.sheet;
    let Some(pairs) = PairColumns::detect(body) else { return Ok(None) };
    let Some(column) = pairs.find_position_column(body)? else { return Ok(None) };
    let (first_row, first, header) = (pairs.first_row, pairs.first, pairs.header);
    let top_row = first_row - usize::from(header.is_some());
    if let Some(row) = find_invalid_first_row(sheet, top_row, header, first, column) {
        return Err(build_pair_error(row, column));
    }

    let (reading, mut points, mut has_z) = (body.context.reading, Vec::new(), false);
    let srid = CoordinatePair::parse(first.cell(column)).and_then(|pair| pair.srid);
    for row in sheet.rows(first_row) {
        let pair =
            CoordinatePair::parse(row.cell(column)).ok_or_else(|| build_pair_error(row, column))?;
        if pair.srid != srid {
            bail!(row.line, "this point's SRID differs from that on line {}", first.line);
        }
        points.push(pair.to_point());
        has_z |= !pair.parts[2].is_empty();
    }
    let projection =
        srid.map_or(Ok(Projection::Unknown), |srid| Projection::from_srid(srid, reading));
    let projection = projection.map_err(|message| ParseError::at_line(first.line, message))?;
    let explicit_format = match projection {
        Projection::WebMercator => Some(InputFormat::LonLat),
        _ if reading.has_axis_order() => reading.format(),
        Projection::Plane => Some(InputFormat::XY),
        Projection::Unknown => {
            header.and_then(|row| InputFormat::from_column_name(row.cell(column)))
        }
    };
    let (format, warning) = match (explicit_format, CoordinatePair::parse(first.cell(column))) {
        (None, Some(pair)) => infer_format(&pair, &points),
        (format, _) => (format.unwrap_or(InputFormat::XY), None),
    };

    let rewritten = split_column(sheet, &pairs, column, format, has_z, projection)?;
    let mut layout = PointLayout::new(usize::from(header.is_some()), [column, column + 1])
        .with_axis_order(format);
    (layout.header_row, layout.has_confirmed_axes) = (header.map(|_| 0), true);
    layout.has_confirmed_first_row = true;
    let detection = Detection::new(Layout::Points(layout), points.len(), top_row);
    let warning = warning.map(|warning| (first.line, warning));
    Ok(Some(Detection { rewritten: Some(rewritten), warning, ..detection }))
}

/// Returns the error for a table whose pairs may not be positions, such as time windows.
pub(super) fn diagnose_other_pairs(body: &Body) -> Option<ParseError> {
    let pairs = PairColumns::detect(body)
        .filter(|_| body.context.reading.allows_kind(TableKind::Points))?;
    let (column, line) = (pairs.columns[0], pairs.header.unwrap_or(pairs.first).line);
    let name = pairs.header.map_or((column + 1).to_string(), |row| quote_text(row.cell(column)));
    let hint = if pairs.columns.len() > 1 {
        "rename the position column to `location`".into()
    } else {
        let [a, b, c] = [InputFormat::XY, InputFormat::LatLon, InputFormat::LonLat].map(format_key);
        format!("if they are, set {a}, {b} or {c}")
    };
    let message = format!(
        "the column {name} holds pairs of numbers that may not be positions; {hint}. If other \
         columns hold the coordinates, select them {}",
        format_axis_keys_hint()
    );
    Some(ParseError::at_line(line, message))
}

/// The columns that hold two numbers per cell.
struct PairColumns<'a> {
    header: Option<Row<'a>>,
    first_row: usize,
    first: Row<'a>,
    /// Never empty.
    columns: Vec<usize>,
}

impl<'a> PairColumns<'a> {
    /// Finds the first row with a pair in a column that consists mostly of pairs.
    fn detect(body: &Body<'a>) -> Option<Self> {
        const MAX_WIDTH: usize = 1000;
        let sheet = body.sheet;
        let is_pair = |row: Row, column: usize| CoordinatePair::parse(row.cell(column)).is_some();
        for (first_row, first) in sheet.rows(0).take(MAX_PREAMBLE_ROWS + 1).enumerate() {
            let candidates = 0..first.len().min(MAX_WIDTH);
            let sample = sheet.rows(first_row).take(MAX_PREAMBLE_ROWS);
            let is_mostly_pairs = |column: usize| {
                2 * sample.clone().filter(|&row| is_pair(row, column)).count()
                    > sample.clone().count()
            };
            let mut paired = candidates.clone().filter(|&column| is_pair(first, column));
            let Some(column) = paired.find(|&column| is_mostly_pairs(column)) else { continue };
            // Neither a count nor a single text cell above several columns is a header.
            let is_header = |row: &Row| {
                let is_count = body.count.is_some_and(|count| count.line == row.line);
                !is_count && !row.cell(column).is_empty() && (first.len() == 1 || !is_title(*row))
            };
            let header = first_row.checked_sub(1).map(|row| sheet.row(row)).filter(is_header);
            let columns = candidates.filter(|&column| is_mostly_pairs(column)).collect();
            return Some(Self { header, first_row, first, columns });
        }
        None
    }

    /// Returns the column that its name, well-known text or the key `format` identifies as positions.
    /// An unnamed column qualifies if the row has fewer than two other numbers.
    fn find_position_column(&self, body: &Body) -> ParseResult<Option<usize>> {
        let is_marked = |&column: &usize| {
            // The first cities may lack positions, so the header may be further up.
            let mut rows_above = body.sheet.rows(0).take(self.first_row);
            rows_above.any(|row| is_position_column_name(row.cell(column)))
                || CoordinatePair::parse(self.first.cell(column)).is_some_and(|pair| pair.is_wkt)
        };
        let marked: Vec<usize> = self.columns.iter().copied().filter(is_marked).collect();
        match (&marked[..], &self.columns[..]) {
            (&[column], _) => Ok(Some(column)),
            (&[a, b, ..], _) => {
                let (line, a, b) = (self.first.line, a + 1, b + 1);
                bail!(line, "the columns {a} and {b} both hold positions; remove one of them")
            }
            ([], &[column]) => {
                let name = self.header.map_or("", |row| row.cell(column));
                let is_unnamed = !name.contains(char::is_alphabetic) || is_absent(name);
                let number_count = self.first.cells().filter(|cell| is_number(cell)).count();
                let is_only_choice = self.first.len() == 1 || (is_unnamed && number_count < 2);
                Ok((is_only_choice || body.context.reading.has_axis_order()).then_some(column))
            }
            ([], _) => Ok(None),
        }
    }
}

/// Finds a data row with an invalid position above `first`, which would be mistaken for a header.
fn find_invalid_first_row<'a>(
    sheet: &'a Sheet,
    top_row: usize,
    header: Option<Row<'a>>,
    first: Row,
    column: usize,
) -> Option<Row<'a>> {
    let rows_above = sheet.rows(0).take(top_row);
    let mut similar_rows =
        rows_above.filter(|&row| first.len() > 1 && has_same_filled_cells(row, first, column));
    let Some(header) = header else { return similar_rows.last() };
    let cell = header.cell(column);
    let digit_count = cell.matches(|c: char| c.is_ascii_digit()).count();
    let is_data = digit_count > 2 || cell.starts_with("POINT ") || is_absent(cell);
    (is_data || similar_rows.any(|row| !row.cell(column).is_empty())).then_some(header)
}

/// Returns whether `row` and `first` have the same non-empty cells, apart from `column`.
fn has_same_filled_cells(row: Row, first: Row, column: usize) -> bool {
    let mut others = (0..first.len()).filter(|&other| other != column);
    row.width == first.width
        && others.all(|other| row.cell(other).is_empty() == first.cell(other).is_empty())
}

fn build_pair_error(row: Row, column: usize) -> ParseError {
    let message = match row.cell(column) {
        "" => format!("the position is missing in the row of {}", quote_text(row.label())),
        cell => format!("{} is not a point with two coordinates", quote_text(cell)),
    };
    ParseError::at_line(row.line, message)
}

/// Infers the coordinate order, with a warning if it is ambiguous. Web maps put the latitude first, and
/// well-known text the longitude.
fn infer_format(first: &CoordinatePair, points: &[[f64; 2]]) -> (InputFormat, Option<String>) {
    if let Some(srid) = first.srid.filter(|&srid| srid == WGS_84 || !is_in_degree_range(points, 1))
    {
        return (if srid == WGS_84 { InputFormat::LonLat } else { InputFormat::XY }, None);
    }
    let may_be_lat_lon = !first.is_wkt && is_in_degree_range(points, 0);
    let may_be_lon_lat = is_in_degree_range(points, 1);
    let (format, description) = match (may_be_lat_lon, may_be_lon_lat) {
        (false, false) => return (InputFormat::XY, None),
        (true, _) => (InputFormat::LatLon, "a latitude and then a longitude"),
        (false, true) => (InputFormat::LonLat, "a longitude and then a latitude"),
    };
    if may_be_lat_lon != may_be_lon_lat && is_likely_degrees(points) {
        return (format, None);
    }
    let mut choices = vec![format_key(format).to_string()];
    if may_be_lat_lon && may_be_lon_lat {
        choices.push(format_key(InputFormat::LonLat).to_string());
    }
    let (choices, xy_key) = (choices.join(", "), format_key(InputFormat::XY));
    (
        format,
        Some(format!(
            "each position is read as {description}; confirm or override with {choices} or \
             {xy_key}"
        )),
    )
}

/// Returns `sheet` with `column` replaced by one column per coordinate.
fn split_column(
    sheet: &Sheet,
    pairs: &PairColumns,
    column: usize,
    format: InputFormat,
    has_z: bool,
    projection: Projection,
) -> ParseResult<Sheet> {
    let mut output = sheet.clone_empty();
    // The coordinates use decimal points, regardless of the delimiter.
    output.has_decimal_points = true;
    let mut push_row = |row: Row, parts: [&str; 3]| {
        let after = (column + 1..row.width).map(|other| row.cell(other));
        let parts = parts.into_iter().take(2 + usize::from(has_z));
        output.push_row(row.line, row.cells().take(column).chain(parts).chain(after))
    };
    if let Some(row) = pairs.header {
        let [a, b] = format.coordinate_names();
        push_row(row, [a, b, "z"])?;
    }
    for row in sheet.rows(pairs.first_row) {
        let mut pair =
            CoordinatePair::parse(row.cell(column)).ok_or_else(|| build_pair_error(row, column))?;
        if projection == Projection::WebMercator {
            let degrees = Projection::unproject_web_mercator(pair.to_point());
            [pair.parts[0], pair.parts[1]] = degrees.map(|angle| angle.to_string().into());
        }
        push_row(row, pair.parts.each_ref().map(|part| &**part))?;
    }
    Ok(output)
}

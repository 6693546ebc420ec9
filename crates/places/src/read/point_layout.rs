//! Finds the coordinate columns in a table of points.

use evotsp_text::{Mention, ParseError, ParseResult, bail, quote_text};

use super::context::ReadContext;
use super::coordinate_pair::CoordinatePair;
use super::header::{
    find_columns_named, find_likely_header, format_cells, is_auto_header, is_title,
    parse_column_number, require_unique_column, warn_about_title,
};
use super::input_format::InputFormat;
use super::keys::{LAT_COLUMN, LON_COLUMN, X_COLUMN, Y_COLUMN, format_axis_keys_hint, format_key};
use super::number::{is_number, parse_integer, starts_like_number};
use super::reading::Reading;
use super::words::split_keywords;
use crate::sheet::{MAX_PREAMBLE_ROWS, Row, Sheet};

/// A coordinate axis.
struct Axis {
    /// The key that selects its column.
    key: Mention<'static>,
    default_names: &'static [&'static str],
}

const GEOGRAPHIC_AXES: [Axis; 2] = [
    Axis {
        key: LAT_COLUMN,
        default_names: &["lat", "latitude", "latitud", "latitudine", "breite", "breitengrad"],
    },
    Axis {
        key: LON_COLUMN,
        default_names: &[
            "lon",
            "lng",
            "long",
            "longitude",
            "longitud",
            "longitudine",
            "länge",
            "längengrad",
        ],
    },
];

const PLANAR_AXES: [Axis; 2] = [
    Axis { key: X_COLUMN, default_names: &["x", "easting", "xcoord", "xcoordinate"] },
    Axis { key: Y_COLUMN, default_names: &["y", "northing", "ycoord", "ycoordinate"] },
];

/// Plural column names, each pair with whether it is geographic. Singular names take precedence.
const PLURAL_AXES: [([Axis; 2], bool); 2] = [
    (
        [
            Axis { key: LAT_COLUMN, default_names: &["lats", "latitudes"] },
            Axis { key: LON_COLUMN, default_names: &["lons", "lngs", "longs", "longitudes"] },
        ],
        true,
    ),
    (
        [
            Axis { key: X_COLUMN, default_names: &["xs"] },
            Axis { key: Y_COLUMN, default_names: &["ys"] },
        ],
        false,
    ),
];

/// The location of the points in a sheet.
pub(super) struct PointLayout {
    pub header_row: Option<usize>,
    pub first_row: usize,
    /// The columns of latitude and longitude, or of x and y.
    pub axes: [usize; 2],
    pub is_geographic: bool,
    /// The z column, if the file itself shows that distances are three-dimensional.
    pub z_column: Option<usize>,
    /// The column of city names, if the layout determines it.
    pub name_column: Option<usize>,
    /// Whether the header or the keys identify each axis.
    pub has_named_axes: bool,
    /// Suppresses the warning that x and y may be degrees.
    pub has_confirmed_axes: bool,
    /// Suppresses the warning that the first row may be metadata.
    pub has_confirmed_first_row: bool,
    /// Whether a count above the table confirms that every row is a city.
    pub has_count_row: bool,
}

impl PointLayout {
    /// Creates a layout without a header, with x and y in the `axes` columns from `first_row`.
    pub fn new(first_row: usize, axes: [usize; 2]) -> Self {
        Self {
            header_row: None,
            first_row,
            axes,
            is_geographic: false,
            z_column: None,
            name_column: None,
            has_named_axes: false,
            has_confirmed_axes: false,
            has_confirmed_first_row: false,
            has_count_row: false,
        }
    }

    /// Creates a layout whose axes are identified by the header or by keys.
    pub fn with_named_axes(
        header_row: Option<usize>,
        first_row: usize,
        axes: [usize; 2],
        is_geographic: bool,
    ) -> Self {
        Self { header_row, is_geographic, has_named_axes: true, ..Self::new(first_row, axes) }
    }

    /// Reinterprets the two coordinate columns, from left to right, as `format` specifies.
    pub fn with_axis_order(mut self, format: InputFormat) -> Self {
        self.axes.sort_unstable();
        if format == InputFormat::LonLat {
            self.axes.reverse();
        }
        Self { is_geographic: format != InputFormat::XY, ..self }
    }

    /// Applies the axis order of the key `format`. Fails at `line` if that contradicts named axes.
    pub fn with_requested_axes(self, line: usize, reading: &Reading) -> ParseResult<Self> {
        let Some(format) = reading.format().filter(|_| reading.has_axis_order()) else {
            return Ok(self);
        };
        let original = (self.axes, self.is_geographic);
        let layout = self.with_axis_order(format);
        if layout.has_named_axes && (layout.axes, layout.is_geographic) != original {
            let hint = format!("remove it, and select the columns {}", format_axis_keys_hint());
            bail!(line, "{} contradicts the column names; {hint}", format_key(format));
        }
        Ok(Self { has_confirmed_axes: true, ..layout })
    }

    /// Detects a header that names two coordinates.
    pub fn detect_by_header(sheet: &Sheet, reading: &Reading) -> ParseResult<Option<Self>> {
        if find_numbered_axes(reading).is_some() {
            return Ok(None);
        }
        // Of two consecutive matching rows, the upper is a title or names column groups.
        let mut layout = None;
        for (index, row) in sheet.rows(0).take(MAX_PREAMBLE_ROWS).enumerate() {
            if let Some((axes, is_geographic)) = find_named_axes(row, reading)? {
                layout = Some(Self::with_named_axes(Some(index), index + 1, axes, is_geographic));
            } else if layout.is_some() {
                break;
            }
        }
        Ok(layout)
    }

    /// Infers the layout of a sheet without coordinate names, from column numbers in the keys or from
    /// two unnamed columns.
    pub fn infer(sheet: &Sheet, context: ReadContext) -> ParseResult<Option<Self>> {
        let reading = context.reading;
        let layout = if let Some((axes, is_geographic)) = find_numbered_axes(reading) {
            Self::from_column_numbers(sheet, axes, is_geographic)?
        } else if reading.has_coordinate_columns() {
            return Err(build_missing_columns_error(sheet, reading));
        } else if let Some(layout) = Self::detect_unnamed_pairs(sheet) {
            layout
        } else {
            return Ok(None);
        };
        for row in sheet.rows(0).take(layout.top_row().min(MAX_PREAMBLE_ROWS)) {
            if !is_count_row(row, sheet.len() - layout.first_row) {
                warn_about_title(row, context);
            }
        }
        Ok(Some(layout))
    }

    /// Creates a layout that starts at the first row with a number in one of `axes`.
    fn from_column_numbers(
        sheet: &Sheet,
        axes: [usize; 2],
        is_geographic: bool,
    ) -> ParseResult<Self> {
        let cells = |row: usize| axes.map(|column| sheet.row(row).cell(column));
        let has_number = |&row: &usize| cells(row).into_iter().any(starts_like_number);
        let Some(mut first_row) = (0..sheet.len()).find(has_number) else {
            let [a, b] = axes.map(|column| column + 1);
            bail!(sheet.row(0).line, "the columns {a} and {b} hold no numbers")
        };
        let remaining_count = sheet.len() - first_row - 1;
        if remaining_count > 0 && is_count_row(sheet.row(first_row), remaining_count) {
            first_row += 1;
        }
        // pandas numbers the columns, and leaves the cell above its index empty.
        let first = sheet.row(first_row);
        let is_above_index = |next: Row| first.left_margin() == 1 && next.left_margin() == 0;
        if is_auto_header(first.non_empty_cells())
            && sheet.rows(first_row + 1).next().is_some_and(is_above_index)
        {
            return Ok(Self::with_named_axes(Some(first_row), first_row + 1, axes, is_geographic));
        }
        // Two equal cells, such as `n/a` twice, are a city without a position rather than a header.
        let lacks_position = |row: usize| matches!(cells(row), [a, b] if a == b && !a.is_empty());
        while first_row > 0 && lacks_position(first_row - 1) {
            first_row -= 1;
        }
        let header_row = first_row.checked_sub(1).filter(|&row| !cells(row).contains(&""));
        Ok(Self::with_named_axes(header_row, first_row, axes, is_geographic))
    }

    /// Detects a table in which most rows, including the first, have two cells.
    fn detect_unnamed_pairs(sheet: &Sheet) -> Option<Self> {
        let first_row = sheet.rows(0).take_while(|&row| is_title(row)).count();
        let first = sheet.rows(first_row).next()?;
        let left_margin = sheet.left_margin(first_row);
        let is_pair = |row: &Row| row.len() == left_margin + 2;
        let is_mostly_pairs =
            2 * sheet.rows(first_row).filter(is_pair).count() > sheet.len() - first_row;
        let is_id_and_position =
            first.non_empty_cells().any(|cell| CoordinatePair::parse(cell).is_some());
        let is_match = is_mostly_pairs
            && !sheet.is_keyed
            && is_pair(&first)
            && first.non_empty_cells().any(is_number)
            && !is_id_and_position;
        is_match.then_some(Self::new(first_row, [left_margin, left_margin + 1]))
    }

    /// Returns the header row, or `first_row` if there is none.
    pub fn top_row(&self) -> usize {
        self.header_row.unwrap_or(self.first_row)
    }

    /// Returns whether both coordinates in `row` are numbers.
    pub fn is_data_row(&self, row: Row) -> bool {
        self.axes.iter().all(|&column| is_number(row.cell(column)))
    }
}

/// Returns whether the only cell of `row` is `city_count`.
fn is_count_row(row: Row, city_count: usize) -> bool {
    row.len() == 1 && parse_integer(row.label()) == Some(city_count)
}

/// Returns the error for a sheet that lacks the requested columns.
fn build_missing_columns_error(sheet: &Sheet, reading: &Reading) -> ParseError {
    let requested = reading.values().filter(|(key, _)| key.ends_with("_column"));
    let requested = requested.map(|(_, name)| quote_text(name)).collect::<Vec<_>>().join(" and ");
    let row = find_likely_header(sheet);
    let message = format!(
        "no pair of coordinate columns matches {requested}; the columns are {}",
        format_cells(row)
    );
    ParseError::at_line(row.line, message)
}

/// Returns the coordinate columns and whether they are geographic, if both are set by number.
fn find_numbered_axes(reading: &Reading) -> Option<([usize; 2], bool)> {
    let parse_numbers = |[a, b]: &[Option<String>; 2]| {
        Some([parse_column_number(a.as_ref()?)?, parse_column_number(b.as_ref()?)?])
    };
    match parse_numbers(&reading.lat_lon_columns) {
        Some(axes) => Some((axes, true)),
        None => Some((parse_numbers(&reading.xy_columns)?, false)),
    }
}

/// Returns the coordinate columns and whether they are geographic, if `row` names them.
fn find_named_axes(row: Row, reading: &Reading) -> ParseResult<Option<([usize; 2], bool)>> {
    match (
        find_axis_pair(row, &GEOGRAPHIC_AXES, reading)?,
        find_axis_pair(row, &PLANAR_AXES, reading)?,
    ) {
        (Some(_), Some(_)) => {
            bail!(
                row.line,
                "there are both lat/lon and x/y columns; choose {}",
                format_axis_keys_hint()
            )
        }
        (Some(axes), None) => Ok(Some((axes, true))),
        (None, Some(axes)) => Ok(Some((axes, false))),
        (None, None) => {
            for (axes, is_geographic) in &PLURAL_AXES {
                if let Some(axes) = find_axis_pair(row, axes, reading)? {
                    return Ok(Some((axes, *is_geographic)));
                }
            }
            Ok(None)
        }
    }
}

/// Returns the unique columns of `row` with the default names of latitude and longitude, or of x and y.
pub(super) fn find_default_axes(row: Row, is_geographic: bool) -> Option<[usize; 2]> {
    find_axis_pair(
        row,
        if is_geographic { &GEOGRAPHIC_AXES } else { &PLANAR_AXES },
        &Reading::default(),
    )
    .ok()?
}

/// Returns the columns of both `axes`, if `row` names them.
fn find_axis_pair(
    row: Row,
    axes: &[Axis; 2],
    reading: &Reading,
) -> ParseResult<Option<[usize; 2]>> {
    let requested = axes.each_ref().map(|axis| reading.get(axis.key.key));
    let is_other_pair_requested = reading.has_coordinate_columns() && requested == [None, None];
    if is_other_pair_requested {
        return Ok(None);
    }
    let columns =
        [0, 1].map(|axis| find_candidates(row, requested[axis], axes[axis].default_names));
    if columns.iter().any(Vec::is_empty) {
        return Ok(None);
    }
    let require_unique = |axis: usize| {
        require_unique_column(row, &columns[axis], axes[axis].default_names[0], axes[axis].key)
    };
    match (require_unique(0)?, require_unique(1)?) {
        (Some(a), Some(b)) if a != b => Ok(Some([a, b])),
        _ => Ok(None),
    }
}

/// Returns the columns that match `requested`, or `default_names` if it is `None`.
fn find_candidates(row: Row, requested: Option<&str>, default_names: &[&str]) -> Vec<usize> {
    if let Some(requested) = requested {
        return match parse_column_number(requested) {
            Some(column) => vec![column],
            None => find_columns_named(row, requested),
        };
    }
    let (mut exact, mut qualified) = (Vec::new(), Vec::new());
    for (column, name) in row.cells().enumerate() {
        match &split_keywords(name)[..] {
            [word] if default_names.contains(&word.as_str()) => exact.push(column),
            // A qualified name such as `stop_lat`. A single final letter is too ambiguous.
            [.., last] if last.len() > 1 && default_names.contains(&last.as_str()) => {
                qualified.push(column);
            }
            _ => {}
        }
    }
    if exact.is_empty() { qualified } else { exact }
}

//! The options for reading a file.

use std::borrow::Cow;
use std::fmt;

use evotsp_keys::Key;
use evotsp_text::{Encoding, MAX_BYTES, Mention, ParseError, ParseResult, decode_with};

use super::input_format::InputFormat;
use super::keys::{self, COST_COLUMN, EDGE_WEIGHT_TYPE, ENCODING, MATRIX, PICK, SHEET, Z_COLUMN};
use super::number::DecimalMark;

/// The kind of data in a table.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TableKind {
    Points,
    Matrix,
    Edges,
}

impl fmt::Display for TableKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Points => "points",
            Self::Matrix => "a distance matrix",
            Self::Edges => "an edge list",
        })
    }
}

impl From<TableKind> for InputFormat {
    fn from(kind: TableKind) -> Self {
        match kind {
            TableKind::Points => Self::Points,
            TableKind::Matrix => Self::Matrix,
            TableKind::Edges => Self::Edges,
        }
    }
}

/// Options for reading a file. By default everything is detected from the content.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reading {
    /// The x and y columns. Each column is given as a lowercase name or a 1-based number.
    pub(super) xy_columns: [Option<String>; 2],
    pub(super) lat_lon_columns: [Option<String>; 2],
    pub(super) z_column: Option<String>,
    pub(super) name_column: Option<String>,
    pub(super) cost_column: Option<String>,
    format: Option<InputFormat>,
    pub(super) sheet: Option<String>,
    pick: Option<String>,
    encoding: Option<&'static Encoding>,
    pub(super) decimal: Option<DecimalMark>,
    pub(super) matrix: bool,
    /// An integer, stored as text because [`Self::values`] returns `&str`.
    skip_rows: Option<String>,
    /// A number or a lowercase word.
    pub(super) no_road: Option<String>,
    edge_weight_type: Option<String>,
}

impl Reading {
    /// The keys that [`Self::set`] accepts.
    pub const KEYS: &[Key] = &keys::KEYS;

    /// Sets `key` to `value`. The error describes the expected value.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let value = value.trim().to_lowercase();
        match key {
            "lat_column" => self.lat_lon_columns[0] = Some(validate_column(value)?),
            "lon_column" => self.lat_lon_columns[1] = Some(validate_column(value)?),
            "x_column" => self.xy_columns[0] = Some(validate_column(value)?),
            "y_column" => self.xy_columns[1] = Some(validate_column(value)?),
            "name_column" => self.name_column = Some(validate_column(value)?),
            "z_column" => self.z_column = Some(validate_column(value)?),
            "cost_column" => self.cost_column = Some(validate_column(value)?),
            "format" => self.format = Some(InputFormat::from_name(&value)?),
            "encoding" => {
                let encoding = Encoding::for_label_no_replacement(value.as_bytes());
                let expected = "expected an encoding label such as windows-1252 or shift_jis";
                self.encoding = Some(encoding.ok_or(expected)?);
            }
            "decimal" => {
                self.decimal =
                    Some(DecimalMark::from_name(&value).ok_or("expected point or comma")?)
            }
            "matrix" => self.matrix = value.parse().map_err(|_| "expected true or false")?,
            "skip_rows" => {
                let count: u32 = value.parse().map_err(|_| "expected a non-negative integer")?;
                self.skip_rows = Some(count.to_string());
            }
            "sheet" | "pick" | "no_road" | "edge_weight_type" if value.is_empty() => {
                return Err("expected a value".into());
            }
            "sheet" => self.sheet = Some(value),
            "pick" => self.pick = Some(value),
            "no_road" => self.no_road = Some(value),
            "edge_weight_type" => self.edge_weight_type = Some(value.to_uppercase()),
            _ => return Err(format!("unknown key {key}")),
        }
        Ok(())
    }

    /// Iterates over the keys that are set and their values, in the order of [`Self::KEYS`].
    pub fn values(&self) -> impl Iterator<Item = (&'static str, &str)> {
        Self::KEYS.iter().filter_map(|key| Some((key.name, self.get(key.name)?)))
    }

    /// Returns the value of `key`, if it is set.
    pub fn get(&self, key: &str) -> Option<&str> {
        match key {
            "lat_column" => self.lat_lon_columns[0].as_deref(),
            "lon_column" => self.lat_lon_columns[1].as_deref(),
            "x_column" => self.xy_columns[0].as_deref(),
            "y_column" => self.xy_columns[1].as_deref(),
            "name_column" => self.name_column.as_deref(),
            "z_column" => self.z_column.as_deref(),
            "cost_column" => self.cost_column.as_deref(),
            "format" => self.format.map(InputFormat::name),
            "sheet" => self.sheet.as_deref(),
            "pick" => self.pick.as_deref(),
            "encoding" => self.encoding.map(Encoding::name),
            "decimal" => self.decimal.map(DecimalMark::name),
            "matrix" => self.matrix.then_some("true"),
            "skip_rows" => self.skip_rows.as_deref(),
            "no_road" => self.no_road.as_deref(),
            "edge_weight_type" => self.edge_weight_type.as_deref(),
            _ => None,
        }
    }

    /// Returns the value of the key `format`.
    pub fn format(&self) -> Option<InputFormat> {
        self.format
    }

    /// Decodes a text file, which may be gzipped, by its byte order mark, by the key `encoding`, or
    /// as UTF-8. Malformed bytes are an error unless `allows_malformed` accepts the decoded text.
    pub fn decode<'a>(
        &self,
        bytes: &'a [u8],
        allows_malformed: impl FnOnce(&str) -> bool,
    ) -> ParseResult<Cow<'a, str>> {
        decode_with(bytes, self.encoding, MAX_BYTES, allows_malformed).map_err(|mut error| {
            if error.line.is_some() {
                error.message += &format!(
                    ", or set {ENCODING} to its encoding, such as windows-1252 or utf-16le"
                );
            }
            error
        })
    }

    /// Fails if the key `encoding` is set, for input that is not a text file.
    pub fn reject_encoding(&self) -> ParseResult<()> {
        match self.encoding {
            Some(_) => Err(build_unused_key_error(ENCODING, "the input is not a text file")),
            None => Ok(()),
        }
    }

    /// Returns the value of the key `skip_rows`.
    pub(super) fn skip_row_count(&self) -> Option<usize> {
        self.skip_rows.as_ref()?.parse().ok()
    }

    /// Returns whether `cell` equals the value of the key `no_road`, ignoring case.
    pub(super) fn is_no_road(&self, cell: &str) -> bool {
        self.no_road.as_ref().is_some_and(|word| cell.to_lowercase() == *word)
    }

    pub(super) fn has_coordinate_columns(&self) -> bool {
        self.xy_columns.iter().chain(&self.lat_lon_columns).any(Option::is_some)
    }

    /// Returns whether the key `format` specifies the meaning and order of two coordinates.
    pub(super) fn has_axis_order(&self) -> bool {
        matches!(self.format, Some(InputFormat::XY | InputFormat::LatLon | InputFormat::LonLat))
    }

    /// Returns whether all keys are consistent with a table of this `kind`.
    pub(super) fn allows_kind(&self, kind: TableKind) -> bool {
        self.iter_implied_kinds().all(|(_, implied)| implied == kind)
    }

    /// Fails if a key does not apply to a table of this `kind`.
    pub(super) fn require_kind(&self, kind: TableKind) -> ParseResult<()> {
        match self.iter_implied_kinds().find(|&(_, implied)| implied != kind) {
            Some((key, _)) => Err(build_unused_key_error(key, &format!("this file holds {kind}"))),
            None => Ok(()),
        }
    }

    /// Fails if the key `sheet` is set, for a file that contains a single table.
    pub fn reject_sheet(&self) -> ParseResult<()> {
        match self.sheet {
            Some(_) => Err(build_unused_key_error(SHEET, "this file holds one table")),
            None => Ok(()),
        }
    }

    /// Iterates over the keys that are set and imply a kind of table.
    fn iter_implied_kinds(&self) -> impl Iterator<Item = (Mention<'static>, TableKind)> {
        let by_format = self.format.and_then(|format| match format {
            InputFormat::Points | InputFormat::XY | InputFormat::LatLon | InputFormat::LonLat => {
                Some((format, TableKind::Points))
            }
            InputFormat::Matrix => Some((format, TableKind::Matrix)),
            InputFormat::Edges | InputFormat::DirectedEdges | InputFormat::UndirectedEdges => {
                Some((format, TableKind::Edges))
            }
            _ => None,
        });
        let columns =
            [keys::X_COLUMN, keys::Y_COLUMN, keys::LAT_COLUMN, keys::LON_COLUMN, Z_COLUMN];
        let pairs = columns.map(|key| (key, TableKind::Points)).into_iter();
        let pairs = pairs.chain([(MATRIX, TableKind::Matrix), (COST_COLUMN, TableKind::Edges)]);
        let pairs = pairs.filter(|(key, _)| self.get(key.key).is_some());
        pairs.chain(by_format.map(|(format, kind)| (keys::format_key(format), kind)))
    }

    /// Fails if keys conflict, or if a key does not apply to tables.
    pub(super) fn validate(&self) -> ParseResult<()> {
        let is_named = |pair: &[Option<String>; 2]| pair.iter().any(Option::is_some);
        let is_same_column = |[a, b]: &[Option<String>; 2]| a.is_some() && a == b;
        let message = if is_named(&self.xy_columns) && is_named(&self.lat_lon_columns) {
            "set either the x and y columns or the lat and lon columns, not both".into()
        } else if self.matrix && self.has_coordinate_columns() {
            format!("{MATRIX} cannot be combined with coordinate columns")
        } else if let Some((first, kind)) = self.iter_implied_kinds().next()
            && let Some((second, other_kind)) =
                self.iter_implied_kinds().find(|&(_, other_kind)| other_kind != kind)
        {
            format!("{first} is for {kind}, but {second} is for {other_kind}")
        } else if is_same_column(&self.xy_columns) || is_same_column(&self.lat_lon_columns) {
            "both coordinates are set to the same column; expected two different columns".into()
        } else if self.edge_weight_type.is_some() {
            return Err(build_unused_key_error(EDGE_WEIGHT_TYPE, "this is a table, not TSPLIB"));
        } else if self.pick.is_some() {
            return Err(build_unused_key_error(PICK, "this file holds one instance"));
        } else {
            return Ok(());
        };
        Err(ParseError::without_line(message))
    }
}

fn build_unused_key_error(key: Mention, reason: &str) -> ParseError {
    ParseError::without_line(format!("{key} has no effect, as {reason}"))
}

/// Returns `value` if it is a valid column name or number.
fn validate_column(value: String) -> Result<String, &'static str> {
    match value.parse::<i64>() {
        Ok(..=0) => Err("expected a column number of at least 1"),
        _ if value.is_empty() => Err("expected a column name or number"),
        _ => Ok(value),
    }
}

/// Formats the keys that are set in plan syntax. Run ids hash this text.
impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs: Vec<_> = self.values().map(|(key, value)| format!("{key}={value:?}")).collect();
        f.write_str(&pairs.join(", "))
    }
}

//! The keys of a `Reading`, and their placeholders in messages.

use evotsp_keys::{Key, Kind};
use evotsp_text::Mention;

use super::input_format::InputFormat;

pub(super) const LAT_COLUMN: Mention = Mention::new("lat_column");
pub(super) const LON_COLUMN: Mention = Mention::new("lon_column");
pub(super) const X_COLUMN: Mention = Mention::new("x_column");
pub(super) const Y_COLUMN: Mention = Mention::new("y_column");
pub(super) const Z_COLUMN: Mention = Mention::new("z_column");
pub(super) const NAME_COLUMN: Mention = Mention::new("name_column");
pub(super) const COST_COLUMN: Mention = Mention::new("cost_column");
pub(super) const FORMAT: Mention = Mention::new("format");
pub(super) const SHEET: Mention = Mention::new("sheet");
pub(super) const PICK: Mention = Mention::new("pick");
pub(super) const ENCODING: Mention = Mention::new("encoding");
pub(super) const DECIMAL: Mention = Mention::new("decimal");
pub(super) const MATRIX: Mention = Mention::new("matrix").with_value("true");
pub(super) const SKIP_ROWS: Mention = Mention::new("skip_rows");
pub(super) const NO_ROAD: Mention = Mention::new("no_road");
pub(super) const EDGE_WEIGHT_TYPE: Mention = Mention::new("edge_weight_type");

pub(super) const KEYS: [Key; 16] = [
    make_column_key(LAT_COLUMN, "The latitude column, by name or by number from 1"),
    make_column_key(LON_COLUMN, "The longitude column"),
    make_column_key(X_COLUMN, "The x column, for points in the plane"),
    make_column_key(Y_COLUMN, "The y column"),
    make_column_key(Z_COLUMN, "The z column, for points in three dimensions"),
    make_column_key(NAME_COLUMN, "The column of city names"),
    make_column_key(COST_COLUMN, "The cost column of an edge list"),
    Key::new(
        FORMAT.key,
        "FORMAT",
        Kind::Text,
        "The layout (points, x-y, lat-lon, lon-lat, matrix, edges, one-way, two-way or batch) or \
         the file format, such as csv",
    ),
    Key::new(
        SHEET.key,
        "NAME",
        Kind::IntegerOrText,
        "The table to read: a workbook's sheet, a key of a JSON object, or a part of a GPX file",
    ),
    Key::new(
        PICK.key,
        "N|N-M",
        Kind::IntegerOrText,
        "Read only this instance of a batch, such as 7, or this range, such as 1-100",
    ),
    Key::new(
        ENCODING.key,
        "LABEL",
        Kind::Text,
        "The encoding of a text file that is not UTF-8, such as windows-1252 or shift_jis",
    ),
    Key::new(
        DECIMAL.key,
        "point|comma",
        Kind::Text,
        "The decimal mark of ambiguous numbers such as 1,234; comma also applies to CSV output",
    ),
    Key::switch(
        MATRIX.key,
        "Read the table as a distance matrix, without inferring symmetry or sentinel costs",
    ),
    Key::new(
        SKIP_ROWS.key,
        "N",
        Kind::Integer,
        "Skip the first N lines; 0 confirms that the first line is part of the table",
    ),
    Key::new(
        NO_ROAD.key,
        "VALUE",
        Kind::IntegerOrText,
        "The number or word that marks a forbidden edge, such as 0, 99999 or n/a",
    ),
    Key::new(
        EDGE_WEIGHT_TYPE.key,
        "TYPE",
        Kind::Text,
        "Override the EDGE_WEIGHT_TYPE of a TSPLIB file, as with EUC_2D",
    ),
];

const fn make_column_key(name: Mention<'static>, help: &'static str) -> Key {
    Key::new(name.key, "COLUMN", Kind::IntegerOrText, help)
}

/// Returns the end of a message that lists both pairs of coordinate keys.
pub(super) fn format_axis_keys_hint() -> String {
    format!("with {LAT_COLUMN} and {LON_COLUMN}, or with {X_COLUMN} and {Y_COLUMN}")
}

/// Returns the placeholder of the setting that skips all lines up to and including `line`.
pub(super) fn format_skip_rows(line: usize) -> String {
    SKIP_ROWS.with_value(&line.to_string()).to_string()
}

/// Returns the placeholder of the setting that selects `format`.
pub(super) fn format_key(format: InputFormat) -> Mention<'static> {
    FORMAT.with_value(format.name())
}

//! Title rows, header rows and column lookup.

use evotsp_text::{Mention, ParseResult, bail, normalize_name, quote_text};

use super::context::ReadContext;
use super::number::{is_index_sequence, starts_like_number};
use crate::sheet::{MAX_PREAMBLE_ROWS, Row, Sheet};

/// Returns whether `row` is a single text cell, as the title of a table is.
pub(super) fn is_title(row: Row) -> bool {
    row.non_empty_cells().count() == 1
        && row.label().contains(char::is_alphabetic)
        && !starts_like_number(row.label())
}

/// Warns that `row` is skipped as a title.
pub(super) fn warn_about_title(row: Row, context: ReadContext) {
    context
        .warn(row.line, &format!("{} is read as a title, not as a city", quote_text(row.label())));
}

/// Returns whether `names` are the defaults of pandas or R: `0` and `1`, `V1` and `V2`, `X1` and `X2`,
/// or `[,1]` and `[,2]`.
pub(super) fn is_auto_header<'a>(names: impl Iterator<Item = &'a str> + Clone) -> bool {
    let strip_affixes = |name: &'a str| {
        name.trim_start_matches(['V', 'v', 'X', 'x', '[', ',']).trim_end_matches(']')
    };
    names.clone().count() > 1 && is_index_sequence(names.map(strip_affixes))
}

/// Returns the row to list in a message that asks the user to select columns.
pub(super) fn find_likely_header(sheet: &Sheet) -> Row<'_> {
    let width = sheet.last_row().non_empty_cells().count().max(2);
    let is_wide = |row: &Row| row.non_empty_cells().count() >= width;
    sheet.rows(0).take(MAX_PREAMBLE_ROWS).find(is_wide).unwrap_or(sheet.row(0))
}

/// Formats the first cells of `row` for a message.
pub(super) fn format_cells(row: Row) -> String {
    const MAX_LISTED: usize = 12;
    let mut cells: Vec<_> = row.cells().take(MAX_LISTED).map(quote_text).collect();
    if row.len() > MAX_LISTED {
        cells.push("...".into());
    }
    cells.join(", ")
}

/// Returns the 0-based index for `requested`, if it is a 1-based column number.
pub(super) fn parse_column_number(requested: &str) -> Option<usize> {
    requested.parse::<usize>().ok()?.checked_sub(1)
}

/// Returns the columns of `row` that match `requested` after name normalization.
pub(super) fn find_columns_named(row: Row, requested: &str) -> Vec<usize> {
    let requested = normalize_name(requested);
    let is_match = |&column: &usize| normalize_name(row.cell(column)) == requested;
    (0..row.len()).filter(is_match).collect()
}

/// Returns the only element of `columns`, if any. Two candidates for `role` are an error that names
/// `key`.
pub(super) fn require_unique_column(
    row: Row,
    columns: &[usize],
    role: &str,
    key: Mention,
) -> ParseResult<Option<usize>> {
    if let [a, b, ..] = *columns {
        let [a, b] =
            [a, b].map(|column| format!("{} ({})", column + 1, quote_text(row.cell(column))));
        let role = quote_text(role);
        bail!(row.line, "the columns {a} and {b} could both be {role}; choose with {key}");
    }
    Ok(columns.first().copied())
}

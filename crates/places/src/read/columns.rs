//! Reads named columns from any delimited table.

use evotsp_text::{Error, ParseResult, bail, decode, normalize_typography, quote_text};

use super::context::ReadContext;
use super::delimiter;
use super::notation::Notation;
use super::number::is_absent;
use super::reading::Reading;
use crate::sheet::{MAX_PREAMBLE_ROWS, Row, Sheet};

/// Selected columns of a table, in any dialect that [`parse`](crate::parse) accepts.
#[derive(Debug)]
pub struct Columns {
    source_name: String,
    sheet: Sheet,
    header_row: usize,
    /// The sheet index of each requested column, if it is present.
    indexes: Vec<Option<usize>>,
}

impl Columns {
    /// Finds the `requested` columns, of which the first `required_count` must be present. Each is a
    /// list of aliases in order of preference, compared by letters and digits only, ignoring case.
    pub fn parse(
        bytes: &[u8],
        source_name: &str,
        requested: &[&[&str]],
        required_count: usize,
    ) -> Result<Self, Error> {
        let text = decode(bytes, source_name)?;
        Self::from_text(&text, source_name, requested, required_count)
            .map_err(|error| error.into_error(source_name))
    }

    fn from_text(
        text: &str,
        source_name: &str,
        requested: &[&[&str]],
        required_count: usize,
    ) -> ParseResult<Self> {
        let required = &requested[..required_count];
        let is_header =
            |row: Row| required.iter().all(|aliases| !find_columns(row, aliases).is_empty());
        let find_header = |sheet: &Sheet| sheet.rows(0).take(MAX_PREAMBLE_ROWS).position(is_header);
        let sheet = delimiter::split_cells_by(text, 0, |sample| find_header(sample).is_some())?;
        let Some(header_row) = find_header(&sheet) else {
            let choices: Vec<_> = required.iter().map(|aliases| format_aliases(aliases)).collect();
            bail!(1, "no header row has the columns {}", choices.join(" and "));
        };
        let header = sheet.row(header_row);
        if let Some(wide_row) = sheet.rows(header_row + 1).find(|row| row.len() > header.width) {
            bail!(
                wide_row.line,
                "this row has {} cells, but the header has {}",
                wide_row.len(),
                header.width
            );
        }
        let mut indexes = Vec::new();
        for aliases in requested {
            let matches = find_columns(header, aliases);
            if let [first, _, ..] = matches[..] {
                bail!(header.line, "duplicate column name {}", quote_text(header.cell(first)));
            }
            indexes.push(matches.first().copied());
        }
        Ok(Self { source_name: source_name.into(), sheet, header_row, indexes })
    }

    /// Iterates over the line number and cell of each row in `requested[column]`. The cells of an
    /// absent column are empty.
    pub fn iter_cells(&self, column: usize) -> impl Iterator<Item = (usize, &str)> {
        let index = self.indexes[column];
        let rows = self.sheet.rows(self.header_row + 1);
        rows.map(move |row| (row.line, index.map_or("", |index| row.cell(index))))
    }

    /// Parses `requested[column]` as numbers, with `None` for an empty cell or a marker such as `n/a`.
    /// Only the key `decimal` of `reading` applies.
    pub fn parse_numbers(
        &self,
        column: usize,
        reading: &Reading,
    ) -> Result<Vec<Option<f64>>, Error> {
        let context = ReadContext { source_name: &self.source_name, reading };
        self.parse_cells(column, context).map_err(|error| error.into_error(&self.source_name))
    }

    fn parse_cells(&self, column: usize, context: ReadContext) -> ParseResult<Vec<Option<f64>>> {
        let notation = Notation::infer(self.iter_cells(column), self.sheet.delimiter, context)?;
        let mut numbers = Vec::new();
        for (line, cell) in self.iter_cells(column) {
            let number = notation.parse(cell);
            if number.is_none() && !is_absent(cell) {
                bail!(line, "{} is not a number", quote_text(cell));
            }
            numbers.push(number);
        }
        Ok(numbers)
    }
}

/// Formats `aliases` as in `length (or cost, distance)`.
fn format_aliases(aliases: &[&str]) -> String {
    match aliases {
        [name, others @ ..] if !others.is_empty() => format!("{name} (or {})", others.join(", ")),
        _ => aliases.concat(),
    }
}

/// Returns the columns of `row` that match the first of `aliases` that occurs in it.
fn find_columns(row: Row, aliases: &[&str]) -> Vec<usize> {
    let normalize = |text: &str| {
        normalize_typography(text).to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
    };
    let cells: Vec<_> = row.cells().map(normalize).collect();
    let name = aliases.iter().map(|name| normalize(name)).find(|name| cells.contains(name));
    (0..cells.len()).filter(|&column| Some(&cells[column]) == name.as_ref()).collect()
}

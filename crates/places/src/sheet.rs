//! The cells of a table as text, independent of the file format.

use evotsp_model::Instance;
use evotsp_text::{ParseResult, bail};

/// The maximum number of rows, such as titles and comments, that are searched above a table.
pub(crate) const MAX_PREAMBLE_ROWS: usize = 100;

/// The column limit of Excel.
pub(crate) const MAX_COLUMNS: usize = 16_384;

const MAX_ROWS: usize = Instance::MAX_CITIES + MAX_PREAMBLE_ROWS;

/// The non-empty rows of a table, with trimmed cells. All text is in one buffer, because a `String` per
/// cell would take many times the file's size.
#[derive(Debug)]
pub(crate) struct Sheet {
    /// The delimiter, if the cells come from delimited text.
    pub delimiter: Option<u8>,
    /// Whether the rows are list items, as in JSON, so that none is a title or a count.
    pub is_list: bool,
    /// Whether the first column holds the keys of a JSON object, which are labels even if numeric.
    pub is_keyed: bool,
    /// Whether the coordinates are known to use decimal points.
    pub has_decimal_points: bool,
    text: String,
    /// The start offset of each cell in `text`, followed by the end offset of the last.
    bounds: Vec<u32>,
    rows: Vec<RowSpan>,
}

/// The stored representation of a [`Row`].
#[derive(Debug)]
struct RowSpan {
    line: u32,
    /// The index of the row's first cell in `bounds`.
    first_cell: u32,
    /// The number of cells without trailing empty ones, which are not stored.
    stored_count: u16,
    width: u16,
    is_multiline: bool,
}

/// One row of a [`Sheet`].
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// The number of the line on which the row starts.
    pub line: usize,
    /// The number of cells, including trailing empty ones.
    pub width: usize,
    /// Whether a cell contains a line break.
    pub is_multiline: bool,
    text: &'a str,
    bounds: &'a [u32],
}

impl Default for Sheet {
    fn default() -> Self {
        Self::new(None)
    }
}

impl Sheet {
    pub fn new(delimiter: Option<u8>) -> Self {
        let (text, bounds, rows) = (String::new(), vec![0], Vec::new());
        Self {
            delimiter,
            is_list: false,
            is_keyed: false,
            has_decimal_points: false,
            text,
            bounds,
            rows,
        }
    }

    /// Returns a sheet with the same delimiter and list flags, and no rows.
    pub fn clone_empty(&self) -> Self {
        Self { is_list: self.is_list, is_keyed: self.is_keyed, ..Self::new(self.delimiter) }
    }

    /// Appends the row that starts on `line`, unless it is empty. After an error the sheet is unusable.
    pub fn push_row(
        &mut self,
        line: usize,
        cells: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> ParseResult<()> {
        let first_cell = self.bounds.len() - 1;
        let (mut stored_count, mut width, mut is_multiline) = (0, 0, false);
        for cell in cells {
            let cell = cell.as_ref();
            if usize::from(width) == MAX_COLUMNS {
                let max_cities = Instance::MAX_MATRIX_CITIES;
                bail!(
                    line,
                    "a row may have at most {MAX_COLUMNS} cells, and a matrix {max_cities} cities"
                );
            }
            is_multiline |= cell.contains('\n');
            let cell = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            self.text.push_str(cell);
            let Ok(end) = u32::try_from(self.text.len()) else {
                bail!(line, "a table may hold at most 4 GiB of text")
            };
            self.bounds.push(end);
            width += 1;
            if !cell.is_empty() {
                stored_count = width;
            }
        }
        self.bounds.truncate(first_cell + usize::from(stored_count) + 1);
        if stored_count == 0 {
            return Ok(());
        } else if self.len() == MAX_ROWS {
            bail!(line, "an instance may have at most {} cities", Instance::MAX_CITIES);
        }
        let (line, first_cell) = (line as u32, first_cell as u32);
        self.rows.push(RowSpan { line, first_cell, stored_count, width, is_multiline });
        Ok(())
    }

    /// Shifts the row at `index` one column to the left. It must have at least two cells.
    pub fn remove_first_cell(&mut self, index: usize) {
        let span = &mut self.rows[index];
        span.first_cell += 1;
        span.stored_count -= 1;
        span.width -= 1;
    }

    pub fn remove_first_rows(&mut self, count: usize) {
        self.rows.drain(..count);
    }

    pub fn remove_last_row(&mut self) {
        self.rows.pop();
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        let RowSpan { line, first_cell, stored_count, width, is_multiline } = self.rows[index];
        let bounds = &self.bounds[first_cell as usize..][..=usize::from(stored_count)];
        Row { line: line as usize, width: width.into(), is_multiline, text: &self.text, bounds }
    }

    /// Panics if the sheet is empty.
    pub fn last_row(&self) -> Row<'_> {
        self.row(self.len() - 1)
    }

    /// Iterates over the rows from index `first_row`.
    pub fn rows(&self, first_row: usize) -> impl Iterator<Item = Row<'_>> + Clone {
        (first_row..self.len()).map(|index| self.row(index))
    }

    /// Returns the number of leading columns that are empty in all rows from `first_row`.
    pub fn left_margin(&self, first_row: usize) -> usize {
        self.rows(first_row).map(Row::left_margin).min().unwrap_or(0)
    }
}

impl<'a> Row<'a> {
    /// Returns the number of cells without trailing empty ones.
    pub fn len(self) -> usize {
        self.bounds.len() - 1
    }

    /// Returns the cell in `column`, which is empty beyond the end of the row.
    pub fn cell(self, column: usize) -> &'a str {
        match self.bounds.get(column..) {
            Some(&[start, end, ..]) => &self.text[start as usize..end as usize],
            _ => "",
        }
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.len()).map(move |column| self.cell(column))
    }

    pub fn non_empty_cells(self) -> impl Iterator<Item = &'a str> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }

    /// Returns the first non-empty cell, which identifies the row in messages.
    pub fn label(self) -> &'a str {
        self.cell(self.left_margin())
    }

    /// Returns the number of leading empty cells.
    pub fn left_margin(self) -> usize {
        self.cells().take_while(|cell| cell.is_empty()).count()
    }
}

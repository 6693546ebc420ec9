//! Locates a matrix and its labels in a sheet.

use std::collections::{HashMap, HashSet};

use evotsp_model::Instance;
use evotsp_text::{ParseError, ParseResult, bail, normalize_name, quote_text};

use super::aggregates;
use super::context::ReadContext;
use super::header::{is_auto_header, is_title};
use super::keys::MATRIX;
use super::number::{
    is_absent, is_index_sequence, is_infinite, is_missing, is_number, parse_number,
};
use super::reading::Reading;
use super::words::split_keywords;
use crate::sheet::{MAX_PREAMBLE_ROWS, Row, Sheet};

/// The location of a matrix, which extends to the last row of its sheet.
pub(super) struct MatrixLayout {
    /// The row of column labels, or `first_row` if there is none.
    pub top_row: usize,
    pub first_row: usize,
    pub first_column: usize,
    /// The sheet's column for each city.
    pub columns: Vec<usize>,
    pub names: Option<Vec<String>>,
    /// The indexes and names of text columns before or after the matrix.
    pub extra_columns: Vec<(usize, String)>,
}

/// The error of [`MatrixLayout::detect_by_shape`].
pub(super) enum MatrixError {
    /// The sheet is not a matrix. The text continues "this is not a distance matrix".
    NotMatrix(String),
    /// The sheet is a matrix, but is invalid.
    Invalid(ParseError),
}

impl From<ParseError> for MatrixError {
    fn from(error: ParseError) -> Self {
        Self::Invalid(error)
    }
}

impl MatrixLayout {
    /// Creates the layout of an unlabelled matrix that fills its sheet.
    pub fn new(city_count: usize, names: Option<Vec<String>>) -> Self {
        let columns = (0..city_count).collect();
        Self {
            top_row: 0,
            first_row: 0,
            first_column: 0,
            columns,
            names,
            extra_columns: Vec::new(),
        }
    }

    /// Detects a matrix whose row and column labels are equal, in any order.
    pub fn detect_by_labels(sheet: &Sheet, context: ReadContext) -> ParseResult<Option<Self>> {
        let left_margin = sheet.last_row().left_margin();
        for (top_row, top) in sheet.rows(0).take(MAX_PREAMBLE_ROWS).enumerate() {
            let first_row = top_row + 1;
            let city_count = sheet.len() - first_row;
            let has_corner = top.len() == left_margin + city_count + 1;
            // R omits the corner cell.
            let lacks_corner = top.len() == left_margin + city_count;
            if city_count == 0 || !(has_corner || lacks_corner) {
                continue;
            }
            let column_labels: Vec<_> = top.cells().skip(top.len() - city_count).collect();
            let row_labels: Vec<_> =
                sheet.rows(first_row).map(|row| row.cell(left_margin)).collect();
            let Some(order) = match_labels(&row_labels, &column_labels) else { continue };
            let layout = Self {
                top_row,
                first_row,
                first_column: left_margin + 1,
                columns: order.into_iter().map(|index| left_margin + 1 + index).collect(),
                names: Some(row_labels.into_iter().map(String::from).collect()),
                extra_columns: Vec::new(),
            };
            // Any text whose last line is repeated has matching labels, but no distances.
            let has_distances =
                layout.cells(sheet).any(|cell| is_number(cell) || is_infinite(cell));
            let fills_sheet = top_row == 0 && has_corner && top.cell(left_margin).is_empty();
            if !has_distances && !fills_sheet {
                continue;
            }
            let corner = top.cell(left_margin);
            // pandas prints this layout. The top row is too short to be a row of distances.
            let is_numbered = lacks_corner
                && is_index_sequence(column_labels.iter().copied())
                && sheet.rows(first_row).all(|row| row.len() > top.width);
            if is_mostly_text(column_labels.iter().copied(), context.reading)
                || is_numbered
                || (has_corner
                    && layout.has_numeric_labels(sheet, corner, &column_labels, context)?)
            {
                return Ok(Some(layout));
            }
        }
        Ok(None)
    }

    /// Returns whether the numeric `labels` are labels. The first row of any symmetric matrix equals
    /// its first column, so they are only if `corner` differs from the rest of the diagonal.
    fn has_numeric_labels(
        &self,
        sheet: &Sheet,
        corner: &str,
        labels: &[&str],
        context: ReadContext,
    ) -> ParseResult<bool> {
        let is_like_diagonal = is_number(corner)
            || is_infinite(corner)
            || self.diagonal(sheet).any(|cell| cell == corner);
        let line = sheet.row(self.top_row).line;
        let ids: Option<Vec<u64>> = labels.iter().map(|label| label.parse().ok()).collect();
        let is_increasing = ids.is_some_and(|ids| ids.is_sorted_by(|a, b| a < b));
        if !is_like_diagonal {
            if !is_increasing && is_possible_cost_row(corner, labels) {
                let message = "the first row and column are read as labels; if they are, put a \
                               word such as id in the corner cell, and if they are distances, put \
                               0 there";
                context.warn(line, message);
            }
            return Ok(true);
        } else if context.reading.matrix || labels.len() < 2 {
            return Ok(false);
        }
        let hint = "if they are labels, put a word in the corner cell";
        let is_sequence = is_index_sequence(labels.iter().copied());
        if corner.is_empty() && is_sequence {
            bail!(line, "these numbers could be labels or distances: {hint}; if not, set {MATRIX}");
        } else if is_sequence || (corner.is_empty() && is_increasing) {
            context.warn(line, &format!("these numbers are read as distances; {hint}"));
        }
        Ok(false)
    }

    /// Detects a matrix with labels on at most one side by its shape and its diagonal, ignoring the
    /// rows before `start_row`.
    pub fn detect_by_shape(
        sheet: &Sheet,
        start_row: usize,
        context: ReadContext,
    ) -> Result<Self, MatrixError> {
        let block = Block::new(sheet, start_row, context.reading);
        let (city_count, column_count) = (block.row_count(), block.column_count());
        let top = sheet.row(block.top_row);
        let layout = block.to_layout();
        if !layout.cells(sheet).any(is_number) {
            return Err(MatrixError::NotMatrix(String::new()));
        } else if column_count > Instance::MAX_MATRIX_CITIES {
            let message =
                format!("a matrix may have at most {} cities", Instance::MAX_MATRIX_CITIES);
            return Err(MatrixError::Invalid(ParseError::at_line(top.line, message)));
        }
        // The last column is empty if the diagonal is empty and no edge enters the last city.
        let has_empty_last_column = column_count + 1 == city_count
            && !block.has_column_labels
            && top.width == layout.first_column + city_count;
        if column_count != city_count && !has_empty_last_column {
            return Err(MatrixError::NotMatrix(format!(
                ", as it has {city_count} rows of {column_count} values"
            )));
        }
        let label_count = layout.names.as_ref().map_or(city_count, Vec::len);
        if label_count != city_count {
            return Err(MatrixError::NotMatrix(format!(
                ", as it has {city_count} rows but {label_count} labels"
            )));
        }
        if !context.reading.matrix {
            if !layout.has_placeholder_diagonal(sheet) {
                let reason = if layout.is_lower_triangle(sheet) {
                    ", as its diagonal is not 0 (a triangular matrix also needs a row for its \
                     first city)"
                        .into()
                } else {
                    format!(", unless you set {MATRIX}, as its diagonal is not 0")
                };
                return Err(MatrixError::NotMatrix(reason));
            }
            block.check_labels_match()?;
        }
        Ok(layout)
    }

    /// Iterates over all cells except the labels.
    fn cells<'a>(&self, sheet: &'a Sheet) -> impl Iterator<Item = &'a str> {
        sheet.rows(self.first_row).flat_map(|row| row.cells().skip(self.first_column))
    }

    fn diagonal<'a>(&self, sheet: &'a Sheet) -> impl Iterator<Item = &'a str> {
        sheet.rows(self.first_row).zip(&self.columns).map(|(row, &column)| row.cell(column))
    }

    fn is_lower_triangle(&self, sheet: &Sheet) -> bool {
        sheet.rows(self.first_row).zip(&self.columns).all(|(row, &column)| row.len() <= column + 1)
    }

    /// Returns whether the diagonal has only zeros and non-numbers, or one number above all other
    /// costs.
    pub fn has_placeholder_diagonal(&self, sheet: &Sheet) -> bool {
        let mut numbers = self.diagonal(sheet).map(|cell| parse_number(cell).unwrap_or(0.0));
        let first = numbers.next().unwrap_or(0.0);
        if !numbers.all(|number| number == first) {
            return false;
        }
        let other_costs =
            self.cells(sheet).filter_map(parse_number).filter(|&number| number != first);
        first == 0.0 || other_costs.reduce(f64::max).is_some_and(|max| max < first)
    }
}

/// The cells below any title rows, of any shape, and the sides on which they have labels.
pub(super) struct Block<'a> {
    sheet: &'a Sheet,
    top_row: usize,
    /// The number of leading empty columns.
    left_margin: usize,
    /// The number of remaining columns, including labels.
    width: usize,
    has_column_labels: bool,
    has_row_labels: bool,
}

impl<'a> Block<'a> {
    /// Finds the block below any title rows, starting at `start_row`.
    pub fn new(sheet: &'a Sheet, start_row: usize, reading: &Reading) -> Self {
        let candidate_rows = sheet.rows(start_row).take(sheet.len() - start_row - 1);
        let top_row = start_row + candidate_rows.take_while(|&row| is_title(row)).count();
        let left_margin = sheet.left_margin(top_row);
        let width = sheet.rows(top_row).map(Row::len).max().unwrap_or(0) - left_margin;
        let mut block = Self {
            sheet,
            top_row,
            left_margin,
            width,
            has_column_labels: false,
            has_row_labels: false,
        };
        // Numbers are labels only if they are consecutive indexes and the block is square without them.
        block.has_column_labels = is_mostly_text(block.column_labels().skip(1), reading)
            || (block.row_count() == width + 1 && is_index_sequence(block.column_labels()));
        block.has_row_labels = sheet.is_keyed
            || is_mostly_text(block.row_labels(), reading)
            || (width == block.row_count() + 1 && is_index_sequence(block.row_labels()));
        block
    }

    pub fn first_row(&self) -> usize {
        self.top_row + usize::from(self.has_column_labels)
    }

    pub fn first_column(&self) -> usize {
        self.left_margin + usize::from(self.has_row_labels)
    }

    /// Returns the number of rows, excluding labels.
    pub fn row_count(&self) -> usize {
        self.sheet.len() - self.first_row()
    }

    /// Returns the number of columns, excluding labels.
    pub fn column_count(&self) -> usize {
        self.width - usize::from(self.has_row_labels)
    }

    fn column_labels(&self) -> impl Iterator<Item = &'a str> + Clone {
        self.sheet.row(self.top_row).cells().skip(self.left_margin)
    }

    fn row_labels(&self) -> impl Iterator<Item = &'a str> {
        self.sheet.rows(self.first_row()).map(|row| row.cell(self.left_margin))
    }

    /// Returns the layout, assuming that the block is square.
    fn to_layout(&self) -> MatrixLayout {
        let names = if self.has_row_labels {
            Some(self.row_labels().map(String::from).collect())
        } else if self.has_column_labels {
            Some(self.column_labels().map(String::from).collect())
        } else {
            None
        };
        let (first_row, first_column) = (self.first_row(), self.first_column());
        let columns = (first_column..first_column + self.row_count()).collect();
        MatrixLayout {
            top_row: self.top_row,
            first_row,
            first_column,
            columns,
            names,
            extra_columns: Vec::new(),
        }
    }

    fn check_labels_match(&self) -> ParseResult<()> {
        // R names the columns V1, V2 and so on, regardless of the row labels.
        let has_auto_header = || {
            let names = self.column_labels().filter(|name| !name.is_empty());
            names.clone().count() == self.column_count() && is_auto_header(names)
        };
        if !(self.has_column_labels && self.has_row_labels) || has_auto_header() {
            return Ok(());
        }
        check_labels(
            self.sheet.rows(self.first_row()),
            self.left_margin,
            self.column_labels().skip(1),
        )
    }
}

/// Fails at the first of `rows` whose label in `column` differs from its entry in `column_labels`.
pub(super) fn check_labels<'a>(
    rows: impl Iterator<Item = Row<'a>>,
    column: usize,
    column_labels: impl Iterator<Item = &'a str>,
) -> ParseResult<()> {
    for (row, column_label) in rows.zip(column_labels) {
        let row_label = row.cell(column);
        if row_label == column_label {
            continue;
        } else if aggregates::has_total_label(row) && split_keywords(row_label).len() == 1 {
            return Err(aggregates::build_totals_error(row));
        }
        bail!(
            row.line,
            "row label {} differs from column label {}; make the labels match, or set {MATRIX} if \
             rows and columns are in the same order",
            quote_text(row_label),
            quote_text(column_label)
        );
    }
    Ok(())
}

/// Returns whether `labels` may be the first city's costs, with a corrupt 0 in `corner`.
fn is_possible_cost_row(corner: &str, labels: &[&str]) -> bool {
    if corner.is_empty() {
        let is_distinct = labels.iter().collect::<HashSet<_>>().len() == labels.len();
        let is_integer = labels.iter().all(|label| label.parse::<u64>().is_ok());
        return !(is_distinct && is_integer);
    }
    let is_word = corner.starts_with(char::is_alphabetic) && !corner.contains(char::is_numeric);
    !is_word || is_absent(corner)
}

/// Returns whether `cells` has more words than costs. Empty cells and markers such as `NA` are ignored.
pub(super) fn is_mostly_text<'a>(cells: impl Iterator<Item = &'a str>, reading: &Reading) -> bool {
    let (mut word_count, mut cost_count) = (0, 0);
    for cell in cells.filter(|cell| !cell.is_empty()) {
        if is_number(cell) || is_infinite(cell) || reading.is_no_road(cell) {
            cost_count += 1;
        } else if !is_missing(cell) {
            word_count += 1;
        }
    }
    word_count > cost_count
}

/// Returns the index in `column_labels` of each row label, if both have the same labels.
pub(super) fn match_labels(row_labels: &[&str], column_labels: &[&str]) -> Option<Vec<usize>> {
    if row_labels == column_labels {
        return Some((0..column_labels.len()).collect());
    }
    let mut indexes: HashMap<_, _> =
        column_labels.iter().copied().map(normalize_name).zip(0..).collect();
    row_labels.iter().map(|label| indexes.remove(&normalize_name(label))).collect()
}

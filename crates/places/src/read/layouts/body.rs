//! The body of a table, below any comments, titles and count row.

use crate::read::context::ReadContext;
use crate::read::delimited::SPACES;
use crate::read::header::{is_auto_header, is_title};
use crate::read::number::{is_number, parse_integer, starts_like_number};
use crate::sheet::{MAX_PREAMBLE_ROWS, Row, Sheet};

pub(super) struct Body<'a> {
    pub sheet: &'a Sheet,
    pub context: ReadContext<'a>,
    /// The first row that is not a comment, title or count. It always exists.
    pub first_row: usize,
    pub count: Option<CountRow>,
}

/// A row that states the size of the table below it.
#[derive(Clone, Copy)]
pub(super) struct CountRow {
    pub line: usize,
    pub first: usize,
    /// The column count or edge count, if present.
    second: Option<usize>,
}

impl<'a> Body<'a> {
    pub fn new(sheet: &'a Sheet, context: ReadContext<'a>) -> Self {
        let mut body = Self { sheet, context, first_row: 0, count: None };
        if sheet.is_list {
            return body;
        }
        let candidate_rows = || sheet.rows(0).take(MAX_PREAMBLE_ROWS.min(sheet.len() - 1));
        body.first_row =
            candidate_rows().take_while(|&row| is_comment(row) || body.is_title_row(row)).count();
        body.count = CountRow::parse(sheet, body.first_row);
        if body.count.is_some() {
            body.first_row += 1;
            body.first_row +=
                candidate_rows().skip(body.first_row).take_while(|&row| is_comment(row)).count();
        }
        body
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
        self.sheet.rows(self.first_row)
    }

    pub fn len(&self) -> usize {
        self.sheet.len() - self.first_row
    }

    /// Iterates over the rows above `top_row` that are skipped as presumed titles.
    pub fn title_rows(&self, top_row: usize) -> impl Iterator<Item = Row<'a>> {
        let rows = self.sheet.rows(0).take(top_row.min(self.first_row));
        rows.filter(|&row| !is_comment(row) && self.is_title_row(row))
    }

    /// Returns whether `row` describes the table, as `Nine towns` or `NAME : nine` does. In
    /// space-delimited text it has several cells, and must not resemble a header or a data row.
    fn is_title_row(&self, row: Row) -> bool {
        if is_title(row) {
            return true;
        } else if is_auto_header(row.non_empty_cells()) {
            return false;
        }
        let last_row = self.sheet.last_row();
        let is_text = !starts_like_number(row.label())
            && row.label().contains(char::is_alphabetic)
            && row.cells().filter(|cell| is_number(cell)).count() < 2;
        let has_colon = row.cells().take(2).any(|cell| cell.ends_with(':'));
        let may_be_city = is_number(row.cell(row.len() - 1)) && !is_number(last_row.label());
        let differs_from_table = row.len() != last_row.len() && !may_be_city;
        self.sheet.delimiter == Some(SPACES) && is_text && (has_colon || differs_from_table)
    }
}

/// Returns whether `row` is a comment. A row such as `#1,3,4` is data.
fn is_comment(row: Row) -> bool {
    let Some(rest) = ["#", "%", "//"].iter().find_map(|marker| row.label().strip_prefix(marker))
    else {
        return false;
    };
    let is_marker_alone = rest.is_empty() || rest.starts_with(' ');
    is_marker_alone || !row.cells().any(is_number)
}

impl CountRow {
    /// Parses the row at `index`. One integer is always a count. Two may be a point or column numbers,
    /// so they must match the table's shape.
    fn parse(sheet: &Sheet, index: usize) -> Option<Self> {
        let (row, remaining_count) = (sheet.row(index), sheet.len() - index - 1);
        let numbers: Vec<usize> =
            row.non_empty_cells().take(3).map(parse_integer).collect::<Option<_>>()?;
        let (first, second) = match numbers[..] {
            [first] => (first, None),
            [first, second] if remaining_count > 2 && sheet.last_row().len() > 2 => {
                let is_shape = first == remaining_count && [2, 3, first].contains(&second);
                if !is_shape && second != remaining_count {
                    return None;
                }
                (first, Some(second))
            }
            _ => return None,
        };
        (first > 0 && remaining_count > 0).then_some(Self { line: row.line, first, second })
    }

    /// Returns whether the row matches `city_count`. Above an edge list, a single number may match
    /// `edge_count` instead.
    pub fn matches(self, city_count: usize, edge_count: Option<usize>) -> bool {
        match (self.second, edge_count) {
            (Some(second), Some(edge_count)) => self.first == city_count && second == edge_count,
            (None, Some(edge_count)) => self.first == city_count || self.first == edge_count,
            (_, None) => self.first == city_count,
        }
    }
}

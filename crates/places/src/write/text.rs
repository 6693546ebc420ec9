//! Writes a route as an aligned text table.

use std::borrow::Cow;
use std::io::{self, Write};

use evotsp_text::{sanitize_text, truncate_middle};
use unicode_width::UnicodeWidthStr;

use super::number_format::{push_fixed, push_integer};
use super::route::Route;
use super::string_column::StringColumn;
use crate::table::Content;

/// A longer cell overflows instead of widening its column.
const MAX_COLUMN_WIDTH: usize = 40;

const GAP: &str = "  ";

pub(super) fn write(route: &Route, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}\n", route.format_caption())?;
    let columns = build_columns(route, route.stops.len(), usize::MAX);
    let mut line = String::new();
    for row in 0..=route.stops.len() {
        line.clear();
        push_row(&mut line, &columns, row);
        out.write_all(line.as_bytes())?;
    }
    Ok(())
}

impl Route<'_> {
    /// Formats the first `max_stops` stops as a table. It includes the city names, and as many other
    /// input columns as fit in `max_width` characters, coordinates last.
    pub fn format_table(&self, max_stops: usize, max_width: usize) -> String {
        let shown_count = max_stops.min(self.stops.len());
        let columns = build_columns(self, shown_count, max_width);
        let mut text = String::new();
        for row in 0..=shown_count {
            push_row(&mut text, &columns, row);
        }
        if shown_count < self.stops.len() {
            text += &format!("... and {} more\n", self.stops.len() - shown_count);
        }
        text
    }
}

/// Builds the columns of the first `shown_count` stops that fit in `max_width`.
fn build_columns<'a>(route: &'a Route, shown_count: usize, max_width: usize) -> Vec<Column<'a>> {
    let stops = &route.stops[..shown_count];
    let numbers = StringColumn::from_items(1..=shown_count, push_integer);
    let ids = StringColumn::from_items(stops, |text, stop| push_integer(text, stop.id));
    let legs = StringColumn::from_items(0..shown_count, |text, index| {
        if index > 0 {
            push_fixed(text, stops[index].leg, route.decimals);
        }
    });
    let totals =
        StringColumn::from_items(stops, |text, stop| push_fixed(text, stop.total, route.decimals));
    let mut columns = Vec::new();
    for (name, cells) in route.build_generated_names().iter().zip([numbers, ids, legs, totals]) {
        columns.push(Column::new(name.replace('_', " "), Cow::Owned(cells), true));
    }
    let mut used_width: usize = columns.iter().map(|column| column.width + GAP.len()).sum();
    let length_columns = columns.split_off(2);

    let mut indexes: Vec<usize> = (0..route.columns.len()).collect();
    indexes.sort_by_key(|&index| match route.columns[index].content {
        Content::Name => 0,
        Content::Other(_) => 1,
        Content::Coordinate(_) => 2,
    });
    let max_chars = if max_width == usize::MAX { usize::MAX } else { MAX_COLUMN_WIDTH };
    let mut ends_in_coordinate = false;
    for index in indexes {
        let content = route.columns[index].content;
        let column = Column::from_input(route, index, shown_count, max_chars);
        used_width += column.width + GAP.len();
        if used_width > max_width && content != Content::Name {
            // One coordinate is useless without the other.
            if ends_in_coordinate {
                columns.pop();
            }
            break;
        }
        columns.push(column);
        ends_in_coordinate = matches!(content, Content::Coordinate(_));
    }
    columns.extend(length_columns);
    columns
}

/// Appends the row with index `row` to `text`. Row 0 is the header.
fn push_row(text: &mut String, columns: &[Column], row: usize) {
    const SPACES: &str = "                                        ";
    let start = text.len();
    for column in columns {
        let cell = if row == 0 { &column.name } else { column.cells.get(row - 1) };
        let padding = &SPACES[..column.width.saturating_sub(display_width(cell))];
        text.extend(if column.is_right_aligned {
            [padding, cell, GAP]
        } else {
            [cell, padding, GAP]
        });
    }
    text.truncate(start + text[start..].trim_end().len());
    text.push('\n');
}

struct Column<'a> {
    name: String,
    cells: Cow<'a, StringColumn>,
    width: usize,
    is_right_aligned: bool,
}

impl<'a> Column<'a> {
    fn new(name: String, cells: Cow<'a, StringColumn>, is_right_aligned: bool) -> Self {
        let width = cells
            .iter()
            .map(display_width)
            .fold(display_width(&name), usize::max)
            .min(MAX_COLUMN_WIDTH);
        Self { name, cells, width, is_right_aligned }
    }

    /// Builds the input column `index`, with each cell sanitized and truncated to `max_chars`.
    fn from_input(route: &'a Route, index: usize, shown_count: usize, max_chars: usize) -> Self {
        let mut cells = if shown_count == route.stops.len() {
            Cow::Borrowed(route.cells(index))
        } else {
            Cow::Owned(route.collect_cells(index, shown_count))
        };
        let is_printable =
            |cell: &str| cell.len() <= max_chars && cell.bytes().all(|c| matches!(c, b' '..=b'~'));
        let sanitize = |cell: &str| truncate_middle(&sanitize_text(cell), max_chars);
        if !cells.iter().all(is_printable) {
            cells = Cow::Owned(StringColumn::from_items(cells.iter(), |text, cell| {
                if is_printable(cell) {
                    text.push_str(cell)
                } else {
                    text.push_str(&sanitize(cell))
                }
            }));
        }
        let column = &route.columns[index];
        Self::new(sanitize(&column.name), cells, matches!(column.content, Content::Coordinate(_)))
    }
}

/// Returns the width of sanitized `text` in terminal columns.
fn display_width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

//! The self-contained HTML page. Askama escapes all text, and the svg crate escapes the charts.

use std::io::{self, Write};

use askama::Template;

use crate::document::{Block, Figure};
use crate::table::{Table, Value};
use crate::text::sanitize_text;

#[derive(Template)]
#[template(path = "page.html", whitespace = "minimize")]
struct Page<'a> {
    title: &'a str,
    blocks: &'a [Block],
}

#[derive(Template)]
#[template(path = "blocks.html", whitespace = "suppress")]
struct Blocks<'a> {
    blocks: &'a [Block],
}

impl Blocks<'_> {
    /// Returns whether `figures` are narrow enough to fit side by side on a phone.
    fn are_small(figures: &[Figure]) -> bool {
        figures.iter().all(|figure| figure.chart.width < 300.0)
    }

    /// Returns whether `table` is a name column followed by many numeric columns, so that the names
    /// should be sticky.
    fn is_grid(table: &Table) -> bool {
        table.columns.len() > 4
            && !table.is_numeric(0)
            && (1..table.columns.len()).all(|column| table.is_numeric(column))
    }

    /// Returns the CSS class of each column.
    fn get_column_classes(table: &Table) -> Vec<&'static str> {
        let get_class =
            |column: usize| match table.rows.iter().any(|row| row[column].text.len() > 44) {
                true => "prose",
                false if table.is_numeric(column) => "number",
                false => "name",
            };
        (0..table.columns.len()).map(get_class).collect()
    }
}

pub(crate) fn write(title: &str, blocks: &[Block], out: &mut dyn Write) -> io::Result<()> {
    let page = Page { title, blocks }.render().map_err(io::Error::other)?;
    page.lines().try_for_each(|line| writeln!(out, "{}", sanitize_text(line)))
}

//! The rendering logic that the terminal, Markdown and LaTeX formats share.

use unicode_width::UnicodeWidthStr;

use crate::document::Block;
use crate::table::{Cell, Table};

/// The primitives of a text format. Each takes unescaped text.
pub(super) trait TextFormat {
    /// Renders a heading of `level` 1, 2 or 3.
    fn render_heading(level: usize, text: &str) -> String;
    fn render_paragraph(text: &str) -> String;
    fn render_table(table: &Table) -> String;

    fn render(blocks: &[Block]) -> String {
        let mut parts = Vec::new();
        for block in blocks {
            match block {
                Block::Heading(text) => parts.push(Self::render_heading(2, text)),
                Block::Subheading(text) => parts.push(Self::render_heading(3, text)),
                Block::Headline(text) | Block::Paragraph(text) => {
                    parts.push(Self::render_paragraph(text))
                }
                Block::Warning(text) => {
                    parts.push(Self::render_paragraph(&format!("Note: {text}")))
                }
                Block::Definitions(definitions) => parts.extend(
                    definitions
                        .iter()
                        .map(|(term, text)| Self::render_paragraph(&format!("{term}: {text}"))),
                ),
                Block::Table(table) => parts.push(Self::render_table(table)),
                Block::Figures(_) => {}
                Block::Details(details) => {
                    parts.push(Self::render_heading(3, &details.title));
                    parts.extend(details.verdict.iter().map(|(verdict, reason)| {
                        Self::render_paragraph(&format!("Verdict: {}. {reason}", verdict.name()))
                    }));
                    parts.push(Self::render(&details.blocks));
                }
            }
        }
        parts.retain(|part| !part.is_empty());
        parts.iter().map(|part| format!("{}\n", part.trim_end())).collect::<Vec<_>>().join("\n")
    }

    fn render_document(title: &str, blocks: &[Block]) -> String {
        format!("{}\n\n{}", Self::render_heading(1, title), Self::render(blocks))
    }
}

/// Returns the header and rows of `table`, escaped and padded to equal display width per column.
pub(super) fn align_cells(table: &Table, escape: impl Fn(&Cell) -> String) -> Vec<Vec<String>> {
    let header = table.columns.iter().map(|column| escape(&Cell::text(column))).collect();
    let rows = table.rows.iter().map(|row| row.iter().map(&escape).collect());
    let mut lines: Vec<Vec<String>> = std::iter::once(header).chain(rows).collect();
    for column in 0..table.columns.len() {
        let max_width = lines.iter().map(|line| line[column].width()).max();
        // A very long cell overflows its column instead of widening every row.
        let width = max_width.unwrap_or(0).min(80);
        let is_numeric = table.is_numeric(column);
        for cell in lines.iter_mut().map(|line| &mut line[column]) {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            cell.insert_str(if is_numeric { 0 } else { cell.len() }, &padding);
        }
    }
    lines
}

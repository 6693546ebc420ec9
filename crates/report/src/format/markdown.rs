//! Markdown, with GitHub's tables.

use unicode_width::UnicodeWidthStr;

use super::text_format::{TextFormat, align_cells};
use crate::document::Block;
use crate::table::Table;
use crate::text::sanitize_text;

struct Markdown;

pub(crate) fn render(title: &str, blocks: &[Block]) -> String {
    Markdown::render_document(title, blocks)
}

impl TextFormat for Markdown {
    fn render_heading(level: usize, text: &str) -> String {
        format!("{} {}", "#".repeat(level), escape(text))
    }

    fn render_paragraph(text: &str) -> String {
        // Escape a character after any leading digits that could start a list or underline a heading.
        let mut text = escape(text.trim_start());
        let start = text.len() - text.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        if text[start..].starts_with(['-', '+', '=', '.', ')']) {
            text.insert(start, '\\');
        }
        text
    }

    fn render_table(table: &Table) -> String {
        let mut rows = align_cells(table, |cell| match cell.is_bold {
            true => format!("**{}**{}", escape(&cell.text), escape(cell.mark)),
            false => escape(&cell.text) + &escape(cell.mark),
        });
        let delimiter_row = rows[0].iter().enumerate().map(|(column, header)| {
            let dashes = "-".repeat(header.width().max(3) - 1);
            dashes + if table.is_numeric(column) { ":" } else { "-" }
        });
        rows.insert(1, delimiter_row.collect());
        let rows = rows.iter().map(|row| format!("\n| {} |", row.join(" | ")));
        format!("{}\n{}", Self::render_paragraph(&table.caption), rows.collect::<String>())
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in sanitize_text(text).chars() {
        if "\\`*_[]<>|#~&$@".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    // Bare URLs would become links.
    escaped.replace("://", "\\://").replace("www.", "www\\.")
}

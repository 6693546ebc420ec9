//! Plain text for a terminal.

use textwrap::{Options, WordSplitter};
use unicode_width::UnicodeWidthStr;

use super::text_format::{TextFormat, align_cells};
use crate::document::Block;
use crate::table::Table;
use crate::text::{sanitize_text, truncate_middle};

const WIDTH: usize = 100;

struct Terminal;

pub(crate) fn render(blocks: &[Block]) -> String {
    Terminal::render(blocks)
}

impl TextFormat for Terminal {
    fn render_heading(_level: usize, text: &str) -> String {
        format!("{}\n{}", sanitize_text(text), "-".repeat(text.width().min(WIDTH)))
    }

    fn render_paragraph(text: &str) -> String {
        let options =
            Options::new(WIDTH).break_words(false).word_splitter(WordSplitter::NoHyphenation);
        // A no-break space keeps a per cent sign on the line of its number.
        textwrap::fill(&sanitize_text(text).replace(" %", "\u{a0}%"), options)
            .replace("\u{a0}%", " %")
    }

    fn render_table(table: &Table) -> String {
        let rows = align_cells(table, |cell| truncate_middle(&sanitize_text(&cell.text), 80));
        let rows = rows.iter().map(|row| format!("\n  {}", row.join("  ").trim_end()));
        format!("{}\n{}", Self::render_paragraph(&table.caption), rows.collect::<String>())
    }
}

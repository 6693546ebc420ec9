//! LaTeX, to be included in a document. It compiles with pdfLaTeX, XeLaTeX and LuaLaTeX.

mod escape;
mod table;

use escape::{FALLBACK_MACRO, escape};

use super::text_format::TextFormat;
use crate::document::Block;
use crate::table::Table;

const PACKAGE_COMMENT: &str =
    "% Needs \\usepackage[T1]{fontenc} and \\usepackage{booktabs,longtable}.";

struct Latex;

/// Renders `blocks` as a section named `title`.
pub(crate) fn render(title: &str, blocks: &[Block]) -> String {
    prepend_preamble(&Latex::render_document(title, blocks))
}

/// Renders `blocks` without a heading.
pub(crate) fn render_untitled(blocks: &[Block]) -> String {
    prepend_preamble(&Latex::render(blocks))
}

fn prepend_preamble(body: &str) -> String {
    let fallback = if body.contains("\\evotspchar") { FALLBACK_MACRO } else { "" };
    format!("{PACKAGE_COMMENT}\n{fallback}{body}")
}

impl TextFormat for Latex {
    fn render_heading(level: usize, text: &str) -> String {
        format!("\\{}section*{{\\raggedright {}}}", "sub".repeat(level - 1), escape(text))
    }

    fn render_paragraph(text: &str) -> String {
        // Names and lists of settings leave few places to break a line.
        format!("{{\\sloppy {}\\par}}", escape(text))
    }

    fn render_table(table: &Table) -> String {
        table::render(table)
    }
}

//! The keywords that LKH adds to the format, and that change the problem.

use evotsp_text::{ParseError, bail, quote_text};

use crate::document::Document;

/// `SCALE`: an integer that multiplies each distance before rounding.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub line: usize,
    pub factor: f64,
}

/// Returns the file's scale, or `None` if it is absent or 1.
pub(crate) fn parse_scale(document: &Document) -> Result<Option<Scale>, ParseError> {
    let Some(token) = document.get_first_word("SCALE") else { return Ok(None) };
    match token.parse_integer("SCALE")? {
        ..=0 => bail!(token.line, "SCALE must be at least 1, not {}", quote_text(token.text)),
        1 => Ok(None),
        factor => Ok(Some(Scale { line: token.line, factor: factor as f64 })),
    }
}

/// Rejects a file that requests several tours from one depot, which LKH allows under `TYPE : TSP`.
pub(crate) fn check_single_salesman(document: &Document) -> Result<(), ParseError> {
    for key in ["SALESMEN", "VEHICLES"] {
        if let Some(token) = document.get_first_word(key)
            && token.parse_integer(key)? != 1
        {
            let count = token.text;
            bail!(token.line, "{key} is {count}, but only 1 is supported");
        }
    }
    Ok(())
}

//! One data section of a file.

use evotsp_model::Instance;
use evotsp_text::{ParseError, bail};

use crate::token::{END_OF_LIST, Token, split_tokens};

/// The lines of numbers under a keyword.
#[derive(Clone, Copy)]
pub(crate) struct Section<'a> {
    pub name: &'a str,
    /// The keyword's line, on which `body` begins.
    pub line: usize,
    /// The last line that contains data.
    pub last_line: usize,
    /// Whether the file ends with this section, without an `EOF`.
    pub is_at_end_of_file: bool,
    pub body: &'a str,
}

impl<'a> Section<'a> {
    pub fn new(name: &'a str, line: usize, body: &'a str) -> Self {
        Self { name, line, last_line: line, is_at_end_of_file: false, body }
    }

    /// Returns the tokens of each line.
    pub fn rows(self) -> impl Iterator<Item = impl Iterator<Item = Token<'a>>> {
        (self.line..).zip(self.body.split('\n')).map(|(line, text)| split_tokens(line, text))
    }

    pub fn tokens(self) -> impl Iterator<Item = Token<'a>> {
        self.rows().flatten()
    }

    /// Parses a list of node ids with an optional terminating `-1`. Returns `(line, id)` pairs.
    pub fn parse_ids(self) -> Result<Vec<(usize, i64)>, ParseError> {
        let (mut ids, mut is_terminated) = (Vec::new(), false);
        for token in self.tokens() {
            match token.parse_integer("a node id")? {
                END_OF_LIST => is_terminated = true,
                _ if is_terminated => {
                    bail!(token.line, "{} continues after its terminating -1", self.name)
                }
                _ if ids.len() == 2 * Instance::MAX_CITIES => {
                    bail!(token.line, "{} has more than the limit of {} ids", self.name, ids.len())
                }
                id => ids.push((token.line, id)),
            }
        }
        Ok(ids)
    }
}

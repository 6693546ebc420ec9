//! Splits a file into `KEY : value` fields and data sections, which may come in any order.

use evotsp_model::Instance;
use evotsp_text::{ParseError, bail, quote_text};

use crate::keyword::{Keyword, SECTIONS, is_html};
use crate::section::Section;
use crate::token::Token;

/// The fields and sections of a file. Numbers stay unparsed, since the fields that describe them may
/// come later in the file.
pub(crate) struct Document<'a> {
    fields: Vec<(&'static str, Token<'a>)>,
    sections: Vec<Section<'a>>,
    /// The name of the first section that is not in [`SECTIONS`].
    unknown_section: Option<Token<'a>>,
    /// The line on which the data ends.
    pub last_line: usize,
}

/// The value of `DIMENSION`. It is untrusted: validate it, and never allocate by it.
#[derive(Clone, Copy)]
pub(crate) struct Dimension {
    pub line: usize,
    pub city_count: usize,
}

impl<'a> Document<'a> {
    /// Parses `text`. If it starts with numbers instead of a keyword, they form `implicit_section`.
    pub fn parse(
        text: &'a str,
        source_name: &str,
        mut implicit_section: Option<&'a str>,
    ) -> Result<Self, ParseError> {
        check_start(text)?;
        let mut document =
            Self { fields: vec![], sections: vec![], unknown_section: None, last_line: 1 };
        // The section that is being read, and the byte offset of its body in `text`.
        let (mut current_section, mut body_start): (Option<Section>, usize) = (None, 0);
        let mut line_end = 0;
        let mut lines = (1..).zip(text.split_inclusive('\n'));
        for (line, raw_line) in lines.by_ref() {
            line_end += raw_line.len();
            let content = raw_line.trim_ascii();
            if content.is_empty() || content.starts_with('#') {
                continue;
            }
            document.last_line = line;
            // Only the first line with content can begin the implicit section.
            if let Some(name) = implicit_section.take()
                && starts_with_number(content)
            {
                (current_section, body_start) =
                    (Some(Section::new(name, line, "")), line_end - raw_line.len());
            }
            let Some(keyword) = Keyword::parse(raw_line) else {
                let Some(section) = &mut current_section else {
                    return Err(build_unexpected_line_error(line, content));
                };
                (section.body, section.last_line) = (&text[body_start..line_end], line);
                continue;
            };
            if let Some(section) = current_section.take() {
                document.add_section(section)?;
            }
            match keyword {
                Keyword::Eof => break,
                Keyword::Field(key, value) => {
                    document.set_field(key, Token { line, text: value })?
                }
                Keyword::Section(name, body) => {
                    (current_section, body_start) =
                        (Some(Section::new(name, line, body)), line_end - body.len());
                }
                Keyword::Unknown(key) => {
                    let key = quote_text(key);
                    tracing::warn!("{source_name}:{line}: ignoring the unknown keyword {key}");
                }
            }
        }
        if let Some(section) = current_section {
            document.add_section(Section { is_at_end_of_file: true, ..section })?;
        }
        check_after_eof(lines)?;
        Ok(document)
    }

    fn set_field(&mut self, key: &'static str, value: Token<'a>) -> Result<(), ParseError> {
        if key == "COMMENT" || value.text.is_empty() {
            return Ok(());
        }
        match self.get_field(key) {
            None => self.fields.push((key, value)),
            Some(first) if first.text.eq_ignore_ascii_case(value.text) => {}
            Some(first) => {
                let (current, previous) = (quote_text(value.text), quote_text(first.text));
                bail!(value.line, "{key} is {current} here but {previous} on line {}", first.line)
            }
        }
        Ok(())
    }

    fn add_section(&mut self, section: Section<'a>) -> Result<(), ParseError> {
        let Section { name, line, .. } = section;
        if !SECTIONS.contains(&name) {
            self.unknown_section.get_or_insert(Token { line, text: name });
        } else if let Some(first) = self.get_section(name) {
            bail!(line, "{name} appears twice, first on line {}", first.line);
        } else {
            self.sections.push(section);
        }
        Ok(())
    }

    pub fn get_field(&self, key: &str) -> Option<Token<'a>> {
        self.fields.iter().find(|(name, _)| *name == key).map(|&(_, value)| value)
    }

    /// Returns the first word of the field `key`. The rest of its line is a comment.
    pub fn get_first_word(&self, key: &str) -> Option<Token<'a>> {
        let Token { line, text } = self.get_field(key)?;
        Some(Token { line, text: text.split([' ', '\t', '(']).next()? })
    }

    /// Returns the line number of the field `key`, and its first word in upper case.
    pub fn get_enum_field(&self, key: &str) -> Option<(usize, String)> {
        self.get_first_word(key).map(|word| (word.line, word.text.to_ascii_uppercase()))
    }

    pub fn get_section(&self, name: &str) -> Option<Section<'a>> {
        self.sections.iter().find(|section| section.name == name).copied()
    }

    /// Rejects any section that is not in `names`, since its data would be lost. `file_type` describes
    /// the file in the error message.
    pub fn check_sections(&self, names: &[&str], file_type: &str) -> Result<(), ParseError> {
        let unexpected = self.sections.iter().find(|section| !names.contains(&section.name));
        match self.unknown_section.or(unexpected.map(|s| Token { line: s.line, text: s.name })) {
            Some(Token { line, text }) => {
                let (name, allowed) = (quote_text(text), names.join(", "));
                bail!(line, "{name} is not supported in {file_type}, which may contain {allowed}")
            }
            None => Ok(()),
        }
    }

    pub fn parse_dimension(&self) -> Result<Option<Dimension>, ParseError> {
        let Some(Token { line, text }) = self.get_field("DIMENSION") else { return Ok(None) };
        let text = text.split(['(', '#']).next().unwrap_or(text).trim_ascii();
        const MAX_CITIES: usize = Instance::MAX_CITIES;
        match usize::try_from(Token { line, text }.parse_integer("DIMENSION")?) {
            Ok(city_count @ 1..=MAX_CITIES) => Ok(Some(Dimension { line, city_count })),
            _ => bail!(line, "DIMENSION must be from 1 to {MAX_CITIES}, not {}", quote_text(text)),
        }
    }
}

/// Returns whether `line` starts with a number.
fn starts_with_number(line: &str) -> bool {
    line.trim_ascii_start()
        .trim_start_matches(['-', '+', '.'])
        .starts_with(|c: char| c.is_ascii_digit())
}

fn check_start(text: &str) -> Result<(), ParseError> {
    if text.trim_start().is_empty() {
        bail!(1, "the file is empty");
    } else if is_html(text) {
        bail!(1, "this is an HTML page, not a TSPLIB file");
    }
    Ok(())
}

/// Rejects data after `EOF`, which would be lost; other text is ignored. Items are `(line, text)`.
fn check_after_eof<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<(), ParseError> {
    for (line, text) in lines {
        if starts_with_number(text) || matches!(Keyword::parse(text), Some(Keyword::Section(..))) {
            bail!(line, "there is more data after EOF: {}", quote_text(text.trim_ascii()));
        }
    }
    Ok(())
}

fn build_unexpected_line_error(line: usize, content: &str) -> ParseError {
    let expected = if starts_with_number(content) {
        "numbers must follow a keyword such as NODE_COORD_SECTION"
    } else {
        "expected a TSPLIB keyword (a comment must start with `COMMENT :`)"
    };
    ParseError::at_line(line, format!("{expected}, but found {}", quote_text(content)))
}

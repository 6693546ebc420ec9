//! Traverses the elements of an XML file.

use evotsp_text::{ParseError, bail, quote_text, sanitize_text, truncate_middle};
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::line_index::LineIndex;

pub(super) struct Element<'a> {
    start: BytesStart<'a>,
    pub line: usize,
    /// Its text, excluding that of its child elements.
    pub text: String,
}

impl Element<'_> {
    /// The name without its namespace prefix.
    pub fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    /// Returns the value of the attribute `name`, or an empty string if it is absent.
    pub fn get_attribute(&self, name: &str) -> Result<String, ParseError> {
        let to_error = |error: &dyn ToString| build_syntax_error(self.line, &error.to_string());
        let Some(attribute) = self.start.try_get_attribute(name).map_err(|e| to_error(&e))? else {
            return Ok(String::new());
        };
        Ok(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|e| to_error(&e))?.into())
    }
}

/// Returns the name of the root element, or `None` if `text` does not start as XML.
pub(super) fn find_root_name(text: &str) -> Option<String> {
    let text = text.trim_start();
    if !text.starts_with('<') {
        return None;
    }
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(start) | Event::Empty(start) => {
                return Some(start.local_name().into_inner().into());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// Rejects any XML document, so that it is not misread as delimited text.
pub(crate) fn reject_unsupported_document(text: &str) -> Result<(), ParseError> {
    match find_root_name(text).filter(|_| text.trim_start().starts_with("<?xml")) {
        Some(root) => bail!(
            1,
            "this is XML with the root element {}, but only GPX and KML are supported; save it as CSV",
            quote_text(&root)
        ),
        None => Ok(()),
    }
}

type Visitor<'a> = dyn FnMut(&Element, &[Element]) -> Result<(), ParseError> + 'a;

/// Calls `visitor` at the end tag of each element, with the element and its ancestors from the root.
pub(super) fn visit_elements(text: &str, visitor: &mut Visitor) -> Result<(), ParseError> {
    let line_index = LineIndex::new(text);
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut open_elements: Vec<Element> = Vec::new();
    loop {
        let line = line_index.locate_offset(reader.buffer_position() as usize);
        let mut append_text = |text: &str| {
            if let Some(element) = open_elements.last_mut()
                && !(element.text.is_empty() && text.trim_start().is_empty())
            {
                element.text.push_str(text);
            }
        };
        match reader.read_event().map_err(|error| build_syntax_error(line, &error.to_string()))? {
            Event::Start(start) => open_elements.push(Element { start, line, text: String::new() }),
            Event::Text(text) => append_text(&text),
            Event::CData(text) => append_text(&text),
            Event::GeneralRef(name) => {
                match (name.resolve_char_ref(), resolve_predefined_entity(&name)) {
                    (Ok(Some(character)), _) => append_text(character.encode_utf8(&mut [0; 4])),
                    (_, Some(text)) => append_text(text),
                    _ => append_text(&format!("&{};", &*name)),
                }
            }
            Event::End(_) => {
                if let Some(element) = open_elements.pop() {
                    visitor(&element, &open_elements)?;
                }
            }
            Event::Eof => {
                let Some(element) = open_elements.last() else { return Ok(()) };
                bail!(line, "the file is truncated: {} is not closed", quote_text(element.name()));
            }
            _ => {}
        }
    }
}

fn build_syntax_error(line: usize, reason: &str) -> ParseError {
    ParseError::at_line(
        line,
        format!("invalid XML: {}", truncate_middle(&sanitize_text(reason), 200)),
    )
}

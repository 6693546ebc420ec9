//! Reads JSON and JSON Lines: points, edges, matrices, responses of routing services, and GeoJSON.

mod array;
mod axes;
mod context;
mod geojson;
mod keyed;
mod node;
mod object;
mod routing;

use evotsp_places::{Cells, Reading};
use evotsp_text::{ParseError, bail, sanitize_text};

use self::context::Context;
use self::node::Node;
use super::line_index::LineIndex;

pub(crate) fn read_cells(
    text: &str,
    source_name: &str,
    options: &Reading,
) -> Result<Option<Cells>, ParseError> {
    // A sequence of GeoJSON texts (RFC 8142) has this character before each text.
    const RECORD_SEPARATOR: char = '\x1e';
    if text.starts_with(RECORD_SEPARATOR) {
        return read_cells(&text.replace(RECORD_SEPARATOR, " "), source_name, options);
    } else if !text.trim_start().starts_with(['[', '{']) {
        return Ok(None);
    }
    let values = match Node::parse_all(text) {
        Ok(values) if !values.iter().any(|value| value.is_scalar()) => values,
        Err(error) if has_json_prefix(text) => {
            if let Some(literal) = find_python_literal(text, &error) {
                bail!(
                    error.line(),
                    "JSON has no `{literal}`, although Python writes it; replace it with `null`"
                );
            }
            let problem = if error.is_eof() { "truncated" } else { "malformed" };
            bail!(error.line(), "this JSON is {problem}: {}", sanitize_text(&error.to_string()))
        }
        _ => return Ok(None),
    };
    let context = Context { source_name, options, line_index: LineIndex::new(text) };
    match values[..] {
        [value] if value.is_object() => object::read_object(value, &context),
        [value] => {
            options.reject_sheet().and_then(|()| array::read_array(&value.parse_array(), &context))
        }
        _ => options.reject_sheet().and_then(|()| array::read_array(&values, &context)),
    }
    .map(Some)
}

/// Returns the token at the position of `error` if it is a non-finite literal that Python writes.
fn find_python_literal(text: &str, error: &serde_json::Error) -> Option<&'static str> {
    let line = text.lines().nth(error.line().checked_sub(1)?)?;
    let rest = line.get(error.column().checked_sub(1)?..)?;
    ["NaN", "Infinity"].into_iter().find(|literal| rest.starts_with(literal))
}

/// Tests two characters, because a CSV header such as `[x]` also starts with a bracket.
fn has_json_prefix(text: &str) -> bool {
    let mut characters = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (characters.next(), characters.next()),
        (Some('{'), Some('"' | '\'')) | (Some('['), Some('[' | '{'))
    )
}

/// Returns the array under the key `tour`, if `text` is an object such as `solve --json` prints.
pub(crate) fn find_tour_array(text: &str) -> Option<&str> {
    let text = Some(text.trim()).filter(|text| text.starts_with('{'))?;
    let [object] = Node::parse_all(text).ok()?[..] else { return None };
    object.parse_object().get("tour").filter(|tour| tour.is_array()).map(|tour| tour.0)
}

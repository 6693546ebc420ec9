//! Rows of numbers in brackets, as Python and NumPy print them: `[(1, 2), (3, 4)]`, `[[1 2] [3 4]]`,
//! or `(1, 2)` on each line. JSON with that layout is read here too, because this reader is faster.

use evotsp_places::{Cells, Reading, Shape};
use evotsp_text::{ParseError, bail};

use super::line_index::LineIndex;

const OPENING_BRACKETS: [char; 2] = ['[', '('];
const CLOSING_BRACKETS: [char; 2] = [']', ')'];

/// NumPy prints this for the omitted elements of a large array.
const ELLIPSIS: &str = "...";

pub(crate) fn read_cells(
    text: &str,
    _source_name: &str,
    options: &Reading,
) -> Result<Option<Cells>, ParseError> {
    let array = strip_constructor(text.trim());
    if !array.starts_with(OPENING_BRACKETS) || !array.ends_with(CLOSING_BRACKETS) {
        return Ok(None);
    }
    let is_numeric =
        |row: &&str| split_values(row).all(|value| is_value(value) || value == ELLIPSIS);
    let Some(rows) = split_rows(array).filter(|rows| rows.len() > 1 && rows.iter().all(is_numeric))
    else {
        return Ok(None);
    };
    let line_index = LineIndex::new(text);
    if let Some(offset) = array.find(ELLIPSIS) {
        let line = line_index.locate_slice(&array[offset..]);
        bail!(line, "NumPy omitted elements when it printed this array; use `numpy.save`");
    }
    options.reject_sheet()?;
    let mut cells = Cells::new(Shape::List);
    for row in rows {
        cells.push_row(line_index.locate_slice(row), split_values(row))?;
    }
    Ok(Some(cells))
}

/// Returns the list inside `array([[1, 2], [3, 4]], dtype=int32)` or `tensor(...)`, or else `text`.
fn strip_constructor(text: &str) -> &str {
    let Some(arguments) = text.strip_prefix("array(").or(text.strip_prefix("tensor(")) else {
        return text;
    };
    arguments.rfind(']').map_or(text, |end| &arguments[..=end])
}

/// Returns the content of each innermost pair of brackets. Returns `None` unless these are all in one
/// list, are not empty, and are separated only by commas, ellipses and whitespace.
fn split_rows(text: &str) -> Option<Vec<&str>> {
    let is_bracket = |c: char| OPENING_BRACKETS.contains(&c) || CLOSING_BRACKETS.contains(&c);
    let is_delimiter = |text: &str| text.chars().all(|c| c == ',' || c == '.' || c.is_whitespace());
    let (mut rows, mut depth, mut row_depth) = (Vec::new(), 0_usize, None);
    let (mut was_opening, mut has_list_ended) = (false, false);
    for chunk in text.split_inclusive(is_bracket) {
        let (content, is_opening) = (&chunk[..chunk.len() - 1], chunk.ends_with(OPENING_BRACKETS));
        if was_opening && !is_opening {
            let is_in_list = *row_depth.get_or_insert(depth) == depth && !has_list_ended;
            if !is_in_list || split_values(content).next().is_none() {
                return None;
            }
            rows.push(content);
        } else if !is_delimiter(content) {
            return None;
        } else if !is_opening {
            has_list_ended = true;
        }
        depth = if is_opening { depth + 1 } else { depth.checked_sub(1)? };
        was_opening = is_opening;
    }
    (depth == 0).then_some(rows)
}

fn split_values(row: &str) -> impl Iterator<Item = &str> {
    row.split(|c: char| c == ',' || c.is_whitespace()).filter(|value| !value.is_empty())
}

/// Returns whether `token` is a number, including `nan` and `inf`, or Python's `None`.
fn is_value(token: &str) -> bool {
    token == "None" || token.parse::<f64>().is_ok()
}

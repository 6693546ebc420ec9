//! Reads networkx's default edge list format: `A B {'weight': 5}` on each line.

use evotsp_places::{Cells, Reading, Shape};
use evotsp_text::{ParseError, bail, quote_text};

use super::records::Records;

pub(crate) fn read_cells(
    text: &str,
    _source_name: &str,
    options: &Reading,
) -> Result<Option<Cells>, ParseError> {
    let has_data = |line: &str| !line.trim().is_empty() && !line.starts_with('#');
    let lines = (1..).zip(text.lines()).filter(|(_, line)| has_data(line));
    let expects_points = ["x_column", "lat_column"].iter().any(|key| options.get(key).is_some());
    if expects_points || lines.clone().next().is_none_or(|(_, line)| parse_edge(line).is_none()) {
        return Ok(None);
    }
    options.reject_sheet()?;
    let mut records = Records::default();
    for (line, text) in lines {
        let Some((from, to, attributes)) = parse_edge(text) else {
            bail!(line, "{} is not an edge such as `A B {{'weight': 5}}`", quote_text(text))
        };
        records.set_cell("from", from);
        records.set_cell("to", to);
        for (key, value) in attributes.split(", '").filter_map(|pair| pair.split_once("': ")) {
            records.set_cell(key.trim_start_matches('\''), normalize_value(value));
        }
        records.finish_row(line)?;
    }
    records.into_cells(Shape::List).map(Some)
}

/// Returns the two endpoints, and the text between the braces of the attribute dictionary.
fn parse_edge(line: &str) -> Option<(&str, &str, &str)> {
    let (endpoints, attributes) = line.trim().strip_suffix('}')?.split_once('{')?;
    let mut endpoints = endpoints.split([' ', '\t', ',', ';']).filter(|name| !name.is_empty());
    let (from, to) = (endpoints.next()?, endpoints.next()?);
    let is_valid =
        endpoints.next().is_none() && (attributes.is_empty() || attributes.starts_with('\''));
    is_valid.then_some((from, to, attributes))
}

/// Strips the quotes from `value`, or a NumPy type such as that in `np.float64(2.5)`.
fn normalize_value(value: &str) -> &str {
    let number = value.strip_prefix("np.").and_then(|rest| rest.strip_suffix(')')?.split_once('('));
    number.map_or(value.trim_matches('\''), |(_, number)| number)
}

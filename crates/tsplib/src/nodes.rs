//! Parses sections with a node id and coordinates on each line, and maps ids to city indices.

use std::collections::HashMap;

use evotsp_model::{Instance, Point};
use evotsp_text::{ParseError, bail, quote_text};

use crate::document::Dimension;
use crate::section::Section;
use crate::token::END_OF_LIST;

pub(crate) struct Node {
    pub line: usize,
    pub id: i64,
    pub point: Point,
}

/// Returns the nodes of `section` sorted by id. Each must have `axis_count` coordinates.
pub(crate) fn parse_nodes(
    section: Section,
    axis_count: usize,
    dimension: Option<Dimension>,
) -> Result<Vec<Node>, ParseError> {
    let name = section.name;
    let mut nodes = Vec::new();
    for mut row in section.rows() {
        let Some(first) = row.next() else { continue };
        let (line, id) = (first.line, first.parse_integer("a node id")?);
        let (mut point, mut coordinate_count) = ([0.0; 3], 0);
        for token in row {
            let coordinate = token.parse_float()?;
            if !coordinate.is_finite() {
                let text = quote_text(token.text);
                bail!(line, "node {id} has the coordinate {text}, which is not a finite number");
            } else if coordinate_count < axis_count {
                point[coordinate_count] = coordinate;
            }
            coordinate_count += 1;
        }
        let is_last_line = line == section.last_line;
        if is_last_line && id == END_OF_LIST && coordinate_count == 0 {
            break;
        } else if id < 0 {
            bail!(line, "node id {id} is negative");
        } else if coordinate_count < axis_count && is_last_line && section.is_at_end_of_file {
            return Err(build_truncation_error(section, "at", nodes.len() + 1, dimension));
        } else if coordinate_count != axis_count {
            bail!(
                line,
                "{name} needs an id and {axis_count} coordinates, but node {id} has {coordinate_count}"
            );
        } else if nodes.len() == Instance::MAX_CITIES {
            bail!(line, "an instance may have at most {} cities", Instance::MAX_CITIES);
        }
        nodes.push(Node { line, id, point });
    }

    nodes.sort_by_key(|node| node.id);
    if let Some([first, duplicate]) = nodes.array_windows().find(|[a, b]| a.id == b.id) {
        bail!(duplicate.line, "node id {} appears twice, first on line {}", first.id, first.line);
    }
    match (dimension, nodes.len()) {
        (Some(Dimension { city_count, .. }), count)
            if count < city_count && section.is_at_end_of_file =>
        {
            Err(build_truncation_error(section, "after", count, dimension))
        }
        (Some(Dimension { line, city_count }), count) if count != city_count => {
            bail!(line, "DIMENSION is {city_count} but {count} nodes are listed in {name}")
        }
        (_, 0) => bail!(section.line, "{name} lists no nodes"),
        _ => Ok(nodes),
    }
}

fn build_truncation_error(
    section: Section,
    preposition: &str,
    node_number: usize,
    dimension: Option<Dimension>,
) -> ParseError {
    let total = dimension.map(|d| format!(" of {}", d.city_count)).unwrap_or_default();
    let message =
        format!("the file ends inside {} {preposition} node {node_number}{total}", section.name);
    ParseError::at_line(section.last_line, message)
}

/// A map from node ids to city indices.
pub(crate) struct CityIndex(HashMap<i64, u32>);

impl CityIndex {
    pub fn new(instance: &Instance) -> Self {
        Self((0..instance.cities()).map(|city| (instance.id(city), city as u32)).collect())
    }

    /// Returns the index of the city `id`, or an error on `line`.
    pub fn find_city(&self, line: usize, id: i64) -> Result<u32, ParseError> {
        let build_error = || ParseError::at_line(line, format!("the instance has no node {id}"));
        self.0.get(&id).copied().ok_or_else(build_error)
    }
}

/// Returns 0 or 1 if `get_id(0)` to `get_id(count - 1)` are consecutive integers from that base.
pub(crate) fn find_consecutive_base(count: usize, get_id: impl Fn(usize) -> i64) -> Option<i64> {
    [0, 1].into_iter().find(|base| (0..count).all(|index| get_id(index) == base + index as i64))
}

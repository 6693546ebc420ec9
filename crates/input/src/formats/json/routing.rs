//! Reads the matrices of routing services: OSRM, openrouteservice, GraphHopper, Valhalla and Google.

use evotsp_places::{Cells, Shape};
use evotsp_text::{ParseError, bail};

use super::context::Context;
use super::node::{Node, Object};
use crate::formats::table_selection::{build_ambiguity_error, find_requested_table};

/// Keys whose value is a matrix of numbers.
const MATRIX_KEYS: [&str; 4] = ["durations", "distances", "times", "weights"];

/// Keys of the costs in an object that describes one edge.
const EDGE_COST_KEYS: [&str; 3] = ["duration", "time", "distance"];

/// Keys whose value lists the location names of a matrix in the same object.
pub(super) const NAME_KEYS: [&str; 8] =
    ["names", "labels", "cities", "places", "locations", "nodes", "addresses", "origin_addresses"];

/// Returns the matrix if `object` is a routing service's response. If it has several, the key `sheet`
/// must select one.
pub(super) fn read_response(
    object: &Object,
    context: &Context,
) -> Result<Option<Cells>, ParseError> {
    let table = object.get("sources_to_targets").or(object.get("rows"));
    let inner = table.filter(|table| table.is_object()).map(Node::parse_object);
    let container = inner.as_ref().unwrap_or(object);
    let has_rows = |key: &&str| {
        let content = container.get_or_null(key).0.strip_prefix('[');
        content.is_some_and(|rows| rows.trim_start().starts_with('['))
    };
    let matrix_keys: Vec<&str> = MATRIX_KEYS.into_iter().filter(has_rows).collect();
    let edge_rows = table.map(Node::parse_array).unwrap_or_default();
    let first_edges = edge_rows.first().map(|&row| parse_edges(row)).unwrap_or_default();
    let has_cost_key =
        |key: &&str| first_edges.iter().any(|edge| edge.parse_object().get(key).is_some());
    let cost_keys: Vec<&str> = EDGE_COST_KEYS.into_iter().filter(has_cost_key).collect();

    let choices = if matrix_keys.is_empty() { &cost_keys } else { &matrix_keys };
    let requested = context.options.get("sheet");
    let is_other_key_requested =
        requested.is_some_and(|key| !choices.contains(&key) && object.get(key).is_some());
    if choices.is_empty() || is_other_key_requested {
        return Ok(None);
    }
    let key = match find_requested_table(choices, context.options)? {
        Some(index) => choices[index],
        None if choices.len() == 1 => choices[0],
        None => return Err(build_ambiguity_error(choices, &Vec::from_iter(0..choices.len()))),
    };
    check_same_locations(object, context)?;
    let parse_edge_costs = |row| parse_edges(row).into_iter().map(|e| get_cost(e, key)).collect();
    let (rows, parse_costs): (_, &dyn Fn(_) -> _) = if matrix_keys.is_empty() {
        (edge_rows, &parse_edge_costs)
    } else {
        (container.get_or_null(key).parse_array(), &Node::parse_array)
    };
    read_matrix(&rows, find_location_names(object, rows.len()), parse_costs, context).map(Some)
}

/// Returns the edges in `row`. Google wraps them in an object.
fn parse_edges(row: Node) -> Vec<Node> {
    row.parse_object().get("elements").unwrap_or(row).parse_array()
}

/// Returns the cost of `edge`. Google nests it under `value`, and omits it for a forbidden edge.
fn get_cost<'a>(edge: Node<'a>, cost_key: &str) -> Node<'a> {
    let cost = edge.parse_object().get_or_null(cost_key);
    cost.parse_object().get("value").unwrap_or(cost)
}

/// Rejects a matrix whose sources differ from its destinations, even if it is square.
fn check_same_locations(object: &Object, context: &Context) -> Result<(), ParseError> {
    const ENDPOINT_KEYS: [[&str; 2]; 3] = [
        ["sources", "destinations"],
        ["sources", "targets"],
        ["origin_addresses", "destination_addresses"],
    ];
    let identify_location = |endpoint: Node| {
        let fields = endpoint.parse_object();
        let position = fields.get("location").map_or_else(
            || vec![fields.get_or_null("lat"), fields.get_or_null("lon")],
            Node::parse_array,
        );
        let parts = if endpoint.is_string() { vec![endpoint] } else { position };
        parts.iter().map(|part| part.to_text().into_owned()).collect::<Vec<_>>()
    };
    for keys @ [from, to] in ENDPOINT_KEYS {
        let [Some(sources), Some(destinations)] = keys.map(|key| object.get(key)) else { continue };
        let list_locations =
            |array: Node| Vec::from_iter(array.parse_array().into_iter().map(identify_location));
        if list_locations(sources) != list_locations(destinations) {
            bail!(
                context.find_line(destinations),
                "`{from}` and `{to}` differ; expected the same locations in both"
            );
        }
    }
    Ok(())
}

/// Returns the first array of `count` strings under one of the [`NAME_KEYS`].
pub(super) fn find_location_names(object: &Object, count: usize) -> Option<Vec<String>> {
    let are_names =
        |array: &Vec<Node>| array.len() == count && array.iter().all(|name| name.is_string());
    let array =
        NAME_KEYS.iter().map(|key| object.get_or_null(key).parse_array()).find(are_names)?;
    Some(array.into_iter().map(|name| name.to_text().into_owned()).collect())
}

/// Returns whether `rows` form a matrix. Two or three points can also be square, so a 2 x 2 array never
/// counts, and a 3 x 3 array needs a zero diagonal.
pub(super) fn is_square_matrix(rows: &[Node]) -> bool {
    rows.len() > 3 && rows[0].parse_array().len() == rows.len()
        || rows.len() == 3
            && rows.iter().enumerate().all(|(index, row)| {
                let row = row.parse_array();
                row.len() == 3 && row[index].to_text().parse() == Ok(0.0)
            })
}

/// Reads a matrix, where `parse_costs` returns the costs in each of `rows`. `null` forbids an edge.
pub(super) fn read_matrix<'a>(
    rows: &[Node<'a>],
    names: Option<Vec<String>>,
    parse_costs: &dyn Fn(Node<'a>) -> Vec<Node<'a>>,
    context: &Context,
) -> Result<Cells, ParseError> {
    let mut cells = Cells::new(Shape::Matrix(names));
    for (from, &row) in rows.iter().enumerate() {
        let (line, mut costs) = (context.find_line(row), parse_costs(row));
        if costs.len() != rows.len() {
            let (cost_count, row_count) = (costs.len(), rows.len());
            bail!(
                line,
                "row {} has {cost_count} costs, expected {row_count} for a square matrix",
                from + 1
            );
        }
        // Set the diagonal, so that a row that is all `null` is not skipped as empty.
        costs[from] = Node("0");
        cells.push_row(line, costs.into_iter().map(Node::to_text))?;
    }
    Ok(cells)
}

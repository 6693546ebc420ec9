//! Reads a JSON object whose keys are column names or location names.

use std::collections::HashSet;

use evotsp_places::{Cells, Shape, is_position_column_name};
use evotsp_text::{ParseError, bail, quote_text};

use super::array::set_object_cells;
use super::axes;
use super::context::Context;
use super::node::{Node, Object};
use crate::formats::records::Records;

/// Keys whose values are metadata, and never contain locations.
const METADATA_KEYS: [&str; 7] = ["meta", "metadata", "info", "hints", "schema", "crs", "bbox"];

/// Returns whether the entry with this `key` and `value` may contain locations.
pub(super) fn is_table_candidate(key: &str, value: Node) -> bool {
    !value.is_scalar() && !METADATA_KEYS.contains(&key)
}

/// Returns the cells if the values of `object` are all flat arrays or all objects.
pub(super) fn read_table(object: &Object, context: &Context) -> Result<Option<Cells>, ParseError> {
    let is_flat_array =
        |value: Node| value.is_array() && value.parse_array().iter().all(|item| item.is_scalar());
    let is_flat_object =
        |value: Node| value.parse_object().values().any(Node::is_scalar) || is_record(value);
    let Some(first) = object.values().next().filter(|_| object.0.len() > 1) else {
        return Ok(None);
    };
    let flat_arrays =
        Object(object.0.iter().filter(|(_, value)| is_flat_array(*value)).cloned().collect());
    let is_all_flat =
        object.values().filter(|value| !value.is_scalar()).count() == flat_arrays.0.len();
    // Coordinate columns take precedence over an array of pairs, whose meaning is unknown.
    if has_column_name_keys(&flat_arrays)
        && (is_all_flat || axes::has_coordinate_keys(&flat_arrays))
    {
        warn_about_nested_values(object, context);
        read_columns(&flat_arrays, context).map(Some)
    } else if flat_arrays.0.len() == object.0.len() {
        read_named_arrays(object, context).map(Some)
    } else if !object.values().all(|value| value.is_object()) || !is_flat_object(first) {
        Ok(None)
    } else if has_two_numbered_columns(object) {
        read_named_records(object, context).map(Some)
    } else if is_adjacency_map(object) {
        read_adjacency_map(object, context).map(Some)
    } else if has_column_name_keys(object)
        || first.parse_object().keys().all(|key| key.parse::<u64>().is_ok())
    {
        read_indexed_columns(object, context).map(Some)
    } else {
        read_named_records(object, context).map(Some)
    }
}

/// Returns whether the keys are column names. Locations can also be named X and Y, or Origin and
/// Destination, but then each value is a position or a matrix row.
fn has_column_name_keys(object: &Object) -> bool {
    const ENDPOINT_KEYS: axes::KeyPair =
        [&["from", "source", "origin"], &["to", "target", "destination", "dest"]];
    let key_count = object.0.len();
    let is_pair =
        |value: Node| matches!(value.parse_array()[..], [x, y] if x.is_number() && y.is_number());
    let is_matrix_row = |(index, row): (usize, Node)| {
        let row = row.parse_array();
        row.len() == key_count
            && row.iter().all(|cost| !cost.is_string())
            && row[index].to_text().parse() == Ok(0.0)
    };
    let are_locations = || {
        let are_rows =
            || object.values().all(is_pair) || object.values().enumerate().all(is_matrix_row);
        object.values().next().is_some_and(is_record) || (key_count > 2 && are_rows())
    };
    let has_known_column_names =
        axes::has_coordinate_keys(object) || axes::has_key_pair(object, &ENDPOINT_KEYS);
    axes::has_geographic_keys(object) || (has_known_column_names && !are_locations())
}

/// Returns whether `value` is an object that contains a position.
fn is_record(value: Node) -> bool {
    let object = value.parse_object();
    axes::has_coordinate_keys(&object)
        || object.0.iter().any(|(key, inner)| !inner.is_scalar() && is_position_column_name(key))
}

/// Warns about the first object or nested array in `object`, since it cannot be a column.
fn warn_about_nested_values(object: &Object, context: &Context) {
    let is_nested =
        |value: Node| value.is_object() || value.parse_array().iter().any(|item| !item.is_scalar());
    if let Some((key, value)) =
        object.0.iter().find(|(key, value)| is_table_candidate(key, *value) && is_nested(*value))
    {
        let message = format!("reading the coordinate arrays, and ignoring {}", quote_text(key));
        context.log_warning(*value, &message);
    }
}

/// Detects `{"0": {"0": 0, "1": 0}, "1": {"0": 3, "1": 4}, ...}`, which pandas writes for rows.
fn has_two_numbered_columns(object: &Object) -> bool {
    object.0.len() > 3 && object.values().all(|row| row.parse_object().keys().eq(["0", "1"]))
}

/// Returns whether every inner key is also an outer key, unless each value is just a point `{x, y}`.
fn is_adjacency_map(object: &Object) -> bool {
    let names: HashSet<&str> = object.keys().collect();
    let is_point = |value: Node| {
        value.parse_object().0.len() == 2 && axes::has_coordinate_keys(&value.parse_object())
    };
    let are_points = names.len() > 2 && object.values().all(is_point);
    !are_points
        && object.values().all(|value| value.parse_object().keys().all(|key| names.contains(key)))
}

/// Reads `{"x": [0, 3], "y": [0, 4]}`.
fn read_columns(object: &Object, context: &Context) -> Result<Cells, ParseError> {
    let columns: Vec<Vec<Node>> = object.values().map(Node::parse_array).collect();
    let row_count = columns[0].len();
    if let Some(mismatch) = columns.iter().position(|column| column.len() != row_count) {
        let [(first, _), (key, value)] = [&object.0[0], &object.0[mismatch]];
        let (key, first, length) = (quote_text(key), quote_text(first), columns[mismatch].len());
        let line = context.find_line(*value);
        bail!(line, "{key} has {length} values, but {first} has {row_count}");
    }
    let mut records = Records::default();
    for row in 0..row_count {
        for (column_name, column) in object.keys().zip(&columns) {
            records.set_cell(column_name, &column[row].to_text());
        }
        records.finish_row(context.find_line(columns[0][row]))?;
    }
    records.into_cells(Shape::List)
}

/// Reads `{"x": {"0": 0, "1": 3}, "y": {"0": 0, "1": 4}}`, as pandas writes a data frame.
fn read_indexed_columns(object: &Object, context: &Context) -> Result<Cells, ParseError> {
    let columns: Vec<Object> = object.values().map(Node::parse_object).collect();
    if let Some(mismatch) = columns.iter().position(|column| !column.keys().eq(columns[0].keys())) {
        let [(first, _), (key, value)] = [&object.0[0], &object.0[mismatch]];
        let line = context.find_line(*value);
        bail!(line, "{} has different keys than {}", quote_text(key), quote_text(first));
    }
    let mut records = Records::default();
    for (row, (index, first)) in columns[0].0.iter().enumerate() {
        records.set_cell("", index);
        for (column_name, column) in object.keys().zip(&columns) {
            records.set_cell(column_name, &column.0[row].1.to_text());
        }
        records.finish_row(context.find_line(*first))?;
    }
    records.into_cells(Shape::List)
}

/// Reads `{"Depot": [0, 0], "Mill": [3, 4]}`, or a matrix row for each name.
fn read_named_arrays(object: &Object, context: &Context) -> Result<Cells, ParseError> {
    let mut cells = Cells::new(Shape::Keyed);
    for (name, array) in &object.0 {
        let row = array.parse_array().into_iter().map(Node::to_text);
        cells.push_row(context.find_line(*array), [name.clone()].into_iter().chain(row))?;
    }
    Ok(cells)
}

/// Reads `{"Depot": {"x": 0, "y": 0}, "Mill": {"x": 3, "y": 4}}`.
fn read_named_records(object: &Object, context: &Context) -> Result<Cells, ParseError> {
    let mut records = Records::default();
    for (name, record) in &object.0 {
        let fields = record.parse_object();
        records.set_cell(if fields.get("name").is_some() { "key" } else { "name" }, name);
        set_object_cells(&mut records, &fields);
        records.finish_row(context.find_line(*record))?;
    }
    records.into_cells(Shape::List)
}

/// Reads `{"Depot": {"Mill": 5}, "Mill": {"Depot": 6}}` as an edge list.
fn read_adjacency_map(object: &Object, context: &Context) -> Result<Cells, ParseError> {
    let (mut cells, mut edges) = (Cells::new(Shape::List), HashSet::new());
    cells.push_row(1, ["from", "to", "cost"])?;
    // A self-loop for each location makes the city indices follow the order of the keys.
    for (name, neighbours) in &object.0 {
        cells.push_row(context.find_line(*neighbours), [name, name, "0"])?;
    }
    for (from, neighbours) in &object.0 {
        for (to, cost) in neighbours.parse_object().0 {
            cells.push_row(context.find_line(cost), [&**from, &to, &cost.to_text()])?;
            edges.insert((from.clone(), to, cost.0));
        }
    }
    let is_asymmetric = |(from, to, cost): &(_, _, &str)| {
        !edges.contains(&(Clone::clone(to), Clone::clone(from), *cost))
    };
    if edges.len() == object.0.len().pow(2) && edges.iter().any(is_asymmetric) {
        let message = "each outer key is read as the source of an edge; pandas writes the destination \
                       there, unless it is given orient=\"index\"";
        context.log_warning(object.0[0].1, message);
    }
    Ok(cells)
}

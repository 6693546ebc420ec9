//! Reads a JSON object that is a table, or that wraps one or more tables.

use std::borrow::Cow;

use evotsp_places::{Cells, InputFormat};
use evotsp_text::{ParseError, quote_text};

use super::context::Context;
use super::keyed::is_table_candidate;
use super::node::{Node, Object};
use super::{array, axes, geojson, keyed, routing};
use crate::formats::table_selection::{
    build_ambiguity_error, find_requested_table, format_choices,
};

pub(super) fn read_object(mut node: Node, context: &Context) -> Result<Cells, ParseError> {
    const MAX_WRAPPER_DEPTH: usize = 4;
    let mut object = node.parse_object();
    let mut unused_coordinate = find_scalar_coordinate(&object);
    // The axis order that an enclosing key such as `latlng` implies.
    let mut axis_order = None;
    for _ in 0..MAX_WRAPPER_DEPTH {
        let Some((key, inner)) = find_wrapped_object(&object) else { break };
        axis_order = InputFormat::from_column_name(&key).or(axis_order);
        (node, object) = (inner, inner.parse_object());
        unused_coordinate = unused_coordinate.or_else(|| find_scalar_coordinate(&object));
    }
    let cells = match routing::read_response(&object, context)? {
        Some(cells) => cells,
        None => select_table(node, &object, axis_order, context)?,
    };
    if let Some((key, value)) = unused_coordinate.filter(|_| context.options.get("sheet").is_none())
    {
        let message = format!(
            "ignoring {}, which is outside the table; if it is a location, add it to the table",
            quote_text(&key)
        );
        context.log_warning(value, &message);
    }
    Ok(cells)
}

/// Reads `object` as a table, or else selects the table among its values.
fn select_table(
    node: Node,
    object: &Object,
    axis_order: Option<InputFormat>,
    context: &Context,
) -> Result<Cells, ParseError> {
    if context.options.get("sheet").is_none()
        && let Some(cells) = try_read_table(node, object, axis_order, context)?
    {
        return Ok(cells);
    }
    let candidates = Object(
        object.0.iter().filter(|(key, value)| is_table_candidate(key, *value)).cloned().collect(),
    );
    let names: Vec<&str> = candidates.keys().collect();
    let tables: Vec<usize> =
        (0..names.len()).filter(|&index| contains_rows(candidates.0[index].1)).collect();
    let index = match (find_requested_table(&names, context.options)?, &tables[..]) {
        (Some(index), _) => index,
        (None, &[index]) => {
            warn_about_ignored_values(&candidates, index, context);
            index
        }
        (None, []) => return Err(build_no_table_error(node, object, context)),
        (None, _) => return Err(build_ambiguity_error(&names, &tables)),
    };
    let (key, table) = (names[index], candidates.0[index].1);
    let (axis_order, inner) =
        (InputFormat::from_column_name(key).or(axis_order), table.parse_object());
    if let Some(cells) = try_read_table(table, &inner, axis_order, context)? {
        return Ok(cells);
    } else if table.is_object() {
        return Err(build_no_table_error(table, &inner, context));
    }
    let rows = table.parse_array();
    match routing::find_location_names(object, rows.len())
        .filter(|_| routing::is_square_matrix(&rows))
    {
        Some(names) => routing::read_matrix(&rows, Some(names), &Node::parse_array, context),
        None => array::read_array(&rows, context),
    }
}

/// Returns the first scalar entry that resembles a coordinate, such as `"start": "50.7, 7.1"`.
fn find_scalar_coordinate<'a>(object: &Object<'a>) -> Option<(Cow<'a, str>, Node<'a>)> {
    let is_coordinate = |key: &str, value: Node| {
        let is_number = |part: &str| part.trim().parse::<f64>().is_ok();
        let is_pair =
            || value.to_text().split_once(',').is_some_and(|(a, b)| is_number(a) && is_number(b));
        (value.is_number() && axes::contains_axis_name(key)) || (value.is_string() && is_pair())
    };
    object.0.iter().find(|(key, value)| is_coordinate(key, *value)).cloned()
}

/// Returns the key and the inner object of a wrapper such as `{"status": "ok", "data": {...}}`.
fn find_wrapped_object<'a>(object: &Object<'a>) -> Option<(Cow<'a, str>, Node<'a>)> {
    let mut candidates = object.0.iter().filter(|(key, value)| is_table_candidate(key, *value));
    let (key, inner) = candidates.next().filter(|_| candidates.next().is_none())?;
    let is_wrapped =
        inner.is_object() && !geojson::is_geojson(object) && key != "sources_to_targets";
    (is_wrapped && inner.parse_object().values().any(|value| !value.is_scalar()))
        .then(|| (key.clone(), *inner))
}

/// Returns the cells if `node` itself is a table, or contains positions in a known `axis_order`.
fn try_read_table(
    node: Node,
    object: &Object,
    axis_order: Option<InputFormat>,
    context: &Context,
) -> Result<Option<Cells>, ParseError> {
    if let Some(axis_order) = axis_order.filter(|_| !axes::has_coordinate_keys(object))
        && let Some(cells) = array::read_positions(node, axis_order, context)?
    {
        Ok(Some(cells))
    } else if geojson::is_geojson(object) {
        geojson::read_features(&[node], context).map(Some)
    } else if let (Some(header), Some(data)) = (object.get("columns"), object.get("data")) {
        // pandas' `orient="split"`. Numeric column names would be mistaken for a point.
        let header =
            Some(header).filter(|header| header.parse_array().iter().all(|name| !name.is_number()));
        array::read_rows(header, &data.parse_array(), context).map(Some)
    } else {
        keyed::read_table(object, context)
    }
}

/// Returns whether `value` is an array or an object that contains arrays or objects.
fn contains_rows(value: Node) -> bool {
    let has_rows = |object: Object| object.values().any(|inner| !inner.is_scalar());
    value.parse_array().first().is_some_and(|first| !first.is_scalar())
        || has_rows(value.parse_object())
}

/// Warns about the first candidate other than `selected`, which may be a depot or a constraint.
fn warn_about_ignored_values(candidates: &Object, selected: usize, context: &Context) {
    let is_ignored = |&(index, (key, _)): &(usize, &(_, Node))| {
        index != selected && !routing::NAME_KEYS.contains(&AsRef::<str>::as_ref(key))
    };
    if let Some((_, (key, value))) = candidates.0.iter().enumerate().find(is_ignored) {
        let hint = format_choices(&Vec::from_iter(candidates.keys()), &[selected]);
        let (selected, key) = (quote_text(&candidates.0[selected].0), quote_text(key));
        let message = format!("reading only {selected}, and ignoring {key}; confirm with {hint}");
        context.log_warning(*value, &message);
    }
}

fn build_no_table_error(node: Node, object: &Object, context: &Context) -> ParseError {
    const MAX_LISTED_KEYS: usize = 12;
    let keys = object.keys().take(MAX_LISTED_KEYS).map(quote_text).collect::<Vec<_>>().join(", ");
    let service_error =
        ["message", "error_message", "error"].iter().find_map(|key| object.get(key));
    let message = match service_error {
        Some(service_error) => {
            format!(
                "this is an error response, not a table: {}",
                quote_text(&service_error.to_text())
            )
        }
        None => {
            format!("this JSON object contains neither points nor a matrix; its keys are {keys}")
        }
    };
    ParseError::at_line(context.find_line(node), message)
}

//! Reads a JSON array whose items are the rows of a table.

use evotsp_places::{Cells, InputFormat, Shape, is_position_column_name};
use evotsp_text::{ParseError, bail, quote_text};

use super::context::Context;
use super::node::{Node, Object};
use super::{axes, geojson};
use crate::formats::records::Records;

pub(super) fn read_array(items: &[Node], context: &Context) -> Result<Cells, ParseError> {
    let Some(&first) = items.first() else { bail!(1, "this JSON array is empty") };
    if first.is_scalar() {
        bail!(
            context.find_line(first),
            "this JSON array contains scalars such as {}; expected arrays such as [3, 4] or \
             objects such as {{\"x\": 3, \"y\": 4}}",
            quote_text(&first.to_text())
        );
    } else if let Some(mismatch) = items.iter().position(|item| item.0[..1] != first.0[..1]) {
        let item = items[mismatch];
        bail!(
            context.find_line(item),
            "item {} is {}, but item 1 has another type",
            mismatch + 1,
            quote_text(item.0)
        );
    }
    if first.is_array() {
        read_rows(None, items, context)
    } else if geojson::is_geojson(&first.parse_object()) {
        geojson::read_features(items, context)
    } else {
        let mut records = Records::default();
        for &item in items {
            set_object_cells(&mut records, &item.parse_object());
            records.finish_row(context.find_line(item))?;
        }
        records.into_cells(Shape::List)
    }
}

/// Reads `items`, which are arrays of cells, as the rows below an optional `header`.
pub(super) fn read_rows(
    header: Option<Node>,
    items: &[Node],
    context: &Context,
) -> Result<Cells, ParseError> {
    let mut cells = Cells::new(Shape::List);
    for (index, &item) in header.iter().chain(items).enumerate() {
        let (line, row) = (context.find_line(item), item.parse_array());
        if row.iter().all(|cell| cell.is_array()) && row.len() > 1 {
            bail!(
                line,
                "these arrays are nested three deep; expected one array of points, or one matrix"
            );
        }
        let mut row: Vec<_> = row.into_iter().map(Node::to_text).collect();
        if row.iter().all(|cell| cell.trim().is_empty()) {
            // Only a matrix row may be all `null`. Set its diagonal, so that it is not skipped.
            let is_matrix_row = header.is_none() && items.len() > 2 && row.len() == items.len();
            if !is_matrix_row {
                bail!(line, "item {} is empty", index + 1);
            }
            row[index] = "0".into();
        }
        cells.push_row(line, row)?;
    }
    Ok(cells)
}

/// Reads the items or entries of `table` as points in `axis_order`. Returns `None` unless each is an
/// array of two or three numbers.
pub(super) fn read_positions(
    table: Node,
    axis_order: InputFormat,
    context: &Context,
) -> Result<Option<Cells>, ParseError> {
    let named_rows = table.parse_object().0.into_iter().map(|(name, row)| (Some(name), row));
    let mut points = Records::with_coordinate_columns();
    for (name, row) in table.parse_array().into_iter().map(|row| (None, row)).chain(named_rows) {
        let coordinates = row.parse_array();
        let (&[a, b] | &[a, b, _]) = &coordinates[..] else { return Ok(None) };
        if !coordinates.iter().all(|coordinate| coordinate.is_number()) {
            return Ok(None);
        }
        if let Some(name) = name {
            points.set_cell("name", &name);
        }
        if let Some(z) = coordinates.get(2) {
            points.set_cell("z", &z.to_text());
        }
        points.finish_point(context.find_line(row), [&a.to_text(), &b.to_text()])?;
    }
    (points.len() > 0).then(|| points.into_points(axis_order, context.options)).transpose()
}

/// Sets a cell in the current row of `records` for each entry of `object`. A nested object that
/// contains a position, such as `"location": {"lat": 1, "lng": 2}`, is flattened into the row.
pub(super) fn set_object_cells(records: &mut Records, object: &Object) {
    /// Limits the search for name collisions, which takes quadratic time.
    const MAX_SEARCHED_KEYS: usize = 100;
    let is_position = |key: &str, value: Node| value.is_object() && is_position_column_name(key);
    let position_count = object.0.iter().filter(|(key, value)| is_position(key, *value)).count();
    for (key, value) in &object.0 {
        let inner = value.parse_object();
        if let Some(point) = geojson::format_point_as_wkt(&inner) {
            records.set_cell(key, &point);
        } else if is_position(key, *value) || axes::has_coordinate_keys(&inner) {
            let is_only_position = position_count == 1 && is_position(key, *value);
            for (inner_key, value) in inner.0 {
                // A nested key such as `name` must not overwrite the outer one.
                let may_collide =
                    object.0.len() > MAX_SEARCHED_KEYS || object.get(&inner_key).is_some();
                let column_name = if is_only_position && !may_collide {
                    inner_key
                } else {
                    format!("{key}.{inner_key}").into()
                };
                records.set_cell(&column_name, &value.to_text());
            }
        } else {
            records.set_cell(key, &value.to_text());
        }
    }
}

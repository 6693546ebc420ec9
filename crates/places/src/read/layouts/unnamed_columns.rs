//! Points in two unnamed numeric columns, with optional ids and names: `7 634 534`. A count, or a
//! default header of pandas or R, may precede them.

use evotsp_text::ParseResult;

use super::body::Body;
use super::detection::Detection;
use crate::read::coordinates::is_in_degree_range;
use crate::read::delimited::SPACES;
use crate::read::header::{is_auto_header, parse_column_number};
use crate::read::keys::format_key;
use crate::read::layout::Layout;
use crate::read::name_column::is_row_number_column;
use crate::read::number::{is_number, parse_integer, parse_number};
use crate::read::point_layout::PointLayout;
use crate::read::reading::TableKind;
use crate::read::{InputFormat, Reading};
use crate::sheet::{MAX_PREAMBLE_ROWS, Row, Sheet};

pub(super) fn detect(body: &Body) -> ParseResult<Option<Detection>> {
    let has_header = body.len() > 1 && has_auto_header(body);
    let first_row = body.first_row + usize::from(has_header);
    let rewritten = join_split_names(body.sheet, first_row)?;
    let (sheet, first_row) =
        rewritten.as_ref().map_or((body.sheet, first_row), |rewritten| (rewritten, 0));
    let reading = body.context.reading;
    let Some((mut layout, has_names)) = locate_columns(sheet, first_row, reading) else {
        return Ok(None);
    };
    layout.has_count_row = body.count.is_some();
    layout.has_confirmed_first_row |= has_header || has_names;

    let mut warning = None;
    if has_names && !reading.has_axis_order() && has_degree_range(sheet, &layout) {
        // Only a count or a key can confirm that these numbers are coordinates.
        if body.count.is_none() && reading.allows_kind(TableKind::Matrix) {
            return Ok(None);
        }
        let [xy_key, lat_lon_key] = [InputFormat::XY, InputFormat::LatLon].map(format_key);
        let message = "these may be degrees, but are read as x and y in the plane";
        warning =
            Some((sheet.row(first_row).line, format!("{message}; set {xy_key} or {lat_lon_key}")));
        layout.has_confirmed_axes = true;
    }
    let city_count = sheet.len() - first_row;
    let detection = Detection::new(Layout::Points(layout), city_count, body.first_row);
    Ok(Some(Detection { rewritten, warning, ..detection }))
}

/// Detects a default header. That of pandas is numeric, so only its empty corner cell identifies it.
fn has_auto_header(body: &Body) -> bool {
    let (top, next) = (body.sheet.row(body.first_row), body.sheet.row(body.first_row + 1));
    let has_empty_corner = top.non_empty_cells().count() + 1 == next.non_empty_cells().count();
    !body.sheet.is_keyed
        && is_auto_header(top.non_empty_cells())
        && (has_empty_corner || !is_number(top.label()))
}

/// Returns the layout if exactly two adjacent columns hold numbers other than ids, and whether another
/// column holds names.
fn locate_columns(
    sheet: &Sheet,
    first_row: usize,
    reading: &Reading,
) -> Option<(PointLayout, bool)> {
    const MAX_WIDTH: usize = 6;
    let first = sheet.row(first_row);
    let sample = sheet.rows(first_row).take(MAX_PREAMBLE_ROWS);
    let holds_for_most = |predicate: &dyn Fn(Row) -> bool| {
        2 * sample.clone().filter(|&row| predicate(row)).count() > sample.clone().count()
    };
    if first.len() > MAX_WIDTH || !holds_for_most(&|row| row.len() == first.len()) {
        return None;
    }
    let z_column = reading.z_column.as_deref().and_then(parse_column_number);
    let columns = (first.left_margin()..first.len()).filter(|&column| Some(column) != z_column);
    let (mut numeric_columns, text_columns): (Vec<_>, Vec<_>) =
        columns.partition(|&column| holds_for_most(&|row| is_number(row.cell(column))));
    let has_ids = if sheet.is_keyed {
        numeric_columns.first() == Some(&0)
    } else {
        numeric_columns.len() == 3
    };
    let id_column = has_ids.then(|| numeric_columns.remove(0));
    let cells = |column: usize| sheet.rows(first_row).map(move |row| row.cell(column));
    if !sheet.is_keyed && id_column.is_some_and(|column| !is_id_column(cells(column))) {
        return None;
    }
    let axes = <[usize; 2]>::try_from(numeric_columns).ok().filter(|&[x, y]| y == x + 1)?;
    // Several text columns suggest another layout, such as the two endpoints of an edge.
    if text_columns.len() > 1 || !axes.iter().any(|&axis| is_number(first.cell(axis))) {
        return None;
    }
    let mut layout = PointLayout::new(first_row, axes);
    // `0 1 2` may be column numbers.
    layout.has_confirmed_first_row =
        id_column.is_some() && !is_auto_header(first.non_empty_cells());
    layout.name_column = id_column.filter(|&column| {
        text_columns.is_empty() && !is_row_number_column(sheet, first_row, column)
    });
    Some((layout, !text_columns.is_empty()))
}

/// Returns whether `cells` are consecutive integers, such as 101, 102, 103. Ids from 0 or 1 may be in
/// any order, if there are too many for a coincidence.
fn is_id_column<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    const MIN_SHUFFLED_IDS: usize = 4;
    let Some(mut ids) = cells.map(parse_integer).collect::<Option<Vec<_>>>() else { return false };
    let is_consecutive = |ids: &[usize]| ids.array_windows().all(|&[a, b]| b == a + 1);
    if is_consecutive(&ids) {
        return ids[0] <= 1 || ids.len() >= MIN_SHUFFLED_IDS;
    }
    ids.sort_unstable();
    ids.len() >= MIN_SHUFFLED_IDS && ids[0] <= 1 && is_consecutive(&ids)
}

fn has_degree_range(sheet: &Sheet, layout: &PointLayout) -> bool {
    let point = |row: Row| layout.axes.map(|axis| parse_number(row.cell(axis)).unwrap_or_default());
    let points: Vec<_> = sheet.rows(layout.first_row).map(point).collect();
    is_in_degree_range(&points, 0) || is_in_degree_range(&points, 1)
}

/// Joins names that space delimiters have split, as in `Long Lane 3 4`. Returns `None` unless every row
/// is words followed by two numbers, and some name is split.
fn join_split_names(sheet: &Sheet, first_row: usize) -> ParseResult<Option<Sheet>> {
    let rows = sheet.rows(first_row);
    let is_match = |row: Row| {
        let word_count = row.cells().take_while(|cell| !is_number(cell)).count();
        word_count > 0 && row.len() == word_count + 2
    };
    let has_split_name = rows.clone().any(|row| row.len() > 3);
    if sheet.delimiter != Some(SPACES) || !has_split_name || !rows.clone().all(is_match) {
        return Ok(None);
    }
    // Two words in every row may be two columns.
    if rows.clone().all(|row| row.len() == sheet.last_row().len()) {
        return Ok(None);
    }
    let mut joined = sheet.clone_empty();
    for row in rows {
        let x_column = row.len() - 2;
        let name = row.cells().take(x_column).collect::<Vec<_>>().join(" ");
        joined.push_row(row.line, [&name, row.cell(x_column), row.cell(x_column + 1)])?;
    }
    Ok(Some(joined))
}

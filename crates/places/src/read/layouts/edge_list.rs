//! An edge list: two endpoints and a cost per row, below an optional header such as `from,to,km`.

use std::collections::HashSet;

use evotsp_text::{ParseResult, bail};

use super::body::Body;
use super::detection::Detection;
use super::row_names::{insert_corner_cell, is_header_one_short};
use crate::read::context::ReadContext;
use crate::read::cost_columns::{self, CostColumns};
use crate::read::edges::{CityIndex, EdgeList};
use crate::read::header::parse_column_number;
use crate::read::layout::Layout;
use crate::read::number::{is_cost, is_index_sequence, is_number, parse_integer, parse_number};
use crate::read::reading::TableKind;
use crate::read::words::split_keywords;
use crate::sheet::{MAX_PREAMBLE_ROWS, Row, Sheet};

/// Words in the names of the two endpoint columns.
const ENDPOINT_NAMES: [[&str; 2]; 12] = [
    ["from", "to"],
    ["origin", "destination"],
    ["origin", "dest"],
    ["source", "target"],
    ["source", "destination"],
    ["input", "target"],
    ["src", "dst"],
    ["von", "nach"],
    ["node1", "node2"],
    ["city1", "city2"],
    // The names that R's `melt` and pandas' `stack` give to a matrix's labels.
    ["var1", "var2"],
    ["level0", "level1"],
];

/// These may also name coordinates or times, so they apply only to the first two columns.
const LEADING_ENDPOINT_NAMES: [[&str; 2]; 3] = [["start", "end"], ["u", "v"], ["i", "j"]];

pub(super) fn detect(body: &Body) -> ParseResult<Option<Detection>> {
    let sheet = body.sheet;
    let candidate_rows = sheet.rows(0).take(MAX_PREAMBLE_ROWS.min(sheet.len() - 1));
    let mut header = candidate_rows
        .enumerate()
        .filter_map(|(index, row)| Some((index, find_named_endpoints(row)?)));
    // A title such as `Roads from town to town` also has these words, but no edge directly below it.
    let header = header.find(|&(index, endpoints)| {
        let (top, next) = (sheet.row(index), sheet.row(index + 1));
        let is_like_table =
            top.len() == sheet.last_row().len() && find_named_endpoints(next).is_none();
        // Cities may also be named Origin and Destination.
        let is_edge = top.cells().any(is_number) && is_edge_row(sheet, index, endpoints);
        (is_like_table || next.cells().any(is_cost)) && !is_edge
    });
    let context = body.context;
    let top_row = header.map_or(body.first_row, |(top_row, _)| top_row);
    let rewritten = lacks_corner_cell(sheet, top_row)
        .then(|| insert_corner_cell(sheet, top_row))
        .transpose()?;
    let (sheet, top) = rewritten.as_ref().map_or((sheet, top_row), |rewritten| (rewritten, 0));
    let list = match header.and_then(|_| find_named_endpoints(sheet.row(top))) {
        Some(endpoints) => build_from_header(sheet, top, endpoints, context)?,
        None if context.reading.allows_kind(TableKind::Points) => {
            match detect_by_content(sheet, top) {
                Some(list) => list,
                None => return Ok(None),
            }
        }
        None => build_from_keys(sheet, top, context)?,
    };
    let city_count = CityIndex::new(sheet, &list)?.names.len();
    let edge_count = Some(sheet.len() - list.first_row);
    Ok(Some(Detection {
        edge_count,
        rewritten,
        ..Detection::new(Layout::Edges(list), city_count, top_row)
    }))
}

/// Detects the output of R's `write.table`, which has row numbers but no header cell for them.
fn lacks_corner_cell(sheet: &Sheet, top_row: usize) -> bool {
    sheet.row(top_row).len() > 2
        && is_header_one_short(sheet, top_row)
        && is_index_column(sheet, top_row, 0)
}

/// Returns whether `column` numbers the rows below `top_row`.
fn is_index_column(sheet: &Sheet, top_row: usize, column: usize) -> bool {
    is_index_sequence(sheet.rows(top_row + 1).map(|row| row.cell(column)))
}

/// Returns the first two columns, after any unnamed index column of pandas or R.
fn find_leading_endpoints(sheet: &Sheet, top_row: usize) -> [usize; 2] {
    let (top, left_margin) = (sheet.row(top_row), sheet.left_margin(top_row));
    let has_index = top.left_margin() == left_margin + 1
        && top.len() > left_margin + 3
        && is_index_column(sheet, top_row, left_margin);
    let from = left_margin + usize::from(has_index);
    [from, from + 1]
}

/// Returns the two columns that `row` names as endpoints. A single cell such as `from/to` is the corner
/// of a matrix instead.
fn find_named_endpoints(row: Row) -> Option<[usize; 2]> {
    const MAX_WIDTH: usize = 100;
    let column_words: Vec<_> = row.cells().take(MAX_WIDTH).map(split_keywords).collect();
    let find_column = |word: &str| {
        let has_word =
            |words: &Vec<String>| words.concat() == word || words.iter().any(|other| other == word);
        column_words.iter().position(has_word)
    };
    let columns = |[from, to]: &[&str; 2]| {
        Some([find_column(from)?, find_column(to)?]).filter(|[a, b]| a != b)
    };
    let first_two = [row.left_margin(), row.left_margin() + 1];
    let leading = || {
        LEADING_ENDPOINT_NAMES.iter().filter_map(columns).find(|&endpoints| endpoints == first_two)
    };
    ENDPOINT_NAMES.iter().find_map(columns).or_else(leading)
}

fn build_from_header(
    sheet: &Sheet,
    top_row: usize,
    endpoints: [usize; 2],
    context: ReadContext,
) -> ParseResult<EdgeList> {
    let one_way =
        sheet.row(top_row).cells().position(|name| split_keywords(name).concat() == "oneway");
    let reserved = Vec::from_iter(endpoints.into_iter().chain(one_way));
    let CostColumns { forward, backward } =
        cost_columns::find_cost_columns(sheet, top_row, &reserved, context)?;
    Ok(EdgeList {
        has_header: true,
        reverse_cost: backward,
        // Reverse costs already specify which edges are directed.
        one_way: one_way.filter(|_| backward.is_none()),
        ..EdgeList::new(top_row + 1, endpoints, forward)
    })
}

/// Builds the layout when a key selects an edge list, with the first two columns as endpoints.
fn build_from_keys(sheet: &Sheet, top_row: usize, context: ReadContext) -> ParseResult<EdgeList> {
    let (top, endpoints) = (sheet.row(top_row), find_leading_endpoints(sheet, top_row));
    let requested = context.reading.cost_column.as_deref();
    let has_header = requested.is_some_and(|cost| parse_column_number(cost).is_none())
        || has_empty_corner(sheet, top_row, endpoints)
        || !top.cells().skip(endpoints[1] + 1).any(is_cost);
    if top.len() < endpoints[1] + 2 {
        bail!(top.line, "expected two endpoints and a cost in each row of an edge list");
    } else if has_header && sheet.len() > top_row + 1 {
        return build_from_header(sheet, top_row, endpoints, context);
    }
    Ok(EdgeList::new(
        top_row,
        endpoints,
        requested.and_then(parse_column_number).unwrap_or(endpoints[1] + 1),
    ))
}

/// Detects the empty cells that pandas writes above an index, as in `,,0` for a stacked matrix.
fn has_empty_corner(sheet: &Sheet, top_row: usize, endpoints: [usize; 2]) -> bool {
    sheet.row(top_row).left_margin() > endpoints[1] || endpoints[0] > sheet.left_margin(top_row)
}

/// Detects three columns that form a graph which may have a tour: the endpoints are names or
/// consecutive numbers from 0 or 1, no edge is repeated, and every city has a degree of at least 2.
fn detect_by_content(sheet: &Sheet, top_row: usize) -> Option<EdgeList> {
    let (top, endpoints) = (sheet.row(top_row), find_leading_endpoints(sheet, top_row));
    let cost_column = endpoints[1] + 1;
    let is_text_row =
        !top.cells().any(is_number) && !is_cost(top.cell(cost_column)) && top.len() > cost_column;
    let has_header = has_empty_corner(sheet, top_row, endpoints)
        || (is_text_row && !is_edge_row(sheet, top_row, endpoints));
    let list = EdgeList::new(top_row + usize::from(has_header), endpoints, cost_column);
    let mut rows = sheet.rows(list.first_row);
    if sheet.is_keyed
        || top.len() > cost_column + 1
        || !rows.all(|row| row.len() == cost_column + 1 && is_cost(row.cell(cost_column)))
    {
        return None;
    }
    let city_index = CityIndex::new(sheet, &list).ok()?;
    let names = &city_index.names;
    let is_numbered = names.iter().all(|name| parse_integer(name).is_some())
        && is_index_sequence(names.iter().copied());
    let is_named = !names.iter().any(|name| is_number(name));
    // Points with ids have one row per city, and with a header no other layout reports the ambiguity.
    let may_be_points = has_header && !is_named && sheet.len() - list.first_row <= names.len();
    let is_match = names.len() > 2 && (is_numbered || is_named) && !may_be_points;
    (is_match && is_tour_graph(sheet, &list, &city_index)).then_some(list)
}

/// Returns whether the first endpoint in row `index` recurs below it, so that the row is not a header.
fn is_edge_row(sheet: &Sheet, index: usize, endpoints: [usize; 2]) -> bool {
    let name = sheet.row(index).cell(endpoints[0]);
    sheet.rows(index + 1).any(|row| endpoints.iter().any(|&column| row.cell(column) == name))
}

fn is_tour_graph(sheet: &Sheet, list: &EdgeList, city_index: &CityIndex) -> bool {
    let (mut edges, mut degrees) = (HashSet::new(), vec![0; city_index.names.len()]);
    for row in sheet.rows(list.first_row) {
        let [from, to] = city_index.endpoints(row, list);
        let is_loop_with_cost =
            from == to && parse_number(row.cell(list.cost)).is_some_and(|cost| cost != 0.0);
        if is_loop_with_cost || !edges.insert([from, to]) {
            return false;
        } else if from != to {
            degrees[from] += 1;
            degrees[to] += 1;
        }
    }
    degrees.iter().all(|&degree| degree >= 2)
}

//! Reads an edge list, which has one edge per row. An unlisted edge is forbidden.

use std::collections::HashMap;

use evotsp_model::Instance;
use evotsp_text::{ParseResult, bail, normalize_name, quote_text};

use super::context::ReadContext;
use super::cost_matrix::{CostMatrix, format_missing_cost_warning, format_negative_cost_warning};
use super::input_format::InputFormat;
use super::keys::{NAME_COLUMN, NO_ROAD, format_key};
use super::notation::Notation;
use super::number::{is_infinite, is_missing, parse_integer, parse_number};
use crate::sheet::{Row, Sheet};
use crate::table::Table;

/// The location of an edge list in a sheet.
pub(super) struct EdgeList {
    /// Whether the row above `first_row` is a header.
    pub has_header: bool,
    pub first_row: usize,
    /// The columns of the source and target cities.
    pub endpoints: [usize; 2],
    pub cost: usize,
    /// The column with the cost of each reverse edge.
    pub reverse_cost: Option<usize>,
    /// The column that marks each edge as directed or undirected.
    pub one_way: Option<usize>,
}

impl EdgeList {
    /// Creates a layout without a header, whose edges start at `first_row`.
    pub fn new(first_row: usize, endpoints: [usize; 2], cost: usize) -> Self {
        Self { has_header: false, first_row, endpoints, cost, reverse_cost: None, one_way: None }
    }

    fn max_row_width(&self, sheet: &Sheet) -> usize {
        sheet.row(self.first_row - usize::from(self.has_header)).width
    }
}

/// The cities that an edge list names.
pub(super) struct CityIndex<'a> {
    /// Sorted numerically if all are numbers, and otherwise in order of first appearance.
    pub names: Vec<&'a str>,
    /// The city index for each spelling of a name.
    city_by_name: HashMap<&'a str, usize>,
}

impl<'a> CityIndex<'a> {
    pub fn new(sheet: &'a Sheet, list: &EdgeList) -> ParseResult<Self> {
        const MAX_CITIES: usize = Instance::MAX_MATRIX_CITIES;
        let (mut names, mut city_by_name) = (Vec::new(), HashMap::new());
        let mut by_normalized_name = HashMap::new();
        for row in sheet.rows(list.first_row) {
            for name in list.endpoints.map(|column| row.cell(column)) {
                if name.is_empty() {
                    bail!(row.line, "this edge is missing one of its two endpoints");
                } else if !city_by_name.contains_key(name) {
                    let key = match name.contains(['.', 'e', 'E']).then(|| parse_integer(name)) {
                        // pandas and NumPy may write city 2 as `2.0` or `2e+00`.
                        Some(Some(number)) => number.to_string(),
                        _ => normalize_name(name),
                    };
                    let city = *by_normalized_name.entry(key).or_insert(names.len());
                    if city == MAX_CITIES {
                        bail!(row.line, "an edge list may have at most {MAX_CITIES} cities");
                    } else if city == names.len() {
                        names.push(name);
                    }
                    city_by_name.insert(name, city);
                }
            }
        }
        let parse_id =
            |name: &str| name.parse::<i64>().ok().or_else(|| Some(parse_integer(name)? as i64));
        if names.iter().all(|name| parse_id(name).is_some()) {
            let mut order: Vec<usize> = (0..names.len()).collect();
            order.sort_by_key(|&city| parse_id(names[city]));
            let ranks: HashMap<usize, usize> = order.iter().copied().zip(0..).collect();
            for city in city_by_name.values_mut() {
                *city = ranks[city];
            }
            names = order.into_iter().map(|city| names[city]).collect();
        }
        Ok(Self { names, city_by_name })
    }

    /// Returns the source and target cities of the edge in `row`.
    pub fn endpoints(&self, row: Row, list: &EdgeList) -> [usize; 2] {
        list.endpoints.map(|column| self.city_by_name[row.cell(column)])
    }
}

pub(super) fn read_edge_list(
    sheet: &Sheet,
    list: &EdgeList,
    context: ReadContext,
) -> ParseResult<(Instance, Table)> {
    let line = sheet.row(list.first_row).line;
    if context.reading.name_column.is_some() {
        bail!(line, "{NAME_COLUMN} has no effect, as this is an edge list");
    }
    let city_index = CityIndex::new(sheet, list)?;
    let edges = parse_edges(sheet, list, &city_index, context)?;
    let city_count = city_index.names.len();
    let mut costs = CostMatrix { city_count, values: vec![f64::INFINITY; city_count * city_count] };
    let is_undirected = if list.one_way.or(list.reverse_cost).is_some() {
        if let Some(format @ (InputFormat::DirectedEdges | InputFormat::UndirectedEdges)) =
            context.reading.format()
        {
            bail!(
                line,
                "{} has no effect, as a column specifies the direction of each edge",
                format_key(format)
            );
        }
        false
    } else {
        infer_undirected(&edges, city_count, line, context)
    };
    for (&[from, to], edge) in &edges {
        costs.values[from * city_count + to] = edge.cost;
        if (is_undirected || edge.is_marked_undirected) && !edges.contains_key(&[to, from]) {
            costs.values[to * city_count + from] = edge.cost;
        }
    }
    let names = city_index.names.iter().map(|&name| name.to_owned()).collect();
    let instance = costs.into_instance(context.instance_name(), Some(names), |_| line)?;
    Ok((instance, Table { is_edge_list: true, ..Table::from_names() }))
}

struct Edge {
    line: usize,
    cost: f64,
    is_marked_undirected: bool,
}

/// Returns the edges by their endpoints, without self-loops.
fn parse_edges(
    sheet: &Sheet,
    list: &EdgeList,
    city_index: &CityIndex,
    context: ReadContext,
) -> ParseResult<HashMap<[usize; 2], Edge>> {
    let rows = sheet.rows(list.first_row);
    let columns = [list.cost].into_iter().chain(list.reverse_cost);
    let costs = rows
        .clone()
        .flat_map(|row| columns.clone().map(move |column| (row.line, row.cell(column))));
    let notation = Notation::infer(costs, sheet.delimiter, context)?;
    let width = list.max_row_width(sheet);
    let mut edges = HashMap::<_, Edge>::new();
    // The first warning of each kind, with its line.
    let (mut negative_warning, mut missing_warning) = (None, None);
    for row in rows {
        let (line, [from, to]) = (row.line, city_index.endpoints(row, list));
        if row.len() > width || row.width <= list.cost {
            bail!(line, "this row has {} cells, expected {width}", row.width);
        }
        for (column, endpoints) in columns.clone().zip([[from, to], [to, from]]) {
            let cell = row.cell(column);
            let cost = parse_cost(cell, line, notation, context)?;
            // pgRouting marks the forbidden direction of a directed edge with a negative cost.
            let is_closed = list.reverse_cost.is_some() && (cost < 0.0 || cost.is_infinite());
            if from == to || is_closed {
                continue;
            } else if cost < 0.0 {
                negative_warning.get_or_insert((line, format_negative_cost_warning(cost)));
            } else if is_missing(cell) && !context.reading.is_no_road(cell) {
                missing_warning.get_or_insert((line, format_missing_cost_warning(cell)));
            }
            let is_marked_undirected =
                list.one_way.map_or(Ok(false), |column| parse_undirected_flag(row, column))?;
            let edge = edges.entry(endpoints).or_insert(Edge { line, cost, is_marked_undirected });
            if edge.cost != cost {
                let [from, to] = endpoints.map(|city| quote_text(city_index.names[city]));
                bail!(
                    line,
                    "the edge from {from} to {to} has a different cost on line {}",
                    edge.line
                );
            }
        }
    }
    for (line, message) in [negative_warning, missing_warning].into_iter().flatten() {
        context.warn(line, &message);
    }
    Ok(edges)
}

/// Parses `cell`, and returns infinity if it marks a forbidden edge.
fn parse_cost(
    cell: &str,
    line: usize,
    notation: Notation,
    context: ReadContext,
) -> ParseResult<f64> {
    let no_road_number = context.reading.no_road.as_deref().and_then(parse_number);
    let is_forbidden = cell.is_empty() || is_infinite(cell) || is_missing(cell);
    match notation.parse(cell) {
        Some(cost) if Some(cost) != no_road_number => Ok(cost),
        Some(_) => Ok(f64::INFINITY),
        None if is_forbidden || context.reading.is_no_road(cell) => Ok(f64::INFINITY),
        None => {
            let hint = if cell.contains(|c: char| c.is_ascii_digit()) {
                "write all costs as numbers without a unit".into()
            } else {
                format!("if it marks a forbidden edge, set {NO_ROAD} to it")
            };
            let mark_hint = notation.format_mark_hint(cell);
            bail!(line, "the cost {} is not a number{mark_hint}; {hint}", quote_text(cell))
        }
    }
}

fn parse_undirected_flag(row: Row, column: usize) -> ParseResult<bool> {
    match &*row.cell(column).to_lowercase() {
        "yes" | "true" | "1" => Ok(false),
        "no" | "false" | "0" | "" => Ok(true),
        _ => bail!(
            row.line,
            "invalid one-way value {}: expected yes or no",
            quote_text(row.cell(column))
        ),
    }
}

/// Returns whether an edge also applies in reverse where its reverse is unlisted, which is assumed if
/// no pair is listed in both directions. Warns unless each pair is listed once or each edge has its
/// reverse.
fn infer_undirected(
    edges: &HashMap<[usize; 2], Edge>,
    city_count: usize,
    line: usize,
    context: ReadContext,
) -> bool {
    if let Some(format @ (InputFormat::DirectedEdges | InputFormat::UndirectedEdges)) =
        context.reading.format()
    {
        return format == InputFormat::UndirectedEdges;
    }
    let unpaired_count =
        edges.keys().filter(|&&[from, to]| !edges.contains_key(&[to, from])).count();
    let is_all_unpaired = unpaired_count == edges.len();
    let has_each_pair_once = is_all_unpaired && unpaired_count == city_count * (city_count - 1) / 2;
    if unpaired_count > 0 && !has_each_pair_once {
        let direction = if is_all_unpaired { "undirected" } else { "directed" };
        let message = format!(
            "{unpaired_count} of the {} edges are listed in one direction only, and are read as \
             {direction}; confirm with {} or {}",
            edges.len(),
            format_key(InputFormat::DirectedEdges),
            format_key(InputFormat::UndirectedEdges)
        );
        context.warn(line, &message);
    }
    is_all_unpaired
}

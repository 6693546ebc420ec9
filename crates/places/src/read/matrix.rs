//! Reads the costs of a square matrix.

use evotsp_model::{Instance, Tour};
use evotsp_text::{ParseResult, bail, quote_text};

use super::aggregates;
use super::context::ReadContext;
use super::cost_matrix::{CostMatrix, format_missing_cost_warning, format_negative_cost_warning};
use super::keys::{MATRIX, NAME_COLUMN, NO_ROAD, format_skip_rows};
use super::matrix_layout::MatrixLayout;
use super::notation::Notation;
use super::number::{is_absent, is_infinite, is_missing, is_number, parse_number};
use crate::sheet::{Row, Sheet};
use crate::table::{Column, Content, Table};

pub(super) fn read_matrix(
    sheet: &Sheet,
    layout: &MatrixLayout,
    context: ReadContext,
) -> ParseResult<(Instance, Table)> {
    let reader = MatrixReader { sheet, layout, context, city_count: layout.columns.len() };
    if reader.city_count > Instance::MAX_MATRIX_CITIES {
        bail!(reader.line(0), "a matrix may have at most {} cities", Instance::MAX_MATRIX_CITIES);
    } else if context.reading.name_column.is_some() {
        bail!(reader.line(0), "{NAME_COLUMN} has no effect, as this is a distance matrix");
    }
    reader.check_widths()?;
    let mut costs = reader.parse_costs()?;
    let mut table = reader.build_table()?;
    reader.warn_about_skipped_numbers();
    let is_literal = context.reading.matrix;
    if !is_literal {
        reader.reject_aggregate_row()?;
        reader.mirror_empty_triangle(&mut costs);
        reader.reject_zero_triangle(&costs)?;
        let has_warned = reader.warn_about_zeros(&costs);
        table.warns_on_zero_cost_tour = !has_warned && costs.has_nonzero_cost();
        table.sentinel = reader.warn_about_sentinel(&costs);
    }
    reader.warn_about_negative_costs(&costs);
    reader.warn_about_missing_costs(&costs);
    let instance = costs
        .into_instance(context.instance_name(), layout.names.clone(), |from| reader.line(from))?;
    Ok((instance, table))
}

/// The cells strictly below or above the diagonal.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Triangle {
    Lower,
    Upper,
}

impl Triangle {
    /// Returns the triangle whose cells all satisfy `predicate`, if exactly one does.
    pub fn find_where(city_count: usize, predicate: impl Fn(usize, usize) -> bool) -> Option<Self> {
        let holds_for_all =
            |triangle: Self| triangle.cells(city_count).all(|(row, column)| predicate(row, column));
        match (holds_for_all(Self::Lower), holds_for_all(Self::Upper)) {
            (true, false) => Some(Self::Lower),
            (false, true) => Some(Self::Upper),
            _ => None,
        }
    }

    pub fn side(self) -> &'static str {
        if self == Self::Lower { "below" } else { "above" }
    }

    fn cells(self, city_count: usize) -> impl Iterator<Item = (usize, usize)> {
        let columns = move |row| if self == Self::Lower { 0..row } else { row + 1..city_count };
        (0..city_count).flat_map(move |row| columns(row).map(move |column| (row, column)))
    }
}

struct MatrixReader<'a> {
    sheet: &'a Sheet,
    layout: &'a MatrixLayout,
    context: ReadContext<'a>,
    city_count: usize,
}

impl MatrixReader<'_> {
    fn line(&self, from: usize) -> usize {
        self.sheet.row(self.layout.first_row + from).line
    }

    fn cell(&self, from: usize, to: usize) -> &str {
        self.sheet.row(self.layout.first_row + from).cell(self.layout.columns[to])
    }

    /// Checks that each row is complete, or reaches the diagonal in a lower triangular matrix. This
    /// keeps a small file from allocating a large matrix.
    fn check_widths(&self) -> ParseResult<()> {
        let (city_count, first_column) = (self.city_count, self.layout.first_column);
        let rows = self.sheet.rows(self.layout.first_row).enumerate();
        let has_columns_after =
            self.layout.extra_columns.iter().any(|&(column, _)| column > first_column);
        let is_triangle = rows.clone().all(|(from, row)| row.len() <= first_column + from + 1);
        for (from, row) in rows {
            let min_width = if is_triangle { from } else { city_count };
            let is_too_long = row.len() > first_column + city_count && !has_columns_after;
            if is_too_long || row.width < first_column + min_width {
                let (line, actual_width) = (row.line, row.width.saturating_sub(first_column));
                bail!(
                    line,
                    "this row has {actual_width} distances, but the matrix has {city_count} rows"
                );
            }
        }
        Ok(())
    }

    fn parse_costs(&self) -> ParseResult<CostMatrix> {
        let city_count = self.city_count;
        let edges = || (0..city_count).flat_map(|from| (0..city_count).map(move |to| (from, to)));
        let cells = edges().filter(|(a, b)| a != b).map(|(a, b)| (self.line(a), self.cell(a, b)));
        let notation = Notation::infer(cells, self.sheet.delimiter, self.context)?;
        let reading = self.context.reading;
        let no_road_number = reading.no_road.as_deref().and_then(parse_number);
        let is_forbidden = |cell: &str| {
            cell.is_empty() || is_infinite(cell) || is_missing(cell) || reading.is_no_road(cell)
        };
        let mut values = Vec::with_capacity(city_count * city_count);
        for (from, to) in edges() {
            let cell = self.cell(from, to);
            values.push(match notation.parse(cell) {
                _ if from == to => 0.0,
                Some(cost) if Some(cost) == no_road_number => f64::INFINITY,
                Some(cost) => cost,
                None if is_forbidden(cell) => f64::INFINITY,
                None => {
                    let (column, mark_hint) =
                        (self.layout.columns[to] + 1, notation.format_mark_hint(cell));
                    let hint = if is_absent(cell) {
                        format!("if it marks a forbidden edge, set {}", NO_ROAD.with_value(cell))
                    } else {
                        format!(
                            "an empty cell, inf or the value of {NO_ROAD} marks a forbidden edge"
                        )
                    };
                    let (line, cell) = (self.line(from), quote_text(cell));
                    bail!(line, "{cell} in column {column} is not a number{mark_hint}; {hint}")
                }
            });
        }
        Ok(CostMatrix { city_count, values })
    }

    /// Warns about a numeric row above the matrix, which is more likely another table than a title.
    fn warn_about_skipped_numbers(&self) {
        let is_mostly_numeric = |row: &Row| {
            let number_count = row.non_empty_cells().filter(|cell| is_number(cell)).count();
            number_count > 1 && 2 * number_count > row.non_empty_cells().count()
        };
        let Some(row) = self.sheet.rows(0).take(self.layout.top_row).find(is_mostly_numeric) else {
            return;
        };
        let top_line = self.sheet.row(self.layout.top_row).line;
        let message = format!(
            "these numbers are ignored, as the matrix appears to start on line {top_line}; \
             confirm with {}",
            format_skip_rows(top_line - 1)
        );
        self.context.warn(row.line, &message);
    }

    /// Rejects a last row of totals or means. With a matching column the matrix is still square.
    fn reject_aggregate_row(&self) -> ParseResult<()> {
        let [other_columns @ .., last_column] = &self.layout.columns[..] else { return Ok(()) };
        let last_row = self.sheet.last_row();
        let is_sum =
            |&column: &usize| aggregates::ends_with_sum(self.sheet, self.layout.first_row, column);
        let has_grand_total =
            is_sum(last_column) && parse_number(last_row.cell(*last_column)) != Some(0.0);
        let is_only_last_unnamed = self.layout.names.as_ref().is_some_and(|names| {
            names.iter().position(String::is_empty) == Some(self.city_count - 1)
        });
        // The cell where the row and the column of totals meet is often empty.
        let has_empty_diagonal = |city: usize| self.cell(city, city).is_empty();
        let is_distinct = is_only_last_unnamed
            || (0..self.city_count).position(has_empty_diagonal) == Some(self.city_count - 1);
        let is_marked = has_grand_total || is_distinct || aggregates::has_total_label(last_row);
        if is_marked && other_columns.len() > 1 && other_columns.iter().all(is_sum) {
            return Err(aggregates::build_totals_error(last_row));
        }
        let is_mean =
            |&column: &usize| aggregates::ends_with_mean(self.sheet, self.layout.first_row, column);
        let is_marked = is_distinct || aggregates::has_mean_label(last_row);
        if is_marked && other_columns.len() > 1 && other_columns.iter().all(is_mean) {
            return Err(aggregates::build_means_error(last_row));
        }
        Ok(())
    }

    /// Returns whether a cell is a marker such as `nan` that is not the value of the key `no_road`.
    fn is_missing_cost(&self, from: usize, to: usize) -> bool {
        let cell = self.cell(from, to);
        is_missing(cell) && !self.context.reading.is_no_road(cell)
    }

    fn warn_about_missing_costs(&self, costs: &CostMatrix) {
        let city_count = self.city_count;
        let forbidden =
            (0..city_count * city_count).filter(|&index| costs.values[index].is_infinite());
        let mut edges = forbidden.map(|index| (index / city_count, index % city_count));
        if let Some((from, to)) = edges.find(|&(from, to)| self.is_missing_cost(from, to)) {
            self.context.warn(self.line(from), &format_missing_cost_warning(self.cell(from, to)));
        }
    }

    fn mirror_empty_triangle(&self, costs: &mut CostMatrix) {
        let city_count = self.city_count;
        let is_empty = |from, to| self.cell(from, to).is_empty() || self.is_missing_cost(from, to);
        let Some(triangle) = Triangle::find_where(city_count, is_empty) else { return };
        let side = triangle.side();
        let message =
            format!("all cells {side} the diagonal are empty, so the matrix is read as symmetric");
        self.context.warn(self.line(0), &message);
        for (from, to) in triangle.cells(city_count) {
            costs.values[from * city_count + to] = costs.get(to, from);
        }
    }

    fn reject_zero_triangle(&self, costs: &CostMatrix) -> ParseResult<()> {
        let is_zero = |from, to| costs.get(from, to) == 0.0;
        match Triangle::find_where(self.city_count, is_zero) {
            Some(triangle) if self.city_count > 2 => bail!(
                self.line(0),
                "all cells {} the diagonal are 0: empty them if the matrix is symmetric, or set \
                 {MATRIX} if those edges cost 0",
                triangle.side()
            ),
            _ => Ok(()),
        }
    }

    /// Returns whether a warning was logged.
    fn warn_about_zeros(&self, costs: &CostMatrix) -> bool {
        let Some(zero_count) = costs.count_suspicious_zeros() else { return false };
        let edge_count = self.city_count * (self.city_count - 1);
        self.context.warn(
            self.line(0),
            &format!("{zero_count} of the {edge_count} edges {}", format_zero_cost_hint()),
        );
        true
    }

    /// Warns about a city that is connected only by edges with a sentinel cost. Returns the sentinel if
    /// there is no such city, since a tour may then avoid it.
    fn warn_about_sentinel(&self, costs: &CostMatrix) -> Option<f64> {
        let cost = costs.detect_sentinel()?;
        let Some((city, is_unreachable)) = costs.find_disconnected_city(cost) else {
            return Some(cost);
        };
        let row_name = match &self.layout.names {
            Some(names) => format!("row {} ({})", city + 1, quote_text(&names[city])),
            None => format!("row {}", city + 1),
        };
        let verb = if is_unreachable { "reached" } else { "left" };
        let message = format!("{row_name} is {verb} only at {}", format_sentinel_hint(cost));
        self.context.warn(self.line(city), &message);
        None
    }

    fn warn_about_negative_costs(&self, costs: &CostMatrix) {
        if let Some(index) = costs.values.iter().position(|&cost| cost < 0.0) {
            let message = format_negative_cost_warning(costs.values[index]);
            self.context.warn(self.line(index / self.city_count), &message);
        }
    }

    /// Builds the table of names and extra columns. The costs are not kept as text.
    fn build_table(&self) -> ParseResult<Table> {
        let mut table =
            if self.layout.names.is_some() { Table::from_names() } else { Table::default() };
        let extra_columns = &self.layout.extra_columns;
        for (index, (column, name)) in extra_columns.iter().enumerate() {
            let name =
                if name.is_empty() { format!("column_{}", column + 1) } else { name.clone() };
            table.columns.push(Column { name, content: Content::Other(index + 1) });
        }
        for row in self.sheet.rows(self.layout.first_row) {
            // The placeholder keeps `push_row` from skipping a row whose extra cells are empty.
            let cells = extra_columns.iter().map(|&(column, _)| row.cell(column));
            table.sheet.push_row(row.line, ["-"].into_iter().chain(cells))?;
        }
        Ok(table)
    }
}

/// Returns the end of a warning about zero-cost edges.
pub(super) fn format_zero_cost_hint() -> String {
    format!(
        "cost 0, which may mark forbidden edges; they are read as zero costs. Forbid them with \
         {}, or keep them with {MATRIX}",
        NO_ROAD.with_value("0")
    )
}

/// Returns the end of a warning about edges with the sentinel `cost`.
pub(super) fn format_sentinel_hint(cost: f64) -> String {
    format!(
        "a cost of {cost}, which appears to mark forbidden edges. Forbid them with {}, or keep \
         them with {MATRIX}",
        NO_ROAD.with_value(&cost.to_string())
    )
}

impl Table {
    /// Warns if `tour` uses an edge whose cost appears to be a sentinel, such as 99999, or if all its
    /// edges cost 0 although other edges do not. `instance` must have been read with this table.
    pub fn warn_about_sentinel_edges(&self, instance: &Instance, tour: &Tour) {
        let is_zero_cost = |(from, to): (usize, usize)| instance.edge_length(from, to) == 0.0;
        if self.warns_on_zero_cost_tour && instance.iter_edges(tour).all(is_zero_cost) {
            tracing::warn!(
                "{}: all edges of the tour {}",
                instance.name(),
                format_zero_cost_hint()
            );
        }
        let Some(cost) = self.sentinel else { return };
        let has_sentinel_cost =
            |&(from, to): &(usize, usize)| instance.edge_length(from, to) == cost;
        if let Some((from, to)) = instance.iter_edges(tour).find(has_sentinel_cost) {
            let (name, from, to) = (instance.name(), from + 1, to + 1);
            let hint = format_sentinel_hint(cost);
            tracing::warn!("{name}: the tour uses the edge from row {from} to row {to} at {hint}");
        }
    }
}

//! Detects a row of totals or means at the end of a table of points.

use evotsp_text::{ParseResult, bail};

use super::aggregates;
use super::context::ReadContext;
use super::notation::Notation;
use super::number::is_number;
use super::point_layout::PointLayout;
use crate::sheet::{Row, Sheet};

/// Rows of totals, means and a count may appear in any order.
const MAX_SUMMARY_ROWS: usize = 3;

/// Rejects a row of totals or means that its label, or its lack of a name, confirms. Warns if only the
/// numbers match. `points` are the rows that were parsed before any error.
pub(super) fn check_last_rows(
    sheet: &Sheet,
    layout: &PointLayout,
    points: &[[f64; 2]],
    notation: Notation,
    context: ReadContext,
) -> ParseResult<()> {
    let row_count = sheet.len() - layout.first_row;
    for index in row_count.saturating_sub(MAX_SUMMARY_ROWS).max(1)..row_count.min(points.len() + 1)
    {
        let row = sheet.row(layout.first_row + index);
        let column = |axis: usize| {
            let cell = row.cell(layout.axes[axis]);
            let value = if layout.is_geographic {
                notation.parse_ungrouped(cell)
            } else {
                notation.parse(cell)
            };
            let above = points[..index].iter().map(|point| point[axis]).collect();
            Some(Column { above, value: value?, resolution: parse_resolution(cell) })
        };
        let (Some(x), Some(y)) = (column(0), column(1)) else { continue };
        let is_first_unnamed = is_first_unnamed(sheet, layout, index);
        let candidate = Candidate { row, columns: [x, y], is_first_unnamed };
        candidate.reject_confirmed()?;
        if !sheet.is_list && !layout.has_count_row {
            candidate.warn_if_likely(context);
        }
    }
    Ok(())
}

/// Returns whether the data row at `index` is all numbers, and leaves a column empty that is filled in
/// all rows above it, of which there must be at least two.
fn is_first_unnamed(sheet: &Sheet, layout: &PointLayout, index: usize) -> bool {
    let row = sheet.row(layout.first_row + index);
    let is_first_empty = |column: usize| {
        let mut above = sheet.rows(layout.first_row).take(index);
        row.cell(column).is_empty() && above.all(|other| !other.cell(column).is_empty())
    };
    let width = sheet.row(layout.top_row()).len();
    index > 1 && row.non_empty_cells().all(is_number) && (0..width).any(is_first_empty)
}

/// A row that may aggregate the rows above it.
struct Candidate<'a> {
    row: Row<'a>,
    columns: [Column; 2],
    is_first_unnamed: bool,
}

impl Candidate<'_> {
    fn holds_for_both(&self, predicate: impl Fn(&Column) -> bool) -> bool {
        self.columns.iter().all(predicate)
    }

    /// Returns whether the row is (0, 0), which the cities around a depot may sum to.
    fn is_origin(&self) -> bool {
        self.holds_for_both(|column| column.value == 0.0)
    }

    fn reject_confirmed(&self) -> ParseResult<()> {
        let row = self.row;
        let lacks_name = self.is_first_unnamed && !self.is_origin();
        let is_sums =
            || self.holds_for_both(|column| aggregates::is_sum(column.value, &column.above));
        let is_means =
            || self.holds_for_both(|column| aggregates::is_mean(column.value, &column.above));
        let hint = "remove it, or if it is a city, give it a name";
        if aggregates::has_total_label(row) && is_sums() {
            return Err(aggregates::build_totals_error(row));
        } else if aggregates::has_mean_label(row) && is_means() {
            return Err(aggregates::build_means_error(row));
        } else if lacks_name && is_sums() {
            bail!(row.line, "this is a row of totals, not a city; {hint}");
        } else if lacks_name
            && self.holds_for_both(|column| column.is_mean() && column.is_significant(10.0))
        {
            bail!(row.line, "this is a row of means, not a city; {hint}");
        }
        Ok(())
    }

    fn warn_if_likely(&self, context: ReadContext) {
        // The fourth corner of a parallelogram may be the sum of the other three.
        let has_enough_above = self.columns[0].above.len() > 3;
        let is_significant = |column: &Column| has_enough_above && column.is_significant(100.0);
        let is_total = |column: &Column| {
            column.is_total()
                && (is_significant(column) || (has_enough_above && column.is_outlier()))
        };
        // A depot may be at the mean deliberately, but then it has a name.
        let is_unnamed = self.row.non_empty_cells().all(is_number);
        let is_mean = |column: &Column| {
            column.is_mean() && (self.is_first_unnamed || (is_unnamed && is_significant(column)))
        };
        let summary = if self.is_origin() {
            return;
        } else if self.holds_for_both(is_total) {
            "totals"
        } else if self.holds_for_both(is_mean) {
            "means"
        } else {
            return;
        };
        let message = format!(
            "this row holds the {summary} of the rows above it, but is read as a city; remove it, \
             or if it is a city, move it to the top"
        );
        context.warn(self.row.line, &message);
    }
}

/// One coordinate of a candidate row and of the rows above it.
struct Column {
    above: Vec<f64>,
    value: f64,
    /// The magnitude of the last digit of `value`.
    resolution: f64,
}

impl Column {
    /// Returns whether `number` equals `value` to within its resolution.
    fn matches(&self, number: f64) -> bool {
        (number - self.value).abs() <= self.resolution / 2.0 + 1e-9 * number.abs()
    }

    fn is_total(&self) -> bool {
        self.matches(self.above.iter().sum())
    }

    fn is_mean(&self) -> bool {
        self.matches(self.above.iter().sum::<f64>() / self.above.len() as f64)
    }

    fn compute_range(&self) -> (f64, f64) {
        let numbers = || self.above.iter().copied();
        (numbers().fold(f64::MAX, f64::min), numbers().fold(f64::MIN, f64::max))
    }

    /// Returns whether `value` is farther from the range of `above` than that range is wide.
    fn is_outlier(&self) -> bool {
        let (min, max) = self.compute_range();
        (self.value - max).max(min - self.value) > max - min
    }

    /// Returns whether a match is unlikely to be a coincidence: `above` spans at least `min_spread`
    /// times the resolution, and `value` is not its midpoint, as the centre of a grid is.
    fn is_significant(&self, min_spread: f64) -> bool {
        let (min, max) = self.compute_range();
        max - min >= min_spread * self.resolution && self.value != min.midpoint(max)
    }
}

fn parse_resolution(cell: &str) -> f64 {
    let decimal_count = cell.rsplit_once(['.', ',']).map_or(0, |(_, digits)| digits.len());
    0.1_f64.powi(decimal_count.min(9) as i32)
}

//! Finds the cost columns in the header of an edge list.

use evotsp_text::{ParseResult, bail, quote_text};

use super::context::ReadContext;
use super::header::{find_columns_named, format_cells, parse_column_number};
use super::keys::COST_COLUMN;
use super::number::{is_index_sequence, starts_like_number};
use super::words::split_words;
use crate::sheet::{MAX_PREAMBLE_ROWS, Row, Sheet};

/// Words that name a quantity or a unit.
#[rustfmt::skip]
const MEASURES: &[&str] = &[
    "cost", "costs", "weight", "distance", "dist", "length", "time", "duration", "price",
    "km", "kilometers", "kilometres", "m", "meters", "metres", "mi", "miles",
    "s", "sec", "seconds", "min", "mins", "minutes", "h", "hours",
];

/// Words that may accompany a measure in the name of a cost column.
const QUALIFIERS: [&str; 8] = ["travel", "drive", "driving", "road", "edge", "total", "in", "of"];

/// Words that exclude a column, as in `speed_km_h` and `max_weight`.
const NON_COST_WORDS: [&str; 7] = ["speed", "maxspeed", "per", "max", "limit", "id", "osmid"];

const FORWARD: [&str; 2] = ["forward", "fwd"];
const BACKWARD: [&str; 5] = ["reverse", "rev", "backward", "back", "return"];

pub(super) struct CostColumns {
    pub forward: usize,
    /// The column with the cost of each reverse edge, such as pgRouting's `reverse_cost`.
    pub backward: Option<usize>,
}

/// A parsed column name.
struct ColumnName {
    /// The words of the name, without direction words.
    words: Vec<String>,
    is_backward: bool,
}

impl ColumnName {
    fn parse(name: &str) -> Self {
        let mut words = split_words(name);
        if words == ["rcost"] {
            return Self { words: vec!["cost".into()], is_backward: true };
        }
        let is_backward = words.iter().any(|word| BACKWARD.contains(&word.as_str()));
        words.retain(|word| !FORWARD.iter().chain(&BACKWARD).any(|direction| direction == word));
        Self { words, is_backward }
    }

    fn has_any_word(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    /// Returns whether any word is a measure, as in `toll_cost` and `departure_time`.
    fn has_measure(&self) -> bool {
        self.has_any_word(MEASURES)
    }

    /// Returns whether the name consists only of measures and qualifiers, as `distance_km` does.
    fn is_measure_only(&self) -> bool {
        let is_allowed = |word: &str| MEASURES.contains(&word) || QUALIFIERS.contains(&word);
        self.has_measure() && self.words.iter().all(|word| is_allowed(word))
    }
}

/// Finds the cost columns in `header_row`, excluding the `reserved` columns.
pub(super) fn find_cost_columns(
    sheet: &Sheet,
    header_row: usize,
    reserved: &[usize],
    context: ReadContext,
) -> ParseResult<CostColumns> {
    let header = sheet.row(header_row);
    let names: Vec<ColumnName> = header.cells().map(ColumnName::parse).collect();
    let available = (0..header.len()).filter(|column| !reserved.contains(column));
    let (reverse_columns, others): (Vec<_>, Vec<_>) =
        available.partition(|&column| names[column].is_backward && names[column].has_measure());
    let forward = match &context.reading.cost_column {
        Some(requested) => find_requested(header, requested, reserved)?,
        None => infer_cost_column(sheet, header_row, &names, others, context)?,
    };
    let is_reverse_of_forward = |&column: &usize| {
        column != forward
            && names.get(forward).is_some_and(|name| name.words == names[column].words)
    };
    let backward = reverse_columns.iter().copied().find(is_reverse_of_forward);
    if backward.is_none()
        && let Some(&column) = reverse_columns.iter().find(|&&column| column != forward)
    {
        let [reverse_name, cost_name] =
            [column, forward].map(|column| quote_text(header.cell(column)));
        let message = format!(
            "column {reverse_name} is ignored because its name does not match {cost_name}; remove \
             it, or for reverse costs give it that name with the prefix `reverse_`"
        );
        context.warn(header.line, &message);
    }
    Ok(CostColumns { forward, backward })
}

fn find_requested(header: Row, requested: &str, reserved: &[usize]) -> ParseResult<usize> {
    let column =
        parse_column_number(requested).or(find_columns_named(header, requested).first().copied());
    match column.filter(|column| *column < header.width && !reserved.contains(column)) {
        Some(column) => Ok(column),
        None => {
            bail!(
                header.line,
                "cost column {} not found among {}",
                quote_text(requested),
                format_cells(header)
            )
        }
    }
}

/// Returns the only one of `columns` that is named as a measure, or else the only numeric one.
fn infer_cost_column(
    sheet: &Sheet,
    header_row: usize,
    names: &[ColumnName],
    mut columns: Vec<usize>,
    context: ReadContext,
) -> ParseResult<usize> {
    const MAX_LISTED: usize = 6;
    let header = sheet.row(header_row);
    let is_used = |&&column: &&usize| {
        !header.cell(column).is_empty() && !sheet.last_row().cell(column).is_empty()
    };
    let has_alternatives = columns.iter().filter(is_used).count() > 1;
    columns.retain(|&column| {
        let sample = sheet.rows(header_row + 1).take(MAX_PREAMBLE_ROWS).map(|row| row.cell(column));
        // A cost such as `3 km` fails to parse later, but must not cause another column to be selected.
        let has_numbers = sample.clone().any(starts_like_number);
        let name = &names[column];
        let is_index = is_index_sequence(sample) && !name.has_measure();
        let may_be_cost = name.is_measure_only() || (has_numbers && !is_index);
        may_be_cost && !name.has_any_word(&NON_COST_WORDS)
    });
    let format_setting =
        |column: usize| COST_COLUMN.with_value(&(column + 1).to_string()).to_string();
    if columns.iter().any(|&column| names[column].is_measure_only()) {
        columns.retain(|&column| names[column].has_measure());
    }
    match columns[..] {
        [] => {
            bail!(header.line, "this edge list has no cost column; add one, or set {COST_COLUMN}")
        }
        [column] => {
            if has_alternatives && !names[column].is_measure_only() {
                let (name, key) = (quote_text(header.cell(column)), format_setting(column));
                let message = format!("column {name} is read as the costs; confirm with {key}");
                context.warn(header.line, &message);
            }
            Ok(column)
        }
        _ => {
            let format_choice = |&column: &usize| {
                format!("{} for {}", format_setting(column), quote_text(header.cell(column)))
            };
            let choices =
                Vec::from_iter(columns.iter().take(MAX_LISTED).map(format_choice)).join(" or ");
            bail!(
                header.line,
                "several columns of this edge list could be its costs; choose {choices}"
            )
        }
    }
}

//! Tests whether a row holds the totals or the means of other rows.

use evotsp_text::{ParseError, quote_text};

use super::number::{is_number, parse_number};
use super::words::split_keywords;
use crate::sheet::{Row, Sheet};

/// Returns whether `row` contains a word for a total. That is not proof, as a city may be named Total.
pub(super) fn has_total_label(row: Row) -> bool {
    const WORDS: [&str; 6] = ["total", "totals", "sum", "summe", "gesamt", "subtotal"];
    has_word(row, &WORDS)
}

/// Like [`has_total_label`], for a mean.
pub(super) fn has_mean_label(row: Row) -> bool {
    const WORDS: [&str; 7] =
        ["mean", "means", "average", "averages", "avg", "mittelwert", "durchschnitt"];
    has_word(row, &WORDS)
}

fn has_word(row: Row, keywords: &[&str]) -> bool {
    row.cells().flat_map(split_keywords).any(|word| keywords.contains(&word.as_str()))
}

/// Returns whether `candidate` is the sum of `above`, allowing for rounding.
pub(super) fn is_sum(candidate: f64, above: &[f64]) -> bool {
    const TOLERANCE: f64 = 1e-3;
    (above.iter().sum::<f64>() - candidate).abs() <= TOLERANCE * candidate.abs()
}

/// Returns whether `candidate` is the mean of `above`, with or without zeros, since the mean of a
/// matrix column may exclude the diagonal.
pub(super) fn is_mean(candidate: f64, above: &[f64]) -> bool {
    // A mean is often displayed with few digits.
    const TOLERANCE: f64 = 1e-2;
    let sum: f64 = above.iter().sum();
    let is_mean_of = |count: usize| {
        let deviation = (sum / count as f64 - candidate).abs();
        let is_rounded_to_integer = candidate.fract() == 0.0 && deviation <= 0.5;
        is_rounded_to_integer || deviation <= TOLERANCE * candidate.abs()
    };
    let nonzero_count = above.iter().filter(|&&value| value != 0.0).count();
    above.len() > 1 && (is_mean_of(above.len()) || is_mean_of(nonzero_count))
}

/// Returns whether the last cell of `column` is the sum of the cells above it from `first_row`.
pub(super) fn ends_with_sum(sheet: &Sheet, first_row: usize, column: usize) -> bool {
    ends_with_aggregate(is_sum, sheet, first_row, column)
}

/// Like [`ends_with_sum`], for the mean.
pub(super) fn ends_with_mean(sheet: &Sheet, first_row: usize, column: usize) -> bool {
    ends_with_aggregate(is_mean, sheet, first_row, column)
}

fn ends_with_aggregate(
    is_aggregate: fn(f64, &[f64]) -> bool,
    sheet: &Sheet,
    first_row: usize,
    column: usize,
) -> bool {
    let Some(last) = parse_number(sheet.last_row().cell(column)) else { return false };
    let cells = (first_row..sheet.len() - 1).map(|row| sheet.row(row).cell(column));
    is_aggregate(last, &cells.filter_map(parse_number).collect::<Vec<_>>())
}

pub(super) fn build_means_error(row: Row) -> ParseError {
    build_row_error(row, "means")
}

pub(super) fn build_totals_error(row: Row) -> ParseError {
    build_row_error(row, "totals")
}

fn build_row_error(row: Row, summary: &str) -> ParseError {
    let label = row.label();
    let row_name =
        if is_number(label) { "it".into() } else { format!("the row {}", quote_text(label)) };
    ParseError::at_line(
        row.line,
        format!("this is a row of {summary}, not a city; remove {row_name}"),
    )
}

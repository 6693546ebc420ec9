//! Detects the delimiter.

use evotsp_text::ParseResult;

use super::coordinate_pair::CoordinatePair;
use super::delimited::{self, SPACES};
use super::number::{is_cost, is_number};
use super::point_layout::PointLayout;
use super::reading::Reading;
use crate::sheet::{Row, Sheet};

/// A tie goes to the earlier delimiter, since a comma may also be a decimal mark.
const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', SPACES];

/// Splits `text` at the delimiter that its `sep=` line specifies, or else at the best-scoring one.
pub(super) fn split_cells(text: &str, reading: &Reading) -> ParseResult<Sheet> {
    split_cells_by(text, reading.skip_row_count().unwrap_or(0), |sample| {
        DelimiterScore::new(sample, reading)
    })
}

/// Like [`split_cells`], skipping `skip_count` lines and rating each sample with `score`.
pub(super) fn split_cells_by<K: Ord>(
    text: &str,
    skip_count: usize,
    score: impl Fn(&Sheet) -> K,
) -> ParseResult<Sheet> {
    if let Some(delimiter) = text.lines().next().and_then(parse_sep_line) {
        let skip_count = skip_count.max(1);
        let text = skip_lines(text, skip_count);
        return delimited::read_sheet(text, delimiter, skip_count.saturating_add(1));
    }
    let text = skip_lines(text, skip_count);
    if text.bytes().all(|byte| byte == b'\n' || DELIMITERS.contains(&byte)) {
        return Ok(Sheet::default());
    }
    // The first delimiter also represents those that do not occur in `text`.
    let [mut best, others @ ..] = DELIMITERS;
    let mut best_score = score(&delimited::read_sample(text, best));
    for delimiter in others.into_iter().filter(|&other| text.contains(char::from(other))) {
        let candidate_score = score(&delimited::read_sample(text, delimiter));
        if candidate_score > best_score {
            (best, best_score) = (delimiter, candidate_score);
        }
    }
    delimited::read_sheet(text, best, skip_count + 1)
}

fn skip_lines(text: &str, count: usize) -> &str {
    let length: usize = text.split_inclusive('\n').take(count).map(str::len).sum();
    &text[length..]
}

/// Returns the delimiter that Excel's `sep=;` line specifies.
fn parse_sep_line(line: &str) -> Option<u8> {
    let (key, value) = line.trim_start_matches('"').split_once('=')?;
    let delimiter = value.bytes().next()?;
    (key.eq_ignore_ascii_case("sep") && b"\t ,;|:~^".contains(&delimiter)).then_some(delimiter)
}

/// How closely a sample resembles a table. The fields are compared in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct DelimiterScore {
    has_header_above_numbers: bool,
    has_header: bool,
    number_count: usize,
    multi_cell_row_count: usize,
}

impl DelimiterScore {
    /// Scores `sample`. Names also contain spaces, so spaces win only if they separate the numbers of a
    /// point or an edge and no other delimiter does.
    fn new(sample: &Sheet, reading: &Reading) -> Self {
        let is_space_delimited = sample.delimiter == Some(SPACES);
        let layout = PointLayout::detect_by_header(sample, reading);
        let has_data =
            |layout: &PointLayout| sample.rows(layout.first_row).any(|row| layout.is_data_row(row));
        let is_value = |cell: &str| is_cost(cell) || reading.is_no_road(cell);
        let is_scored = |row: &Row| {
            let has_only_values = || row.cells().skip(1).all(is_value);
            row.width > 1
                && (!is_space_delimited || has_only_values() || is_space_delimited_record(*row))
        };
        let rows = sample.rows(0).filter(is_scored);
        let number_count = rows.clone().flat_map(Row::cells).filter(|cell| is_number(cell)).count();
        // A comma would split `Mill;50.73, 7.09` inside its position, and score a number for that.
        let is_named_pair = |row: &Row| {
            let is_name = |cell: &str| cell.contains(char::is_alphabetic) && !is_number(cell);
            row.cells().any(is_name)
                && row.cells().any(|cell| CoordinatePair::parse(cell).is_some())
        };
        let number_count = number_count + 2 * rows.clone().filter(is_named_pair).count();
        Self {
            has_header_above_numbers: matches!(&layout, Ok(Some(layout)) if has_data(layout)),
            // An error here means duplicate coordinate names, so there is a header.
            has_header: !is_space_delimited && !matches!(layout, Ok(None)),
            number_count: if is_space_delimited { number_count.min(1) } else { number_count },
            multi_cell_row_count: rows.count(),
        }
    }
}

/// Returns whether a space-delimited `row` resembles `7 Mill 3 4` or `Mill Kiln 5`, and contains no
/// other delimiter.
fn is_space_delimited_record(row: Row) -> bool {
    let has_position = row.cells().filter(|cell| is_number(cell)).count() > 1
        || row.cells().any(|cell| CoordinatePair::parse(cell).is_some());
    let is_edge = row.len() == 3 && is_number(row.cell(2));
    let has_delimiter = |cell: &str| cell.bytes().any(|b| b != SPACES && DELIMITERS.contains(&b));
    (has_position || is_edge) && !row.cells().any(has_delimiter)
}

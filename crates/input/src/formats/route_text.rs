//! Reads the aligned table that evotsp writes to a `.txt` file: a caption, then columns that are
//! separated by at least two spaces.

use std::ops::Range;

use evotsp_places::{Cells, Reading, Shape};
use evotsp_text::ParseError;
use unicode_width::UnicodeWidthStr;

/// The text that identifies the caption of a closed tour.
const CLOSED_TOUR_CAPTION: &str = ": a round trip of ";
/// The text that identifies the caption of an open path.
pub(super) const OPEN_PATH_CAPTION: &str = ": a path of ";

const COLUMN_DELIMITER: &str = "  ";

/// A wider cell shifts the rest of its row to the right.
const MAX_COLUMN_WIDTH: usize = 40;

pub(crate) fn read_cells(
    text: &str,
    _source_name: &str,
    options: &Reading,
) -> Result<Option<Cells>, ParseError> {
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let is_caption = |(_, line): &(_, &str)| {
        line.contains(CLOSED_TOUR_CAPTION) || line.contains(OPEN_PATH_CAPTION)
    };
    let Some((line, header)) = lines.next().filter(is_caption).and_then(|_| lines.next()) else {
        return Ok(None);
    };
    let headers = remove_overflow(split_spans(header));
    let column_count = headers.len();
    if column_count < 4 || !headers[0].text.ends_with("stop") {
        return Ok(None);
    }
    options.reject_sheet()?;
    let mut column_names: Vec<String> = headers.iter().map(|header| header.text.into()).collect();
    // evotsp adds the first two and the last two columns, and names them with underscores in CSV.
    for column in [0, 1, column_count - 2, column_count - 1] {
        column_names[column] = column_names[column].replace(' ', "_");
    }
    let mut cells = Cells::new(Shape::Sheet);
    cells.push_row(line, &column_names)?;
    for (line, row) in lines {
        cells.push_row(line, split_cells(row, &headers))?;
    }
    Ok(Some(cells))
}

/// A part of a line that contains no [`COLUMN_DELIMITER`].
struct Span<'a> {
    text: &'a str,
    /// Its byte offsets in the line.
    bytes: Range<usize>,
    /// Its offsets in display columns.
    display: Range<usize>,
}

fn split_spans(line: &str) -> Vec<Span<'_>> {
    let (mut spans, mut byte_offset, mut display_offset) = (Vec::new(), 0, 0);
    for part in line.split(COLUMN_DELIMITER) {
        let text = part.trim_matches(' ');
        let indent = usize::from(part.starts_with(' '));
        if !text.is_empty() {
            let bytes = byte_offset + indent..byte_offset + indent + text.len();
            let display = display_offset + indent..display_offset + indent + text.width();
            spans.push(Span { text, bytes, display });
        }
        byte_offset += part.len() + COLUMN_DELIMITER.len();
        display_offset += part.width() + COLUMN_DELIMITER.len();
    }
    spans
}

/// Moves `headers` to the display offsets that they would have if none exceeded its column width.
fn remove_overflow(mut headers: Vec<Span>) -> Vec<Span> {
    let mut shift = 0;
    for header in &mut headers {
        let (start, width) = (header.display.start - shift, header.display.len());
        header.display = start..start + width.min(MAX_COLUMN_WIDTH);
        shift += width.saturating_sub(MAX_COLUMN_WIDTH);
    }
    headers
}

/// Splits `row` by alignment, since a cell may be empty or contain the delimiter. A span starts a new
/// cell if it is left- or right-aligned with a header, and otherwise extends the previous cell.
fn split_cells<'a>(row: &'a str, headers: &[Span]) -> Vec<&'a str> {
    let mut cells = vec![""; headers.len()];
    let mut spans = split_spans(row).into_iter();
    let Some(mut cell) = spans.next() else { return cells };
    let (mut column, mut shift) = (0, 0);
    for span in spans {
        let next_shift = shift + cell.display.len().saturating_sub(MAX_COLUMN_WIDTH);
        let is_aligned = |&candidate: &usize| {
            let header = &headers[candidate].display;
            span.display.start == header.start + next_shift
                || span.display.end == header.end + next_shift
        };
        // Skip the headers that end before this span begins.
        let first_candidate =
            headers.partition_point(|header| header.display.end + next_shift <= span.display.start);
        match (first_candidate.max(column + 1)..headers.len()).next().filter(is_aligned) {
            Some(next_column) => {
                cells[column] = &row[cell.bytes];
                (cell, column, shift) = (span, next_column, next_shift);
            }
            None => (cell.bytes.end, cell.display.end) = (span.bytes.end, span.display.end),
        }
    }
    cells[column] = &row[cell.bytes];
    cells
}

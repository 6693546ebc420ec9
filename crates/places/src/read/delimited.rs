//! Splits text into cells at a known delimiter.

use std::borrow::Cow;

use evotsp_text::{ParseError, ParseResult};

use crate::sheet::{MAX_COLUMNS, MAX_PREAMBLE_ROWS, Sheet};

/// The delimiter that represents any run of spaces.
pub(super) const SPACES: u8 = b' ';

/// Splits `text`, whose lines are numbered from `first_line`.
pub(super) fn read_sheet(text: &str, delimiter: u8, first_line: usize) -> ParseResult<Sheet> {
    let mut sheet = Sheet::new(Some(delimiter));
    let text = normalize_quotes(text, delimiter, first_line)?;
    append_rows(&mut sheet, &text, delimiter, first_line, [usize::MAX; 2])?;
    Ok(sheet)
}

/// Returns the first rows of `text`, for delimiter detection.
pub(super) fn read_sample(text: &str, delimiter: u8) -> Sheet {
    const SAMPLE_BYTES: usize = 1 << 18;
    let prefix = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let prefix = normalize_quotes(prefix, delimiter, 1).unwrap_or(prefix.into());
    let mut sheet = Sheet::new(Some(delimiter));
    // The rows before an error are still a valid sample, and `read_sheet` reports the error.
    let _ = append_rows(&mut sheet, &prefix, delimiter, 1, [MAX_PREAMBLE_ROWS + 2, MAX_COLUMNS]);
    sheet
}

fn append_rows(
    sheet: &mut Sheet,
    text: &str,
    delimiter: u8,
    mut line: usize,
    [max_rows, max_cells]: [usize; 2],
) -> ParseResult<()> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    let bytes = text.as_bytes();
    let mut reader = builder.from_reader(bytes);
    let mut record = csv::StringRecord::new();
    // The byte offset up to which `line` has been counted.
    let mut line_offset = 0;
    while sheet.len() < max_rows
        && reader.read_record(&mut record).expect("text in memory is UTF-8 and cannot fail")
    {
        // The reader reports the position before any empty lines that it skipped.
        let offset = record.position().map_or(0, |position| position.byte() as usize);
        let is_newline = |byte: &&u8| **byte == b'\n';
        let start = offset + bytes[offset..].iter().take_while(is_newline).count();
        line += bytes[line_offset..start].iter().filter(is_newline).count();
        line_offset = start;

        // A table copied from Markdown includes its code fence.
        let is_fence = record.len() == 1 && matches!(record[0].trim(), "```" | "```csv" | "```tsv");
        if !is_fence {
            let cells = record.iter().filter(|cell| delimiter != SPACES || !cell.is_empty());
            sheet.push_row(line, cells.take(max_cells))?;
        }
    }
    if delimiter == SPACES {
        remove_comment_markers(sheet);
    }
    Ok(())
}

/// Removes the comment marker from a header such as `# x y` above two columns, where it would shift
/// each name to the wrong column.
fn remove_comment_markers(sheet: &mut Sheet) {
    for index in 1..sheet.len().min(MAX_PREAMBLE_ROWS + 1) {
        let (previous, row) = (sheet.row(index - 1), sheet.row(index));
        if matches!(previous.cell(0), "#" | "%" | "//") && previous.len() == row.len() + 1 {
            sheet.remove_first_cell(index - 1);
        }
    }
}

/// Removes spaces before an opening quote, which would make `csv` read the quote as text. Rejects
/// an unclosed quote, which `csv` would silently extend over the following rows.
fn normalize_quotes(text: &str, delimiter: u8, first_line: usize) -> ParseResult<Cow<'_, str>> {
    let is_boundary = |c: Option<char>| c.is_none_or(|c| c == char::from(delimiter) || c == '\n');
    // `output` replaces `text[..copied]`.
    let (mut output, mut copied, mut end) = (String::new(), 0, 0);
    while let Some(start) = text[end..].find('"').map(|offset| end + offset) {
        let before = &text[..start];
        let before = if delimiter == SPACES { before } else { before.trim_end_matches(' ') };
        end = start;
        if !is_boundary(before.chars().next_back()) {
            end += 1;
            continue;
        } else if before.len() < start {
            output.push_str(&before[copied..]);
            copied = start;
        }
        let build_unclosed_error = || {
            let line = first_line + before.matches('\n').count();
            ParseError::at_line(line, "unclosed quote at the start of a cell")
        };
        // An escaped quote (`""`) closes the cell and reopens it.
        while text[end..].starts_with('"') {
            end += text[end + 1..].find('"').ok_or_else(build_unclosed_error)? + 2;
        }
        let ends_cell = |rest: &str| is_boundary(rest.chars().next());
        let is_closed = ends_cell(&text[end..]) || ends_cell(text[end..].trim_start_matches(' '));
        if !is_closed && text[start..end].contains('\n') {
            return Err(build_unclosed_error());
        }
    }
    Ok(if copied == 0 { text.into() } else { (output + &text[copied..]).into() })
}

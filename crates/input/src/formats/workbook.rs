//! Reads the cells of one sheet of an Excel workbook.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use evotsp_places::{Cells, Reading, Shape};
use evotsp_text::{MAX_BYTES, ParseError, sanitize_text, truncate_middle};
use zip::ZipArchive;

use super::records::MAX_CELLS;
use super::table_selection::{build_ambiguity_error, find_requested_table};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

const MAX_SHEET_ROWS: u32 = 1 << 20;
const MAX_SHEET_COLUMNS: u32 = 1 << 14;

pub(crate) fn read_cells(bytes: &[u8], options: &Reading) -> Result<Cells, ParseError> {
    check_archive(bytes)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(build_corruption_error)?;
    let name = select_sheet(&mut workbook, options)?;
    let non_empty = read_non_empty_cells(&mut workbook, &name)?;
    let has_decimal_comma = options.get("decimal") == Some("comma");
    let mut cells = Cells::new(Shape::Sheet);
    let column_count =
        non_empty.iter().map(|&((_, column), _)| column as usize + 1).max().unwrap_or(0);
    let rows = non_empty.chunk_by(|(a, _), (b, _)| a.0 == b.0);
    check_size(rows.clone().count().saturating_mul(column_count), &non_empty)?;
    for row in rows {
        let mut texts = vec![Cow::Borrowed(""); column_count];
        for ((_, column), value) in row {
            texts[*column as usize] = format_cell(value, has_decimal_comma);
        }
        let ((index, _), _) = row[0];
        cells.push_row(index as usize + 1, texts)?;
    }
    Ok(cells)
}

/// Rejects an archive that is not a workbook, or that decompresses to more than the limit or than it
/// declares. calamine has no such limit, and keeps much of the decompressed data in memory.
fn check_archive(bytes: &[u8]) -> Result<(), ParseError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(build_corruption_error)?;
    let (mut declared_size, mut names) = (0_u64, Vec::new());
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(build_corruption_error)?;
        declared_size = declared_size.saturating_add(entry.size());
        names.push(entry.name_raw().to_ascii_lowercase());
    }
    let has_entry = |suffix: &str| names.iter().any(|name| name.ends_with(suffix.as_bytes()));
    if !has_entry("workbook.xml") {
        return Err(ParseError::without_line(if has_entry(".kml") {
            "this is a KMZ file, which is a zip archive; unzip it, and give its .kml file"
        } else if has_entry(".npy") {
            "this is an archive of NumPy arrays; unzip it, and give one .npy file"
        } else {
            "this is a zip archive but not an xlsx workbook; unzip it, or save the sheet as CSV or xlsx"
        }));
    } else if declared_size > MAX_BYTES as u64 {
        return Err(ParseError::without_line(
            "this workbook decompresses to more than the limit of 1 GiB",
        ));
    }
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(build_corruption_error)?;
        let size = entry.size();
        if io::copy(&mut entry.take(size + 1), &mut io::sink()).map_err(build_corruption_error)?
            > size
        {
            return Err(build_corruption_error("an entry exceeds its declared size"));
        }
    }
    Ok(())
}

/// Returns the name of the requested sheet, or else of the only visible, non-empty one.
fn select_sheet(workbook: &mut Workbook, options: &Reading) -> Result<String, ParseError> {
    const MAX_INSPECTED_SHEETS: usize = 100;
    let sheets = workbook.sheets_metadata().to_vec();
    let names: Vec<&str> = sheets.iter().map(|sheet| sheet.name.as_str()).collect();
    if let Some(index) = find_requested_table(&names, options)? {
        return Ok(names[index].into());
    }
    let mut non_empty = Vec::new();
    for (index, sheet) in sheets.iter().enumerate() {
        let is_visible =
            sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible;
        if is_visible && (index >= MAX_INSPECTED_SHEETS || has_content(workbook, &sheet.name)?) {
            non_empty.push(index);
        }
    }
    match non_empty[..] {
        [] => Err(ParseError::without_line("this workbook is empty")),
        [index] => Ok(names[index].into()),
        _ => Err(build_ambiguity_error(&names, &non_empty)),
    }
}

fn has_content(workbook: &mut Workbook, sheet: &str) -> Result<bool, ParseError> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(build_corruption_error)?;
    while let Some(cell) = reader.next_cell().map_err(build_corruption_error)? {
        if *cell.get_value() != DataRef::Empty {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A cell's zero-based row and column, and its value.
type SheetCell<'a> = ((u32, u32), DataRef<'a>);

/// Returns the non-empty cells of `sheet` in row-major order. Its declared dimensions are ignored.
fn read_non_empty_cells<'a>(
    workbook: &'a mut Workbook,
    sheet: &str,
) -> Result<Vec<SheetCell<'a>>, ParseError> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(build_corruption_error)?;
    let mut non_empty = Vec::new();
    while let Some(cell) =
        reader.next_cell_with_formula_metadata().map_err(build_corruption_error)?
    {
        // calamine checks this only for cells with an explicit position.
        if cell.pos.0 >= MAX_SHEET_ROWS || cell.pos.1 >= MAX_SHEET_COLUMNS {
            return Err(build_corruption_error(
                "it has more rows or columns than a sheet can have",
            ));
        }
        match cell.value {
            // Scripts write formulas without values. An empty cell would mean a forbidden edge.
            DataRef::Empty if cell.formula.is_some() => {
                non_empty
                    .push((cell.pos, DataRef::SharedString("a formula without a cached value")));
            }
            DataRef::Empty => {}
            value => non_empty.push((cell.pos, value)),
        }
    }
    non_empty.sort_by_key(|&(position, _)| position);
    Ok(non_empty)
}

/// A small workbook can expand to a huge table, through distant cells or a long shared string.
fn check_size(cell_count: usize, non_empty: &[SheetCell]) -> Result<(), ParseError> {
    let get_text_length = |(_, value): &SheetCell| {
        if let DataRef::SharedString(text) = value { text.len() } else { 0 }
    };
    if cell_count > MAX_CELLS {
        Err(ParseError::without_line(format!(
            "this sheet spans {cell_count} cells, and the limit is {MAX_CELLS}"
        )))
    } else if non_empty.iter().map(get_text_length).sum::<usize>() > MAX_BYTES {
        Err(ParseError::without_line("the text of this sheet is larger than the limit of 1 GiB"))
    } else {
        Ok(())
    }
}

/// Formats numbers with the decimal mark that the user specified for numbers in text cells.
fn format_cell<'a>(value: &'a DataRef, has_decimal_comma: bool) -> Cow<'a, str> {
    match value {
        DataRef::Float(number) if has_decimal_comma => number.to_string().replace('.', ",").into(),
        DataRef::Float(number) => number.to_string().into(),
        DataRef::Int(number) => number.to_string().into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.into()
        }
        DataRef::Bool(value) => value.to_string().into(),
        DataRef::DateTime(date_time) => format_date_time(date_time).into(),
        DataRef::Error(error) => error.to_string().into(),
        DataRef::Empty => "".into(),
    }
}

/// Formats a date, a time or a duration, which the workbook stores as a number of days.
fn format_date_time(date_time: &ExcelDateTime) -> String {
    const DAYS_TO_YEAR_10000: f64 = 2_958_466.0;
    let days = date_time.as_f64();
    if date_time.is_duration() || !(1.0..DAYS_TO_YEAR_10000).contains(&days) {
        let seconds = (days * 86_400.0).round() as i64;
        return format!(
            "{}:{:02}:{:02}",
            seconds / 3600,
            (seconds / 60 % 60).abs(),
            (seconds % 60).abs()
        );
    }
    let (year, month, day, hour, minute, second, _) = date_time.to_ymd_hms_milli();
    let date = format!("{year}-{month:02}-{day:02}");
    if days.fract() == 0.0 { date } else { format!("{date} {hour:02}:{minute:02}:{second:02}") }
}

fn build_corruption_error(reason: impl ToString) -> ParseError {
    let reason = truncate_middle(&sanitize_text(&reason.to_string()), 200);
    ParseError::without_line(format!(
        "this workbook or zip archive is corrupt ({reason}); save the sheet as CSV"
    ))
}

//! Detectors for further table layouts. Each has a strict test, and runs only if no standard layout
//! matches.

mod annotated_matrix;
mod body;
mod counted_matrix;
mod detection;
mod edge_list;
mod pivot;
mod position_column;
mod row_names;
mod triangle;
mod unnamed_columns;

use evotsp_text::{ParseResult, bail};

use self::body::Body;
use self::detection::Detection;
use super::context::ReadContext;
use super::input_format::InputFormat;
use super::keys::{format_key, format_skip_rows};
use super::layout::Layout;
use super::matrix_layout::MatrixError;
use super::number::is_number;
use super::reading::TableKind;
use super::{route, route_axes, unknown_layout};
use crate::sheet::{Row, Sheet};

/// Returns `None` if the table has another layout, and an error if it has this one but is invalid.
type Detector = fn(&Body) -> ParseResult<Option<Detection>>;

/// For each kind of table, the first matching detector wins.
const DETECTORS: [(TableKind, Detector); 8] = [
    (TableKind::Points, position_column::detect),
    (TableKind::Points, unnamed_columns::detect),
    (TableKind::Matrix, counted_matrix::detect),
    (TableKind::Matrix, triangle::detect_r_dist),
    (TableKind::Matrix, triangle::detect_counted),
    (TableKind::Matrix, pivot::detect),
    (TableKind::Matrix, annotated_matrix::detect),
    (TableKind::Edges, edge_list::detect),
];

/// Detects the layout of `sheet`, and returns it with the sheet, which may have been rearranged.
pub(super) fn detect(mut sheet: Sheet, context: ReadContext) -> ParseResult<(Sheet, Layout)> {
    let reading = context.reading;
    reading.reject_sheet()?;
    if sheet.len() == 0 {
        match reading.skip_row_count() {
            Some(count @ 1..) => bail!(1, "{} skips the entire file", format_skip_rows(count)),
            _ => bail!(1, "the file is empty"),
        }
    }
    while sheet.len() > 1 && is_footer(sheet.last_row()) {
        sheet.remove_last_row();
    }
    if route::repeats_first_stop(&sheet) {
        sheet.remove_last_row();
    }
    if let Some(layout) = route_axes::detect(&sheet, None, reading) {
        return Ok((sheet, Layout::Points(layout)));
    }
    let not_matrix_reason = match Layout::detect_standard(&sheet, context) {
        Ok(Layout::Points(layout)) => return row_names::align_header(sheet, layout),
        Ok(layout) => return Ok((sheet, layout)),
        Err(MatrixError::Invalid(error)) => return Err(error),
        Err(MatrixError::NotMatrix(reason)) => reason,
    };
    let body = Body::new(&sheet, context);
    let Some(detection) = detect_unique(&body)? else {
        let error = position_column::diagnose_other_pairs(&body);
        return Err(
            error.unwrap_or_else(|| unknown_layout::diagnose(&sheet, &not_matrix_reason, reading))
        );
    };
    detection.log_warnings(&body);
    Ok(detection.into_layout(sheet))
}

/// Returns whether `row` is a footer: the `EOF` of a TSPLIB excerpt, or a NumPy footer comment.
fn is_footer(row: Row) -> bool {
    let is_comment = row.label() == "#" || row.label().starts_with("# ");
    let is_eof = row.len() == 1 && row.label().eq_ignore_ascii_case("EOF");
    is_eof || (is_comment && !row.cells().any(is_number))
}

/// Returns the only layout that matches both the body and any count row.
fn detect_unique(body: &Body) -> ParseResult<Option<Detection>> {
    let mut detections: Vec<(TableKind, Detection)> = Vec::new();
    for (kind, detect_layout) in DETECTORS {
        let is_detected = detections.iter().any(|(other, _)| *other == kind);
        if body.context.reading.allows_kind(kind)
            && !is_detected
            && let Some(detection) = detect_layout(body)?
        {
            detections.push((kind, detection));
        }
    }
    if let (Some(count), Some((_, first))) = (body.count, detections.first()) {
        let (line, city_count) = (count.line, first.city_count);
        detections
            .retain(|(_, detection)| count.matches(detection.city_count, detection.edge_count));
        if detections.is_empty() {
            bail!(
                line,
                "this row appears to be a count of {} cities, but {city_count} follow; if none is \
                 missing, skip it with {}",
                count.first,
                format_skip_rows(line)
            );
        }
    }
    if let [(first, _), (second, _), ..] = detections[..] {
        let [a, b] = [first, second].map(|kind| format_key(InputFormat::from(kind)));
        let line = body.sheet.row(body.first_row).line;
        bail!(line, "this could be {first} or {second}; set {a} or {b}");
    }
    Ok(detections.pop().map(|(_, detection)| detection))
}

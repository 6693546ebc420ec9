//! Formats text, counts, durations and tables for the terminal.

use std::borrow::Cow;
use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

/// Returns `text` with control and bidirectional override characters replaced by JSON escapes.
pub(crate) fn escape_controls(text: &str) -> Cow<'_, str> {
    // Unlike `all`, a fold has no early exit, and so is compiled to vector instructions.
    if text.bytes().fold(true, |is_printable, byte| is_printable & matches!(byte, b' '..=b'~')) {
        return text.into();
    }
    let mut escaped_text = String::with_capacity(text.len());
    for c in text.chars() {
        let is_bidi_control = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || is_bidi_control {
            let _ = write!(escaped_text, "\\u{:04x}", u32::from(c));
        } else {
            escaped_text.push(c);
        }
    }
    escaped_text.into()
}

/// Formats `count` with the singular or plural of `noun`, as in "1 run" or "2 runs".
pub(crate) fn format_count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Formats `values` as in "crossover=ox population=3n".
pub(crate) fn format_settings(values: &[(&str, String)]) -> String {
    values.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(" ")
}

/// Formats `seconds`, rounded, in the largest unit of which it is at least two.
pub(crate) fn format_duration(seconds: f64) -> String {
    let units = [("day", 86_400.0), ("hour", 3600.0), ("minute", 60.0)];
    let largest_unit = units.into_iter().find(|&(_, unit_seconds)| seconds >= 2.0 * unit_seconds);
    let (unit, unit_seconds) = largest_unit.unwrap_or(("second", 1.0));
    format_count((seconds / unit_seconds).round().max(1.0) as usize, unit)
}

/// Formats `rows` as lines of aligned columns. A column that has only integers below the first row is
/// right-aligned.
pub(crate) fn format_table<const N: usize>(rows: &[[String; N]]) -> String {
    align_cells(rows.as_flattened(), N)
}

fn align_cells(cells: &[String], column_count: usize) -> String {
    let mut lines = vec![String::new(); cells.len() / column_count];
    for index in 0..column_count {
        let column = cells.iter().skip(index).step_by(column_count);
        let column: Vec<_> = column.map(|cell| escape_controls(cell)).collect();
        let is_numeric = column.iter().skip(1).all(|cell| cell.parse::<u64>().is_ok());
        // The last column needs no trailing padding, and may hold a tour of a million cities.
        let is_padded = is_numeric || index + 1 < column_count;
        let measure_width = |cell: &str| if is_padded { cell.width() } else { 0 };
        let width = column.iter().map(|cell| measure_width(cell)).max().unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(&column) {
            let padding = &*" ".repeat(width - measure_width(cell));
            line.extend(if is_numeric { [padding, cell, "  "] } else { [cell, padding, "  "] });
        }
    }
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escape_controls_replaces_only_control_characters() {
        assert_eq!(
            escape_controls("Köln \x1b[2J\r\u{9b}\u{202e}"),
            r"Köln \u001b[2J\u000d\u009b\u202e"
        );
    }

    #[test]
    fn format_duration_selects_the_unit() {
        let actual = [0.01, 119.0, 120.0, 9000.0, 1.52e7].map(format_duration);
        assert_eq!(actual, ["1 second", "119 seconds", "2 minutes", "3 hours", "176 days"]);
    }

    #[test]
    fn format_table_aligns_text_left_and_integers_right() {
        let rows = [["name", "n", "x"], ["é", "100", "y"], ["b", "7", ""]];
        let text = format_table(&rows.map(|row| row.map(String::from)));
        assert_eq!(text, "name    n  x\né     100  y\nb       7\n");
    }

    #[test]
    fn format_table_aligns_wide_and_combining_characters() {
        let rows = [["name", "x"], ["東京都", "y"], ["e\u{301}", "z"]];
        let actual = format_table(&rows.map(|row| row.map(String::from)));
        assert_eq!(actual, "name    x\n東京都  y\ne\u{301}       z\n");
    }
}

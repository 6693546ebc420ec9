//! LaTeX tables that fit the page. A wide table is split into parts, each of which repeats the name
//! columns.

use std::ops::Range;

use super::escape::{MAX_WORD_LENGTH, escape, estimate_printed_length, may_print_as_code};
use crate::format::text_format::align_cells;
use crate::table::{Cell, Table, Value};

/// The width of the text in LaTeX's `article`, in points like all widths here.
const TEXT_WIDTH: f64 = 345.0;
/// The space on each side of a column.
const PADDING: f64 = 3.5;
/// The padding in a table with the mark `++`, which hangs between the columns.
const WIDE_PADDING: f64 = 6.0;
/// The maximum total width of the name columns.
const NAMES_WIDTH: f64 = 190.0;

/// The points per em in `\footnotesize`. Widths are written in ems, so that they scale with the font.
const EM: f64 = 8.5;

struct Column {
    width: f64,
    is_numeric: bool,
    /// Whether some cell is wider than the column, and so wraps.
    wraps: bool,
}

pub(super) fn render(table: &Table) -> String {
    let has_names = |column: &usize| table.rows.iter().any(|row| row[*column].value == Value::Text);
    // A rank column may precede the name columns.
    let name_count = 1 + (1..table.columns.len()).take_while(has_names).count();
    let max_name_width = NAMES_WIDTH / (0..name_count).filter(has_names).count().max(1) as f64;
    let columns = Vec::from_iter(
        (0..table.columns.len()).map(|column| Column::new(table, column, max_name_width)),
    );

    let mut rows = align_cells(table, render_cell);
    for (index, column) in columns.iter().enumerate() {
        rows[0][index] = column.wrap_cell('b', &table.columns[index], &rows[0][index]);
        for (row, cells) in rows[1..].iter_mut().zip(&table.rows).filter(|_| column.wraps) {
            row[index] = column.wrap_cell('t', &cells[index].text, &row[index]);
        }
    }

    let has_wide_mark = table.rows.iter().flatten().any(|cell| cell.mark.chars().count() > 1);
    let padding = if has_wide_mark { WIDE_PADDING } else { PADDING };
    let parts = split_columns(&columns, name_count, padding);
    let mut text = format!(
        "{{\\footnotesize\\setlength{{\\tabcolsep}}{{{padding}pt}}\\setlength{{\\LTcapwidth}}{{\\linewidth}}\n"
    );
    for (part_index, part) in parts.iter().enumerate() {
        let indices: Vec<usize> = (0..name_count).chain(part.clone()).collect();
        let format_row = |row: &Vec<String>| {
            Vec::from_iter(indices.iter().map(|&index| row[index].as_str())).join(" & ") + " \\\\\n"
        };
        let alignments: String = indices
            .iter()
            .map(|&index| if columns[index].is_numeric { 'r' } else { 'l' })
            .collect();
        let (header, body) =
            (format_row(&rows[0]), rows[1..].iter().map(format_row).collect::<String>());
        let caption = if part_index == 0 {
            // The list of tables gets the first sentence.
            let short_caption = table.caption.split(". ").next().unwrap_or_default();
            format!(
                "\\caption[{{{}}}]{{\\sloppy {}}}",
                escape(short_caption),
                escape(&table.caption)
            )
        } else {
            // A longtable takes a new number whether or not it shows one.
            text += "\\addtocounter{table}{-1}\n";
            format!("\\caption[]{{Continued: part {} of {}.}}", part_index + 1, parts.len())
        };
        text += &format!(
            "\\begin{{longtable}}{{{alignments}}}\n{caption} \\\\\n\
             \\toprule\n{header}\\midrule\n\\endfirsthead\n\
             \\toprule\n{header}\\midrule\n\\endhead\n\
             {body}\\bottomrule\n\\end{{longtable}}\n"
        );
    }
    text + "}"
}

fn render_cell(cell: &Cell) -> String {
    let mut text = escape(&cell.text);
    if cell.is_bold {
        text = format!("\\textbf{{{text}}}");
    }
    if !cell.mark.is_empty() {
        // The mark has zero width, so that the numbers stay aligned.
        text += &format!("\\rlap{{\\textsuperscript{{{}}}}}", escape(cell.mark));
    }
    text
}

/// Splits the columns after the first `name_count` into as few ranges as fit beside those.
fn split_columns(columns: &[Column], name_count: usize, padding: f64) -> Vec<Range<usize>> {
    let sum_widths = |range: Range<usize>| -> f64 {
        columns[range].iter().map(|column| column.width + 2.0 * padding).sum()
    };
    let (mut parts, mut start) = (Vec::new(), name_count);
    for index in name_count + 1..columns.len() {
        if sum_widths(0..name_count) + sum_widths(start..index + 1) > TEXT_WIDTH {
            parts.push(start..index);
            start = index;
        }
    }
    parts.push(start..columns.len());
    parts
}

impl Column {
    fn new(table: &Table, column: usize, max_name_width: f64) -> Self {
        let is_numeric = table.is_numeric(column);
        let cells = table.rows.iter().map(|row| &row[column]);
        let natural_width = cells
            .clone()
            .map(|cell| estimate_width(&cell.text) * if cell.is_bold { 1.16 } else { 1.0 })
            .fold(0.0, f64::max);
        let wraps = !is_numeric && natural_width > max_name_width;
        // A header wraps, so its longest word sets the width, but it may not take more than about four
        // lines.
        let header = &table.columns[column];
        let texts = cells.map(|cell| &cell.text).filter(|_| wraps).chain([header]);
        // A per cent sign stays with the word before it.
        let texts = Vec::from_iter(texts.map(|text| text.replace(" %", "\u{a0}%")));
        let words = texts
            .iter()
            .flat_map(|text| text.split(' '))
            .filter(|word| estimate_printed_length(word) <= MAX_WORD_LENGTH);
        let min_width = words
            .map(estimate_width)
            .fold((estimate_width(header) / 4.0).min(max_name_width / 2.0), f64::max);
        Self {
            width: min_width.max(if wraps { max_name_width } else { natural_width }),
            is_numeric,
            wraps,
        }
    }

    /// Returns `escaped`, inside a `\parbox` if `text` is wider than the column.
    fn wrap_cell(&self, baseline: char, text: &str, escaped: &str) -> String {
        if estimate_width(text) <= self.width {
            return escaped.to_owned();
        }
        let ragged = if self.is_numeric { "raggedleft" } else { "raggedright" };
        format!(
            "\\parbox[{baseline}]{{{:.1}em}}{{\\{ragged}\\strut {}\\strut}}",
            self.width / EM + 0.05,
            escaped.trim()
        )
    }
}

/// Returns a slight overestimate of the width of `text` in Computer Modern at 8 points.
fn estimate_width(text: &str) -> f64 {
    let get_advance = |c: char| match c {
        ' ' | '\u{a0}' | '.' | ',' | ':' | '·' | '-' | 'f' | 'i' | 'j' | 'l' => 2.9,
        'r' | 's' | 't' | '(' | ')' => 3.4,
        '0'..='9' | '–' | 'a' | 'c' | 'e' | 'g' | 'o' => 4.3,
        'm' | 'w' | '%' | '±' => 7.1,
        'a'..='z' => 4.8,
        'M' | 'W' | '—' | '…' => 8.8,
        c if may_print_as_code(c) => 42.0,
        _ => 6.8,
    };
    text.chars().map(get_advance).sum()
}

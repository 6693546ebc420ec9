//! The legend below a chart of lines.

use std::mem::discriminant;

use super::canvas::{
    Anchor, COLOURS, Canvas, TEXT_COLOUR, WIDTH, build_text, estimate_max_width, truncate_label,
};
use super::style::{Style, build_marker, build_styled_line};

const ROW_HEIGHT: f64 = 18.0;
/// The length of a line sample, which fits two of the longest dashes.
const SAMPLE_LENGTH: f64 = 30.0;

pub(crate) struct LegendEntry {
    pub label: String,
    pub sample: Sample,
}

/// The set of lines that a legend entry describes.
#[derive(Clone, Copy)]
pub(crate) enum Sample {
    /// One line.
    Line(Style),
    /// All lines of a colour.
    Colour(usize),
    /// All lines with these dashes.
    Dashes(usize),
}

/// A grid of legend entries. Each kind of sample starts a new row.
pub(super) struct Legend<'a> {
    /// Each entry with its left x coordinate and its row index.
    positions: Vec<(&'a LegendEntry, f64, usize)>,
    row_count: usize,
}

impl<'a> Legend<'a> {
    /// Lays out `entries` from `left`, or further left if they would not fit.
    pub fn new(entries: &'a [LegendEntry], left: f64) -> Self {
        let mut legend = Self { positions: Vec::new(), row_count: 0 };
        let get_width = |entries: &[LegendEntry]| {
            estimate_max_width(entries.iter().map(|entry| &entry.label)) + SAMPLE_LENGTH + 20.0
        };
        let left = left.min(WIDTH - get_width(entries)).max(0.0);
        for kind in entries.chunk_by(|a, b| discriminant(&a.sample) == discriminant(&b.sample)) {
            let column_width = get_width(kind);
            let column_count = (((WIDTH + 12.0 - left) / column_width) as usize).max(1);
            for row in kind.chunks(column_count) {
                for (index, entry) in row.iter().enumerate() {
                    legend.positions.push((
                        entry,
                        left + column_width * index as f64,
                        legend.row_count,
                    ));
                }
                legend.row_count += 1;
            }
        }
        legend
    }

    pub fn height(&self) -> f64 {
        ROW_HEIGHT * self.row_count as f64
    }

    /// Returns the canvas width that fits the longest label.
    pub fn width(&self) -> f64 {
        let ends = self.positions.iter().map(|(entry, left, _)| {
            left + SAMPLE_LENGTH + 8.0 + estimate_max_width([&entry.label])
        });
        ends.fold(WIDTH, f64::max)
    }

    pub fn draw(&self, canvas: &mut Canvas, top: f64) {
        for &(entry, left, row) in &self.positions {
            let y = top + ROW_HEIGHT * (row as f64 + 0.5);
            let (colour, dashes) = match entry.sample {
                Sample::Line(style) => (Some(style.colour), style.dashes),
                Sample::Colour(colour) => (Some(colour), 0),
                Sample::Dashes(dashes) => (None, dashes),
            };
            let line_colour = colour.map_or(TEXT_COLOUR, |colour| COLOURS[colour]);
            canvas.add(build_styled_line(
                &[[left, y], [left + SAMPLE_LENGTH, y]],
                line_colour,
                dashes,
            ));
            if let Some(colour) = colour {
                // Draw the marker at the end, where it hides no dash.
                canvas.add(build_marker([left + SAMPLE_LENGTH - 2.0, y], colour));
            }
            canvas.add(build_text(
                [left + SAMPLE_LENGTH + 7.0, y],
                Anchor::Start,
                &truncate_label(&entry.label),
            ));
        }
    }
}

//! SVG primitives in the charts' common style.

use std::fmt::Write;

use svg::node::element::{Circle, Element, Path, Rectangle, Text, Title};
use svg::{Document, Node};

use super::scale::Scale;
use crate::text::{sanitize_text, truncate_middle};

pub(super) const WIDTH: f64 = 500.0;
pub(super) const TOP_MARGIN: f64 = 10.0;
/// The height of a horizontal axis with its labels.
pub(super) const AXIS_HEIGHT: f64 = 44.0;

pub(super) const TEXT_COLOUR: &str = "#1f2933";
pub(super) const MUTED_COLOUR: &str = "#616e7c";
pub(super) const GRID_COLOUR: &str = "#e4e7eb";
/// Okabe and Ito's colour-blind-safe palette, with grey instead of their pale yellow.
pub(super) const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c8c8c"];
pub(super) const ACCENT_COLOUR: &str = COLOURS[0];

/// A rendered chart.
pub(crate) struct Chart {
    /// Shown above the chart on the page. It is not drawn, because a paper has its own caption.
    pub title: String,
    pub svg: String,
    pub width: f64,
}

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

pub(super) struct Canvas {
    document: Document,
    title: String,
    width: f64,
}

impl Canvas {
    pub fn new(title: &str, width: f64, height: f64) -> Self {
        let (width, height) = (width.ceil(), height.ceil());
        let document = Document::new()
            .set("class", "evotsp-chart")
            .set("viewBox", (0, 0, width, height))
            .set("width", width)
            .set("height", height)
            .set("role", "img")
            .set("font-family", "Helvetica, Arial, sans-serif")
            .set("font-size", 12)
            .set("fill", TEXT_COLOUR)
            .add(Title::new(sanitize_text(title)))
            .add(build_rectangle([0.0, 0.0], [width, height], "#fff"));
        Self { document, title: title.to_owned(), width }
    }

    pub fn add(&mut self, node: impl Into<Element>) {
        self.document.append(node.into());
    }

    /// Draws grid lines from `top` to `bottom`, with tick labels and `label` below them.
    pub fn draw_x_axis(&mut self, scale: &Scale, [top, bottom]: [f64; 2], label: &str) {
        for (x, value) in scale.compute_ticks() {
            self.add(build_line([[x, top], [x, bottom + 4.0]], GRID_COLOUR, 1.0));
            self.add(
                build_text([x, bottom + 13.0], Anchor::Middle, &value).set("fill", MUTED_COLOUR),
            );
        }
        let [left, right] = scale.pixels;
        self.add(build_line([[left, bottom], [right, bottom]], MUTED_COLOUR, 1.0));
        self.add(build_text(
            [scale.middle(), bottom + 32.0],
            Anchor::Middle,
            &scale.format_label(label),
        ));
    }

    /// Draws grid lines from `left` to `right`, with tick labels and `label` to their left.
    pub fn draw_y_axis(&mut self, scale: &Scale, [left, right]: [f64; 2], label: &str) {
        for (y, value) in scale.compute_ticks() {
            self.add(build_line([[left - 4.0, y], [right, y]], GRID_COLOUR, 1.0));
            self.add(build_text([left - 7.0, y], Anchor::End, &value).set("fill", MUTED_COLOUR));
        }
        self.add(build_line(scale.pixels.map(|y| [left, y]), MUTED_COLOUR, 1.0));
        self.add(build_rotated_text(
            [11.0, scale.middle()],
            Anchor::Middle,
            &scale.format_label(label),
            -90,
        ));
    }

    pub fn finish(self) -> Chart {
        Chart { title: self.title, svg: self.document.to_string(), width: self.width }
    }
}

/// Rounds `pixels` to one decimal, which keeps the SVG small.
fn round_pixels(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0
}

/// Returns a text element that is vertically centred on `y`.
pub(super) fn build_text([x, y]: [f64; 2], anchor: Anchor, content: &str) -> Text {
    let text =
        Text::new(sanitize_text(content)).set("x", round_pixels(x)).set("y", round_pixels(y + 4.2));
    match anchor {
        Anchor::Start => text,
        Anchor::Middle => text.set("text-anchor", "middle"),
        Anchor::End => text.set("text-anchor", "end"),
    }
}

pub(super) fn build_rotated_text(
    position: [f64; 2],
    anchor: Anchor,
    content: &str,
    degrees: i32,
) -> Text {
    let [x, y] = position.map(round_pixels);
    build_text(position, anchor, content).set("transform", format!("rotate({degrees} {x} {y})"))
}

pub(super) fn build_line(
    points: impl IntoIterator<Item = [f64; 2]>,
    colour: &str,
    width: f64,
) -> Path {
    let path = Path::new().set("d", format_path_data(points));
    path.set("fill", "none").set("stroke", colour).set("stroke-width", width)
}

pub(super) fn build_polygon(corners: impl IntoIterator<Item = [f64; 2]>, colour: &str) -> Path {
    Path::new().set("d", format_path_data(corners) + "Z").set("fill", colour)
}

fn format_path_data(points: impl IntoIterator<Item = [f64; 2]>) -> String {
    let mut data = String::new();
    for [x, y] in points {
        let _ = write!(
            data,
            "{}{} {}",
            if data.is_empty() { 'M' } else { ' ' },
            round_pixels(x),
            round_pixels(y)
        );
    }
    data
}

pub(super) fn build_rectangle(
    [x, y]: [f64; 2],
    [width, height]: [f64; 2],
    colour: &str,
) -> Rectangle {
    let positioned = Rectangle::new().set("x", round_pixels(x)).set("y", round_pixels(y));
    positioned
        .set("width", round_pixels(width))
        .set("height", round_pixels(height))
        .set("fill", colour)
}

pub(super) fn build_circle([x, y]: [f64; 2], radius: f64, colour: &str) -> Circle {
    Circle::new()
        .set("cx", round_pixels(x))
        .set("cy", round_pixels(y))
        .set("r", radius)
        .set("fill", colour)
}

/// Truncates `label` to 48 characters, to leave space for the plot.
pub(super) fn truncate_label(label: &str) -> String {
    truncate_middle(label, 48)
}

/// Estimates the maximum width of `labels` in pixels. SVG text cannot be measured before rendering.
pub(super) fn estimate_max_width(labels: impl IntoIterator<Item: AsRef<str>>) -> f64 {
    let get_advance = |c: char| match c {
        ' ' | '·' | '.' | ',' | ':' | '-' | 'f' | 'i' | 'j' | 'l' | 'r' | 't' => 4.0,
        'm' | 'w' | 'M' | 'W' | '%' | '…' | '\u{2e80}'.. => 11.5,
        'A'..='Z' => 8.6,
        _ => 7.0,
    };
    let get_width = |label: &str| truncate_label(label).chars().map(get_advance).sum::<f64>();
    labels.into_iter().map(|label| get_width(label.as_ref())).fold(0.0, f64::max)
}

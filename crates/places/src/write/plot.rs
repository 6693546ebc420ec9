//! Writes a route as an SVG plot.

use std::fmt::Write as _;
use std::io::{self, Write};

use evotsp_text::truncate_middle;
use svg::node::element::{Circle, Group, Path, Rectangle, Text, Title};
use svg::{Document, Node};
use unicode_width::UnicodeWidthStr;

use super::route::Route;
use crate::map::Map;

/// The longer side of the map, its margin and the caption's height, in pixels.
const MAP_SIZE: f64 = 800.0;
const MARGIN: f64 = 50.0;
const CAPTION_HEIGHT: f64 = 24.0;

/// Above these sizes, only the endpoints are labelled, dots are omitted, and the line is simplified.
const MAX_LABELS: usize = 150;
const MAX_DOTS: usize = 2000;
const MAX_POINTS: usize = 100_000;

const TEXT_COLOUR: &str = "#1f2933";
const LINE_COLOUR: &str = "#0072b2";
const START_COLOUR: &str = "#009e73";
const END_COLOUR: &str = "#d55e00";

type Pixel = [f64; 2];

/// The size of the plot, and the route in pixel coordinates.
struct Viewport {
    width: f64,
    height: f64,
    /// The position of each stop.
    pixels: Vec<Pixel>,
    /// For a world map, the width after which x wraps around.
    period: Option<f64>,
}

impl Viewport {
    /// Fits the viewport to the map, or to `caption` if that is wider.
    fn new(route: &Route, Map { positions, period }: Map, caption: &str) -> Self {
        let (mut min, mut max) = (positions[0], positions[0]);
        for [x, y] in &positions {
            min = [min[0].min(*x), min[1].min(*y)];
            max = [max[0].max(*x), max[1].max(*y)];
        }
        let span = [max[0] - min[0], max[1] - min[1]];
        let scale = MAP_SIZE / span[0].max(span[1]).max(1e-300);
        let caption_width = 8.0 * caption.width() as f64 + 24.0;
        let width = (span[0] * scale + 2.0 * MARGIN).max(caption_width).ceil();
        let height = (span[1] * scale + 2.0 * MARGIN + CAPTION_HEIGHT).ceil();
        let (left, top) = ((width - span[0] * scale) / 2.0, CAPTION_HEIGHT + MARGIN);
        let pixel = |[x, y]: [f64; 2]| [left + (x - min[0]) * scale, top + (max[1] - y) * scale];
        let pixels = route.arrange_by_stop(&positions).into_iter().map(pixel).collect();
        Self { width, height, pixels, period: period.map(|period| period * scale) }
    }
}

pub(super) fn write(route: &Route, out: &mut impl Write) -> io::Result<()> {
    let map = Map::from_instance(route.instance).ok_or(io::ErrorKind::InvalidInput)?;
    let caption = truncate_middle(&route.format_caption(), 100);
    let Viewport { width, height, pixels, period } = Viewport::new(route, map, &caption);
    let lines = build_polylines(&pixels, period);

    let city_count = route.instance.cities();
    let stroke_width = round_pixels((60.0 / (city_count as f64).sqrt()).clamp(0.4, 2.0));
    let mut document = Document::new()
        .set("viewBox", (0, 0, width, height))
        .set("width", width)
        .set("height", height)
        .set("role", "img")
        .set("font-family", "Helvetica, Arial, sans-serif")
        .set("font-size", 12)
        .set("fill", TEXT_COLOUR)
        .add(Title::new(route.format_caption()))
        .add(Rectangle::new().set("width", width).set("height", height).set("fill", "#fff"))
        .add(draw_text([12.0, 24.0], &caption).set("font-size", 14).set("font-weight", "bold"))
        .add(draw_polylines(&lines, LINE_COLOUR, stroke_width));
    if city_count <= MAX_DOTS {
        // A zero-length line with round caps renders as a dot.
        let dots: Vec<_> = pixels[..city_count].iter().map(|&pixel| vec![pixel, pixel]).collect();
        document.append(draw_polylines(&dots, TEXT_COLOUR, 3.0 * stroke_width));
        let mut legs = lines.iter().flat_map(|line| line.array_windows());
        if let Some(head) = legs.find_map(|&[from, to]| build_arrowhead(from, to)) {
            document.append(draw_polylines(&[head], LINE_COLOUR, 2.0));
        }
    }
    if route.is_open() {
        document.append(draw_marker(pixels[city_count - 1], END_COLOUR, "end"));
    }
    document.append(draw_marker(pixels[0], START_COLOUR, "start"));
    document.append(draw_labels(route, &pixels[..city_count], width));
    writeln!(out, "{document}")
}

/// Rounds to a tenth of a pixel, below which differences are invisible.
fn round_pixels(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0 + 0.0
}

/// Converts `pixels` to polylines. On a world map a leg may wrap around to the opposite edge.
fn build_polylines(pixels: &[Pixel], period: Option<f64>) -> Vec<Vec<Pixel>> {
    let mut pixels = pixels.to_vec();
    let mut tolerance = 0.5;
    while pixels.len() > MAX_POINTS {
        pixels.dedup_by(|a, b| (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) < tolerance);
        tolerance *= 1.5;
    }
    let (mut lines, mut line) = (Vec::new(), vec![pixels[0]]);
    for &[from, to] in pixels.array_windows() {
        if let Some(period) = period.filter(|period| (to[0] - from[0]).abs() > period / 2.0) {
            let shift = period.copysign(from[0] - to[0]);
            line.push([to[0] + shift, to[1]]);
            lines.push(std::mem::replace(&mut line, vec![[from[0] - shift, from[1]]]));
        }
        line.push(to);
    }
    lines.push(line);
    lines
}

/// Returns a path of `lines` in relative integer quarter pixels, which minimizes the file size.
fn draw_polylines(lines: &[Vec<Pixel>], colour: &str, stroke_width: f64) -> Path {
    const UNITS_PER_PIXEL: f64 = 4.0;
    let mut data = String::new();
    for line in lines {
        let mut points =
            line.iter().map(|pixel| pixel.map(|x| (x * UNITS_PER_PIXEL).round() as i64));
        let mut previous = points.next().unwrap_or_default();
        let _ = write!(data, "M{} {}l0 0", previous[0], previous[1]);
        for point in points {
            for delta in [point[0] - previous[0], point[1] - previous[1]] {
                let _ = write!(data, "{}{delta}", if delta < 0 { "" } else { " " });
            }
            previous = point;
        }
    }
    Path::new()
        .set("d", data)
        .set("transform", format!("scale({})", 1.0 / UNITS_PER_PIXEL))
        .set("fill", "none")
        .set("stroke", colour)
        .set("stroke-width", round_pixels(stroke_width * UNITS_PER_PIXEL))
        .set("stroke-linejoin", "round")
        .set("stroke-linecap", "round")
}

/// Returns an arrowhead at the midpoint of a leg, if the leg is long enough.
fn build_arrowhead(from: Pixel, to: Pixel) -> Option<Vec<Pixel>> {
    let length = (to[0] - from[0]).hypot(to[1] - from[1]);
    let [x, y] = [0, 1].map(|axis| 5.0 * (to[axis] - from[axis]) / length);
    let [a, b] = [0, 1].map(|axis| from[axis].midpoint(to[axis]));
    (length > 30.0).then(|| vec![[a - x - y, b - y + x], [a + x, b + y], [a - x + y, b - y - x]])
}

fn draw_marker([x, y]: Pixel, colour: &str, tooltip: &str) -> Circle {
    let circle = Circle::new().set("cx", round_pixels(x)).set("cy", round_pixels(y)).set("r", 6);
    circle.set("fill", colour).set("stroke", "#fff").add(Title::new(tooltip))
}

fn draw_text([x, y]: Pixel, content: &str) -> Text {
    Text::new(content).set("x", round_pixels(x)).set("y", round_pixels(y))
}

/// The directions (right, down) of a label from its city, each with its SVG `text-anchor`.
const LABEL_SIDES: [(Pixel, &str); 4] =
    [([1.0, 0.0], "start"), ([-1.0, 0.0], "end"), ([0.0, -1.0], "middle"), ([0.0, 1.0], "middle")];

/// The extent of a dot or a label.
#[derive(Clone, Copy)]
struct BoundingBox {
    centre: Pixel,
    half_size: Pixel,
}

impl BoundingBox {
    fn from_label(label: &str, [x, y]: Pixel, [right, down]: Pixel) -> Self {
        // The text width is an estimate, since only the renderer knows the font.
        let half_size = [3.5 * label.width() as f64 + 1.0, 6.0];
        Self { centre: [x + right * (half_size[0] + 8.0), y + down * 13.0], half_size }
    }

    fn is_disjoint(self, other: &Self) -> bool {
        let gap = |axis: usize| (self.centre[axis] - other.centre[axis]).abs();
        (0..2).any(|axis| gap(axis) >= self.half_size[axis] + other.half_size[axis])
    }

    fn is_within(self, width: f64) -> bool {
        self.centre[0] >= self.half_size[0] && self.centre[0] + self.half_size[0] <= width
    }
}

/// Draws each city's label on the unoccupied side that is farthest from its legs.
fn draw_labels(route: &Route, pixels: &[Pixel], page_width: f64) -> Group {
    let mut group = Group::new()
        .set("stroke", "#fff")
        .set("stroke-width", 3)
        .set("stroke-linejoin", "round")
        .set("paint-order", "stroke");
    let stop_count = pixels.len();
    let is_end = |index: usize| index == 0 || (route.is_open() && index == stop_count - 1);
    let labelled_stops: Vec<_> =
        (0..stop_count).filter(|&index| stop_count <= MAX_LABELS || is_end(index)).collect();
    let dot = |&index: &usize| BoundingBox { centre: pixels[index], half_size: [3.0, 3.0] };
    let mut occupied: Vec<BoundingBox> = labelled_stops.iter().map(dot).collect();
    for index in labelled_stops {
        let position = pixels[index];
        let label = truncate_middle(&route.format_label(route.stops[index].city), 24);
        let neighbours =
            [pixels[(index + 1) % stop_count], pixels[(index + stop_count - 1) % stop_count]];
        let bounds = |side| BoundingBox::from_label(&label, position, side);
        let is_free = |bounds: BoundingBox| {
            bounds.is_within(page_width) && occupied.iter().all(|other| bounds.is_disjoint(other))
        };
        let risk = |side| estimate_crossing_risk(position, side, neighbours);
        let free_sides = LABEL_SIDES.into_iter().filter(|&(side, _)| is_free(bounds(side)));
        if let Some((side, anchor)) = free_sides.min_by(|a, b| risk(a.0).total_cmp(&risk(b.0))) {
            let baseline = [position[0] + 8.0 * side[0], bounds(side).centre[1] + 4.2];
            group.append(draw_text(baseline, &label).set("text-anchor", anchor));
            occupied.push(bounds(side));
        }
    }
    group
}

/// Returns a score that grows with the likelihood that a leg to one of `neighbours` crosses a label on
/// the given side.
fn estimate_crossing_risk([x, y]: Pixel, [right, down]: Pixel, neighbours: [Pixel; 2]) -> f64 {
    let cosine =
        |[a, b]: Pixel| (right * (a - x) + down * (b - y)) / (a - x).hypot(b - y).max(1e-9);
    // A label above or below is wide, so legs cross it more often.
    cosine(neighbours[0]).max(cosine(neighbours[1])) + 0.5 * down.abs()
}

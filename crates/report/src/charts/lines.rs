//! Line charts, with an optional quartile band around each line.

use super::canvas::{AXIS_HEIGHT, COLOURS, Canvas, Chart, TOP_MARGIN, WIDTH, build_polygon};
use super::legend::{Legend, LegendEntry};
use super::scale::Axis;
use super::style::{Style, build_marker, build_styled_line};

/// The horizontal distance between the markers of a line, in pixels.
const MARKER_SPACING: f64 = 110.0;
/// The maximum distance of an omitted point from the simplified line, in pixels.
const TOLERANCE: f64 = 0.25;

pub(crate) struct Line {
    pub style: Style,
    /// The points, in ascending order of x.
    pub points: Vec<[f64; 2]>,
    /// The band's lower and upper value at each point; empty if there is no band.
    pub band: Vec<[f64; 2]>,
}

/// Draws `lines`, with the first on top.
pub(crate) fn draw(
    title: &str,
    [x_axis, y_axis]: [Axis; 2],
    lines: &[Line],
    legend: &[LegendEntry],
) -> Chart {
    let (left, right, bottom) = (62.0, WIDTH - 16.0, TOP_MARGIN + 250.0);
    let legend = Legend::new(legend, left);
    let mut canvas =
        Canvas::new(title, legend.width(), bottom + AXIS_HEIGHT + legend.height() + 6.0);
    legend.draw(&mut canvas, bottom + AXIS_HEIGHT + 2.0);

    let points = lines.iter().flat_map(|line| &line.points);
    let bands = lines.iter().flat_map(|line| line.band.iter().flatten().copied());
    let x = x_axis.build_scale(points.clone().map(|point| point[0]), [left, right]);
    let y = y_axis.build_scale(points.map(|point| point[1]).chain(bands), [bottom, TOP_MARGIN]);
    canvas.draw_y_axis(&y, [left, right], y_axis.label);
    canvas.draw_x_axis(&x, [TOP_MARGIN, bottom], x_axis.label);

    // Overlapping bands would hide the lines.
    let opacity = if lines.len() > 6 { 0.11 } else { 0.17 };
    for line in lines.iter().rev().filter(|line| line.band.iter().any(|[low, high]| low < high)) {
        let get_edge = |side: usize| {
            let values = line.points.iter().zip(&line.band);
            simplify_line(&Vec::from_iter(
                values.map(|(point, band)| [x.to_pixel(point[0]), y.to_pixel(band[side])]),
            ))
        };
        let outline = get_edge(0).into_iter().chain(get_edge(1).into_iter().rev());
        canvas.add(build_polygon(outline, COLOURS[line.style.colour]).set("fill-opacity", opacity));
    }
    for (index, line) in lines.iter().enumerate().rev() {
        let Style { colour, dashes } = line.style;
        let pixels = Vec::from_iter(
            line.points.iter().map(|point| [x.to_pixel(point[0]), y.to_pixel(point[1])]),
        );
        canvas.add(build_styled_line(&simplify_line(&pixels), COLOURS[colour], dashes));
        // Offset each line's markers, so that coincident lines stay visible.
        let offset = MARKER_SPACING * (index as f64 + 0.5) / lines.len() as f64;
        for position in select_marker_positions(&pixels, left + offset) {
            canvas.add(build_marker(position, colour));
        }
    }
    canvas.finish()
}

/// Returns the first point after each multiple of the spacing from `first`, and the last point.
fn select_marker_positions(pixels: &[[f64; 2]], first: f64) -> Vec<[f64; 2]> {
    let get_interval_index = |point: [f64; 2]| ((point[0] - first) / MARKER_SPACING).floor();
    let crossings =
        pixels.windows(2).filter(|pair| get_interval_index(pair[0]) < get_interval_index(pair[1]));
    let mut positions: Vec<[f64; 2]> = crossings.map(|pair| pair[1]).collect();
    if let Some(&last) = pixels.last() {
        positions.retain(|position| position[0] < last[0] - 12.0);
        positions.push(last);
    }
    positions
}

/// Removes the points that are within [`TOLERANCE`] of a straight segment, which keeps the page small.
fn simplify_line(pixels: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let is_straight = |segment: &[[f64; 2]]| {
        let (from, to) = (segment[0], segment[segment.len() - 1]);
        let slope = (to[1] - from[1]) / (to[0] - from[0]);
        segment.iter().all(|[x, y]| (from[1] + slope * (x - from[0]) - y).abs() <= TOLERANCE)
    };
    let mut kept = Vec::new();
    let mut start = 0;
    for (index, &point) in pixels.iter().enumerate() {
        let is_endpoint = index == 0 || index + 1 == pixels.len();
        if is_endpoint || !is_straight(&pixels[start..=index + 1]) {
            kept.push(point);
            start = index;
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn simplify_line_keeps_endpoints_and_corners() {
        let pixels = [[0.0, 9.0], [1.0, 6.0], [2.0, 3.0], [3.0, 3.1], [4.0, 3.0], [5.0, 3.0]];
        assert_eq!(simplify_line(&pixels), [[0.0, 9.0], [2.0, 3.0], [5.0, 3.0]]);
    }
}

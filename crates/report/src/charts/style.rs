//! Line and marker styles. Each colour has a distinct marker, so that a chart is readable in greyscale.

use svg::node::element::{Element, Path};

use super::canvas::{COLOURS, build_circle, build_line, build_polygon};

const DASHES: [&str; 6] = ["none", "7 3", "1.6 2.4", "8 2.5 1.6 2.5", "3.5 3.5", "13 3"];

/// The style of one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Style {
    /// The palette index, less than [`Self::COLOUR_COUNT`]. It also selects the marker.
    pub colour: usize,
    /// The dash pattern index, less than [`Self::DASH_COUNT`]. 0 is a solid line.
    pub dashes: usize,
}

impl Style {
    pub const COLOUR_COUNT: usize = COLOURS.len();
    pub const DASH_COUNT: usize = DASHES.len();
}

/// Returns a line through `points` with the dash pattern at index `dashes`.
pub(super) fn build_styled_line(points: &[[f64; 2]], colour: &str, dashes: usize) -> Path {
    let solid = build_line(points.iter().copied(), colour, 1.6);
    if dashes == 0 { solid } else { solid.set("stroke-dasharray", DASHES[dashes]) }
}

/// Returns the marker for the palette index `colour`: four shapes, first filled and then hollow.
pub(super) fn build_marker([x, y]: [f64; 2], colour: usize) -> Element {
    let outline = COLOURS[colour % COLOURS.len()];
    let fill = if colour % COLOURS.len() < 4 { outline } else { "#fff" };
    let corners: &[[f64; 2]] = match colour % 4 {
        0 => return build_circle([x, y], 2.9, fill).set("stroke", outline).into(),
        1 => &[[-2.6, -2.6], [2.6, -2.6], [2.6, 2.6], [-2.6, 2.6]],
        2 => &[[0.0, -3.6], [3.4, 2.5], [-3.4, 2.5]],
        _ => &[[0.0, -3.7], [3.3, 0.0], [0.0, 3.7], [-3.3, 0.0]],
    };
    build_polygon(corners.iter().map(|[dx, dy]| [x + dx, y + dy]), fill)
        .set("stroke", outline)
        .into()
}

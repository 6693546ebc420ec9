//! Scatter plots.

use svg::Node;
use svg::node::element::Title;

use super::canvas::{AXIS_HEIGHT, Canvas, Chart, MUTED_COLOUR, TOP_MARGIN, WIDTH};
use super::canvas::{build_circle, build_line, build_text, estimate_max_width, truncate_label};
use super::point_labels;
use super::scale::Axis;
use super::style::build_marker;
use crate::text::sanitize_text;

const LEFT: f64 = 62.0;
const RIGHT: f64 = WIDTH - 16.0;
const BOTTOM: f64 = TOP_MARGIN + 320.0;

pub(crate) struct Point {
    pub label: String,
    pub position: [f64; 2],
    /// The palette index, as in a [`Style`](super::Style).
    pub colour: usize,
    /// Whether the point is drawn as a grey ring.
    pub is_excluded: bool,
}

pub(crate) struct Scatter<'a> {
    pub axes: [Axis<'a>; 2],
    pub points: &'a [Point],
    /// Whether both axes have the same range, and the line y = x is drawn.
    pub has_diagonal: bool,
    /// Whether each label is drawn beside its point where it fits. It is always a tooltip.
    pub has_point_labels: bool,
}

impl Scatter<'_> {
    pub fn draw(&self, title: &str) -> Chart {
        let mut canvas = Canvas::new(title, WIDTH, BOTTOM + AXIS_HEIGHT);
        let build_scale = |axis: usize, pixels| {
            let covered = if self.has_diagonal { 0..2 } else { axis..axis + 1 };
            let values = self.points.iter().flat_map(|point| &point.position[covered.clone()]);
            self.axes[axis].build_scale(values.copied(), pixels)
        };
        let (x, y) = (build_scale(0, [LEFT, RIGHT]), build_scale(1, [BOTTOM, TOP_MARGIN]));
        canvas.draw_y_axis(&y, [LEFT, RIGHT], self.axes[1].label);
        canvas.draw_x_axis(&x, [TOP_MARGIN, BOTTOM], self.axes[0].label);
        if self.has_diagonal {
            canvas.add(
                build_line([[LEFT, BOTTOM], [RIGHT, TOP_MARGIN]], MUTED_COLOUR, 1.0)
                    .set("stroke-dasharray", "4 3"),
            );
        }
        let pixels = Vec::from_iter(
            self.points
                .iter()
                .map(|point| [x.to_pixel(point.position[0]), y.to_pixel(point.position[1])]),
        );
        if self.has_point_labels {
            self.draw_labels(&mut canvas, &pixels);
        }
        for (point, &position) in self.points.iter().zip(&pixels) {
            let mut mark = match point.is_excluded {
                true => build_circle(position, 3.5, "#fff").set("stroke", MUTED_COLOUR).into(),
                false => build_marker(position, point.colour),
            };
            mark.append(Title::new(sanitize_text(&point.label)));
            canvas.add(mark);
        }
        canvas.finish()
    }

    fn draw_labels(&self, canvas: &mut Canvas, pixels: &[[f64; 2]]) {
        let widths =
            Vec::from_iter(self.points.iter().map(|point| estimate_max_width([&point.label])));
        let positions =
            point_labels::position_labels(pixels, &widths, [[LEFT, 0.0], [WIDTH, BOTTOM]]);
        for (point, label_position) in self.points.iter().zip(positions) {
            let Some(label_position) = label_position else { continue };
            if let Some(leader) = label_position.leader {
                canvas.add(build_line(leader, MUTED_COLOUR, 0.6));
            }
            canvas.add(build_text(
                label_position.near_end,
                label_position.anchor,
                &truncate_label(&point.label),
            ));
        }
    }
}

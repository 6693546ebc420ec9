//! Demšar's critical-difference diagram, with all labels on one side so that it stays narrow.

use super::canvas::{
    ACCENT_COLOUR, Anchor, Canvas, Chart, MUTED_COLOUR, TEXT_COLOUR, TOP_MARGIN, WIDTH,
};
use super::canvas::{build_circle, build_line, build_text, estimate_max_width, truncate_label};
use super::scale::{Scale, find_range};

/// The minimum distance in pixels between two leader lines, so that a dot identifies one of them.
const MIN_LINE_SPACING: f64 = 8.0;

/// Draws `ranks`, which holds labels and mean ranks in ascending order. Each of `bars` lists indices
/// into it.
pub(crate) fn draw(title: &str, ranks: &[(&str, f64)], bars: &[Vec<usize>]) -> Chart {
    let left = estimate_max_width(ranks.iter().map(|(label, _)| label)) + 58.0;
    let width = WIDTH.max(left + 240.0);
    let axis_y = TOP_MARGIN + 38.0;
    let first_row_y = axis_y + 28.0 + 9.0 * bars.len() as f64;
    let mut canvas = Canvas::new(title, width, first_row_y + 19.0 * ranks.len() as f64);

    let [_, max_rank] = find_range(ranks.iter().map(|&(_, rank)| rank));
    let scale = Scale::linear([1.0, max_rank.ceil().max(2.0)], [left, width - 16.0]);
    canvas.add(build_text(
        [scale.middle(), TOP_MARGIN + 4.0],
        Anchor::Middle,
        "Mean rank (1 is best)",
    ));
    canvas.add(build_line(scale.pixels.map(|x| [x, axis_y]), MUTED_COLOUR, 1.0));
    for (x, value) in scale.compute_ticks() {
        canvas.add(build_line([[x, axis_y - 4.0], [x, axis_y]], MUTED_COLOUR, 1.0));
        canvas
            .add(build_text([x, axis_y - 13.0], Anchor::Middle, &value).set("fill", MUTED_COLOUR));
    }
    let xs = separate_coordinates(
        ranks.iter().map(|&(_, rank)| scale.to_pixel(rank)).collect(),
        scale.pixels[1],
    );
    for (index, &(label, rank)) in ranks.iter().enumerate() {
        let (x, y) = (xs[index], first_row_y + 19.0 * index as f64);
        let points = [[scale.to_pixel(rank), axis_y], [x, axis_y + 11.0], [x, y], [left - 10.0, y]];
        canvas.add(build_line(points, "#9aa5b1", 1.0));
        canvas.add(
            build_text([left - 14.0, y], Anchor::End, &format!("{rank:.1}"))
                .set("fill", MUTED_COLOUR),
        );
        canvas.add(build_text([left - 52.0, y], Anchor::End, &truncate_label(label)));
    }
    for (bar_index, bar) in bars.iter().enumerate() {
        let get_point = |row: usize| [xs[row], axis_y + 18.0 + 9.0 * bar_index as f64];
        for &[from, to] in bar.array_windows() {
            let ends = [from, to].map(get_point);
            canvas.add(if from + 1 == to {
                build_line(ends, ACCENT_COLOUR, 3.5).set("stroke-linecap", "round")
            } else {
                // This segment crosses configurations that are not part of the bar.
                build_line(ends, ACCENT_COLOUR, 1.2).set("stroke-dasharray", "3 2")
            });
        }
        for &row in bar {
            canvas.add(build_circle(get_point(row), 2.8, TEXT_COLOUR));
        }
    }
    canvas.finish()
}

/// Shifts the ascending coordinates `xs` until they are `MIN_LINE_SPACING` apart and at most `max_x`.
fn separate_coordinates(mut xs: Vec<f64>, max_x: f64) -> Vec<f64> {
    for index in 1..xs.len() {
        xs[index] = xs[index].max(xs[index - 1] + MIN_LINE_SPACING);
    }
    let mut limit = max_x;
    for x in xs.iter_mut().rev() {
        *x = x.min(limit);
        limit = *x - MIN_LINE_SPACING;
    }
    xs
}

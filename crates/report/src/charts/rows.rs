//! Charts with a labelled row for each configuration: box plots and confidence intervals.

use evotsp_stats::{Interval, quantiles};

use super::canvas::{
    ACCENT_COLOUR, AXIS_HEIGHT, Anchor, Canvas, Chart, MUTED_COLOUR, TEXT_COLOUR, TOP_MARGIN, WIDTH,
};
use super::canvas::{
    build_circle, build_line, build_rectangle, build_text, estimate_max_width, truncate_label,
};
use super::scale::{Scale, find_range};
use crate::collections::sort_by_number;

/// A mean with its confidence interval.
pub(crate) struct Estimate<'a> {
    pub label: &'a str,
    pub mean: f64,
    pub interval: Option<Interval>,
    /// Whether the marker is filled and coloured.
    pub is_highlighted: bool,
}

/// Draws the axis and labels. Returns the canvas, the x scale and the y coordinate of each row.
fn draw_frame(
    title: &str,
    quantity: &str,
    labels: &[&str],
    values: impl Iterator<Item = f64>,
) -> (Canvas, Scale, Vec<f64>) {
    let left = estimate_max_width(labels) + 14.0;
    let width = WIDTH.max(left + 280.0);
    let row_height = if labels.len() > 8 { 19.0 } else { 28.0 };
    let bottom = TOP_MARGIN + row_height * labels.len() as f64 + 4.0;
    let mut canvas = Canvas::new(title, width, bottom + AXIS_HEIGHT);
    let scale = Scale::from_gaps(values, [left, width - 16.0]).with_padding();
    canvas.draw_x_axis(&scale, [TOP_MARGIN, bottom], quantity);
    let row_ys: Vec<f64> =
        (0..labels.len()).map(|i| TOP_MARGIN + row_height * (i as f64 + 0.5)).collect();
    for (label, &y) in labels.iter().zip(&row_ys) {
        canvas.add(build_text([left - 8.0, y], Anchor::End, &truncate_label(label)));
    }
    (canvas, scale, row_ys)
}

pub(crate) fn draw_intervals(title: &str, estimates: &[Estimate]) -> Chart {
    let get_bounds = |e: &Estimate| e.interval.map_or([e.mean; 2], |i| [i.low, i.high]);
    let labels: Vec<&str> = estimates.iter().map(|estimate| estimate.label).collect();
    let (mut canvas, scale, row_ys) =
        draw_frame(title, "Mean gap (%)", &labels, estimates.iter().flat_map(get_bounds));
    for (estimate, y) in estimates.iter().zip(row_ys) {
        let (colour, fill) = if estimate.is_highlighted {
            (ACCENT_COLOUR, ACCENT_COLOUR)
        } else {
            (MUTED_COLOUR, "#fff")
        };
        canvas.add(build_line(
            get_bounds(estimate).map(|end| [scale.to_pixel(end), y]),
            colour,
            1.5,
        ));
        let mark = build_circle([scale.to_pixel(estimate.mean), y], 3.5, fill);
        canvas.add(mark.set("stroke", colour).set("stroke-width", 1.5));
    }
    canvas.finish()
}

/// Draws Tukey's box plots: whiskers extend at most 1.5 interquartile ranges, and outliers are dots.
pub(crate) fn draw_box_plots(title: &str, samples: &[(String, Vec<f64>)]) -> Chart {
    let labels: Vec<&str> = samples.iter().map(|(label, _)| label.as_str()).collect();
    let all_gaps = samples.iter().flat_map(|(_, gaps)| gaps).copied();
    let (mut canvas, scale, row_ys) = draw_frame(title, "Gap of a run (%)", &labels, all_gaps);
    for ((_, gaps), y) in samples.iter().zip(row_ys) {
        let Some(quartiles @ [low, _, high]) = quantiles(gaps, [0.25, 0.5, 0.75]) else { continue };
        let fences = low - 1.5 * (high - low)..=high + 1.5 * (high - low);
        let (inliers, outliers): (Vec<f64>, Vec<f64>) =
            gaps.iter().partition(|gap| fences.contains(gap));
        let [left, median, right] = quartiles.map(|quartile| scale.to_pixel(quartile));
        canvas.add(build_line(
            find_range(inliers).map(|end| [scale.to_pixel(end), y]),
            ACCENT_COLOUR,
            1.0,
        ));
        let body = build_rectangle([left, y - 6.0], [right - left, 12.0], "#cfe5f3");
        canvas.add(body.set("stroke", ACCENT_COLOUR));
        canvas.add(build_line([[median, y - 6.5], [median, y + 6.5]], TEXT_COLOUR, 2.0));
        // Draw at most one dot per two pixels, regardless of the run count.
        let mut columns: Vec<i32> =
            outliers.iter().map(|&gap| (scale.to_pixel(gap) / 2.0).round() as i32).collect();
        sort_by_number(&mut columns, &|&column| f64::from(column));
        columns.dedup();
        for column in columns {
            canvas.add(
                build_circle([f64::from(2 * column), y], 1.6, ACCENT_COLOUR).set("opacity", 0.6),
            );
        }
    }
    canvas.finish()
}

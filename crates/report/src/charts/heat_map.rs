//! A heat map of mean gaps.

use super::canvas::{Anchor, Canvas, Chart, MUTED_COLOUR, TEXT_COLOUR, TOP_MARGIN, WIDTH};
use super::canvas::{
    build_rectangle, build_rotated_text, build_text, estimate_max_width, truncate_label,
};
use super::scale::Scale;
use crate::analysis::Pivot;

const ROW_HEIGHT: f64 = 26.0;
const LEGEND_STEPS: u32 = 48;

/// Brewer's YlGnBu. Its lightness is monotone, so it also works in greyscale.
const RAMP: [[u8; 3]; 7] = [
    [255, 255, 217],
    [237, 248, 177],
    [199, 233, 180],
    [127, 205, 187],
    [65, 182, 196],
    [34, 110, 176],
    [37, 52, 148],
];

/// Draws `pivot`. The colour scale spans `means`, which holds the entries of all maps that share it.
pub(crate) fn draw(title: &str, pivot: &Pivot, means: &[f64]) -> Chart {
    let left = 32.0 + estimate_max_width(pivot.rows.iter().map(|(row, _)| row));
    let (columns, header_width) = (pivot.columns.len() as f64, estimate_max_width(&pivot.columns));
    let cell_width = ((WIDTH - left - 8.0) / columns).clamp(46.0, 220.0);
    let is_rotated = header_width > 1.2 * cell_width;
    let top = TOP_MARGIN + if is_rotated { 30.0 + 0.6 * header_width } else { 38.0 };
    let (right, bottom) = (left + cell_width * columns, top + ROW_HEIGHT * pivot.rows.len() as f64);
    let overhang = if is_rotated { (0.82 * header_width - cell_width / 2.0).max(0.0) } else { 0.0 };
    let mut canvas = Canvas::new(title, (right + overhang + 8.0).max(WIDTH), bottom + 72.0);

    let [row_key, column_key] = pivot.keys.map(|key| key.name());
    let middle = [f64::midpoint(left, right), f64::midpoint(top, bottom)];
    canvas.add(
        build_text([middle[0], TOP_MARGIN + 6.0], Anchor::Middle, column_key)
            .set("fill", MUTED_COLOUR),
    );
    canvas.add(
        build_rotated_text([11.0, middle[1]], Anchor::Middle, row_key, -90)
            .set("fill", MUTED_COLOUR),
    );
    let get_centre = |column: usize| left + cell_width * (column as f64 + 0.5);
    for (column, name) in pivot.columns.iter().enumerate() {
        let (position, name) = ([get_centre(column), top - 11.0], truncate_label(name));
        canvas.add(match is_rotated {
            true => build_rotated_text(position, Anchor::Start, &name, -35),
            false => build_text(position, Anchor::Middle, &name).set("font-size", 11),
        });
    }

    let legend = [left + 10.0, right - 14.0];
    let scale = Scale::from_gaps(means.iter().copied(), legend);
    for (row, (name, entries)) in pivot.rows.iter().enumerate() {
        let y = top + ROW_HEIGHT * (row as f64 + 0.5);
        canvas.add(build_text([left - 7.0, y], Anchor::End, &truncate_label(name)));
        for (column, entry) in entries.iter().enumerate() {
            let corner = [get_centre(column) - cell_width / 2.0 + 1.0, y - ROW_HEIGHT / 2.0 + 1.0];
            let build_tile = |colour: &str| {
                build_rectangle(corner, [cell_width - 2.0, ROW_HEIGHT - 2.0], colour)
            };
            let Some(entry) = *entry else {
                canvas.add(build_tile("#f5f7fa"));
                continue;
            };
            let fraction = scale.fraction(entry.mean);
            let (fill, text_colour) = match entry.is_comparable {
                true => {
                    (interpolate_colour(fraction), if fraction > 0.8 { "#fff" } else { "#000" })
                }
                false => ("#e4e7eb".into(), TEXT_COLOUR),
            };
            let value = build_text([get_centre(column), y], Anchor::Middle, &entry.format())
                .set("fill", text_colour);
            if pivot.is_best(entry) {
                canvas.add(build_tile(&fill).set("stroke", TEXT_COLOUR).set("stroke-width", 1.5));
                canvas.add(value.set("font-weight", "bold"));
            } else {
                canvas.add(build_tile(&fill));
                canvas.add(value);
            }
        }
    }

    let step = (legend[1] - legend[0]) / f64::from(LEGEND_STEPS);
    canvas.draw_x_axis(&scale, [bottom + 26.0; 2], "Mean gap (%)");
    for index in (0..LEGEND_STEPS).map(f64::from) {
        let fill = interpolate_colour((index + 0.5) / f64::from(LEGEND_STEPS));
        canvas.add(build_rectangle(
            [legend[0] + index * step, bottom + 16.0],
            [step + 0.6, 9.5],
            &fill,
        ));
    }
    canvas.finish()
}

fn interpolate_colour(fraction: f64) -> String {
    let position = fraction * (RAMP.len() - 1) as f64;
    let (from, to) = (RAMP[position as usize], RAMP[position.ceil() as usize]);
    let [r, g, b] = [0, 1, 2].map(|channel| {
        let (from, to) = (f64::from(from[channel]), f64::from(to[channel]));
        (from + (to - from) * position.fract()).round() as u8
    });
    format!("#{r:02x}{g:02x}{b:02x}")
}

//! A thumbnail of a tour.

use super::canvas::{ACCENT_COLOUR, Canvas, Chart, TEXT_COLOUR, build_circle, build_line};
use super::scale::find_range;

const CANVAS_SIZE: f64 = 250.0;
const PLOT_SIZE: f64 = CANVAS_SIZE - 16.0;

/// Draws the tour through the coordinates `cities`, which are in visiting order.
pub(crate) fn draw(title: &str, cities: &[[f64; 2]], is_open: bool) -> Chart {
    let mut canvas = Canvas::new(title, CANVAS_SIZE, CANVAS_SIZE);
    let [x, y] = [0, 1].map(|axis| find_range(cities.iter().map(|city| city[axis])));
    let scale = PLOT_SIZE / (x[1] - x[0]).max(y[1] - y[0]).max(f64::MIN_POSITIVE * PLOT_SIZE);
    let to_pixel = |city: &[f64; 2]| {
        let pixel_x = CANVAS_SIZE / 2.0 + (city[0] - f64::midpoint(x[0], x[1])) * scale;
        [pixel_x, CANVAS_SIZE / 2.0 - (city[1] - f64::midpoint(y[0], y[1])) * scale]
    };
    let mut points: Vec<[f64; 2]> = cities.iter().map(to_pixel).collect();
    // Drop edges shorter than half a pixel, which keeps a large instance's file small.
    points.dedup_by(|a, b| (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) < 0.5);
    let width = (20.0 / (cities.len() as f64).sqrt()).clamp(0.3, 1.3);
    let path = points.iter().chain(points.first().filter(|_| !is_open)).copied();
    canvas.add(
        build_line(path, ACCENT_COLOUR, (width * 10.0).round() / 10.0)
            .set("stroke-linejoin", "round"),
    );
    if cities.len() <= 200 {
        points.iter().for_each(|&point| canvas.add(build_circle(point, 1.6, TEXT_COLOUR)));
    }
    canvas.finish()
}

//! SVG charts. They are independent of run data, and narrow enough for a phone screen.

mod canvas;
pub(crate) mod critical_difference;
pub(crate) mod heat_map;
mod legend;
pub(crate) mod lines;
mod point_labels;
pub(crate) mod rows;
mod scale;
pub(crate) mod scatter;
mod style;
pub(crate) mod tour;

pub(crate) use canvas::Chart;
pub(crate) use legend::{LegendEntry, Sample};
pub(crate) use scale::{Axis, Spacing};
pub(crate) use style::Style;

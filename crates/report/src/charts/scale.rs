//! Maps values to pixels, and chooses the ticks.

use crate::text::format_integer;

/// The label and scale type of an axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis<'a> {
    pub label: &'a str,
    pub spacing: Spacing,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Spacing {
    Linear,
    /// For positive values only.
    Log,
    /// Linear, or symmetric-logarithmic if the values span a wide range.
    Gaps,
    /// Linear between these two values, regardless of the data.
    Fixed([f64; 2]),
}

impl Axis<'_> {
    pub(super) fn build_scale(
        self,
        values: impl IntoIterator<Item = f64>,
        pixels: [f64; 2],
    ) -> Scale {
        let scale = match self.spacing {
            Spacing::Linear => Scale::linear(values, pixels),
            Spacing::Log => Scale::log(values, pixels),
            Spacing::Gaps => Scale::from_gaps(values, pixels),
            Spacing::Fixed(ends) => Scale::linear(ends, pixels),
        };
        scale.with_padding()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Linear,
    /// Linear near zero and logarithmic beyond 1, so that 0, 0.5 and 1,000 fit on one axis.
    SymmetricLog,
    Log,
}

#[derive(Clone, Debug)]
pub(super) struct Scale {
    kind: Kind,
    values: [f64; 2],
    pub pixels: [f64; 2],
}

impl Scale {
    /// Returns a linear scale, or a symmetric-logarithmic one if `values` span a wide range.
    pub fn from_gaps(values: impl IntoIterator<Item = f64>, pixels: [f64; 2]) -> Self {
        let [low, high] = find_range(values);
        let is_wide = high > 6.0 * low.max(1.0);
        Self::new(if is_wide { Kind::SymmetricLog } else { Kind::Linear }, [low, high], pixels)
    }

    pub fn linear(values: impl IntoIterator<Item = f64>, pixels: [f64; 2]) -> Self {
        Self::new(Kind::Linear, find_range(values), pixels)
    }

    /// For positive values only.
    pub fn log(values: impl IntoIterator<Item = f64>, pixels: [f64; 2]) -> Self {
        Self::new(Kind::Log, find_range(values), pixels)
    }

    fn new(kind: Kind, [low, high]: [f64; 2], pixels: [f64; 2]) -> Self {
        let values = match kind {
            Kind::Log if high < 3.0 * low => [low / 2.0, high * 2.0],
            _ if high - low < 1e-6 * high.abs().max(1.0) => [low, low + low.abs().max(1.0)],
            _ => [low, high],
        };
        Self { kind, values, pixels }
    }

    /// Adds a margin at each end, so that no marker is on the frame. A range near 0 is extended to 0.
    pub fn with_padding(mut self) -> Self {
        let [low, high] = self.values.map(|value| self.transform(value));
        let margin = 0.04 * (high - low);
        let from_zero = self.kind != Kind::Log && (0.0..0.25 * high).contains(&low);
        let low = if from_zero { 0.0 } else { low };
        self.values = [low - margin, high + margin].map(|value| self.invert(value));
        self
    }

    pub fn to_pixel(&self, value: f64) -> f64 {
        self.pixels[0] + self.fraction(value) * (self.pixels[1] - self.pixels[0])
    }

    /// Returns the relative position of `value` on the scale, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        let [low, high] = self.values.map(|value| self.transform(value));
        ((self.transform(value) - low) / (high - low)).clamp(0.0, 1.0)
    }

    pub fn middle(&self) -> f64 {
        f64::midpoint(self.pixels[0], self.pixels[1])
    }

    /// Returns `quantity`, followed by the scale type if that is not linear.
    pub fn format_label(&self, quantity: &str) -> String {
        match self.kind {
            Kind::Linear => quantity.into(),
            Kind::SymmetricLog if self.values[0] < 1.0 => format!("{quantity}, log scale above 1"),
            Kind::SymmetricLog | Kind::Log => format!("{quantity}, log scale"),
        }
    }

    /// Returns the pixel coordinate and label of as many round tick values as fit.
    pub fn compute_ticks(&self) -> Vec<(f64, String)> {
        let [low, high] = self.values;
        let get_power = |exponent: i32| 10_f64.powi(exponent);
        let candidates: Vec<Vec<f64>> = if self.kind == Kind::Linear {
            let finest = (high - low).log10().floor() as i32 - 1;
            let list_multiples = |step: f64| {
                let range = (low / step).ceil() as i64..=(high / step).floor() as i64;
                range.map(|multiple| multiple as f64 * step).collect()
            };
            [1.0, 2.0, 5.0, 10.0, 20.0, 50.0]
                .map(|unit| list_multiples(unit * get_power(finest)))
                .into()
        } else {
            let list_log_ticks = |(units, stride): (&[f64], usize)| {
                let first = match self.kind {
                    Kind::Log => low.log10().floor() as i32,
                    // If decades are skipped, 0 and 1 are too close for both to have a tick.
                    _ if stride > 1 => stride as i32,
                    _ => 0,
                };
                let exponents = (first..=high.log10() as i32).step_by(stride);
                let values =
                    exponents.flat_map(|e| units.iter().map(move |unit| unit * get_power(e)));
                [0.0].into_iter().chain(values).filter(|v| (low..=high).contains(v)).collect()
            };
            let units: [&[f64]; 3] = [&[1.0, 2.0, 5.0], &[1.0, 3.0], &[1.0]];
            let finer = units.into_iter().map(|units| (units, 1));
            let mut candidates: Vec<Vec<f64>> = finer
                .chain([2, 3, 6].map(|stride| (units[2], stride)))
                .map(list_log_ticks)
                .collect();
            // A range of about one decade needs finer ticks.
            if candidates[0].len() < 4 {
                candidates.insert(0, list_log_ticks((&[1.0, 1.5, 2.0, 3.0, 5.0, 7.0], 1)));
            }
            candidates
        };
        let position_ticks = |values: Vec<f64>| {
            values.into_iter().map(|v| (self.to_pixel(v), format_tick(v))).collect()
        };
        let has_space = |ticks: &Vec<(f64, String)>| {
            // A vertical scale has descending pixel coordinates.
            let get_min_spacing = |a: &str, b: &str| match self.pixels {
                [bottom, top] if bottom > top => 24.0,
                _ => 16.0 + 3.4 * (a.len() + b.len()).max(4) as f64,
            };
            ticks.windows(2).all(|t| (t[1].0 - t[0].0).abs() >= get_min_spacing(&t[0].1, &t[1].1))
        };
        candidates.into_iter().map(position_ticks).find(has_space).unwrap_or_default()
    }

    fn transform(&self, value: f64) -> f64 {
        match self.kind {
            Kind::Linear => value,
            Kind::SymmetricLog => value.asinh(),
            Kind::Log => value.ln(),
        }
    }

    fn invert(&self, value: f64) -> f64 {
        match self.kind {
            Kind::Linear => value,
            Kind::SymmetricLog => value.sinh(),
            Kind::Log => value.exp(),
        }
    }
}

/// Returns the minimum and maximum of the finite `values`.
pub(super) fn find_range(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let ranges = values.into_iter().filter(|value| value.is_finite()).map(|value| [value; 2]);
    ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or([1.0; 2])
}

fn format_tick(value: f64) -> String {
    let format_rounded = |value: f64| ((value * 1e9).round() / 1e9 + 0.0).to_string();
    match value.abs() {
        1e9.. => format!("{value:e}"),
        1e6.. => format!("{}M", format_rounded(value / 1e6)),
        1e4.. => format!("{}k", format_rounded(value / 1e3)),
        1e3.. if value.fract() == 0.0 => format_integer(value),
        _ => format_rounded(value),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn get_tick_labels(scale: Scale) -> Vec<String> {
        scale.with_padding().compute_ticks().into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_values_within_the_range() {
        let pixels = [0.0, 300.0];
        assert_eq!(
            get_tick_labels(Scale::from_gaps([0.0, 4000.0], [0.0, 400.0])),
            ["0", "1", "10", "100", "1,000"]
        );
        assert_eq!(
            get_tick_labels(Scale::from_gaps([0.02, 0.31], pixels)),
            ["0", "0.05", "0.1", "0.15", "0.2", "0.25", "0.3"]
        );
        assert_eq!(
            get_tick_labels(Scale::from_gaps([850.0, 870.0], pixels)),
            ["850", "855", "860", "865", "870"]
        );
        assert_eq!(
            get_tick_labels(Scale::from_gaps([2.8, 19.0], pixels)),
            ["3", "5", "7", "10", "15", "20"]
        );
        assert_eq!(
            get_tick_labels(Scale::log([100.0, 3e6], pixels)),
            ["100", "1,000", "10k", "100k", "1M"]
        );
    }

    #[test]
    fn degenerate_ranges_map_inside_the_axis() {
        for values in [vec![], vec![0.0], vec![7.0, 7.0], vec![-3.0, 1e12], vec![1e-9, 2e-9]] {
            let scale = Scale::from_gaps(values.iter().copied(), [10.0, 300.0]).with_padding();
            assert!(values.iter().all(|&value| (10.0..=300.0).contains(&scale.to_pixel(value))));
            assert!(scale.compute_ticks().len() >= 2, "{values:?}");
        }
    }
}

//! The parameter space, and the sampling distributions that converge on the elites.

use std::f64::consts::TAU;

use evotsp_model::Rng;
use evotsp_solver::{Key, SettingError, Settings};

#[derive(Clone)]
pub(crate) enum Domain {
    List(Vec<String>),
    Range(Range),
}

impl Domain {
    /// Returns the value if the domain has exactly one.
    pub fn only_value(&self) -> Option<&str> {
        match self {
            Self::List(values) if values.len() == 1 => Some(&values[0]),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Range {
    pub min: f64,
    pub max: f64,
    /// Whether sampling is log-uniform instead of uniform.
    pub log: bool,
    pub is_integer: bool,
    /// The value's text, with `{}` for the number.
    pub format: String,
}

impl Range {
    /// Returns the value at `position`, which ranges from 0 to 1.
    pub fn value_at(&self, position: f64) -> String {
        let end = self.upper_bound();
        let exact = match self.log {
            true => self.min * libm::pow(end / self.min, position),
            false => self.min + (end - self.min) * position,
        };
        // Three significant digits keep `winner.toml` readable.
        let rounded = if self.is_integer {
            exact.floor()
        } else {
            format!("{exact:.2e}").parse().unwrap_or(exact)
        };
        self.format.replace("{}", &rounded.clamp(self.min, self.max).to_string())
    }

    /// Returns the position of the value `text`, or `None` if it is out of range.
    fn find_position(&self, text: &str) -> Option<f64> {
        let (before, after) = self.format.split_once("{}")?;
        let number: f64 = text.strip_prefix(before)?.strip_suffix(after)?.parse().ok()?;
        if !(self.min..=self.max).contains(&number) {
            return None;
        }
        let centre = if self.is_integer { number.floor() + 0.5 } else { number };
        Some(match self.log {
            true => libm::log(centre / self.min) / libm::log(self.upper_bound() / self.min),
            false => (centre - self.min) / (self.upper_bound() - self.min),
        })
    }

    /// The exclusive upper bound. Integers are rounded down, so `max` needs an interval above it.
    fn upper_bound(&self) -> f64 {
        if self.is_integer { self.max + 1.0 } else { self.max }
    }
}

#[derive(Clone)]
pub(crate) struct Space(pub Vec<(Key, Domain)>);

/// A candidate's value of one setting, and the sampling distribution of its offspring.
#[derive(Clone)]
pub(crate) enum Gene {
    Choice {
        index: usize,
        probabilities: Vec<f64>,
    },
    Number {
        position: f64,
        deviation: f64,
        /// The value as given in the plan, which may have more digits than a sampled one.
        exact: Option<String>,
    },
}

impl Gene {
    /// Returns the gene for `value`, or `None` if it is outside `domain`.
    pub fn from_value(value: &str, domain: &Domain) -> Option<Self> {
        Some(match domain {
            Domain::List(values) => {
                Self::from_index(values.iter().position(|listed| listed == value)?, values)
            }
            Domain::Range(range) => {
                Self::from_position(range.find_position(value)?, Some(value.to_owned()))
            }
        })
    }

    /// Returns a placeholder for a setting that does not apply to the candidate.
    pub fn placeholder(domain: &Domain) -> Self {
        match domain {
            Domain::List(values) => Self::from_index(0, values),
            Domain::Range(_) => Self::from_position(0.5, None),
        }
    }

    fn from_index(index: usize, values: &[String]) -> Self {
        Self::Choice { index, probabilities: vec![1.0 / values.len() as f64; values.len()] }
    }

    fn from_position(position: f64, exact: Option<String>) -> Self {
        Self::Number { position, deviation: 0.5, exact }
    }
}

/// A point in a [`Space`].
#[derive(Clone)]
pub(crate) struct Point(pub Vec<Gene>);

impl Space {
    /// The number of settings with more than one value.
    pub fn dimensions(&self) -> usize {
        self.0.iter().filter(|(key, _)| self.is_tuned(key.name)).count()
    }

    /// Whether the setting `name` has more than one value.
    pub fn is_tuned(&self, name: &str) -> bool {
        self.0.iter().any(|(key, domain)| key.name == name && domain.only_value().is_none())
    }

    pub fn sample_uniform(&self, rng: &mut Rng) -> Point {
        let sample_gene = |(_, domain): &(Key, Domain)| match domain {
            Domain::List(values) => Gene::from_index(rng.below(values.len()), values),
            Domain::Range(_) => Gene::from_position(rng.unit(), None),
        };
        Point(self.0.iter().map(sample_gene).collect())
    }

    pub fn to_settings(&self, point: &Point) -> Result<Settings, SettingError> {
        let mut settings = Settings::default();
        for ((key, domain), gene) in self.0.iter().zip(&point.0) {
            match (domain, gene) {
                (Domain::List(values), Gene::Choice { index, .. }) => {
                    settings.set_key(key, &values[*index])?
                }
                (_, Gene::Number { exact: Some(text), .. }) => settings.set_key(key, text)?,
                (Domain::Range(range), Gene::Number { position, .. }) => {
                    settings.set_key(key, &range.value_at(*position))?
                }
                _ => unreachable!("a point has the genes of its space"),
            }
        }
        Ok(settings)
    }

    /// Narrows the sampling distribution of `point` around its values. `progress` ranges from 0 to
    /// 1 over the races, and `offspring_count` candidates are about to be sampled.
    pub fn narrow_distribution(&self, point: &mut Point, progress: f64, offspring_count: usize) {
        let root = |number: f64| libm::pow(number, 1.0 / self.dimensions() as f64);
        for gene in &mut point.0 {
            match gene {
                Gene::Choice { index, probabilities } => {
                    // Clamping keeps every probability strictly between 0 and 1.
                    let min = 0.1 / probabilities.len() as f64;
                    let max = root(0.2).max(min);
                    for (value, probability) in probabilities.iter_mut().enumerate() {
                        let gain = if value == *index { progress } else { 0.0 };
                        *probability = (*probability * (1.0 - progress) + gain).clamp(min, max);
                    }
                    let sum: f64 = probabilities.iter().sum();
                    for probability in probabilities {
                        *probability /= sum;
                    }
                }
                Gene::Number { deviation, .. } => {
                    // With few settings the paper's factor is so small that one noisy race would
                    // make the optimum unreachable.
                    *deviation *= root(1.0 / offspring_count as f64).max(1.0 / 3.0);
                }
            }
        }
    }
}

impl Point {
    pub fn sample_offspring(&self, rng: &mut Rng) -> Self {
        let mut offspring = self.clone();
        for gene in &mut offspring.0 {
            match gene {
                Gene::Choice { index, probabilities } => {
                    *index = sample_weighted(probabilities, rng)
                }
                Gene::Number { position, deviation, exact } => {
                    *exact = None;
                    *position = loop {
                        let sampled = *position + *deviation * sample_normal(rng);
                        if (0.0..=1.0).contains(&sampled) {
                            break sampled;
                        }
                    };
                }
            }
        }
        offspring
    }
}

/// Samples an index with probability proportional to its weight.
pub(super) fn sample_weighted(weights: &[f64], rng: &mut Rng) -> usize {
    let mut remainder = rng.unit() * weights.iter().sum::<f64>();
    for (index, weight) in weights.iter().enumerate() {
        remainder -= weight;
        if remainder < 0.0 {
            return index;
        }
    }
    weights.len() - 1
}

/// Samples a standard normal variate by the Box-Muller transform.
fn sample_normal(rng: &mut Rng) -> f64 {
    (-2.0 * libm::log(1.0 - rng.unit())).sqrt() * libm::cos(TAU * rng.unit())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn make_range(min: f64, max: f64, log: bool, is_integer: bool) -> Range {
        Range { min, max, log, is_integer, format: "{}".into() }
    }

    #[test]
    fn range_includes_both_bounds_and_spaces_integers_evenly() {
        let list_values =
            |range: Range| [0.0, 0.34, 0.5, 0.67, 1.0].map(|position| range.value_at(position));
        assert_eq!(list_values(make_range(1.0, 3.0, false, true)), ["1", "2", "2", "3", "3"]);
        assert_eq!(
            list_values(make_range(0.01, 1.0, true, false)),
            ["0.01", "0.0479", "0.1", "0.219", "1"]
        );
        assert_eq!(
            Range { format: "{}n".into(), ..make_range(2.0, 5.0, true, true) }.value_at(1.0),
            "5n"
        );
    }

    #[test]
    fn range_position_inverts_value() {
        let per_city = Range { format: "{}n".into(), ..make_range(1.0, 8.0, true, true) };
        let cases = [(&per_city, "1n 3n 8n"), (&make_range(0.0, 1.0, false, false), "0 0.315 1")];
        for (range, values) in cases {
            for value in values.split(' ') {
                assert_eq!(range.value_at(range.find_position(value).unwrap()), value);
            }
        }
        assert_eq!(["9n", "0n", "3"].map(|value| per_city.find_position(value)), [None; 3]);
    }

    #[test]
    fn narrowed_distribution_concentrates_on_the_parent_and_reaches_every_value() {
        let key = Settings::KEYS[0];
        let list = Domain::List(vec![String::new(); 5]);
        let space =
            Space(vec![(key, list), (key, Domain::Range(make_range(0.0, 1.0, false, false)))]);
        let rng = &mut Rng::new(1);
        let mut parent = space.sample_uniform(rng);
        for progress in [0.25, 0.5, 1.0] {
            space.narrow_distribution(&mut parent, progress, 20);
        }
        let get_genes = |point: &Point| match point.0[..] {
            [Gene::Choice { index, .. }, Gene::Number { position, .. }] => (index, position),
            _ => unreachable!(),
        };
        let (index, position) = get_genes(&parent);
        let mut counts = [0; 5];
        for _ in 0..1000 {
            let offspring = get_genes(&parent.sample_offspring(rng));
            counts[offspring.0] += 1;
            assert!((offspring.1 - position).abs() < 0.15);
        }
        assert!(counts[index] > 750 && !counts.contains(&0), "{counts:?}");
    }
}

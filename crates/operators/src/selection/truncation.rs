use std::fmt;
use std::str::FromStr;

use evotsp_model::Rng;

use super::Selection;
use super::traits::draw_distinct_pair;
use crate::Members;

/// Selects uniformly among the best fraction of the population (Mühlenbein and Schlierkamp-Voosen,
/// 1993). The eligible count is rounded to the nearest integer, and is at least 2.
#[derive(Clone, Copy, Debug)]
pub struct Truncation {
    fraction: f64,
}

impl Truncation {
    /// Returns `None` unless `fraction` is above 0 and at most 1.
    pub fn new(fraction: f64) -> Option<Self> {
        (fraction > 0.0 && fraction <= 1.0).then_some(Self { fraction })
    }

    #[inline(always)]
    fn count_eligible(self, population_size: usize) -> usize {
        ((self.fraction * population_size as f64 + 0.5) as usize).max(2).min(population_size)
    }
}

/// The better half.
impl Default for Truncation {
    fn default() -> Self {
        Self { fraction: 0.5 }
    }
}

/// Parses the fraction.
impl FromStr for Truncation {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let truncation = text.parse().ok().and_then(Self::new);
        truncation.ok_or("expected a fraction above 0 and at most 1, as in truncation:0.3")
    }
}

impl fmt::Display for Truncation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fraction.fmt(f)
    }
}

impl Selection for Truncation {
    fn select(&mut self, costs: &[i64], rng: &mut Rng) -> usize {
        rng.below(self.count_eligible(costs.len()))
    }

    fn select_among(&mut self, population: &mut dyn Members, rng: &mut Rng) -> [usize; 2] {
        let eligible_count = self.count_eligible(population.size());
        draw_distinct_pair(eligible_count, || rng.below(eligible_count))
    }
}

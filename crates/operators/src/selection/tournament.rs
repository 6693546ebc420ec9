use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use evotsp_model::Rng;

use super::Selection;
use super::alias::AliasTable;
use crate::Members;

/// Selects the best of p individuals drawn with replacement (Goldberg and Deb, 1991). The tournament
/// size p is drawn uniformly from a range for each selection. The default range is 2 to 10.
#[derive(Clone, Debug)]
pub struct Tournament {
    sizes: RangeInclusive<u32>,
    table: AliasTable,
}

impl Tournament {
    const MAX_SIZE: u32 = 1000;

    /// Returns `None` unless `sizes` is a non-empty subrange of `1..=1000`.
    pub fn new(sizes: RangeInclusive<u32>) -> Option<Self> {
        let is_valid = !sizes.is_empty() && *sizes.start() >= 1 && *sizes.end() <= Self::MAX_SIZE;
        is_valid.then(|| Self { sizes, table: AliasTable::default() })
    }

    #[inline(always)]
    fn prepare_table(&mut self, population_size: usize) -> &AliasTable {
        self.table.resize_with(population_size, |index| {
            compute_win_weight(&self.sizes, population_size, index)
        })
    }
}

impl Default for Tournament {
    fn default() -> Self {
        Self { sizes: 2..=10, table: AliasTable::default() }
    }
}

/// Parses a size such as `3`, or a range of sizes such as `2-10`.
impl FromStr for Tournament {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (min_size, max_size) = text.split_once('-').unwrap_or((text, text));
        if let (Ok(min_size), Ok(max_size)) = (min_size.trim().parse(), max_size.trim().parse())
            && let Some(tournament) = Self::new(min_size..=max_size)
        {
            return Ok(tournament);
        }
        Err(format!(
            "expected a size or a range from 1 to {}, as in tournament:3 or tournament:2-10",
            Self::MAX_SIZE
        ))
    }
}

impl fmt::Display for Tournament {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (min_size, max_size) = self.sizes.clone().into_inner();
        if min_size == max_size {
            write!(f, "{min_size}")
        } else {
            write!(f, "{min_size}-{max_size}")
        }
    }
}

impl Selection for Tournament {
    #[inline]
    fn select(&mut self, costs: &[i64], rng: &mut Rng) -> usize {
        self.prepare_table(costs.len()).draw(rng)
    }

    fn select_among(&mut self, population: &mut dyn Members, rng: &mut Rng) -> [usize; 2] {
        self.prepare_table(population.size()).draw_pair(rng)
    }
}

/// Returns the probability that the individual at rank `index` wins, summed over `sizes`.
fn compute_win_weight(sizes: &RangeInclusive<u32>, population_size: usize, index: usize) -> f64 {
    // The probability that all contestants have a rank of at least `index`. Powers use repeated
    // multiplication, because the result of `powi` is platform-dependent.
    let probability_at_least = |index: usize| {
        let fraction = (population_size - index) as f64 / population_size as f64;
        let powers = std::iter::successors(Some(1.0), |power| Some(power * fraction));
        let terms = powers.take(*sizes.end() as usize + 1).take_while(|&power| power > 1e-30);
        terms.skip(*sizes.start() as usize).sum::<f64>()
    };
    probability_at_least(index) - probability_at_least(index + 1)
}

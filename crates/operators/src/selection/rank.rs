use std::fmt;
use std::str::FromStr;

use evotsp_model::Rng;

use super::Selection;
use super::alias::AliasTable;
use crate::Members;

/// Probabilities proportional to rank, where the worst individual has rank 1 (Baker, 1985), or with a
/// [bias](Self::with_bias).
#[derive(Clone, Debug, Default)]
pub struct Rank {
    bias: Option<Bias>,
    table: AliasTable,
}

impl Rank {
    /// Creates the linear ranking of GENITOR (Whitley, 1989). Relative to the median individual, the
    /// probability decreases linearly from `bias` for the best to 2 - `bias` for the worst.
    pub fn with_bias(bias: Bias) -> Self {
        Self { bias: Some(bias), table: AliasTable::default() }
    }

    #[inline(always)]
    fn prepare_table(&mut self, population_size: usize) -> &AliasTable {
        self.table.resize_with(population_size, |index| match self.bias {
            None => (population_size - index) as f64,
            Some(Bias(bias)) => {
                bias - (bias - 1.0) * (2 * index + 1) as f64 / population_size as f64
            }
        })
    }
}

/// The selection pressure of a linear ranking, from 1 (none) to 2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bias(f64);

impl Bias {
    /// Returns `None` unless `bias` is in `1.0..=2.0`.
    pub fn new(bias: f64) -> Option<Self> {
        (1.0..=2.0).contains(&bias).then_some(Self(bias))
    }
}

impl FromStr for Bias {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().ok().and_then(Self::new).ok_or("expected a bias from 1 to 2, as in rank:1.9")
    }
}

impl fmt::Display for Bias {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Selection for Rank {
    #[inline]
    fn select(&mut self, costs: &[i64], rng: &mut Rng) -> usize {
        self.prepare_table(costs.len()).draw(rng)
    }

    fn select_among(&mut self, population: &mut dyn Members, rng: &mut Rng) -> [usize; 2] {
        self.prepare_table(population.size()).draw_pair(rng)
    }
}

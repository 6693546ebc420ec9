use evotsp_model::Rng;

use super::Selection;
use super::traits::draw_distinct_pair;
use crate::Members;

/// Uniform selection: every individual has the same probability.
#[derive(Clone, Copy, Debug, Default)]
pub struct Random;

impl Selection for Random {
    #[inline]
    fn select(&mut self, costs: &[i64], rng: &mut Rng) -> usize {
        rng.below(costs.len())
    }

    fn select_among(&mut self, population: &mut dyn Members, rng: &mut Rng) -> [usize; 2] {
        let size = population.size();
        draw_distinct_pair(size, || rng.below(size))
    }
}

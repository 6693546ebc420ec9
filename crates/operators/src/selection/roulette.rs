use evotsp_model::Rng;

use super::Selection;
use super::traits::draw_distinct_pair;
use crate::Members;

/// Probabilities proportional to 1 / cost (Holland, 1975), sampled by stochastic acceptance (Lipowski
/// and Lipowska, Physica A 391(6), 2012), which needs no cumulative table.
///
/// If the minimum cost is not positive, all costs are shifted so that it is 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Roulette;

impl Selection for Roulette {
    #[inline]
    fn select(&mut self, costs: &[i64], rng: &mut Rng) -> usize {
        draw_rank(costs.len(), |rank| costs[rank], rng)
    }

    fn select_among(&mut self, population: &mut dyn Members, rng: &mut Rng) -> [usize; 2] {
        let size = population.size();
        draw_distinct_pair(size, || draw_rank(size, |rank| population.cost(rank), rng))
    }
}

#[inline(always)]
fn draw_rank(size: usize, cost_of: impl Fn(usize) -> i64, rng: &mut Rng) -> usize {
    let min_cost = cost_of(0);
    let shifted_min_cost = min_cost.max(1);
    let shift = shifted_min_cost - min_cost;
    loop {
        let rank = rng.below(size);
        if rng.unit() * (cost_of(rank) + shift) as f64 <= shifted_min_cost as f64 {
            return rank;
        }
    }
}

use evotsp_model::Rng;

use super::Selection;
use crate::Members;

/// Stochastic universal sampling (Baker, 1987), with the probabilities of
/// [`Roulette`](super::Roulette).
///
/// Evenly spaced pointers sample two parents per individual at once, so each individual's count is
/// within 1 of its expectation. The sample is consumed in random order and then refilled. It stores
/// ranks, so after a replacement an entry refers to the individual that then has that rank.
#[derive(Clone, Debug, Default)]
pub struct Sus {
    sampled_ranks: Vec<usize>,
    /// The population size at the last refill.
    size: usize,
}

impl Sus {
    fn pop_rank(&mut self, size: usize, cost_of: impl Fn(usize) -> i64, rng: &mut Rng) -> usize {
        if self.sampled_ranks.is_empty() || self.size != size {
            self.refill_sample(size, cost_of, rng);
        }
        self.sampled_ranks.pop().expect("the sample was refilled")
    }

    fn pop_pair(
        &mut self,
        size: usize,
        cost_of: impl Fn(usize) -> i64,
        rng: &mut Rng,
    ) -> [usize; 2] {
        let first = self.pop_rank(size, cost_of, rng);
        match self.sampled_ranks.iter().rposition(|&rank| rank != first) {
            Some(index) => [first, self.sampled_ranks.swap_remove(index)],
            None => {
                self.sampled_ranks.pop();
                [first, (first + 1) % size]
            }
        }
    }

    fn refill_sample(&mut self, size: usize, cost_of: impl Fn(usize) -> i64, rng: &mut Rng) {
        let shift = cost_of(0).max(1) - cost_of(0);
        let weight_of = |rank: usize| 1.0 / (cost_of(rank) + shift) as f64;
        let pointer_count = 2 * size;
        let spacing = (0..size).map(weight_of).sum::<f64>() / pointer_count as f64;
        let offset = rng.unit();
        let (mut rank, mut cumulative_weight) = (0, weight_of(0));
        self.size = size;
        self.sampled_ranks.clear();
        for pointer in 0..pointer_count {
            while cumulative_weight <= (pointer as f64 + offset) * spacing && rank + 1 < size {
                rank += 1;
                cumulative_weight += weight_of(rank);
            }
            self.sampled_ranks.push(rank);
        }
        rng.shuffle(&mut self.sampled_ranks);
    }
}

impl Selection for Sus {
    fn select(&mut self, costs: &[i64], rng: &mut Rng) -> usize {
        self.pop_rank(costs.len(), |rank| costs[rank], rng)
    }

    fn select_pair(&mut self, costs: &[i64], rng: &mut Rng) -> [usize; 2] {
        self.pop_pair(costs.len(), |rank| costs[rank], rng)
    }

    fn select_among(&mut self, population: &mut dyn Members, rng: &mut Rng) -> [usize; 2] {
        self.pop_pair(population.size(), |rank| population.cost(rank), rng)
    }
}

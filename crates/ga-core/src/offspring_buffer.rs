//! Stores offspring until the end of their generation.

use evotsp_model::{City, Rng};
use evotsp_operators::{Child, Cities, Individual, Members, Representation};

/// Offspring in creation order. Their buffers are allocated in the first generation and then reused.
pub(crate) struct OffspringBuffer<C: City, R: Representation> {
    /// One cost per buffered offspring. `individuals` may be longer.
    costs: Vec<i64>,
    individuals: Vec<Individual<C, R>>,
}

impl<C: City, R: Representation> OffspringBuffer<C, R> {
    pub fn new() -> Self {
        Self { costs: Vec::new(), individuals: Vec::new() }
    }

    #[inline]
    pub fn push(&mut self, offspring: &mut Child<C, R>, cost: i64, rng: &mut Rng) {
        let index = self.costs.len();
        if index == self.individuals.len() {
            self.individuals.push(Individual::with_city_count(offspring.path().len()));
        }
        offspring.swap_into(&mut self.individuals[index], rng);
        self.costs.push(cost);
    }

    /// Iterates over the offspring and their costs, so that each can be swapped into the population.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&mut Individual<C, R>, i64)> {
        self.individuals.iter_mut().zip(self.costs.iter().copied())
    }

    pub fn clear(&mut self) {
        self.costs.clear();
    }
}

impl<C: City, R: Representation> Members for OffspringBuffer<C, R> {
    fn size(&self) -> usize {
        self.costs.len()
    }

    fn cost(&self, index: usize) -> i64 {
        self.costs[index]
    }

    fn path(&self, index: usize) -> Cities<'_> {
        Cities::from_path(self.individuals[..self.size()][index].path())
    }

    fn costs(&mut self) -> &[i64] {
        &self.costs
    }
}

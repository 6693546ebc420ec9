//! The survivor selection of evolution strategies (Schwefel, 1981). Duplicates are allowed.

use std::ops::Range;

use evotsp_model::{Count, Instance, Rng};
use evotsp_operators::Members;

use super::offspring_count::OffspringCount;
use super::{Candidates, Fate, Survival};
use crate::birth::Birth;
use crate::error::GaError;

/// (mu + lambda) selection: the best of the parents and offspring survive; on ties, the older one.
pub type Plus = EvolutionStrategy<true>;

/// (mu, lambda) selection: the best offspring replace the entire population.
pub type Comma = EvolutionStrategy<false>;

/// [`Plus`] if `PARENTS_COMPETE`, and otherwise [`Comma`].
#[derive(Clone, Debug)]
pub struct EvolutionStrategy<const PARENTS_COMPETE: bool> {
    offspring_count: OffspringCount,
    /// A scratch buffer of `(cost, index)` per competitor.
    ranking: Vec<(i64, usize)>,
}

impl<const PARENTS_COMPETE: bool> EvolutionStrategy<PARENTS_COMPETE> {
    /// `offspring_count` is lambda, the number of offspring per generation. It defaults to the
    /// population size for [`Plus`], and to 7 times that for [`Comma`].
    pub fn new(offspring_count: Option<Count>) -> Self {
        let per_individual = if PARENTS_COMPETE { 1 } else { 7 };
        Self {
            offspring_count: OffspringCount::new(offspring_count, per_individual),
            ranking: Vec::new(),
        }
    }

    fn competitor_range(population_size: usize, candidate_count: usize) -> Range<usize> {
        if PARENTS_COMPETE { 0..candidate_count } else { population_size..candidate_count }
    }

    fn check_min_offspring(
        offspring_count: OffspringCount,
        population_size: usize,
    ) -> Result<(), GaError> {
        let count = offspring_count.resolve(population_size);
        if !PARENTS_COMPETE && count < population_size {
            let cause =
                format!("{count} offspring are too few: expected at least {population_size}");
            return Err(GaError::Population { population: population_size as u64, cause });
        }
        Ok(())
    }
}

impl<const PARENTS_COMPETE: bool> Survival for EvolutionStrategy<PARENTS_COMPETE> {
    fn judge(&mut self, _: &Birth, _: &dyn Members, _: &mut Rng) -> Fate {
        Fate::Wait
    }

    fn births(&self, population_size: usize) -> usize {
        self.offspring_count.resolve(population_size)
    }

    fn choose_survivors(&mut self, candidates: &Candidates, survives: &mut [bool], _: &mut Rng) {
        let population_size = candidates.members.size();
        self.ranking.clear();
        let competitors = Self::competitor_range(population_size, survives.len());
        self.ranking.extend(competitors.map(|index| (candidates.cost(index), index)));
        self.ranking.select_nth_unstable(population_size - 1);
        survives.fill(false);
        for &(_, index) in &self.ranking[..population_size] {
            survives[index] = true;
        }
    }

    fn check_size(&self, population_size: usize) -> Result<(), GaError> {
        if self.offspring_count.depends_on_instance() {
            return Ok(());
        }
        Self::check_min_offspring(self.offspring_count, population_size)
    }

    fn check_size_on(&self, population_size: usize, instance: &Instance) -> Result<(), GaError> {
        let offspring_count = self.offspring_count.with_instance(instance);
        Self::check_min_offspring(offspring_count, population_size)?;
        offspring_count.check_memory_limit(population_size)
    }

    fn prepare(&mut self, instance: &Instance, _: &mut dyn FnMut() -> bool) {
        self.offspring_count = self.offspring_count.with_instance(instance);
    }
}

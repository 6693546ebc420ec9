use evotsp_model::Rng;
use evotsp_operators::Members;

use super::{Candidates, ClassicScheme, Fate, Survival};
use crate::birth::Birth;
use crate::error::GaError;

/// Generational replacement (Holland, 1975) with elitism (De Jong, 1975).
#[derive(Clone, Copy, Debug, Default)]
pub struct Generational {
    /// The number of best individuals that survive each generation.
    pub elite_count: usize,
}

impl Survival for Generational {
    #[inline(always)]
    fn judge(&mut self, _: &Birth, _: &dyn Members, _: &mut Rng) -> Fate {
        Fate::Wait
    }

    fn births(&self, population_size: usize) -> usize {
        population_size - self.elite_count
    }

    fn choose_survivors(&mut self, candidates: &Candidates, survives: &mut [bool], _: &mut Rng) {
        let (parents, offspring) = survives.split_at_mut(candidates.members.size());
        parents[self.elite_count..].fill(false);
        offspring.fill(true);
    }

    fn check_size(&self, population_size: usize) -> Result<(), GaError> {
        if self.elite_count >= population_size {
            return Err(GaError::TooManyElites {
                elite_count: self.elite_count,
                population: population_size as u64,
            });
        }
        Ok(())
    }

    fn as_classic(&self) -> Option<ClassicScheme> {
        Some(ClassicScheme::Generational)
    }
}

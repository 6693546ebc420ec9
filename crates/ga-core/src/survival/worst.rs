use evotsp_model::Rng;
use evotsp_operators::Members;

use super::{ClassicScheme, Fate, Survival};
use crate::birth::Birth;

/// An offspring replaces the worst individual if it has a lower cost and is not a duplicate, as in
/// GENITOR (Whitley, 1989).
#[derive(Clone, Copy, Debug, Default)]
pub struct ReplaceWorst;

impl Survival for ReplaceWorst {
    #[inline(always)]
    fn judge(&mut self, birth: &Birth, population: &dyn Members, _: &mut Rng) -> Fate {
        let (rank, cost) = population.last();
        if birth.cost < cost { Fate::Replace(rank) } else { Fate::Discard }
    }

    fn as_classic(&self) -> Option<ClassicScheme> {
        Some(ClassicScheme::Worst)
    }
}

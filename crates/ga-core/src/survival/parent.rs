use evotsp_model::Rng;
use evotsp_operators::Members;

use super::{ClassicScheme, Fate, Survival};
use crate::birth::Birth;

/// A non-duplicate offspring replaces its worse parent, regardless of cost (Bechberger, 2020).
#[derive(Clone, Copy, Debug, Default)]
pub struct ReplaceParent;

impl Survival for ReplaceParent {
    #[inline(always)]
    fn judge(&mut self, birth: &Birth, _: &dyn Members, _: &mut Rng) -> Fate {
        let [first, second] = birth.parents;
        Fate::Replace(first.max(second))
    }

    fn as_classic(&self) -> Option<ClassicScheme> {
        Some(ClassicScheme::Parent)
    }
}

//! The replacement scheme trait.

use evotsp_model::{Instance, Rng};
use evotsp_operators::{Cities, Members};

use crate::birth::Birth;
use crate::error::GaError;

/// Decides which offspring enter the population, and which individuals leave it.
///
/// A steady-state scheme decides on each offspring immediately, and needs only [`Self::judge`]. A
/// generational scheme returns [`Fate::Wait`], and implements [`Self::choose_survivors`].
pub trait Survival {
    /// Returns the replacement decision for the newly evaluated offspring `birth`.
    fn judge(&mut self, birth: &Birth, population: &dyn Members, rng: &mut Rng) -> Fate;

    /// Returns the built-in scheme whose `judge` is identical to this one's, if any. The GA loop then
    /// avoids a virtual call, which is about 5 % of the time per offspring on a small instance.
    fn as_classic(&self) -> Option<ClassicScheme> {
        None
    }

    /// Returns the number of offspring per generation for `population_size`. It must be at least 1.
    fn births(&self, population_size: usize) -> usize {
        population_size
    }

    /// Selects the next population, at the end of a generation with buffered offspring.
    ///
    /// `survives` has one entry per candidate. On entry it is true for the current individuals and
    /// false for the offspring. On return it must have the same number of true entries.
    fn choose_survivors(
        &mut self,
        _candidates: &Candidates,
        _survives: &mut [bool],
        _rng: &mut Rng,
    ) {
    }

    /// Returns an error if `population_size` is unsupported. [`GaError::Population`] takes any message.
    fn check_size(&self, _population_size: usize) -> Result<(), GaError> {
        Ok(())
    }

    /// Like [`Self::check_size`], for conditions that also depend on `instance`.
    fn check_size_on(&self, _population_size: usize, _instance: &Instance) -> Result<(), GaError> {
        Ok(())
    }

    /// Returns an error message, such as "requires symmetric costs", if `instance` is unsupported. It
    /// is called before any run and should be fast.
    fn check(&self, _instance: &Instance) -> Result<(), String> {
        Ok(())
    }

    /// Precomputes per-instance data, such as neighbour lists, once at the start of a run. Long
    /// computations should poll `should_stop`; once it returns true, no offspring is created.
    fn prepare(&mut self, _instance: &Instance, _should_stop: &mut dyn FnMut() -> bool) {}
}

/// A built-in scheme whose [`Survival::judge`] the GA loop inlines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassicScheme {
    /// [`ReplaceParent`](super::ReplaceParent).
    Parent,
    /// [`ReplaceWorst`](super::ReplaceWorst).
    Worst,
    /// [`Generational`](super::Generational).
    Generational,
}

/// The replacement decision for one offspring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// The offspring is discarded.
    Discard,
    /// The offspring replaces the individual at this rank, unless the population already contains its
    /// tour up to rotation.
    Replace(usize),
    /// The offspring is buffered until the generation ends, even if it is a duplicate.
    Wait,
}

/// The candidates of survivor selection: the current individuals by rank, followed by the buffered
/// offspring in creation order.
#[derive(Clone, Copy)]
pub struct Candidates<'a> {
    /// The current population.
    pub members: &'a dyn Members,
    /// The buffered offspring.
    pub children: &'a dyn Members,
}

impl<'a> Candidates<'a> {
    /// Returns the cost of the candidate at `index`.
    pub fn cost(&self, index: usize) -> i64 {
        let (group, group_index) = self.locate(index);
        group.cost(group_index)
    }

    /// Returns the path of the candidate at `index`.
    pub fn path(&self, index: usize) -> Cities<'a> {
        let (group, group_index) = self.locate(index);
        group.path(group_index)
    }

    fn locate(&self, index: usize) -> (&'a dyn Members, usize) {
        match index.checked_sub(self.members.size()) {
            Some(group_index) => (self.children, group_index),
            None => (self.members, index),
        }
    }
}

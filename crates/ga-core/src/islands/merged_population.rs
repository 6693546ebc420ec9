//! A view of all islands as one population, for an observer.

use std::cell::RefCell;

use evotsp_model::City;
use evotsp_operators::{Cities, Members, Representation};

use crate::deme::Deme;

/// An individual's cost, its island index, and its rank on that island.
type MergedEntry = (i64, usize, usize);

/// The merged ranking is computed lazily, on first access.
pub(super) struct MergedPopulation<'w, 'a, 'i, C: City, R: Representation> {
    demes: &'w [Deme<'a, 'i, C, R>],
    entries: &'w RefCell<Vec<MergedEntry>>,
    costs: Vec<i64>,
}

impl<'w, 'a, 'i, C: City, R: Representation> MergedPopulation<'w, 'a, 'i, C, R> {
    /// `buffer` is a scratch buffer that is reused across views.
    pub fn new(demes: &'w [Deme<'a, 'i, C, R>], buffer: &'w RefCell<Vec<MergedEntry>>) -> Self {
        buffer.borrow_mut().clear();
        Self { demes, entries: buffer, costs: Vec::new() }
    }

    fn entry(&self, rank: usize) -> MergedEntry {
        let mut entries = self.entries.borrow_mut();
        if entries.is_empty() {
            for (island, Deme { population, .. }) in self.demes.iter().enumerate() {
                entries.extend(
                    (0..population.size())
                        .map(|island_rank| (population.cost(island_rank), island, island_rank)),
                );
            }
            entries.sort_unstable();
        }
        entries[rank]
    }
}

impl<C: City, R: Representation> Members for MergedPopulation<'_, '_, '_, C, R> {
    fn size(&self) -> usize {
        self.demes.iter().map(|deme| deme.population.size()).sum()
    }

    fn cost(&self, rank: usize) -> i64 {
        self.entry(rank).0
    }

    fn path(&self, rank: usize) -> Cities<'_> {
        let (_, island, rank) = self.entry(rank);
        self.demes[island].population.path(rank)
    }

    fn costs(&mut self) -> &[i64] {
        self.costs = (0..self.size()).map(|rank| self.cost(rank)).collect();
        &self.costs
    }
}

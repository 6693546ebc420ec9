use evotsp_model::{City, Instance, Rng};
use evotsp_operators::{Cities, Members};

use super::{Fate, Survival};
use crate::birth::Birth;

/// Deterministic crowding (Mahfoud, 1992): an offspring competes with the parent with which it shares
/// more edges, or on a tie with the worse parent. It replaces that parent if it has a lower cost and is
/// not a duplicate.
///
/// A tour is displaced only by a similar tour, which preserves diversity.
#[derive(Clone, Debug, Default)]
pub struct Crowding {
    is_asymmetric: bool,
    /// Each city's successor and predecessor in the offspring. If asymmetric, its successor twice.
    neighbours: Vec<[u32; 2]>,
}

impl Survival for Crowding {
    fn judge(&mut self, birth: &Birth, population: &dyn Members, _: &mut Rng) -> Fate {
        let [first, second] = birth.parents;
        let (better_parent, worse_parent) = (first.min(second), first.max(second));
        // Most offspring improve on neither parent, so their similarity is irrelevant.
        if birth.is_copy || birth.cost >= population.cost(worse_parent) {
            return Fate::Discard;
        }
        match birth.path {
            Cities::Narrow(path) => self.record_neighbours(path),
            Cities::Wide(path) => self.record_neighbours(path),
        }
        let similarity = |rank: usize| match population.path(rank) {
            Cities::Narrow(path) => self.count_shared_edges(path),
            Cities::Wide(path) => self.count_shared_edges(path),
        };
        let closer_parent = if similarity(better_parent) > similarity(worse_parent) {
            better_parent
        } else {
            worse_parent
        };
        if birth.cost < population.cost(closer_parent) {
            Fate::Replace(closer_parent)
        } else {
            Fate::Discard
        }
    }

    fn prepare(&mut self, instance: &Instance, _: &mut dyn FnMut() -> bool) {
        self.is_asymmetric = !instance.is_symmetric();
    }
}

impl Crowding {
    fn record_neighbours(&mut self, path: &[impl City]) {
        self.neighbours.resize(path.len(), [0; 2]);
        let (neighbours, is_asymmetric) = (&mut self.neighbours[..], self.is_asymmetric);
        let (mut previous, mut city) = (path[path.len() - 2].index(), path[path.len() - 1].index());
        for next in path.iter().map(|city| city.index()) {
            neighbours[city] = [next as u32, if is_asymmetric { next } else { previous } as u32];
            (previous, city) = (city, next);
        }
    }

    fn count_shared_edges(&self, path: &[impl City]) -> usize {
        let (mut from, mut shared_count) = (path[path.len() - 1].index(), 0);
        for to in path.iter().map(|city| city.index()) {
            let [next, previous] = self.neighbours[from];
            shared_count += usize::from((next == to as u32) | (previous == to as u32));
            from = to;
        }
        shared_count
    }
}

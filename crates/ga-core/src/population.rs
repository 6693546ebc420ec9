//! The population and its storage.

use evotsp_model::{City, Rng};
use evotsp_operators::{Child, Cities, Individual, Members, Representation};

use crate::offspring_buffer::OffspringBuffer;
use crate::ranking::{Entry, Ranking};
use crate::rotation;

/// An individual's *rank* is its index in ascending order of cost; on ties, the older one is first.
pub(crate) struct Population<C: City, R: Representation> {
    ranking: Ranking,
    /// The individuals. Each keeps its *slot* when the ranks change.
    slots: Vec<Individual<C, R>>,
    /// Scratch buffers for survivor selection.
    keys: Vec<SortKey>,
    sorted: Vec<Entry>,
    vacant_slots: Vec<u32>,
}

/// An individual's cost, insertion order and slot, packed into one integer for branchless comparison.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey(i128);

impl SortKey {
    fn new(cost: i64, insertion_order: usize, slot: u32) -> Self {
        Self(i128::from(cost) << 64 | (insertion_order as i128) << 32 | i128::from(slot))
    }

    fn entry(self) -> Entry {
        Entry { cost: (self.0 >> 64) as i64, slot: self.0 as u32, hash: None }
    }
}

impl<C: City, R: Representation> Population<C, R> {
    /// `individuals` must be ordered from oldest to newest.
    pub fn new(individuals: Vec<Individual<C, R>>, costs: Vec<i64>) -> Self {
        let key = |(slot, cost)| SortKey::new(cost, slot, slot as u32);
        let mut population = Self {
            ranking: Ranking::default(),
            keys: costs.into_iter().enumerate().map(key).collect(),
            sorted: Vec::new(),
            vacant_slots: Vec::with_capacity(individuals.len()),
            slots: individuals,
        };
        population.rebuild_ranking();
        population
    }

    #[inline(always)]
    pub fn entry(&self, rank: usize) -> Entry {
        self.ranking.get(rank)
    }

    #[inline(always)]
    pub fn individual(&self, entry: Entry) -> &Individual<C, R> {
        &self.slots[entry.slot as usize]
    }

    /// Returns the path of the individual at `rank`.
    pub fn path_at(&self, rank: usize) -> &[C] {
        self.individual(self.entry(rank)).path()
    }

    /// Replaces the individual at `rank` with `offspring`, unless the population already contains its
    /// tour. Returns whether it was inserted.
    #[inline]
    pub fn replace(
        &mut self,
        rank: usize,
        offspring: &mut Child<C, R>,
        cost: i64,
        rng: &mut Rng,
    ) -> bool {
        // A duplicate must have the same cost, so most offspring need no hash.
        let (path, mut hash) = (offspring.path(), None);
        let has_same_tour = |entry: &mut Entry| {
            let other_path = || self.slots[entry.slot as usize].path();
            // Most duplicates are exact copies, and comparing is faster than hashing.
            if hash.is_none() && path == other_path() {
                return true;
            }
            let path_hash = *hash.get_or_insert_with(|| rotation::hash_edges(path));
            let other_hash = *entry.hash.get_or_insert_with(|| rotation::hash_edges(other_path()));
            path_hash == other_hash && rotation::is_rotation_of(path, other_path())
        };
        let insertion_point = self.ranking.find_insertion_point(cost);
        if self.ranking.any_with_cost(cost, insertion_point, has_same_tour) {
            return false;
        }
        let slot = self.ranking.get(rank).slot;
        offspring.swap_into(&mut self.slots[slot as usize], rng);
        self.ranking.replace(rank, Entry { cost, slot, hash }, insertion_point);
        true
    }

    /// Replaces the non-surviving individuals with the surviving offspring, and returns their count.
    /// `survives` has one entry per individual, by rank, followed by one per offspring.
    pub fn keep_survivors(
        &mut self,
        offspring_buffer: &mut OffspringBuffer<C, R>,
        mut survives: &[bool],
    ) -> usize {
        self.keys.clear();
        for block in self.ranking.blocks() {
            for (entry, &survives) in block.iter().zip(survives) {
                if survives {
                    self.keys.push(SortKey::new(entry.cost, self.keys.len(), entry.slot));
                } else {
                    self.vacant_slots.push(entry.slot);
                }
            }
            survives = &survives[block.len()..];
        }
        let accepted_count = self.vacant_slots.len();
        for ((offspring, cost), &survives) in offspring_buffer.iter_mut().zip(survives) {
            if survives {
                let slot =
                    self.vacant_slots.pop().expect("more survivors than the population size");
                std::mem::swap(offspring, &mut self.slots[slot as usize]);
                self.keys.push(SortKey::new(cost, self.keys.len(), slot));
            }
        }
        assert!(self.vacant_slots.is_empty(), "fewer survivors than the population size");
        self.rebuild_ranking();
        accepted_count
    }

    fn rebuild_ranking(&mut self) {
        self.keys.sort_unstable();
        self.sorted.clear();
        self.sorted.extend(self.keys.iter().map(|key| key.entry()));
        self.ranking.assign(&self.sorted);
    }
}

impl<C: City, R: Representation> Members for Population<C, R> {
    #[inline(always)]
    fn size(&self) -> usize {
        self.ranking.size()
    }

    #[inline(always)]
    fn cost(&self, rank: usize) -> i64 {
        self.entry(rank).cost
    }

    fn path(&self, rank: usize) -> Cities<'_> {
        Cities::from_path(self.path_at(rank))
    }

    fn costs(&mut self) -> &[i64] {
        self.ranking.costs()
    }
}

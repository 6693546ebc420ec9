//! A list of individuals sorted by cost, whose update time grows slowly with its size.
//!
//! In a single sorted array, each insertion would move half of the entries. So a long list is split
//! into half-full blocks, and an insertion moves entries only within its block. When a block is full,
//! all entries are redistributed evenly.

/// The size of a block after redistribution.
const INITIAL_BLOCK_SIZE: usize = 128;
const BLOCK_CAPACITY: usize = 2 * INITIAL_BLOCK_SIZE;

/// The ranking entry of one individual.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Entry {
    pub cost: i64,
    /// The index of its tour in the population's storage.
    pub slot: u32,
    /// The hash of its tour, computed lazily.
    pub hash: Option<u16>,
}

/// The location of an entry: its block, and its index in `Ranking::entries`.
#[derive(Clone, Copy)]
pub(crate) struct EntryIndex {
    block: usize,
    index: usize,
}

/// A fixed number of entries in ascending order of cost; on ties, the older entry is first.
#[derive(Default)]
pub(crate) struct Ranking {
    size: usize,
    /// The number of ranks that index `entries` directly: `size` with one block, and otherwise 0.
    direct_rank_count: usize,
    /// Block `b` begins at `b * BLOCK_CAPACITY`.
    entries: Vec<Entry>,
    /// The rank at which each block begins, and then `size`.
    first_ranks: Vec<u32>,
    /// For each block except the first, a cost that separates it from the previous blocks.
    boundary_costs: Vec<i64>,
    /// All costs by rank. Empty until `costs` is first called.
    cost_list: Vec<i64>,
    /// A scratch buffer for redistribution.
    rebuild_buffer: Vec<Entry>,
}

impl Ranking {
    /// Replaces all entries with `sorted`.
    pub fn assign(&mut self, sorted: &[Entry]) {
        self.size = sorted.len();
        let is_one_block = self.size < BLOCK_CAPACITY;
        self.direct_rank_count = if is_one_block { self.size } else { 0 };
        let block_size = if is_one_block { BLOCK_CAPACITY } else { INITIAL_BLOCK_SIZE };
        self.entries.resize(sorted.len().div_ceil(block_size) * BLOCK_CAPACITY, Entry::default());
        self.first_ranks.clear();
        self.boundary_costs.clear();
        for (block, entries) in sorted.chunks(block_size).enumerate() {
            self.entries[block * BLOCK_CAPACITY..][..entries.len()].copy_from_slice(entries);
            self.first_ranks.push((block * block_size) as u32);
            if block > 0 {
                self.boundary_costs.push(entries[0].cost);
            }
        }
        self.first_ranks.push(sorted.len() as u32);
        for (cost, entry) in self.cost_list.iter_mut().zip(sorted) {
            *cost = entry.cost;
        }
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.size
    }

    #[inline(always)]
    pub fn get(&self, rank: usize) -> Entry {
        self.entries[self.locate_rank(rank).index]
    }

    /// Iterates over the blocks in rank order.
    pub fn blocks(&self) -> impl Iterator<Item = &[Entry]> {
        (0..=self.boundary_costs.len())
            .map(|block| &self.entries[block * BLOCK_CAPACITY..self.block_end(block)])
    }

    /// Returns all costs by rank.
    pub fn costs(&mut self) -> &[i64] {
        if self.cost_list.is_empty() {
            self.cost_list = self.blocks().flatten().map(|entry| entry.cost).collect();
        }
        &self.cost_list
    }

    /// Returns the insertion point for `cost`, which is after all entries of lower or equal cost.
    #[inline(always)]
    pub fn find_insertion_point(&self, cost: i64) -> EntryIndex {
        let (block, end) = if self.boundary_costs.is_empty() {
            (0, self.size)
        } else {
            let block = self.boundary_costs.partition_point(|&boundary| boundary <= cost);
            (block, self.block_end(block))
        };
        let entries = &self.entries[block * BLOCK_CAPACITY..end];
        EntryIndex {
            block,
            index: block * BLOCK_CAPACITY + entries.partition_point(|entry| entry.cost <= cost),
        }
    }

    /// Returns whether `predicate` holds for any entry of `cost`. `target` is its insertion point.
    #[inline(always)]
    pub fn any_with_cost(
        &mut self,
        cost: i64,
        target: EntryIndex,
        mut predicate: impl FnMut(&mut Entry) -> bool,
    ) -> bool {
        let EntryIndex { mut block, mut index } = target;
        loop {
            for entry in self.entries[block * BLOCK_CAPACITY..index].iter_mut().rev() {
                if entry.cost != cost {
                    return false;
                } else if predicate(entry) {
                    return true;
                }
            }
            if block == 0 || self.boundary_costs[block - 1] < cost {
                return false;
            }
            block -= 1;
            index = self.block_end(block);
        }
    }

    /// Removes the entry at `rank`, and inserts `new_entry` at `target`, its insertion point.
    #[inline(always)]
    pub fn replace(&mut self, rank: usize, new_entry: Entry, target: EntryIndex) {
        if !self.cost_list.is_empty() {
            let insertion_index =
                self.first_ranks[target.block] as usize + target.index % BLOCK_CAPACITY;
            remove_and_insert(&mut self.cost_list, rank, insertion_index, new_entry.cost);
        }
        let old = self.locate_rank(rank);
        if old.block == target.block {
            remove_and_insert(&mut self.entries, old.index, target.index, new_entry);
        } else {
            self.replace_across_blocks(old, new_entry, target);
        }
    }

    #[inline(never)]
    fn replace_across_blocks(&mut self, old: EntryIndex, new_entry: Entry, new: EntryIndex) {
        let (old_end, new_end) = (self.block_end(old.block), self.block_end(new.block));
        self.entries.copy_within(old.index + 1..old_end, old.index);
        self.entries.copy_within(new.index..new_end, new.index + 1);
        self.entries[new.index] = new_entry;
        if new.block < old.block {
            for rank in &mut self.first_ranks[new.block + 1..=old.block] {
                *rank += 1;
            }
        } else {
            for rank in &mut self.first_ranks[old.block + 1..=new.block] {
                *rank -= 1;
            }
        }
        let is_full = new_end + 1 == (new.block + 1) * BLOCK_CAPACITY;
        if is_full {
            let mut rebuild_buffer = std::mem::take(&mut self.rebuild_buffer);
            rebuild_buffer.clear();
            for block in self.blocks() {
                rebuild_buffer.extend_from_slice(block);
            }
            self.assign(&rebuild_buffer);
            self.rebuild_buffer = rebuild_buffer;
        }
    }

    #[inline(always)]
    fn locate_rank(&self, rank: usize) -> EntryIndex {
        if rank < self.direct_rank_count {
            EntryIndex { block: 0, index: rank }
        } else {
            self.search_rank(rank)
        }
    }

    #[inline(never)]
    fn search_rank(&self, rank: usize) -> EntryIndex {
        assert!(rank < self.size, "rank {rank} is out of range for size {}", self.size);
        let block = self.first_ranks.partition_point(|&first| first as usize <= rank) - 1;
        EntryIndex {
            block,
            index: block * BLOCK_CAPACITY + rank - self.first_ranks[block] as usize,
        }
    }

    /// Returns the index after the last entry of `block`.
    #[inline(always)]
    fn block_end(&self, block: usize) -> usize {
        block * BLOCK_CAPACITY + (self.first_ranks[block + 1] - self.first_ranks[block]) as usize
    }
}

/// Removes the item at `from`, and inserts `item` before the item that was at `insertion_index`.
#[inline(always)]
fn remove_and_insert<T: Copy>(items: &mut [T], from: usize, insertion_index: usize, item: T) {
    let moves_up = insertion_index <= from;
    let (start, end, destination, target) = std::hint::select_unpredictable(
        moves_up,
        (insertion_index, from, insertion_index + 1, insertion_index),
        (from + 1, insertion_index, from, insertion_index.wrapping_sub(1)),
    );
    items.copy_within(start..end, destination);
    items[target] = item;
}

#[cfg(test)]
mod tests {
    use evotsp_model::Rng;

    use super::*;

    /// Decreasing costs fill the first blocks and empty the last. A small cost range creates ties that
    /// span blocks.
    #[test]
    fn ranking_matches_sorted_vec() {
        let mut rng = Rng::new(1);
        for size in [1, 2, BLOCK_CAPACITY - 1, BLOCK_CAPACITY, BLOCK_CAPACITY + 1, 1000] {
            for (cost_range, drift) in [(3, 0), (1000, 0), (50, -1), (50, 1)] {
                let mut draw_entry = |slot: usize| {
                    let cost = rng.below(cost_range) as i64 + drift * (slot as i64 / 8);
                    (Entry { cost, slot: slot as u32, hash: None }, rng.below(size))
                };
                let mut expected: Vec<_> = (0..size).map(|slot| draw_entry(slot).0).collect();
                expected.sort_by_key(|entry| entry.cost);
                let mut ranking = Ranking::default();
                ranking.assign(&expected);

                for slot in size..size + 3000 {
                    let (new_entry, rank) = draw_entry(slot);
                    let (target, mut tied) =
                        (ranking.find_insertion_point(new_entry.cost), Vec::new());
                    ranking.any_with_cost(new_entry.cost, target, |entry| {
                        tied.push(*entry);
                        false
                    });
                    assert!(
                        tied.iter()
                            .rev()
                            .eq(expected.iter().filter(|entry| entry.cost == new_entry.cost))
                    );

                    assert_eq!(ranking.get(rank), expected.remove(rank));
                    ranking.replace(rank, new_entry, target);
                    expected.insert(
                        expected.partition_point(|entry| entry.cost <= new_entry.cost),
                        new_entry,
                    );
                    assert!(ranking.blocks().flatten().eq(&expected));
                    if slot > size + 1500 {
                        assert!(
                            ranking.costs().iter().eq(expected.iter().map(|entry| &entry.cost))
                        );
                    }
                }
            }
        }
    }
}

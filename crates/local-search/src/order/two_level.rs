//! A cycle as a ring of blocks, each with a reversal bit, after the two-level list of Fredman,
//! Johnson, McGeoch and Ostheimer (1995). A reversal takes O(√n) amortised time.
//!
//! A block is a range of one array, whose indices are called *slots*. A reversal splits the blocks
//! at its endpoints and moves no node. When there are too many blocks, the array is rebuilt.

use super::interface::{AFTER, BEFORE, Order, get_opposite_side, wrap_index};

/// The array is rebuilt when the block count exceeds this multiple of its initial value.
const MAX_BLOCK_GROWTH: usize = 4;

#[derive(Default)]
pub(crate) struct TwoLevelOrder {
    /// Indexed by slot.
    nodes: Vec<u32>,
    /// Indexed by node.
    slots: Vec<u32>,
    /// Indexed by slot.
    block_indices: Vec<u32>,
    blocks: Vec<Block>,
    max_block_count: usize,
}

#[derive(Clone, Copy)]
struct Block {
    /// The block's lowest and highest slot.
    ends: [u32; 2],
    /// The previous and the next block in the cycle.
    neighbours: [u32; 2],
    /// The cycle position of the block's first node.
    position: u32,
    /// Whether the cycle traverses the block's slots in descending order.
    is_reversed: bool,
}

impl Block {
    /// Returns the slot of the block's first node in the cycle for `BEFORE`, and of its last for
    /// `AFTER`.
    #[inline(always)]
    fn get_end_slot(&self, side: usize) -> u32 {
        self.ends[side ^ usize::from(self.is_reversed)]
    }

    /// Returns whether slots increase towards `side`.
    #[inline(always)]
    fn is_ascending_towards(&self, side: usize) -> bool {
        (side == AFTER) != self.is_reversed
    }

    fn len(&self) -> u32 {
        self.ends[1] - self.ends[0] + 1
    }
}

impl TwoLevelOrder {
    fn node_count(&self) -> u32 {
        self.nodes.len() as u32
    }

    /// Returns the predecessor and the successor of the node at `slot`, which is at an end of
    /// `block`.
    #[cold]
    fn get_neighbours_at_block_end(&self, slot: u32, block: &Block) -> [u32; 2] {
        [BEFORE, AFTER].map(|side| {
            let other_slot = if slot == block.get_end_slot(side) {
                self.blocks[block.neighbours[side] as usize].get_end_slot(get_opposite_side(side))
            } else if block.is_ascending_towards(side) {
                slot + 1
            } else {
                slot - 1
            };
            self.nodes[other_slot as usize]
        })
    }

    /// Splits the block of `node` on `side` of that node, unless the block already ends there.
    fn split_block(&mut self, node: u32, side: usize) {
        let slot = self.slots[node as usize];
        let old_index = self.block_indices[slot as usize];
        let block = self.blocks[old_index as usize];
        if block.get_end_slot(side) == slot {
            return;
        }
        let [low, high] = block.ends;
        let cut = if block.is_ascending_towards(side) { slot + 1 } else { slot };
        let lower = Block { ends: [low, cut - 1], ..block };
        let upper = Block { ends: [cut, high], ..block };
        // In the order of the cycle, so that a side is an index.
        let mut parts = if block.is_reversed { [upper, lower] } else { [lower, upper] };
        parts[AFTER].position = wrap_index(block.position + parts[BEFORE].len(), self.node_count());

        // The shorter part becomes the new block, because its slots must be relabelled.
        let new_side = if parts[AFTER].len() < parts[BEFORE].len() { AFTER } else { BEFORE };
        let old_side = get_opposite_side(new_side);
        let new_index = self.blocks.len() as u32;
        let [from, to] = parts[new_side].ends;
        self.block_indices[from as usize..=to as usize].fill(new_index);
        parts[new_side].neighbours[old_side] = old_index;
        parts[old_side].neighbours[new_side] = new_index;
        self.blocks[old_index as usize] = parts[old_side];
        self.blocks.push(parts[new_side]);
        self.blocks[block.neighbours[new_side] as usize].neighbours[old_side] = new_index;
    }

    /// Reverses the nodes in the slots from `low` to `high`, which are within one block.
    fn reverse_slots(&mut self, low: u32, high: u32) {
        let segment = &mut self.nodes[low as usize..=high as usize];
        segment.reverse();
        for (slot, node) in (low..).zip(segment) {
            self.slots[*node as usize] = slot;
        }
    }

    /// Reverses the blocks from `first` to `last`, which contain `length` nodes but not the entire
    /// cycle.
    fn reverse_blocks(&mut self, first: u32, last: u32, length: u32) {
        let node_count = self.node_count();
        let before = self.blocks[first as usize].neighbours[BEFORE];
        let after = self.blocks[last as usize].neighbours[AFTER];
        // The first block becomes the last, so positions are assigned in descending order.
        let mut position = wrap_index(self.blocks[first as usize].position + length, node_count);
        let mut current = first;
        while current != after {
            let block = &mut self.blocks[current as usize];
            current = block.neighbours[AFTER];
            position = wrap_index(position + node_count - block.len(), node_count);
            block.position = position;
            block.neighbours.reverse();
            block.is_reversed = !block.is_reversed;
        }
        for (left, right) in [(before, last), (first, after)] {
            self.blocks[left as usize].neighbours[AFTER] = right;
            self.blocks[right as usize].neighbours[BEFORE] = left;
        }
    }
}

impl Order for TwoLevelOrder {
    fn load(&mut self, cycle: &[u32]) {
        cycle.clone_into(&mut self.nodes);
        self.slots.resize(cycle.len(), 0);
        for (slot, &node) in cycle.iter().enumerate() {
            self.slots[node as usize] = slot as u32;
        }
        self.block_indices.resize(cycle.len(), 0);
        self.blocks.clear();
        let block_size = cycle.len().isqrt();
        let block_count = cycle.len().div_ceil(block_size) as u32;
        for (index, labels) in (0..).zip(self.block_indices.chunks_mut(block_size)) {
            labels.fill(index);
            let position = index * block_size as u32;
            self.blocks.push(Block {
                ends: [position, position + labels.len() as u32 - 1],
                neighbours: [(index + block_count - 1) % block_count, (index + 1) % block_count],
                position,
                is_reversed: false,
            });
        }
        self.max_block_count = MAX_BLOCK_GROWTH * self.blocks.len();
    }

    fn to_vec(&self) -> Vec<u32> {
        let mut cycle = Vec::with_capacity(self.nodes.len());
        let mut block = &self.blocks[0];
        while cycle.len() < self.nodes.len() {
            let segment = &self.nodes[block.ends[0] as usize..=block.ends[1] as usize];
            if block.is_reversed {
                cycle.extend(segment.iter().rev())
            } else {
                cycle.extend(segment)
            }
            block = &self.blocks[block.neighbours[AFTER] as usize];
        }
        cycle
    }

    #[inline(always)]
    fn get_position(&self, node: u32) -> u32 {
        let slot = self.slots[node as usize];
        let block = &self.blocks[self.block_indices[slot as usize] as usize];
        wrap_index(block.position + slot.abs_diff(block.get_end_slot(BEFORE)), self.node_count())
    }

    #[inline(always)]
    fn get_neighbours(&self, node: u32) -> [u32; 2] {
        let slot = self.slots[node as usize];
        let block = &self.blocks[self.block_indices[slot as usize] as usize];
        if slot == block.ends[0] || slot == block.ends[1] {
            return self.get_neighbours_at_block_end(slot, block);
        }
        let offset = if block.is_reversed { -1 } else { 1 };
        let node_at = |offset: i32| self.nodes[slot.wrapping_add_signed(offset) as usize];
        [node_at(-offset), node_at(offset)]
    }

    fn reverse_segment(&mut self, mut first: u32, mut last: u32) {
        let node_count = self.node_count();
        let mut length =
            wrap_index(self.get_position(last) + node_count - self.get_position(first), node_count)
                + 1;
        let is_complement_shorter = 2 * length > node_count;
        if is_complement_shorter {
            (first, last) = (self.get_neighbours(last)[AFTER], self.get_neighbours(first)[BEFORE]);
            length = node_count - length;
        }
        let (first_slot, last_slot) = (self.slots[first as usize], self.slots[last as usize]);
        let is_within_one_block = self.block_indices[first_slot as usize]
            == self.block_indices[last_slot as usize]
            && first_slot.abs_diff(last_slot) + 1 == length;
        if is_within_one_block {
            self.reverse_slots(first_slot.min(last_slot), first_slot.max(last_slot));
            return;
        }
        self.split_block(first, BEFORE);
        self.split_block(last, AFTER);
        let first_block = self.block_indices[first_slot as usize];
        let last_block = self.block_indices[last_slot as usize];
        self.reverse_blocks(first_block, last_block, length);
        if self.blocks.len() > self.max_block_count {
            self.load(&self.to_vec());
        }
    }
}

//! A cycle as an array and its inverse permutation: the fastest queries, and O(n) reversals.

use super::interface::{Order, wrap_index};

#[derive(Default)]
pub(crate) struct ArrayOrder {
    nodes: Vec<u32>,
    /// Each node's index in `nodes`.
    positions: Vec<u32>,
}

impl ArrayOrder {
    /// Swaps the nodes at the positions `i` and `j`.
    #[inline(always)]
    fn swap_positions(&mut self, i: u32, j: u32) {
        let (a, b) = (self.nodes[i as usize], self.nodes[j as usize]);
        (self.nodes[i as usize], self.nodes[j as usize]) = (b, a);
        (self.positions[a as usize], self.positions[b as usize]) = (j, i);
    }
}

impl Order for ArrayOrder {
    fn load(&mut self, cycle: &[u32]) {
        cycle.clone_into(&mut self.nodes);
        self.positions.resize(cycle.len(), 0);
        for (position, &node) in cycle.iter().enumerate() {
            self.positions[node as usize] = position as u32;
        }
    }

    fn to_vec(&self) -> Vec<u32> {
        self.nodes.clone()
    }

    #[inline(always)]
    fn get_position(&self, node: u32) -> u32 {
        self.positions[node as usize]
    }

    #[inline(always)]
    fn get_neighbours(&self, node: u32) -> [u32; 2] {
        let (position, node_count) = (self.get_position(node), self.nodes.len() as u32);
        let node_at = |position: u32| self.nodes[wrap_index(position, node_count) as usize];
        [node_at(position + node_count - 1), node_at(position + 1)]
    }

    #[inline(always)]
    fn get_neighbour(&self, node: u32, side: usize) -> u32 {
        let node_count = self.nodes.len() as u32;
        let offset = std::hint::select_unpredictable(side == super::AFTER, 1, node_count - 1);
        self.nodes[wrap_index(self.get_position(node) + offset, node_count) as usize]
    }

    fn reverse_segment(&mut self, first: u32, last: u32) {
        let node_count = self.nodes.len() as u32;
        let (mut left, mut right) = (self.get_position(first), self.get_position(last));
        let mut length = wrap_index(right + node_count - left, node_count) + 1;
        let is_complement_shorter = 2 * length > node_count;
        if is_complement_shorter {
            (left, right) =
                (wrap_index(right + 1, node_count), wrap_index(left + node_count - 1, node_count));
            length = node_count - length;
        }
        // Swaps pairs from the outside inwards. The segment may wrap around the end of the array,
        // so it is processed in runs that end when either index reaches an end of the array.
        let mut remaining_swaps = length / 2;
        while remaining_swaps > 0 {
            let run_length = remaining_swaps.min(node_count - left).min(right + 1);
            for offset in 0..run_length {
                self.swap_positions(left + offset, right - offset);
            }
            left = wrap_index(left + run_length, node_count);
            right = wrap_index(right + node_count - run_length, node_count);
            remaining_swaps -= run_length;
        }
    }
}

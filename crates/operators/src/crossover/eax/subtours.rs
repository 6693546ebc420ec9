//! The first parent with a few edges exchanged, which may split it into several subtours.
//!
//! Each position `p` of the parent has two *sides*: `2p` faces the previous position, and `2p + 1` the
//! next. An edge links two sides. The unchanged edges form *segments*, which are copied as units.

use evotsp_model::City;

use crate::cyclic::{copy_segment, next_index, previous_index};

const UNLABELLED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Subtour {
    /// The number of cities, or 0 after the subtour has been merged into another.
    city_count: u32,
    /// The position of one of its cities.
    position: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Subtours {
    /// For each side, the side that it is linked to.
    mates: Vec<u32>,
    /// A bit for each position at which a segment begins.
    cuts: Vec<u64>,
    /// The start positions of the segments, in ascending order.
    start_positions: Vec<u32>,
    /// For each outer side of a segment, the segment's other outer side.
    opposite_sides: Vec<u32>,
    /// For each position, the index of its subtour.
    labels: Vec<u32>,
    subtours: Vec<Subtour>,
}

impl Subtours {
    /// Restores the unchanged parent.
    pub fn reset(&mut self, city_count: usize) {
        let side_count = 2 * city_count;
        if self.labels.len() != city_count {
            let adjacent_side = |side| {
                if side % 2 == 1 {
                    next_index(side, side_count)
                } else {
                    previous_index(side, side_count)
                }
            };
            *self = Self {
                mates: (0..side_count).map(|side| adjacent_side(side) as u32).collect(),
                cuts: vec![0; city_count.div_ceil(64)],
                start_positions: Vec::with_capacity(city_count),
                opposite_sides: vec![0; side_count],
                labels: vec![0; city_count],
                subtours: Vec::with_capacity(city_count),
            };
        }
        for &start in &self.start_positions {
            let (side, adjacent_side) =
                (2 * start as usize, previous_index(2 * start as usize, side_count));
            (self.mates[side], self.mates[adjacent_side]) = (adjacent_side as u32, side as u32);
        }
        self.cuts.fill(0);
        // With a cut here, no segment wraps around.
        self.cuts[0] = 1;
    }

    /// Returns the side that `side` is linked to.
    #[inline(always)]
    pub fn mate(&self, side: usize) -> usize {
        self.mates[side] as usize
    }

    /// Links the sides `a` and `b` by an edge. The caller must also relink their previous mates.
    #[inline(always)]
    pub fn link_sides(&mut self, a: usize, b: usize) {
        (self.mates[a], self.mates[b]) = (b as u32, a as u32);
        for side in [a, b] {
            if side % 2 == 0 {
                self.cuts[side / 2 / 64] |= 1 << (side / 2 % 64);
            }
        }
    }

    /// Labels each position with its subtour, and returns the subtour count.
    pub fn label_subtours(&mut self) -> usize {
        self.list_segments();
        for &start in &self.start_positions {
            self.labels[start as usize] = UNLABELLED;
        }
        self.subtours.clear();
        for &start in &self.start_positions {
            if self.labels[start as usize] != UNLABELLED {
                continue;
            }
            let (mut side, mut city_count) = (2 * start, 0);
            loop {
                let opposite_side = self.opposite_sides[side as usize];
                let (low, high) = (side.min(opposite_side) / 2, side.max(opposite_side) / 2);
                self.labels[low as usize..=high as usize].fill(self.subtours.len() as u32);
                city_count += high - low + 1;
                side = self.mates[opposite_side as usize];
                if side == 2 * start {
                    break;
                }
            }
            self.subtours.push(Subtour { city_count, position: start });
        }
        self.subtours.len()
    }

    /// Iterates over the city counts of the subtours, in label order.
    pub fn sizes(&self) -> impl ExactSizeIterator<Item = u32> {
        self.subtours.iter().map(|subtour| subtour.city_count)
    }

    pub fn size(&self, label: u32) -> u32 {
        self.subtours[label as usize].city_count
    }

    /// Writes the positions of the subtour `label` to `positions`.
    pub fn list_positions(&self, label: u32, positions: &mut Vec<u32>) {
        let Subtour { city_count, position } = self.subtours[label as usize];
        let mut side = 2 * position;
        positions.clear();
        for _ in 0..city_count {
            positions.push(side / 2);
            side = self.mates[side as usize ^ 1];
        }
    }

    /// Merges the subtour with these `positions` into another, by linking its side `inner` to the
    /// other's side `outer`, and their previous mates to each other. Returns the resulting label.
    pub fn merge(&mut self, positions: &[u32], inner: usize, outer: usize) -> u32 {
        let (inner_mate, outer_mate) = (self.mate(inner), self.mate(outer));
        self.link_sides(inner, outer);
        self.link_sides(inner_mate, outer_mate);
        let (merged_label, label) = (self.labels[inner / 2], self.labels[outer / 2]);
        for &position in positions {
            self.labels[position as usize] = label;
        }
        self.subtours[merged_label as usize].city_count = 0;
        self.subtours[label as usize].city_count += positions.len() as u32;
        label
    }

    /// Merges each remaining subtour with the previous one, regardless of cost.
    #[cold]
    pub fn join_in_order(&mut self) {
        let mut previous = None;
        for label in 0..self.subtours.len() {
            let Subtour { city_count, position } = self.subtours[label];
            let side = 2 * position as usize;
            if city_count > 0
                && let Some(other) = previous.replace(side)
            {
                let (mate, other_mate) = (self.mate(side), self.mate(other));
                self.link_sides(side, other_mate);
                self.link_sides(other, mate);
            }
        }
    }

    /// Writes the single remaining tour to `offspring`, starting at the first city of `first`.
    pub fn write_tour<C: City>(&mut self, first: &[C], offspring: &mut [C]) {
        self.list_segments();
        let (mut side, mut length) = (0, 0);
        for _ in 0..self.start_positions.len() {
            let opposite_side = self.opposite_sides[side] as usize;
            let segment = (side.min(opposite_side) / 2, side.max(opposite_side) / 2);
            length += copy_segment(first, segment, opposite_side < side, &mut offspring[length..]);
            side = self.mate(opposite_side);
        }
    }

    fn list_segments(&mut self) {
        self.start_positions.clear();
        for (index, &word) in self.cuts.iter().enumerate() {
            let mut bits = word;
            while bits != 0 {
                self.start_positions.push(64 * index as u32 + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
        let mut end = self.labels.len() as u32;
        for &start in self.start_positions.iter().rev() {
            let (start_side, opposite_side) = (2 * start, 2 * end - 1);
            (
                self.opposite_sides[start_side as usize],
                self.opposite_sides[opposite_side as usize],
            ) = (opposite_side, start_side);
            end = start;
        }
    }
}

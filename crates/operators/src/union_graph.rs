//! The union graph of two parents, for the crossovers that operate on their unshared edges.
//!
//! The shared edges form paths, called *fragments*; a fragment may be a single city. Fragments are
//! numbered in the first parent's order. Fragment `f` has two *ends*: that parent enters it at `2f` and
//! leaves it at `2f + 1`. Each parent is then a perfect matching of the ends, and subsequent work is
//! proportional to the fragment count, which for similar parents is far below the city count.

use evotsp_model::City;

use crate::cyclic::{copy_segment, next_index, previous_index, write_positions};
use crate::{Scratch, scan};

#[derive(Clone, Debug, Default)]
pub(crate) struct UnionGraph {
    /// For each end, its position in the first parent.
    positions: Vec<u32>,
    /// For each end, the one that the second parent joins it to.
    second_mates: Vec<u32>,
    /// For each fragment, the end by which the second parent leaves it.
    exits: Vec<u32>,
    /// For each position at which the second parent enters a fragment, the end that is there.
    entries: Vec<u32>,
}

impl UnionGraph {
    /// Builds the graph from two paths of at least 3 cities. Unless `is_symmetric`, an edge is shared
    /// only if both parents traverse it in the same direction, so every edge leads from an odd end to
    /// an even one.
    ///
    /// Afterwards `scratch.by_city` holds each city's position in `second`.
    pub fn fill<C: City>(
        &mut self,
        [first, second]: [&[C]; 2],
        is_symmetric: bool,
        scratch: &mut Scratch<C>,
    ) {
        let city_count = first.len();
        if self.entries.len() != city_count {
            self.entries = vec![0; city_count];
            self.exits = Vec::with_capacity(city_count);
            self.positions = Vec::with_capacity(2 * city_count + 1);
            self.second_mates = Vec::with_capacity(2 * city_count);
        }
        let Scratch { simd, by_city, list, second_list, third_list, .. } = scratch;
        write_positions(second, by_city);

        // The first parent's edges as positions in the second. A shared edge joins adjacent positions.
        for (position, city) in list[1..].iter_mut().zip(first) {
            *position = by_city[city.index()];
        }
        list[0] = list[city_count];
        let (sources, targets) = (&list[..city_count], &list[1..=city_count]);
        let neighbours = &mut second_list[..city_count];
        for ((neighbour, from), to) in neighbours.iter_mut().zip(sources).zip(targets) {
            *neighbour = C::new(from.index() + 1 - 2 * usize::from(is_symmetric & (to < from)));
        }

        self.positions.clear();
        for cut in scan::find_differences(*simd, targets, neighbours, third_list) {
            let cut = cut.index();
            let (from, to) = (sources[cut].index(), targets[cut].index());
            let closes_second =
                from == to + (city_count - 1) || (is_symmetric && to == from + (city_count - 1));
            if !closes_second {
                self.positions.extend([previous_index(cut, city_count) as u32, cut as u32]);
            }
        }
        if !self.positions.is_empty() {
            // The position before the first cut is the end of the last fragment.
            self.positions.rotate_left(1);
        }
        self.link_second_parent(targets);
    }

    /// Fills `second_mates`. `second_positions` maps first-parent positions to second-parent ones.
    fn link_second_parent<C: City>(&mut self, second_positions: &[C]) {
        let city_count = second_positions.len();
        let second_position = |position: usize| second_positions[position].index();
        self.exits.clear();
        // A single-city fragment has no direction, so it inherits that of the previous fragment.
        let mut is_forward = true;
        for (fragment, &[start, last]) in self.positions.as_chunks::<2>().0.iter().enumerate() {
            let (start, last) = (start as usize, last as usize);
            if start != last {
                is_forward = second_position(next_index(start, city_count))
                    == next_index(second_position(start), city_count);
            }
            let entry = 2 * fragment as u32 + u32::from(!is_forward);
            self.entries[second_position(if is_forward { start } else { last })] = entry;
            self.exits.push(entry ^ 1);
        }
        self.second_mates.resize(self.positions.len(), 0);
        for &exit in &self.exits {
            let entry = self.entries
                [next_index(second_position(self.positions[exit as usize] as usize), city_count)];
            self.second_mates[exit as usize] = entry;
            self.second_mates[entry as usize] = exit;
        }
    }

    /// Returns the number of ends, which is 0 if the parents are the same tour.
    #[inline(always)]
    pub fn end_count(&self) -> usize {
        self.positions.len()
    }

    /// Returns the position of `end` in the first parent.
    #[inline(always)]
    pub fn position(&self, end: usize) -> usize {
        self.positions[end] as usize
    }

    /// Returns whether the fragment of `end` is a single city.
    #[inline(always)]
    pub fn is_single_city(&self, end: usize) -> bool {
        self.positions[end] == self.positions[end ^ 1]
    }

    /// Returns the end that the first parent joins to `end`.
    #[inline(always)]
    pub fn first_mate(&self, end: usize) -> usize {
        if end % 2 == 1 {
            next_index(end, self.end_count())
        } else {
            previous_index(end, self.end_count())
        }
    }

    /// Returns the end that the second parent joins to `end`.
    #[inline(always)]
    pub fn second_mate(&self, end: usize) -> usize {
        self.second_mates[end] as usize
    }

    /// Copies the fragment of `entry` to `output`, starting at that end, and returns its length.
    #[inline(always)]
    pub fn copy_fragment<C: City>(&self, first: &[C], entry: usize, output: &mut [C]) -> usize {
        let segment = (self.position(entry & !1), self.position(entry | 1));
        copy_segment(first, segment, entry % 2 == 1, output)
    }
}

//! The edge table of two parents, for edge recombination.
//!
//! Cities are identified by their *position* in the first parent. That parent's edges join adjacent
//! positions and are implicit, so only the second parent's unshared edges are stored. Similar parents
//! have few of those, and the offspring copies the first parent between them.

use std::hint::select_unpredictable;

use evotsp_model::{City, Simd};

use crate::city_set::Marker;
use crate::cyclic::{next_index, previous_index, write_positions};
use crate::scan;

/// The increment of a position's state per unvisited neighbour.
const NEIGHBOUR: u8 = 2;
/// The state flag of a position with an edge that only the second parent has.
const JUNCTION: u8 = 1;
/// The state of an unvisited position inside a segment that both parents share.
const SHARED: u8 = 2 * NEIGHBOUR;
/// The state of a visited position. It remains above all unvisited states when it is decremented.
const VISITED: u8 = 64;
const MAX_UNVISITED_STATE: u8 = 4 * NEIGHBOUR + JUNCTION;
/// The penalty added to a neighbour's degree for an unshared edge, if shared edges have priority.
const UNSHARED_PENALTY: u8 = 5;

/// For each mask of the four neighbour slots, the indices of the set slots and their count.
static TIED_SLOTS: [([u8; 4], u8); 16] = {
    let (mut table, mut entry) = ([([0; 4], 0); 16], 0);
    while entry < 64 {
        let (mask, slot) = (entry / 4, entry % 4);
        let (slots, tie_count) = &mut table[mask];
        if mask >> slot & 1 == 1 {
            slots[*tie_count as usize] = slot as u8;
            *tie_count += 1;
        }
        entry += 1;
    }
    table
};

#[derive(Clone, Debug)]
pub(crate) struct EdgeTable<C> {
    /// Each city's position in the first parent.
    positions: Vec<C>,
    /// The second parent as positions, with its last position also prepended.
    second: Vec<C>,
    /// For each edge of `second`, the position adjacent to its source in the direction of its target.
    adjacent_positions: Vec<C>,
    /// Each position's predecessor and successor in the second parent. The city count is the sentinel
    /// for an edge that the first parent shares.
    second_neighbours: Vec<[C; 2]>,
    /// Each position's state, plus one entry for the sentinel.
    states: Vec<u8>,
    /// The edges that only the second parent has.
    second_only_edges: Vec<[C; 2]>,
    /// For each position, whether both parents share its incoming edge. Filled by
    /// `record_shared_edges`.
    is_entry_shared: Vec<bool>,
}

impl<C: City> EdgeTable<C> {
    pub(crate) fn new(city_count: usize) -> Self {
        Self {
            positions: vec![C::default(); city_count],
            second: vec![C::default(); city_count + 1],
            adjacent_positions: vec![C::default(); city_count],
            second_neighbours: vec![[C::default(); 2]; city_count],
            states: vec![0; city_count + 1],
            second_only_edges: Vec::with_capacity(city_count),
            is_entry_shared: Vec::new(),
        }
    }

    /// Builds the table from two paths of at least 3 cities. `buffer` is for
    /// [`scan::find_differences`].
    #[inline]
    pub(crate) fn fill(&mut self, simd: Simd, first: &[C], second: &[C], buffer: &mut [C]) {
        let city_count = first.len();
        let positions = &mut self.positions[..];
        write_positions(first, positions);
        self.second[0] = positions[second[city_count - 1].index()];
        for (position, city) in self.second[1..].iter_mut().zip(second) {
            *position = positions[city.index()];
        }
        // An edge of the second parent is shared if it joins adjacent positions.
        let (sources, targets) = (&self.second[..city_count], &self.second[1..]);
        for ((adjacent_positions, from), to) in
            self.adjacent_positions.iter_mut().zip(sources).zip(targets)
        {
            *adjacent_positions =
                C::new((from.index() + 2 * usize::from(to > from)).wrapping_sub(1));
        }
        let unshared_edges =
            scan::find_differences(simd, targets, &self.adjacent_positions, buffer);

        self.second_neighbours.fill([C::new(city_count); 2]);
        self.states.fill(SHARED);
        self.second_only_edges.clear();
        let (second_neighbours, states) = (&mut self.second_neighbours[..], &mut self.states[..]);
        for edge in unshared_edges {
            let (from, to) = (sources[edge.index()], targets[edge.index()]);
            let closes_first_parent = from.index().abs_diff(to.index()) == city_count - 1;
            if !closes_first_parent {
                second_neighbours[from.index()][1] = to;
                second_neighbours[to.index()][0] = from;
                states[from.index()] = (states[from.index()] + NEIGHBOUR) | JUNCTION;
                states[to.index()] = (states[to.index()] + NEIGHBOUR) | JUNCTION;
                self.second_only_edges.push([from, to]);
            }
        }
    }

    /// Fills `is_entry_shared`, for a traversal that prefers shared edges.
    #[inline]
    pub(crate) fn record_shared_edges(&mut self) {
        let city_count = self.positions.len();
        self.is_entry_shared.clear();
        // Unshared edges write to the sentinel entry, which avoids a branch.
        self.is_entry_shared.resize(city_count + 1, false);
        for (from, to) in self.second.iter().zip(&self.second[1..]) {
            let (low, high) = (from.min(to).index(), from.max(to).index());
            let fallback_index = if high - low == city_count - 1 { 0 } else { city_count };
            self.is_entry_shared[select_unpredictable(high - low == 1, high, fallback_index)] =
                true;
        }
    }

    /// Marks every city whose degree exceeds the minimum degree.
    #[inline]
    pub(crate) fn mark_above_min_degree(&self, first: &[C], marker: &mut Marker) {
        let min_state = self.states[..first.len()].iter().copied().fold(VISITED, u8::min);
        for position in self.second_only_edges.as_flattened() {
            if self.states[position.index()] > min_state {
                marker.mark(first[position.index()].index());
            }
        }
    }

    /// Follows edges from `city` to a dead end, writes the visited cities to `path`, and returns their
    /// count. `SHARED_FIRST` requires a prior call of `record_shared_edges`.
    #[inline]
    pub(crate) fn follow_edges<const SHARED_FIRST: bool>(
        &mut self,
        first: &[C],
        city: C,
        choose: &mut impl FnMut(&[C]) -> usize,
        path: &mut [C],
    ) -> usize {
        let city_count = first.len();
        let (mut position, mut previous) = (self.positions[city.index()].index(), city_count);
        let mut length = 0;
        loop {
            let is_junction = self.states[position] & JUNCTION != 0;
            self.states[position] = VISITED;
            path[length] = first[position];
            length += 1;

            let next = if is_junction || previous == city_count {
                self.choose_neighbour::<SHARED_FIRST>(first, position, choose)
            } else {
                // Both parents continue with the same edge, so there is no choice.
                let is_forward = previous == previous_index(position, city_count);
                let copied_count =
                    self.copy_shared_segment(first, position, is_forward, &mut path[length..]);
                length += copied_count;
                position =
                    if is_forward { position + copied_count } else { position - copied_count };
                let next = if is_forward {
                    next_index(position, city_count)
                } else {
                    previous_index(position, city_count)
                };
                (self.states[next] <= MAX_UNVISITED_STATE).then_some(next)
            };
            let Some(next) = next else { return length };
            (previous, position) = (position, next);
        }
    }

    /// Copies the shared segment beyond `position` to `path`, marks it visited, and returns its length.
    #[inline(always)]
    fn copy_shared_segment(
        &mut self,
        first: &[C],
        position: usize,
        is_forward: bool,
        path: &mut [C],
    ) -> usize {
        let mut copied_count = 0;
        let mut visit = |((state, &city), target): ((&mut u8, &C), &mut C)| {
            let is_shared = *state == SHARED;
            if is_shared {
                (*state, *target) = (VISITED, city);
                copied_count += 1;
            }
            is_shared
        };
        if is_forward {
            let following = self.states[position + 1..].iter_mut().zip(&first[position + 1..]);
            following.zip(path).all(&mut visit);
        } else {
            let preceding = self.states[..position].iter_mut().zip(&first[..position]).rev();
            preceding.zip(path).all(&mut visit);
        }
        copied_count
    }

    /// Returns the unvisited neighbour of `position` with the minimum remaining degree, if any.
    #[inline(always)]
    fn choose_neighbour<const SHARED_FIRST: bool>(
        &mut self,
        first: &[C],
        position: usize,
        choose: &mut impl FnMut(&[C]) -> usize,
    ) -> Option<usize> {
        let (city_count, states) = (first.len(), &mut self.states[..]);
        let [c, d] = self.second_neighbours[position];
        let neighbours = [
            previous_index(position, city_count),
            next_index(position, city_count),
            c.index(),
            d.index(),
        ];
        states[city_count] = VISITED;
        let mut degrees = [0; 4];
        for slot in 0..4 {
            degrees[slot] = states[neighbours[slot]] / NEIGHBOUR;
            states[neighbours[slot]] -= NEIGHBOUR;
        }
        let mut max_degree = 4;
        if SHARED_FIRST {
            let is_shared = &self.is_entry_shared;
            let are_shared = [is_shared[position], is_shared[neighbours[1]], false, false];
            for (degree, is_shared) in degrees.iter_mut().zip(are_shared) {
                *degree += UNSHARED_PENALTY * u8::from(!is_shared);
            }
            max_degree += UNSHARED_PENALTY;
        }
        let min_degree = degrees[0].min(degrees[1]).min(degrees[2].min(degrees[3]));
        if min_degree > max_degree {
            return None;
        }
        let mut tie_mask = 0;
        for (slot, degree) in degrees.into_iter().enumerate() {
            tie_mask |= usize::from(degree == min_degree) << slot;
        }
        let (slots, tie_count) = &TIED_SLOTS[tie_mask];
        let tied_position = |index: usize| neighbours[usize::from(slots[index]) % 4];
        let tied_city = |index: usize| first.get(tied_position(index)).copied().unwrap_or_default();
        Some(tied_position(choose(
            &[tied_city(0), tied_city(1), tied_city(2), tied_city(3)][..usize::from(*tie_count)],
        )))
    }
}

//! Merges subtours into one tour. This is the only source of new edges in an offspring.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use evotsp_model::{City, Distance};

use super::subtours::Subtours;
use crate::nearest::NearestNeighbours;

/// The total number of searched cities is limited to this multiple of the city count, which keeps the
/// time per offspring linear. Only parents with very many distant clusters approach the limit.
const SEARCHES_PER_CITY: usize = 16;

/// The data needed to compute the cost of an edge between positions of the first parent.
pub(super) struct MergeContext<'a, C, D> {
    pub first: &'a [C],
    /// Each city's position in `first`.
    pub positions: &'a [C],
    pub distance: &'a D,
    pub is_symmetric: bool,
}

/// A 2-edge exchange that merges two subtours: the sides to link, and the cost delta.
#[derive(Clone, Copy)]
struct Exchange {
    delta: i64,
    inner: usize,
    outer: usize,
}

impl Exchange {
    const NONE: Self = Self { delta: i64::MAX, inner: 0, outer: 0 };
}

/// Scratch buffers for merging subtours.
#[derive(Clone, Debug, Default)]
pub(super) struct Merger {
    /// A min-heap of `(size, label)`. Entries with a stale size are skipped.
    by_size: BinaryHeap<Reverse<(u32, u32)>>,
    /// The positions of the subtour being merged, and for each city whether it belongs to that subtour.
    inside_positions: Vec<u32>,
    is_inside: Vec<bool>,
}

impl Merger {
    /// Repeatedly merges the smallest subtour into another, until one remains.
    pub fn merge_all<C: City>(
        &mut self,
        subtours: &mut Subtours,
        context: &MergeContext<C, impl Distance>,
        nearest: &NearestNeighbours,
    ) {
        let city_count = context.first.len();
        if self.is_inside.len() != city_count {
            self.is_inside = vec![false; city_count];
            self.inside_positions = Vec::with_capacity(city_count);
            self.by_size = BinaryHeap::with_capacity(city_count);
        }
        self.by_size.clear();
        self.by_size.extend(subtours.sizes().zip(0..).map(Reverse));
        let mut subtour_count = self.by_size.len();
        let mut search_count = 0;
        while subtour_count > 1 {
            if search_count > SEARCHES_PER_CITY * city_count {
                return subtours.join_in_order();
            }
            let Reverse((size, label)) = self.by_size.pop().expect("each subtour has an entry");
            if size != subtours.size(label) {
                continue;
            }
            subtours.list_positions(label, &mut self.inside_positions);
            self.mark_inside(context.first, true);
            let mut best = self.find_neighbour_exchange(subtours, context, nearest);
            search_count += self.inside_positions.len();
            if best.delta == Exchange::NONE.delta {
                best = self.find_distant_exchange(subtours, context);
                search_count += city_count;
            }
            self.mark_inside(context.first, false);
            let merged = subtours.merge(&self.inside_positions, best.inner, best.outer);
            self.by_size.push(Reverse((subtours.size(merged), merged)));
            subtour_count -= 1;
        }
    }

    fn mark_inside<C: City>(&mut self, first: &[C], is_inside: bool) {
        for &position in &self.inside_positions {
            self.is_inside[first[position as usize].index()] = is_inside;
        }
    }

    /// Returns the minimum-cost exchange that links a city of the subtour to a nearest neighbour.
    fn find_neighbour_exchange<C: City>(
        &self,
        subtours: &Subtours,
        context: &MergeContext<C, impl Distance>,
        nearest: &NearestNeighbours,
    ) -> Exchange {
        let mut best = Exchange::NONE;
        for &inner in &self.inside_positions {
            let neighbours = nearest.list_of(context.first[inner as usize].index());
            // Most cities of a large subtour have no neighbour outside it. A bit mask detects that
            // without branches.
            let mut outside_mask = 0_u32;
            for (bit, &other) in neighbours.iter().enumerate() {
                outside_mask |= u32::from(!self.is_inside[other as usize]) << bit;
            }
            while outside_mask != 0 {
                let other = neighbours[outside_mask.trailing_zeros() as usize] as usize;
                context.try_exchange(
                    subtours,
                    inner as usize,
                    context.positions[other].index(),
                    &mut best,
                );
                outside_mask &= outside_mask - 1;
            }
        }
        best
    }

    /// Returns an exchange for a subtour without outside neighbours. It finds the best outside city for
    /// one of the subtour's cities, and then the subtour's best city for that outside city.
    #[cold]
    fn find_distant_exchange<C: City>(
        &self,
        subtours: &Subtours,
        context: &MergeContext<C, impl Distance>,
    ) -> Exchange {
        let mut best = Exchange::NONE;
        for (outer, city) in context.first.iter().enumerate() {
            if !self.is_inside[city.index()] {
                context.try_exchange(subtours, self.inside_positions[0] as usize, outer, &mut best);
            }
        }
        let outer = best.outer / 2;
        for &inner in &self.inside_positions {
            context.try_exchange(subtours, inner as usize, outer, &mut best);
        }
        best
    }
}

impl<C: City, D: Distance> MergeContext<'_, C, D> {
    /// Updates `best` with each lower-cost exchange that adds an edge from position `inner` to `outer`.
    #[inline(always)]
    fn try_exchange(&self, subtours: &Subtours, inner: usize, outer: usize, best: &mut Exchange) {
        let cost = |from: usize, to: usize| self.distance.between(from, to);
        let city_across = |side: usize| self.first[subtours.mate(side) / 2].index();
        let (from, to) = (self.first[inner].index(), self.first[outer].index());
        let added_cost = cost(from, to);
        let mut try_sides = |inner: usize, outer: usize| {
            let (next, previous) = (city_across(inner), city_across(outer));
            let delta = added_cost - cost(from, next) + (cost(previous, next) - cost(previous, to));
            if delta < best.delta {
                *best = Exchange { delta, inner, outer };
            }
        };
        // Only this pair of sides keeps the direction of both subtours.
        try_sides(2 * inner + 1, 2 * outer);
        if self.is_symmetric {
            try_sides(2 * inner + 1, 2 * outer + 1);
            try_sides(2 * inner, 2 * outer);
            try_sides(2 * inner, 2 * outer + 1);
        }
    }
}

//! Makes coincident cities consecutive in a tour, wherever that does not lengthen it.
//!
//! A *visit* is a maximal run of consecutive cities at one location. Users expect one visit per
//! location, even where a second visit adds no cost.

use std::collections::HashSet;

use evotsp_model::{Ends, Instance, Tour};

use super::groups::CoincidentCities;

impl CoincidentCities {
    /// Returns `tour` with each visit moved next to another visit of the same location, unless that
    /// lengthens it. `instance` must admit `tour`, and its constraints are preserved.
    pub fn merge_visits(&self, instance: &Instance, tour: Tour) -> Tour {
        if self.is_empty() {
            return tour;
        }
        let mut linked_tour = LinkedTour::new(instance, &tour);
        // Each move reduces the number of visits, and may enable another move.
        let mut has_moved = true;
        while has_moved {
            has_moved = false;
            for group in &self.groups {
                while self.merge_one_visit(group, &mut linked_tour) {
                    has_moved = true;
                }
            }
        }
        linked_tour.to_tour()
    }

    /// Merges two visits to the location of `group`. Returns whether any could be merged.
    fn merge_one_visit(&self, group: &[u32], tour: &mut LinkedTour) -> bool {
        let is_in_group = |city: u32| group.binary_search(&city).is_ok();
        for &first in group.iter().filter(|&&city| !is_in_group(tour.previous[city as usize])) {
            let next_in_group =
                |&city: &u32| Some(tour.next[city as usize]).filter(|&next| is_in_group(next));
            let mut visit: Vec<_> = std::iter::successors(Some(first), next_in_group).collect();
            let last = visit[visit.len() - 1];
            if visit.len() == group.len() || !visit.iter().all(|&city| self.is_free[city as usize])
            {
                continue;
            }
            visit.sort_unstable();
            // The visit can be inserted on either side of any other city of the group.
            let others = group.iter().filter(|city| visit.binary_search(city).is_err());
            let mut predecessors = others.flat_map(|&city| [city, tour.previous[city as usize]]);
            let Some(after) = predecessors.find(|&from| !tour.is_fixed_after(from)) else {
                continue;
            };
            let cost_between = |from, to| tour.compute_insertion_cost(from, first, last, to);
            let saving = cost_between(tour.previous[first as usize], tour.next[last as usize]);
            if cost_between(after, tour.next[after as usize]) <= saving {
                tour.relocate_segment(first, last, after);
                return true;
            }
        }
        false
    }
}

/// A tour as a circular doubly linked list. A path is closed by a zero-cost dummy city.
struct LinkedTour<'a> {
    instance: &'a Instance,
    /// Indexed by city.
    next: Vec<u32>,
    previous: Vec<u32>,
    fixed_arcs: HashSet<(u32, u32)>,
    dummy: u32,
}

impl<'a> LinkedTour<'a> {
    fn new(instance: &'a Instance, tour: &Tour) -> Self {
        let dummy = instance.cities() as u32;
        let mut order = tour.to_vec();
        order.extend(instance.ends().map(|_| dummy));
        let (mut next, mut previous) = (vec![0; order.len()], vec![0; order.len()]);
        for (&from, &to) in order.iter().zip(order.iter().cycle().skip(1)) {
            next[from as usize] = to;
            previous[to as usize] = from;
        }
        let fixed_edges = instance.fixed_edges().iter();
        let mut fixed_arcs: HashSet<_> = fixed_edges.flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
        let Ends { start, end } = instance.ends().unwrap_or_default();
        fixed_arcs.extend(start.map(|city| (dummy, city as u32)));
        fixed_arcs.extend(end.map(|city| (city as u32, dummy)));
        Self { instance, next, previous, fixed_arcs, dummy }
    }

    fn is_fixed_after(&self, city: u32) -> bool {
        self.fixed_arcs.contains(&(city, self.next[city as usize]))
    }

    /// Returns the cost of inserting the segment from `first` to `last` between `from` and `to`.
    fn compute_insertion_cost(&self, from: u32, first: u32, last: u32, to: u32) -> i64 {
        let cost = |a: u32, b: u32| {
            if a.max(b) == self.dummy { 0 } else { self.instance.distance(a as usize, b as usize) }
        };
        cost(from, first) + cost(last, to) - cost(from, to)
    }

    /// Moves the segment from `first` to `last` to directly after the city `after`.
    fn relocate_segment(&mut self, first: u32, last: u32, after: u32) {
        let closing_edge = (self.previous[first as usize], self.next[last as usize]);
        for (from, to) in [closing_edge, (last, self.next[after as usize]), (after, first)] {
            self.next[from as usize] = to;
            self.previous[to as usize] = from;
        }
    }

    fn to_tour(&self) -> Tour {
        let first = self.next.get(self.dummy as usize).copied().unwrap_or(0);
        let cities = std::iter::successors(Some(first), |&city| Some(self.next[city as usize]));
        Tour::new(cities.take(self.dummy as usize).collect())
            .expect("relocation preserves the cycle")
    }
}

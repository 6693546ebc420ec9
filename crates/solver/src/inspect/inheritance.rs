//! Measures the edges and positions that an offspring inherits from its parents.

use evotsp_model::City;
use evotsp_operators::Cities;

/// The numbers of an offspring's edges and positions that occur in either parent.
#[derive(Clone, Copy, Default)]
pub(super) struct InheritedCounts {
    pub edges: u64,
    pub positions: u64,
}

/// Compares offspring with their parents.
pub(super) struct InheritanceCounter {
    is_directed: bool,
    /// For each city, its successor in each parent.
    successors: Vec<[u32; 2]>,
}

impl InheritanceCounter {
    pub fn new(city_count: usize, is_directed: bool) -> Self {
        Self { is_directed, successors: vec![[0; 2]; city_count] }
    }

    pub fn count_inherited(&mut self, parents: [Cities; 2], offspring: Cities) -> InheritedCounts {
        use Cities::{Narrow, Wide};
        match (parents, offspring) {
            ([Narrow(first), Narrow(second)], Narrow(offspring)) => {
                self.count_in_paths([first, second], offspring)
            }
            ([Wide(first), Wide(second)], Wide(offspring)) => {
                self.count_in_paths([first, second], offspring)
            }
            _ => unreachable!("a run has one type for its cities"),
        }
    }

    fn count_in_paths<C: City>(&mut self, parents: [&[C]; 2], offspring: &[C]) -> InheritedCounts {
        let (successors, last) = (&mut self.successors[..], offspring.len() - 1);
        for (side, parent) in parents.into_iter().enumerate() {
            let mut from = parent[last].index();
            for to in parent.iter().map(|city| city.index()) {
                successors[from][side] = to as u32;
                from = to;
            }
        }

        // `|` and `&` avoid branches, which would be unpredictable here.
        let is_parent_edge = |from: usize, to: usize| {
            let [in_first, in_second] = successors[from];
            (in_first == to as u32) | (in_second == to as u32)
        };
        let mut inherited = InheritedCounts::default();
        let mut from = offspring[last].index();
        for to in offspring.iter().map(|city| city.index()) {
            let is_reversed_parent_edge = !self.is_directed & is_parent_edge(to, from);
            inherited.edges += u64::from(is_parent_edge(from, to) | is_reversed_parent_edge);
            from = to;
        }
        for (city, (first, second)) in offspring.iter().zip(parents[0].iter().zip(parents[1])) {
            inherited.positions += u64::from((city == first) | (city == second));
        }
        inherited
    }
}

//! The description of a new offspring.

use evotsp_operators::{Cities, Members};

use crate::rotation;

/// An offspring that has been evaluated but not yet inserted into the population.
#[derive(Clone, Copy, Debug)]
pub struct Birth<'a> {
    /// Its cities, in visiting order.
    pub path: Cities<'a>,
    /// Its cost.
    pub cost: i64,
    /// The ranks of its first and its second parent.
    pub parents: [usize; 2],
    /// Whether its path is identical to a parent's path.
    pub is_copy: bool,
}

impl Birth<'_> {
    /// Returns whether no individual has the same tour up to rotation. `population` must be sorted.
    pub fn is_new(&self, population: &dyn Members) -> bool {
        let population_size = population.size();
        // Binary search for the first individual whose cost is at least the offspring's.
        let (mut start, mut end) = (0, population_size);
        while start < end {
            let middle = start.midpoint(end);
            if population.cost(middle) < self.cost {
                start = middle + 1;
            } else {
                end = middle;
            }
        }
        let mut tied_ranks =
            (start..population_size).take_while(|&rank| population.cost(rank) == self.cost);
        !tied_ranks.any(|rank| match (self.path, population.path(rank)) {
            (Cities::Narrow(path), Cities::Narrow(other)) => rotation::is_rotation_of(path, other),
            (Cities::Wide(path), Cities::Wide(other)) => rotation::is_rotation_of(path, other),
            _ => unreachable!("all paths of a run have the same city type"),
        })
    }
}

//! The directed graph of the edges that a tour may use.

use evotsp_model::{Ends, Instance};

/// An instance seen as a directed graph without costs.
pub(super) struct Digraph<'a> {
    instance: &'a Instance,
    pub city_count: usize,
    pub is_path: bool,
    /// The first city of a path, if it is given.
    pub start: Option<usize>,
    /// The last city of a path, if it is given.
    pub end: Option<usize>,
}

impl<'a> Digraph<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let Ends { start, end } = instance.ends().unwrap_or_default();
        Self {
            instance,
            city_count: instance.cities(),
            is_path: instance.ends().is_some(),
            start,
            end,
        }
    }

    /// Whether a tour may use the edge from `from` to `to`. No edge enters a path's start or leaves its
    /// end.
    #[inline]
    pub fn has_edge(&self, from: usize, to: usize) -> bool {
        !self.instance.is_forbidden(from, to) && Some(to) != self.start && Some(from) != self.end
    }

    /// Whether there is an edge between `a` and `b` in either direction.
    pub fn are_adjacent(&self, a: usize, b: usize) -> bool {
        self.has_edge(a, b) || self.has_edge(b, a)
    }

    /// Whether there is an edge from one of `sources` to one of `targets`.
    pub fn has_edge_between(&self, sources: &[usize], targets: &[usize]) -> bool {
        sources.iter().any(|&from| targets.iter().any(|&to| self.has_edge(from, to)))
    }
}

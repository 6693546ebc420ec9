//! The input of a graph search.

use std::num::NonZeroUsize;

use evotsp_local_search::Graph;
use evotsp_model::Tour;

/// The graph and the options of one search.
pub(crate) struct Task<'a> {
    pub graph: &'a Graph<'a>,
    /// The tour to improve, if any.
    pub initial: Option<&'a Tour>,
    pub thread_count: NonZeroUsize,
    /// Whether the search must end at convergence, as when the run has no budget and no target.
    pub stops_at_convergence: bool,
}

impl Task<'_> {
    /// The initial tour as a cycle of the graph's nodes.
    pub fn initial_cycle(&self) -> Option<Vec<u32>> {
        self.initial.map(|tour| self.graph.build_cycle(tour.iter().copied()))
    }
}

//! The best tour of a run.

use evotsp_local_search::Graph;
use evotsp_model::Monitor;

/// A cycle of the graph and the cost of its tour, ordered by cost.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Solution {
    pub cost: i64,
    pub cycle: Vec<u32>,
}

impl Solution {
    pub(crate) fn new(graph: &Graph, cycle: Vec<u32>) -> Self {
        Self { cost: graph.compute_cost(&cycle), cycle }
    }
}

/// The best solution so far.
pub(crate) struct Incumbent {
    pub best: Solution,
    /// If the graph is a region of the monitor's instance, the cost of the tour outside that
    /// region; otherwise 0.
    pub outside_cost: i64,
}

impl Incumbent {
    /// Reports the current cost of the full tour to `monitor`.
    pub(crate) fn report_cost(&self, monitor: &mut Monitor) {
        monitor.offer(self.best.cost + self.outside_cost);
    }
}

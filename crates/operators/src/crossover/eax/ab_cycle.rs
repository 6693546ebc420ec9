//! Samples an AB-cycle: a cycle that alternates between edges of the first and the second parent.

use evotsp_model::Rng;

use crate::union_graph::UnionGraph;

const FIRST: usize = 0;
const SECOND: usize = 1;
const UNUSED: u32 = u32::MAX;

/// Scratch buffers for sampling an AB-cycle.
#[derive(Clone, Debug, Default)]
pub(super) struct AbCycle {
    /// The edges of the random walk as `[from, to]` ends. Those at even indices are the first parent's.
    walk: Vec<[u32; 2]>,
    /// For each end and parent, the index in `walk` of that parent's edge at that end.
    steps: Vec<[u32; 2]>,
    first_edges: Vec<[u32; 2]>,
}

impl AbCycle {
    /// Walks from a random end until it revisits a city after an even number of edges. Returns the
    /// first parent's edges of that cycle in order, each as two ends. The second parent's edges join
    /// consecutive ones.
    pub fn draw(
        &mut self,
        graph: &UnionGraph,
        city_count: usize,
        is_symmetric: bool,
        rng: &mut Rng,
    ) -> &[[u32; 2]] {
        if self.steps.len() != 2 * city_count {
            self.steps = vec![[UNUSED; 2]; 2 * city_count];
            self.walk = Vec::with_capacity(2 * city_count);
            self.first_edges = Vec::with_capacity(city_count);
        }
        let mut end = rng.below(graph.end_count());
        let cycle_start = loop {
            let step = self.walk.len();
            let parent = step % 2;
            // A single-city fragment has two edges of each parent to continue with.
            let twin = if is_symmetric && graph.is_single_city(end) { end ^ 1 } else { end };
            let [end_step, twin_step] = [end, twin].map(|end| self.steps[end][parent]);
            if let Some(departure) = self.find_departure(end, end_step) {
                break departure;
            } else if let Some(departure) = self.find_departure(twin, twin_step) {
                break departure;
            }
            let is_twin_free = twin != end && twin_step == UNUSED;
            if is_twin_free && (end_step != UNUSED || rng.draw_bool(0.5)) {
                end = twin;
            }
            let mate = if parent == FIRST { graph.first_mate(end) } else { graph.second_mate(end) };
            self.steps[end][parent] = step as u32;
            self.steps[mate][parent] = step as u32;
            self.walk.push([end as u32, mate as u32]);
            end = mate;
        };

        self.first_edges.clear();
        let first_step = cycle_start + usize::from(cycle_start % 2 == SECOND);
        self.first_edges.extend(self.walk[first_step..].iter().step_by(2));
        for &end in self.walk.as_flattened() {
            self.steps[end as usize] = [UNUSED; 2];
        }
        self.walk.clear();
        &self.first_edges
    }

    /// Returns `step` if `walk[step]` exists and departs from `end`.
    #[inline(always)]
    fn find_departure(&self, end: usize, step: u32) -> Option<usize> {
        let [from, _] = *self.walk.get(step as usize)?;
        (from as usize == end).then_some(step as usize)
    }
}

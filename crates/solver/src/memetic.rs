//! Local search as an operator of the classic GA.

use evotsp_ga_core::LocalSearch;
use evotsp_local_search::{Graph, Moves, Search};
use evotsp_model::{City, Rng};

/// Improves each offspring to a local optimum.
pub(crate) struct Descent<'g> {
    graph: &'g Graph<'g>,
    search: Search<'g>,
}

impl<'g> Descent<'g> {
    pub(crate) fn new(graph: &'g Graph<'g>, moves: Moves) -> Self {
        Self { graph, search: Search::new(graph, moves) }
    }
}

impl<C: City> LocalSearch<C> for Descent<'_> {
    fn improve_path(
        &mut self,
        path: &mut [C],
        rng: &mut Rng,
        should_stop: &mut dyn FnMut() -> bool,
    ) {
        let cycle = self.graph.build_cycle(path.iter().map(|city| city.index() as u32));
        self.search.optimise(&cycle, rng, should_stop);
        // Crossovers depend on positions, so the path keeps its first city.
        let tour = self.graph.tour(&self.search.nodes()).starting_at(path[0].index());
        for (slot, &city) in path.iter_mut().zip(tour.iter()) {
            *slot = C::new(city as usize);
        }
    }
}

//! The initial descent on a large graph, in parallel.

use evotsp_model::{Monitor, Rng};

use super::{RegionResult, RegionShape, Regions};
use crate::search::Search;

/// A region of this many nodes fits in the cache, and has a relatively short boundary.
const MAX_AREA_SIZE: usize = 4000;

impl Search<'_> {
    /// Like [`Self::optimise`], but first improves each region independently on `thread_count`
    /// threads, and then descends from the boundary nodes only. `thread_count` does not affect the
    /// result.
    pub fn optimise_by_regions(
        &mut self,
        cycle: &[u32],
        thread_count: usize,
        rng: &mut Rng,
        monitor: &mut Monitor,
    ) {
        let graph = self.graph();
        if !graph.has_coordinates() || graph.node_count() <= MAX_AREA_SIZE || monitor.is_halted() {
            return self.optimise(cycle, rng, &mut || monitor.should_stop());
        }
        let shape = RegionShape { max_area_size: MAX_AREA_SIZE, margin_hops: 0 };
        let mut regions = Regions::new(graph, cycle, shape, rng, &mut || monitor.should_stop());
        regions.improve_in_parallel(thread_count, rng, monitor, |region, rng, should_stop| {
            let mut search = self.clone_for_graph(&region.graph);
            search.optimise(&region.cycle, rng, should_stop);
            RegionResult { cycle: search.nodes(), evaluation_count: 0 }
        });
        let mut boundary_nodes = Vec::new();
        if !monitor.is_halted() {
            boundary_nodes.extend(
                (0..graph.node_count() as u32).filter(|&node| regions.is_near_boundary(node)),
            );
            boundary_nodes.extend(regions.iter_segment_endpoints());
        }
        self.optimise_from(&regions.to_cycle(), boundary_nodes, &mut || monitor.should_stop());
    }
}

//! The state that is reused across restarts, and the generation of initial populations.

use evotsp_local_search::{Graph, Moves, Search, WorkerPool};
use evotsp_model::{Monitor, Rng};

use crate::crossover::Crossover;
use crate::merge::PackedCandidates;

/// Initial cycles are greedy tours on noisy costs, improved by Lin-Kernighan chains of this depth.
/// Good initial cycles save more time than they cost, provided that they are diverse.
const LARGE_GRAPH_DEPTH: usize = 10;

/// Low noise is fast, but the cycles then connect clusters in nearly the same way. So each restart
/// doubles the noise, up to a maximum.
const LARGE_GRAPH_INITIAL_NOISE: f64 = 1.2;
const MAX_NOISE: f64 = 5.0;

/// On a graph of up to this many nodes, a run without a budget evolves only a few small
/// populations, and similar initial cycles would make them all miss the optimum. So no cycle is
/// reused there, and noise and depth are higher.
const MAX_SMALL_GRAPH_NODES: usize = 300;
const SMALL_GRAPH_DEPTH: usize = 25;
const SMALL_GRAPH_INITIAL_NOISE: f64 = 3.0;

pub(crate) struct Workspace<'g> {
    pub graph: &'g Graph<'g>,
    /// Indexed by node.
    pub candidates: Vec<PackedCandidates>,
    pub pool: WorkerPool<Worker<'g>>,
    /// The minimum number of generations without improvement that ends a stage.
    pub min_stall_generations: usize,
    /// The initial cycles of the latest population.
    pub initial_cycles: Vec<Vec<u32>>,
    /// The noise level for the next population.
    noise: f64,
}

/// One thread's buffers.
pub(crate) struct Worker<'g> {
    pub crossover: Crossover,
    search: Search<'g>,
}

impl<'g> Workspace<'g> {
    pub(crate) fn new(
        graph: &'g Graph<'g>,
        thread_count: usize,
        min_stall_generations: usize,
    ) -> Self {
        let candidates =
            (0..graph.node_count() as u32).map(|node| PackedCandidates::new(graph, node));
        let is_small = graph.node_count() <= MAX_SMALL_GRAPH_NODES;
        let new_search = || {
            let search = Search::new(graph, Moves::LinKernighan);
            if is_small {
                search.with_max_depth(SMALL_GRAPH_DEPTH)
            } else {
                search
                    .with_max_depth(LARGE_GRAPH_DEPTH)
                    .with_short_edge_max_depth(LARGE_GRAPH_DEPTH)
            }
        };
        let new_worker =
            || Worker { crossover: Crossover::new(graph.node_count()), search: new_search() };
        let pool = WorkerPool::new(thread_count, new_worker);
        Self {
            graph,
            candidates: candidates.collect(),
            pool,
            min_stall_generations,
            initial_cycles: Vec::new(),
            noise: if is_small { SMALL_GRAPH_INITIAL_NOISE } else { LARGE_GRAPH_INITIAL_NOISE },
        }
    }

    /// Fills `initial_cycles` with `population_size` cycles. If the run is stopped there may be
    /// fewer, but at least one.
    ///
    /// Generating all cycles takes as long as evolving them, so on a large graph up to half are
    /// reused from the previous population's newest. The search for each new cycle
    /// [skips](Search::skip_edges_of) the edges of an earlier one.
    pub(crate) fn generate_initial_cycles(
        &mut self,
        population_size: usize,
        rng: &mut Rng,
        monitor: &mut Monitor,
    ) {
        let noise = self.noise;
        self.noise = MAX_NOISE.min(2.0 * noise);
        let Self { graph, pool, initial_cycles, .. } = self;
        let reused_count =
            if graph.node_count() <= MAX_SMALL_GRAPH_NODES { 0 } else { population_size / 2 };
        initial_cycles.drain(..initial_cycles.len().saturating_sub(reused_count));
        while initial_cycles.len() < population_size {
            let batch_size =
                initial_cycles.len().max(2).min(population_size - initial_cycles.len());
            let tasks =
                (0..batch_size).map(|index| (initial_cycles.get(index), rng.bits())).collect();
            let batch =
                pool.map_tasks(tasks, monitor, |worker, (earlier_cycle, seed), should_stop| {
                    let (search, rng) = (&mut worker.search, &mut Rng::new(seed));
                    search.skip_edges_of(earlier_cycle.map_or(&[], Vec::as_slice));
                    search.optimise(&graph.greedy(noise, rng, should_stop), rng, should_stop);
                    search.nodes()
                });
            initial_cycles.extend(batch);
            if monitor.should_stop() {
                break;
            }
        }
    }
}

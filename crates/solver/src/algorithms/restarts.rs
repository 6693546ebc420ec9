//! Local search from random tours, for small matrices whose costs differ by orders of magnitude.
//!
//! There, noise cannot reorder the edges, so EAX's greedy initial tours are nearly equal and its
//! populations converge at once.

use evotsp_local_search::{Graph, Moves, Search};
use evotsp_model::{Instance, Monitor, Rng, Tour};

/// Beyond this size, random tours are too far from the optimum to be of use.
const MAX_CITY_COUNT: usize = 100;

/// A tour's edges differ by orders of magnitude if the ratio of two costs exceeds this.
const MAX_COST_RATIO: i64 = 1000;

const RESTART_COUNT: usize = 50;
const KICKS_PER_CITY: usize = 2;

/// Whether restarts may improve `tour`, the result of EAX.
pub(super) fn is_applicable(instance: &Instance, tour: &Tour) -> bool {
    let costs = || instance.iter_edges(tour).map(|(from, to)| instance.distance(from, to).abs());
    let has_mixed_magnitudes =
        || costs().max().map(|max| max / MAX_COST_RATIO) > costs().filter(|&cost| cost > 0).min();
    instance.is_real_matrix()
        && instance.cities() <= MAX_CITY_COUNT
        && instance.fixed_edges().is_empty()
        && (instance.has_forbidden_edges() || has_mixed_magnitudes())
}

/// Returns the cheapest of `best` and the cycles that the restarts find.
pub(super) fn improve_cycle(
    graph: &Graph,
    mut best: Vec<u32>,
    rng: &mut Rng,
    monitor: &mut Monitor,
) -> Vec<u32> {
    let ends = graph.instance().ends().unwrap_or_default();
    let mut order = graph.tour(&best).into_vec();
    let free_range =
        usize::from(ends.start.is_some())..order.len() - usize::from(ends.end.is_some());
    let mut search = Search::new(graph, Moves::LinKernighan);
    for _ in 0..RESTART_COUNT {
        if monitor.is_halted() {
            break;
        }
        rng.shuffle(&mut order[free_range.clone()]);
        search.optimise(&graph.build_cycle(order.iter().copied()), rng, &mut || {
            monitor.should_stop()
        });
        search.run_kicks((KICKS_PER_CITY * order.len()) as u64, rng, monitor);
        if search.cost() < graph.compute_cost(&best) {
            best = search.nodes();
        }
    }
    best
}

//! The main loop: two stages per population, and restarts with larger populations.

use std::num::NonZeroUsize;

use evotsp_local_search::Graph;
use evotsp_model::{Monitor, Rng};

use crate::crossover::Strategy;
use crate::incumbent::{Incumbent, Solution};
use crate::population::Population;
use crate::workspace::Workspace;

/// Restarts grow the population up to this many individuals and this many nodes in total, which
/// take about 320 MB.
const MAX_POPULATION_SIZE: usize = 1000;
const MAX_TOTAL_NODES: usize = 13_000_000;

/// A stage ends after this many generations without improvement, or after a tenth of the
/// generations up to its last improvement, if that is more.
const MIN_STALL_GENERATIONS: usize = 20;

/// The limit is lower in a region, because the next sweep revisits its nodes.
const MIN_REGION_STALL_GENERATIONS: usize = 7;

/// The stall limit is multiplied by this while the best tour contains a forbidden edge.
const INFEASIBLE_STALL_FACTOR: usize = 4;

/// The maximum number of *elites*: the best tours of earlier populations.
const MAX_ELITES: usize = 8;

/// The part of the monitor's instance that a graph represents.
pub(crate) enum Scope {
    Instance,
    /// A region, which is evolved without restarts. The full tour's cost is the region's cost plus
    /// `outside_cost`.
    Region {
        outside_cost: i64,
    },
}

/// The parameters of the EAX genetic algorithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Eax {
    /// The size of the first population, at least 2. Each restart doubles it, up to
    /// [`Self::max_population_size`].
    pub population_size: usize,
    /// The maximum number of offspring per pair.
    pub offspring_count: usize,
    /// Ends the run after this many consecutive populations without improvement.
    pub stall_limit: Option<usize>,
    /// The number of threads that mate pairs in parallel. It does not affect the result.
    pub thread_count: NonZeroUsize,
}

impl Default for Eax {
    fn default() -> Self {
        Self {
            population_size: 100,
            offspring_count: 30,
            stall_limit: None,
            thread_count: NonZeroUsize::MIN,
        }
    }
}

impl Eax {
    /// Returns the size to which restarts grow a population on a graph of `node_count` nodes. It is
    /// at least 2.
    pub fn max_population_size(node_count: usize) -> usize {
        (MAX_TOTAL_NODES / node_count.max(1)).clamp(2, MAX_POPULATION_SIZE)
    }

    /// Evolves successive populations until `monitor` or the stall limit ends the run, and returns
    /// the best cycle. It is no longer than `initial_cycle`, which must contain the graph's fixed
    /// edges.
    ///
    /// # Panics
    /// If `population_size` is less than 2.
    pub fn run(
        &self,
        graph: &Graph,
        initial_cycle: Option<Vec<u32>>,
        rng: &mut Rng,
        monitor: &mut Monitor,
    ) -> Vec<u32> {
        self.run_in_scope(graph, initial_cycle, Scope::Instance, rng, monitor)
    }

    /// Like [`Self::run`], on the monitor's entire instance or on a region of it.
    pub(crate) fn run_in_scope(
        &self,
        graph: &Graph,
        initial_cycle: Option<Vec<u32>>,
        scope: Scope,
        rng: &mut Rng,
        monitor: &mut Monitor,
    ) -> Vec<u32> {
        assert!(
            self.population_size >= 2,
            "invalid population_size {}: expected at least 2",
            self.population_size
        );
        let (has_restarts, min_stall_generations, outside_cost) = match scope {
            Scope::Instance => (true, MIN_STALL_GENERATIONS, 0),
            Scope::Region { outside_cost } => (false, MIN_REGION_STALL_GENERATIONS, outside_cost),
        };
        let mut elites = Vec::from_iter(initial_cycle.map(|cycle| Solution::new(graph, cycle)));
        let best = match elites.first() {
            Some(elite) => elite.clone(),
            None => {
                Solution::new(graph, graph.build_initial_cycle(rng, &mut || monitor.should_stop()))
            }
        };
        let mut incumbent = Incumbent { best, outside_cost };
        incumbent.report_cost(monitor);
        if graph.is_trivial() || monitor.should_stop() {
            return incumbent.best.cycle;
        }

        let mut workspace = Workspace::new(graph, self.thread_count.get(), min_stall_generations);
        let max_size = Self::max_population_size(graph.node_count()).max(self.population_size);
        let mut size = self.population_size;
        let mut stalled_population_count = 0;
        loop {
            let cost_before = incumbent.best.cost;
            let Some(population_best) =
                self.evolve_population(size, &elites, &mut workspace, &mut incumbent, rng, monitor)
            else {
                break;
            };
            add_elite(&mut elites, population_best);
            stalled_population_count =
                if incumbent.best.cost < cost_before { 0 } else { stalled_population_count + 1 };
            if !has_restarts
                || self.has_reached_stall_limit(stalled_population_count, graph, &incumbent.best)
            {
                break;
            }
            size = max_size.min(2 * size);
        }
        incumbent.best.cycle
    }

    /// Runs both stages on a new population of `size`. Returns its best individual, or `None` if
    /// the run is stopped.
    fn evolve_population(
        &self,
        size: usize,
        elites: &[Solution],
        workspace: &mut Workspace,
        incumbent: &mut Incumbent,
        rng: &mut Rng,
        monitor: &mut Monitor,
    ) -> Option<Solution> {
        let mut population = Population::new(workspace, size, rng, monitor);
        if population.min_cost() < incumbent.best.cost {
            incumbent.best = population.copy_best();
            incumbent.report_cost(monitor);
        }
        self.run_stage(Strategy::Single, &mut population, workspace, incumbent, rng, monitor);
        if monitor.is_halted() {
            return None;
        }
        // Elites join only now, because their descendants would otherwise take over the population.
        population.insert_solutions(workspace, elites);
        self.run_stage(Strategy::Block2, &mut population, workspace, incumbent, rng, monitor);
        if monitor.is_halted() { None } else { Some(population.copy_best()) }
    }

    /// Runs generations until the best cost stalls or the population converges.
    fn run_stage(
        &self,
        strategy: Strategy,
        population: &mut Population,
        workspace: &mut Workspace,
        incumbent: &mut Incumbent,
        rng: &mut Rng,
        monitor: &mut Monitor,
    ) {
        let mut min_cost = population.min_cost();
        let mut last_improvement = 0;
        for generation in 1.. {
            if monitor.is_exhausted() {
                return;
            }
            population.run_generation(
                workspace,
                strategy,
                self.offspring_count,
                incumbent,
                rng,
                monitor,
            );
            if monitor.is_halted() {
                return;
            }
            monitor.end_generation();
            if population.min_cost() < min_cost {
                min_cost = population.min_cost();
                last_improvement = generation;
            }
            let has_stalled = generation - last_improvement
                >= workspace.min_stall_generations.max(last_improvement / 10);
            if has_stalled || population.has_converged() {
                return;
            }
        }
    }

    fn has_reached_stall_limit(
        &self,
        stalled_population_count: usize,
        graph: &Graph,
        best: &Solution,
    ) -> bool {
        let Some(mut stall_limit) = self.stall_limit else { return false };
        let has_forbidden_edge = graph.instance().length(&graph.tour(&best.cycle)).is_infinite();
        if has_forbidden_edge {
            stall_limit *= INFEASIBLE_STALL_FACTOR;
        }
        stalled_population_count >= stall_limit
    }
}

/// Adds `solution` to `elites`, and keeps the [`MAX_ELITES`] best with distinct costs.
fn add_elite(elites: &mut Vec<Solution>, solution: Solution) {
    elites.push(solution);
    elites.sort();
    elites.dedup_by_key(|elite| elite.cost);
    elites.truncate(MAX_ELITES);
}

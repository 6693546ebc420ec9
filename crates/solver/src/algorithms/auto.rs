//! The solver `auto`.
//!
//! Unless the instance is small enough to solve exactly, it runs increasingly expensive stages: local
//! search, EAX on regions, and EAX on complete tours.

use evotsp_eax::Eax;
use evotsp_local_search::{Moves, Search};
use evotsp_model::{Budget, Monitor, Outcome, Rng, Tour};

use super::search::{self, SearchDriver, Task};
use super::{eax, local_search, restarts};
use crate::algorithm::{Algorithm, Capabilities, RunContext};
use crate::error::SolveError;
use crate::settings::SettingsReader;
use crate::version::{EAX_VERSION, LOCAL_SEARCH_VERSION};

/// Increment it whenever a change in this file alters the result for a seed.
const VERSION: u32 = 3;

/// From this many distinct locations with coordinates, region sweeps precede EAX on complete tours.
const MIN_SWEEP_LOCATION_COUNT: usize = 6000;

/// Without sweeps, the initial local search makes one kick per this many locations.
const LOCATIONS_PER_KICK: usize = 3;
const INITIAL_POPULATION_SIZE: usize = 20;

/// Before sweeps, the initial local search has a low depth limit and few kicks. The kicks target long
/// edges, which no single region can replace. They run in rounds, until the relative gain of a round is
/// at most `MIN_ROUND_GAIN`.
const DEPTH_BEFORE_SWEEPS: usize = 10;
const LOCATIONS_PER_ROUND_KICK: usize = 500;
const MIN_ROUND_KICK_COUNT: usize = 200;
const MIN_ROUND_GAIN: f64 = 0.001;

/// The maximum node count of a region in the first sweep, without its margin, and its population size.
/// After each sweep, regions grow by half and the population doubles.
const INITIAL_REGION_SIZE: usize = 3000;
const INITIAL_SWEEP_POPULATION_SIZE: usize = 10;

/// Sweeps end when there would be fewer regions than this.
const MIN_REGION_COUNT: usize = 2;

pub(crate) struct Auto;

impl Auto {
    pub fn new(reader: &mut SettingsReader) -> Self {
        for version in [VERSION, EAX_VERSION, LOCAL_SEARCH_VERSION] {
            reader.identity.add_version(version);
        }
        Self
    }
}

impl Algorithm for Auto {
    fn solve(&self, monitor: Monitor, context: RunContext) -> Result<Outcome, SolveError> {
        Ok(SearchDriver::new(monitor, &context).run_exact_or(&context, &search_graph))
    }

    fn capabilities(&self) -> Capabilities {
        search::CAPABILITIES
    }

    fn estimate_seconds(&self, city_count: usize, budget: &Budget) -> Option<f64> {
        eax::estimate_seconds(city_count, budget)
    }
}

fn search_graph(task: &Task, rng: &mut Rng, monitor: &mut Monitor) -> Tour {
    let graph = task.graph;
    let uses_sweeps = graph.has_coordinates() && graph.location_count() >= MIN_SWEEP_LOCATION_COUNT;
    let run_local_search = if uses_sweeps { run_long_edge_kicks } else { run_random_kicks };
    let mut cycle = run_local_search(task, rng, monitor);

    let mut population_size =
        if uses_sweeps { INITIAL_SWEEP_POPULATION_SIZE } else { INITIAL_POPULATION_SIZE };
    let mut region_size = INITIAL_REGION_SIZE;
    while uses_sweeps
        && region_size * MIN_REGION_COUNT <= graph.location_count()
        && !monitor.is_halted()
    {
        let eax =
            eax::configure_eax(task, population_size.min(Eax::max_population_size(region_size)));
        cycle = eax.sweep_regions(graph, cycle, region_size, rng, monitor);
        region_size += region_size / 2;
        population_size *= 2;
    }

    if !monitor.is_halted() {
        let population_size = population_size
            .min(Eax::max_population_size(graph.node_count()))
            .max(INITIAL_POPULATION_SIZE);
        cycle = eax::configure_eax(task, population_size).run(graph, Some(cycle), rng, monitor);
    }
    if !graph.is_trivial() && restarts::is_applicable(graph.instance(), &graph.tour(&cycle)) {
        cycle = restarts::improve_cycle(graph, cycle, rng, monitor);
    }
    graph.tour(&cycle)
}

fn run_random_kicks(task: &Task, rng: &mut Rng, monitor: &mut Monitor) -> Vec<u32> {
    let search = Search::new(task.graph, Moves::LinKernighan);
    let mut search = local_search::descend(task, search, rng, monitor);
    search.run_kicks((task.graph.location_count() / LOCATIONS_PER_KICK) as u64, rng, monitor);
    search.nodes()
}

fn run_long_edge_kicks(task: &Task, rng: &mut Rng, monitor: &mut Monitor) -> Vec<u32> {
    let search =
        Search::new(task.graph, Moves::LinKernighan).with_short_edge_max_depth(DEPTH_BEFORE_SWEEPS);
    let mut search = local_search::descend(task, search, rng, monitor);
    let kick_count =
        MIN_ROUND_KICK_COUNT.max(task.graph.location_count() / LOCATIONS_PER_ROUND_KICK);
    loop {
        let cost_before = search.cost();
        search.target_long_edges(kick_count);
        search.run_kicks(kick_count as u64, rng, monitor);
        let gain = cost_before - search.cost();
        if gain as f64 <= MIN_ROUND_GAIN * cost_before.abs() as f64 {
            return search.nodes();
        }
    }
}

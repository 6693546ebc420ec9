//! The solver `local-search`: a descent to a local optimum, followed by repeated kicks.

use evotsp_keys::SettingError;
use evotsp_local_search::{Moves, Search};
use evotsp_model::{Budget, Monitor, Outcome, Rng, Tour};

use super::search::{self, SearchDriver, Task};
use super::shared_settings::read_moves;
use crate::algorithm::{Algorithm, Capabilities, RunContext};
use crate::error::SolveError;
use crate::registry::Registry;
use crate::settings::{LOCAL_SEARCH, SettingsReader};
use crate::version::LOCAL_SEARCH_VERSION;

/// The kicks per city in one round. A run without stop rules ends after the first round without an
/// improvement.
const KICKS_PER_CITY: u64 = 20;

const SECONDS_PER_KICK: f64 = 5e-5;

pub(crate) struct LocalSearchSolver(Moves);

impl LocalSearchSolver {
    pub fn from_settings(
        reader: &mut SettingsReader,
        registry: &Registry,
    ) -> Result<Self, SettingError> {
        reader.identity.add_version(LOCAL_SEARCH_VERSION);
        let moves = read_moves(reader, registry)?.unwrap_or_else(|| {
            reader.mark_unused(&LOCAL_SEARCH, "the solver local-search needs a move type");
            Moves::LinKernighan
        });
        reader.record_value(&LOCAL_SEARCH, moves.name());
        Ok(Self(moves))
    }
}

impl Algorithm for LocalSearchSolver {
    fn solve(&self, monitor: Monitor, context: RunContext) -> Result<Outcome, SolveError> {
        let driver = SearchDriver::new(monitor, &context);
        Ok(driver.run(&context, &|task, rng, monitor| search_graph(task, self.0, rng, monitor)))
    }

    fn capabilities(&self) -> Capabilities {
        search::CAPABILITIES
    }

    fn estimate_seconds(&self, city_count: usize, budget: &Budget) -> Option<f64> {
        search::estimate_search_seconds(city_count, budget, SECONDS_PER_KICK)
    }
}

fn search_graph(task: &Task, moves: Moves, rng: &mut Rng, monitor: &mut Monitor) -> Tour {
    let kicks_per_round = KICKS_PER_CITY * monitor.instance().cities() as u64;
    let mut search = descend(task, Search::new(task.graph, moves), rng, monitor);
    while !task.graph.is_trivial() && !monitor.is_halted() {
        let cost_before = search.cost();
        search.run_kicks(kicks_per_round, rng, monitor);
        if task.stops_at_convergence && search.cost() >= cost_before {
            break;
        }
    }
    task.graph.tour(&search.nodes())
}

/// Runs `search` to a local optimum, from the task's initial tour or else from a constructed one.
pub(super) fn descend<'a>(
    task: &Task<'a>,
    mut search: Search<'a>,
    rng: &mut Rng,
    monitor: &mut Monitor,
) -> Search<'a> {
    let first_cycle = || task.graph.build_initial_cycle(rng, &mut || monitor.should_stop());
    let cycle = task.initial_cycle().unwrap_or_else(first_cycle);
    search.optimise_by_regions(&cycle, task.thread_count.get(), rng, monitor);
    search
}

//! The solver `ga`: the classic genetic algorithm.

use std::borrow::Cow;
use std::num::NonZeroUsize;

use evotsp_ga_core::{GaError, Islands, Params};
use evotsp_heuristics::Heuristic;
use evotsp_keys::SettingError;
use evotsp_local_search::Moves;
use evotsp_model::{Budget, Count, Instance, Monitor, Outcome};

use super::shared_settings::{read_moves, read_population};
use crate::algorithm::{Algorithm, Capabilities, RunContext};
use crate::error::SolveError;
use crate::pool::PoolRecipe;
use crate::registry::{Engine, GaConfig, Operator, Registry, Role};
use crate::settings::*;
use crate::version::{CONSTRUCTION_VERSION, LOCAL_SEARCH_VERSION};

/// Increment it whenever a change in the GA or a built-in operator alters the result for a seed.
const VERSION: u32 = 1;

/// The GA's validated settings and operators.
#[derive(Clone)]
pub(crate) struct GaSolver {
    engine: Engine,
    config: GaConfig,
    heuristic_start: Option<HeuristicStart>,
    /// The crossover's approximate time per city of an offspring, for estimates.
    ns_per_city: f64,
}

#[derive(Clone)]
struct HeuristicStart {
    heuristics: Vec<Heuristic>,
    /// The number of start cities per heuristic. If `None`, it depends on the city count.
    starts: Option<Count>,
}

impl GaSolver {
    pub fn from_settings(
        reader: &mut SettingsReader,
        registry: &Registry,
    ) -> Result<Self, SettingError> {
        let mut params = Params { population: read_population(reader)?, ..Params::default() };
        let islands = read_islands(reader)?;
        let replacement = read_replacement(reader, registry)?;
        check_sizes(params.population, islands, &replacement)?;

        let text = reader.read(&CROSSOVER)?;
        let entry = registry.find(CROSSOVER.0, &text)?;
        let Role::Crossover(engine) = entry.role else { unreachable!("the key is crossover") };
        let crossover = entry.build(&text, reader)?;
        let is_copy_only = crossover.is_built_in() && crossover.name() == "none";
        if is_copy_only {
            reader.mark_unused(&CROSSOVER_RATE, "crossover is none");
        } else {
            params.crossover_rate = reader.read(&CROSSOVER_RATE)?.0;
        }

        let mutation = read_mutation(reader, registry, &crossover, engine)?;
        if mutation.is_some() && is_copy_only && reader.settings.get(MUTATION_RATE.0.name).is_none()
        {
            // At the default rate, most evaluations would be of unchanged copies.
            reader.record_value(&MUTATION_RATE, "1");
            params.mutation_rate = 1.0;
        } else if mutation.is_some() {
            params.mutation_rate = reader.read(&MUTATION_RATE)?.0;
        }

        let text = reader.read(&SELECTION)?;
        let selection = registry.find(SELECTION.0, &text)?.build(&text, reader)?;
        registry.skip_unused_parameters(reader);

        let heuristic_start = read_heuristic_start(reader, registry)?;
        let local_search = read_moves(reader, registry)?;
        reader.identity.add_version(VERSION);
        if heuristic_start.is_some() {
            reader.identity.add_version(CONSTRUCTION_VERSION);
        }
        if local_search.is_some() {
            reader.identity.add_version(LOCAL_SEARCH_VERSION);
        }
        let config =
            GaConfig { params, selection, crossover, mutation, replacement, local_search, islands };
        Ok(Self { engine, config, heuristic_start, ns_per_city: entry.description.ns_per_city })
    }
}

impl Algorithm for GaSolver {
    fn solve(&self, mut monitor: Monitor, context: RunContext) -> Result<Outcome, SolveError> {
        let instance = monitor.instance();
        let built_pool;
        let mut initial_tours = Cow::Borrowed(match (self.pool_recipe(instance), context.pool) {
            (None, _) => &[][..],
            (Some(_), Some(pool)) => pool.tours(),
            (Some(recipe), None) => {
                built_pool = recipe.build(instance, &mut || monitor.should_stop());
                built_pool.tours()
            }
        });
        if let Some(tour) = context.initial_tour {
            initial_tours.to_mut().insert(0, tour);
        }
        let mut config = self.config.clone();
        config.set_thread_count(context.thread_count);
        self.engine.run(&config, &initial_tours, context.seed, monitor, context.observer)
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            supports_asymmetric: true,
            supports_initial_tour: true,
            supports_observer: true,
            counts_generations: true,
            ..Capabilities::default()
        }
    }

    fn check_instance(&self, instance: &Instance) -> Result<(), SolveError> {
        self.engine.check(&self.config, instance)
    }

    fn pool_recipe(&self, instance: &Instance) -> Option<PoolRecipe> {
        let start = self.heuristic_start.as_ref()?;
        Some(PoolRecipe::new(instance, &start.heuristics, start.starts))
    }

    fn estimate_seconds(&self, city_count: usize, budget: &Budget) -> Option<f64> {
        const NANOSECONDS_PER_OFFSPRING: f64 = 120.0;
        let count = |count: Count| count.for_cities(city_count) as f64;
        let population = count(self.config.params.population);
        let by_generations = budget.generations.map(|generations| count(generations) * population);
        let limits = [budget.evaluations.map(count), by_generations];
        let offspring_count = limits.into_iter().flatten().reduce(f64::min)?;

        // Above about 1,000 cities, distance lookups miss the CPU caches.
        let cache_misses = (city_count as f64 / 2000.0).min(1.5);
        let descent = match self.config.local_search {
            None => 0.0,
            Some(Moves::LinKernighan) => 2000.0,
            Some(_) => 200.0,
        };
        let nanoseconds_per_city = self.ns_per_city + cache_misses + descent;
        Some(
            offspring_count
                * (NANOSECONDS_PER_OFFSPRING + city_count as f64 * nanoseconds_per_city)
                * 1e-9,
        )
    }
}

fn read_replacement(
    reader: &mut SettingsReader,
    registry: &Registry,
) -> Result<Operator, SettingError> {
    let text = reader.read(&REPLACEMENT)?;
    registry.find(REPLACEMENT.0, &text)?.build(&text, reader)
}

/// Reads the island settings. Returns `None` for a single island.
fn read_islands(reader: &mut SettingsReader) -> Result<Option<Islands>, SettingError> {
    let count = reader.read(&ISLANDS)?;
    if count.get() == 1 {
        reader.mark_unused(&MIGRATION_INTERVAL, "there is only one island");
        reader.mark_unused(&MIGRANTS, "there is only one island");
        return Ok(None);
    }
    let migrants = reader.read(&MIGRANTS)?;
    let interval = if migrants == 0 {
        reader.mark_unused(&MIGRATION_INTERVAL, "there are no migrants");
        NonZeroUsize::MAX
    } else {
        reader.read(&MIGRATION_INTERVAL)?
    };
    Ok(Some(Islands::new(count, interval, migrants)))
}

/// Validates `islands` and `scheme` against `population`, unless it depends on the city count.
fn check_sizes(
    population: Count,
    islands: Option<Islands>,
    scheme: &Operator,
) -> Result<(), SettingError> {
    let Count::Fixed(size) = population else { return Ok(()) };
    let size = usize::try_from(size).unwrap_or(usize::MAX);
    let island_note = match islands {
        Some(islands) => format!("; that is the population of one of {} islands", islands.count),
        None => String::new(),
    };
    let with_key = |error: GaError| {
        let (key, note) = match error {
            GaError::IslandsTooSmall { .. } => (ISLANDS.0, ""),
            GaError::TooManyMigrants { .. } => (MIGRANTS.0, ""),
            GaError::TooManyElites { .. } => (ELITES.0, &*island_note),
            _ => (REPLACEMENT.0, &*island_note),
        };
        SettingError::new(key.name, format!("{error}{note}"))
    };
    let sizes = islands.map_or(Ok([size; 2]), |islands| islands.sizes(size)).map_err(with_key)?;
    for size in sizes {
        scheme.check_size(size).map_err(with_key)?;
    }
    Ok(())
}

/// Reads the mutation. Returns `None` if it is `none` or its rate is 0.
fn read_mutation(
    reader: &mut SettingsReader,
    registry: &Registry,
    crossover: &Operator,
    engine: Engine,
) -> Result<Option<Operator>, SettingError> {
    let text = reader.read(&MUTATION)?;
    let entry = if text == "none" { None } else { Some(registry.find(MUTATION.0, &text)?) };
    if reader.settings.get(MUTATION_RATE.0.name) == Some("0") {
        if entry.is_some() {
            reader.mark_unused(&MUTATION, "the mutation rate is 0");
        }
        reader.record_value(&MUTATION, "none");
        reader.record_value(&MUTATION_RATE, "0");
        return Ok(None);
    }
    let Some(entry) = entry else {
        reader.mark_unused(&MUTATION_RATE, "mutation is none");
        return Ok(None);
    };
    let mutation = entry.build(&text, reader)?;
    if !(engine.supports_mutation)(&mutation) {
        let message = format!(
            "the mutation {} is for {} genomes, but the crossover {} is for {} genomes",
            mutation.name(),
            entry.role.representation().unwrap_or("built-in"),
            crossover.name(),
            engine.representation,
        );
        return Err(SettingError::new(MUTATION.0.name, message));
    }
    Ok(Some(mutation))
}

fn read_heuristic_start(
    reader: &mut SettingsReader,
    registry: &Registry,
) -> Result<Option<HeuristicStart>, SettingError> {
    match reader.read(&INIT)?.as_str() {
        "heuristics" => Ok(Some(HeuristicStart {
            heuristics: reader.read(&HEURISTICS)?,
            starts: reader.read(&HEURISTIC_STARTS)?.map(|count| count.0),
        })),
        "random" => {
            reader.mark_unused(&HEURISTICS, "init is random");
            reader.mark_unused(&HEURISTIC_STARTS, "init is random");
            Ok(None)
        }
        other => Err(registry.build_unknown_name_error(INIT.0, other)),
    }
}

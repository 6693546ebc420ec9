//! Prepares the data that runs share and that is excluded from their budgets: instances, heuristic
//! pools and reference lengths.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use evotsp_datasets::Store;
use evotsp_model::{Instance, Tour};
use evotsp_places::Map;
use evotsp_solver::{Pool, PoolRecipe};

use super::events::Event;
use super::reference;
use super::worker_pool::{WorkerPool, catch_panic};
use crate::error::Result;
use crate::experiment::{Experiment, Task};
use crate::store::directory::{CacheFile, InstanceSummary, ReferenceTour, ResultsDirectory};
use crate::store::id::Id;
use crate::store::manifest::InstanceMetadata;

/// Above this size a baseline would take longer to compute than most plans.
const MAX_BASELINE_CITIES: usize = 10_000;

/// The loaded instances and pools of a batch, keyed by instance index.
pub(super) struct PreparedBatch {
    pub instances: HashMap<usize, Instance>,
    /// Each pool, or the error message if building it failed.
    pub pools: HashMap<(usize, PoolRecipe), Result<Pool, String>>,
}

pub(super) struct BatchPreparer<'a> {
    pub experiment: &'a Experiment,
    pub directory: &'a ResultsDirectory,
    pub store: &'a Store,
    pub workers: WorkerPool<'a>,
    pub emit_event: &'a (dyn Fn(Event) + Sync),
}

impl BatchPreparer<'_> {
    /// Loads the instances and pools of `tasks`, and caches the missing summaries and reference
    /// tours of `to_summarize`. The result is incomplete after an interrupt.
    pub fn prepare(
        &self,
        to_summarize: impl Iterator<Item = usize> + Clone,
        tasks: &[&Task],
    ) -> Result<PreparedBatch> {
        let has_summary = |index: usize| {
            self.directory.read_cache::<InstanceSummary>(self.get_summary_file(index)).is_some()
        };
        let lacks_reference = |&index: &usize| {
            self.get_metadata(index).needs_reference()
                && self
                    .directory
                    .read_cache::<ReferenceTour>(self.get_reference_file(index))
                    .is_none()
        };
        let without_reference: Vec<usize> = to_summarize.clone().filter(lacks_reference).collect();
        let unsummarized: Vec<usize> = to_summarize.filter(|&index| !has_summary(index)).collect();

        let mut needed: HashSet<_> = tasks.iter().map(|task| task.run.instance).collect();
        needed.extend(unsummarized.iter().chain(&without_reference));
        let load_instance =
            |&index: &usize| Ok((index, self.experiment.sources[index].load(self.store)?));
        let instances =
            HashMap::from_iter(self.workers.try_map(&Vec::from_iter(needed), load_instance)?);
        if self.workers.is_interrupted() {
            return Ok(PreparedBatch { instances, pools: HashMap::new() });
        }

        self.workers.try_map(&without_reference, |&index| {
            self.store_reference(index, &instances[&index])
        })?;
        let required = self.list_required_pools(&instances, tasks, &unsummarized);
        let load_pool = |(index, recipe): &(usize, PoolRecipe)| {
            Ok((
                (*index, recipe.clone()),
                self.load_or_build_pool(self.get_metadata(*index), recipe, &instances[index])?,
            ))
        };
        let pools = HashMap::from_iter(self.workers.try_map(&required, load_pool)?);

        let prepared = PreparedBatch { instances, pools };
        for index in unsummarized {
            if !self.workers.is_interrupted() {
                self.directory
                    .write_cache(self.get_summary_file(index), &prepared.summarize(index))?;
            }
        }
        Ok(prepared)
    }

    fn get_metadata(&self, instance: usize) -> &InstanceMetadata {
        &self.experiment.manifest.instances[instance]
    }

    fn get_summary_file(&self, instance: usize) -> CacheFile {
        CacheFile::InstanceSummary(self.get_metadata(instance).summary_id)
    }

    fn get_reference_file(&self, instance: usize) -> CacheFile {
        CacheFile::ReferenceTour(self.get_metadata(instance).reference_id())
    }

    fn store_reference(&self, index: usize, instance: &Instance) -> Result<()> {
        (self.emit_event)(Event::FindingReference { instance: &self.get_metadata(index).name });
        match catch_panic(|| reference::compute_reference_tour(instance, self.workers.interrupt)) {
            Ok(Some(reference)) => {
                return self.directory.write_cache(self.get_reference_file(index), &reference);
            }
            Ok(None) => {}
            Err(message) => {
                tracing::warn!(
                    "cannot compute a reference length for {}: {message}",
                    self.get_metadata(index).name
                )
            }
        }
        Ok(())
    }

    /// Lists the pools that `tasks` and the baselines of `unsummarized` need, largest instance
    /// first.
    fn list_required_pools(
        &self,
        instances: &HashMap<usize, Instance>,
        tasks: &[&Task],
        unsummarized: &[usize],
    ) -> Vec<(usize, PoolRecipe)> {
        let mut required = HashSet::new();
        let pairs: HashSet<_> =
            tasks.iter().map(|task| (task.run.instance, task.run.config)).collect();
        for (index, config) in pairs {
            if let Ok(solver) = self.experiment.get_solver(config)
                && let Some(recipe) = solver.pool_recipe(&instances[&index])
                && solver.check(&instances[&index]).is_ok()
            {
                required.insert((index, recipe));
            }
        }
        for &index in unsummarized {
            if let Some(recipe) = get_baseline_recipe(&instances[&index]) {
                required.insert((index, recipe));
            }
        }
        let mut required = Vec::from_iter(required);
        required.sort_by_key(|(index, _)| Reverse(self.get_metadata(*index).cities));
        required
    }

    /// Reads a pool from the cache, or builds and caches it. The inner error is a panic message.
    fn load_or_build_pool(
        &self,
        metadata: &InstanceMetadata,
        recipe: &PoolRecipe,
        instance: &Instance,
    ) -> Result<Result<Pool, String>> {
        // The summary id already covers the instance and the heuristics' version.
        let file = CacheFile::Pool(Id::from_parts(&[
            &metadata.summary_id.to_string(),
            &recipe.to_string(),
        ]));
        if let Some(pool) =
            self.directory.read_cache(file).and_then(|paths| restore_pool(paths, instance))
        {
            return Ok(Ok(pool));
        }
        (self.emit_event)(Event::Preparing { instance: &metadata.name });
        let built = catch_panic(|| recipe.build(instance, &mut || self.workers.is_interrupted()));
        if let Ok(pool) = &built
            && !self.workers.is_interrupted()
        {
            let paths: Vec<&[u32]> = pool.tours().iter().map(|tour| &tour[..]).collect();
            self.directory.write_cache(file, &paths)?;
        }
        Ok(built)
    }
}

impl PreparedBatch {
    fn summarize(&self, index: usize) -> InstanceSummary {
        let instance = &self.instances[&index];
        let pool = get_baseline_recipe(instance)
            .and_then(|recipe| self.pools[&(index, recipe)].as_ref().ok());
        let baseline = pool.map(|pool| instance.length(pool.best()));
        InstanceSummary {
            // The length is infinite if every heuristic tour has a forbidden edge.
            baseline: baseline.filter(|length| length.is_finite()),
            layout: Map::from_instance(instance).map(|map| map.positions),
        }
    }
}

/// Returns the recipe of the pool whose shortest tour is the baseline, if `instance` has one.
fn get_baseline_recipe(instance: &Instance) -> Option<PoolRecipe> {
    // The heuristics ignore fixed edges, so their tours would be an invalid baseline.
    let has_baseline =
        instance.cities() <= MAX_BASELINE_CITIES && instance.fixed_edges().is_empty();
    has_baseline.then(|| PoolRecipe::baseline(instance))
}

/// Returns the pool of `paths`, or `None` if they are not tours of `instance`.
fn restore_pool(paths: Vec<Vec<u32>>, instance: &Instance) -> Option<Pool> {
    let tours: Result<Vec<Tour>, _> = paths.into_iter().map(Tour::new).collect();
    Pool::from_tours(instance, tours.ok()?)
}

//! Loads the current plans' runs from a results directory.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::record::{Claims, InstanceInfo, Record, Results, Solution, Study};
use crate::store::directory::{CacheFile, InstanceSummary, ReferenceTour, ResultsDirectory};
use crate::store::id::Id;
use crate::store::interning::KeyValues;
use crate::store::manifest::{InstanceMetadata, Manifest, PlanMetadata, Run};
use crate::store::provenance::Provenance;
use crate::store::scan::{Logs, RecordLocation};

impl Study {
    /// Loads the runs of the plans that last ran in `directory`. Needs no plan or instance file.
    ///
    /// A corrupt record is skipped with a warning, and its run counts as missing.
    pub fn load(directory: impl AsRef<Path>) -> Result<Self> {
        Self::merge(directory, [] as [&Path; 0])
    }

    /// Like [`Self::load`], and adds the runs in `others`, such as further shards. A directory that
    /// contains results directories expands to all of them. Fails if their plans have different
    /// runs.
    pub fn merge(
        directory: impl AsRef<Path>,
        others: impl IntoIterator<Item: AsRef<Path>>,
    ) -> Result<Self> {
        let mut directories = ResultsDirectory::find_all(directory.as_ref());
        directories.extend(
            others.into_iter().flat_map(|other| ResultsDirectory::find_all(other.as_ref())),
        );
        Self::merge_directories(&directories)
    }

    fn merge_directories(directories: &[ResultsDirectory]) -> Result<Self> {
        let manifest = directories[0].read_manifest()?;
        let collect_ids = |manifest: &Manifest| -> HashSet<Id> {
            manifest.all_runs().map(|run| run.id).collect()
        };
        let expected_ids = LazyCell::new(|| collect_ids(&manifest));
        for other in &directories[1..] {
            if collect_ids(&other.read_manifest()?) != *expected_ids {
                let first = directories[0].path().display();
                let message = format!(
                    "cannot merge with {first}: the plans have different runs. The plan, overrides and instances must be identical, and so must the program's build if a user-defined operator has no version"
                );
                return Err(Error::input(other.path(), message));
            }
        }
        load_study(directories, &manifest)
    }
}

/// A run that the plans request, and the record that is selected for it.
#[derive(Default)]
struct RecordSlot {
    /// The number of rows that still need the record. The last one moves it; the others clone it.
    use_count: usize,
    record: Option<(Result<Solution, String>, RecordLocation)>,
}

impl RecordSlot {
    fn has_solution(&self) -> bool {
        matches!(self.record, Some((Ok(_), _)))
    }

    /// Whether `result` supersedes the current record. The order of preference is the first success
    /// with samples, the first success, and the last failure.
    fn is_superseded_by(&self, result: &Result<Solution, String>) -> bool {
        match (&self.record, result) {
            (Some((Ok(old), _)), Ok(new)) => old.samples.is_empty() && !new.samples.is_empty(),
            _ => !self.has_solution(),
        }
    }
}

/// Loads the runs of `manifest` from `directories`.
pub(crate) fn load_study(directories: &[ResultsDirectory], manifest: &Manifest) -> Result<Study> {
    let runs: Vec<Vec<Run>> = manifest.plans.iter().map(|p| manifest.runs(p).collect()).collect();
    let mut slots = HashMap::<Id, RecordSlot>::new();
    for run in runs.iter().flatten() {
        slots.entry(run.id).or_default().use_count += 1;
    }

    let mut logs = Logs::default();
    for directory in directories {
        logs.extend(directory.list_logs()?);
    }
    let inspected: HashSet<Id> = manifest.iter_inspected_plan_runs().map(|run| run.id).collect();
    let scan = logs.scan(&manifest.instances, &mut |id, mut result, location| {
        if let Ok(solution) = &mut result
            && !inspected.contains(&id)
        {
            solution.samples = Vec::new();
        }
        if let Some(slot) = slots.get_mut(&id)
            && slot.is_superseded_by(&result)
        {
            if let Ok(solution) = &mut result {
                solution.trace.shrink_to_fit();
            }
            slot.record = Some((result, location));
        }
    })?;
    let unsolved_ids = slots.iter().filter(|(_, slot)| !slot.has_solution()).map(|(&id, _)| id);
    scan.warn_about_unreadable_lines();
    scan.warn_about_corruption(unsolved_ids, "run the plan to repeat that run");

    let mut instances: Vec<_> =
        manifest.instances.iter().map(|i| load_instance_info(directories, i)).collect();
    drop_beaten_optima(&mut instances, manifest, &runs, &slots);

    let maps = build_config_maps(manifest);
    let mut loader =
        Loader { manifest, instances, maps, logs: &logs, provenances: scan.provenances, slots };
    let mut plans = Vec::new();
    for (plan, runs) in manifest.plans.iter().zip(runs) {
        plans.push(loader.load_plan(plan, &runs)?);
    }
    Ok(Study {
        name: manifest.name.clone(),
        profile: manifest.profile.clone(),
        profile_description: manifest.profile_description.clone(),
        claims: manifest.claims,
        plans,
    })
}

fn load_instance_info(
    directories: &[ResultsDirectory],
    metadata: &InstanceMetadata,
) -> InstanceInfo {
    let summary = directories.iter().find_map(|directory| {
        directory.read_cache(CacheFile::InstanceSummary(metadata.summary_id))
    });
    let InstanceSummary { baseline, layout } = summary.unwrap_or_default();
    let (name, group) = (metadata.name.clone(), metadata.group.clone());
    let mut best_known = metadata.best_known.filter(|_| metadata.optimum.is_none());
    if metadata.needs_reference() {
        let file = CacheFile::ReferenceTour(metadata.reference_id());
        let references =
            directories.iter().filter_map(|directory| directory.read_cache::<ReferenceTour>(file));
        best_known = references.map(|reference| reference.length).reduce(f64::min);
    }
    let (cities, optimum) = (metadata.cities, metadata.optimum);
    InstanceInfo { name, cities, group, optimum, best_known, baseline, layout }
}

/// Removes each stated optimum that a valid record beats. Dropping those records instead would hide
/// the best runs, and keeping the optimum would give negative gaps.
fn drop_beaten_optima(
    instances: &mut [InstanceInfo],
    manifest: &Manifest,
    runs: &[Vec<Run>],
    slots: &HashMap<Id, RecordSlot>,
) {
    let mut shortest = vec![f64::INFINITY; instances.len()];
    for run in runs.iter().flatten() {
        if let Some((Ok(solution), _)) = &slots[&run.id].record
            && !solution.open
        {
            shortest[run.instance] = shortest[run.instance].min(solution.length);
        }
    }
    for (index, info) in instances.iter_mut().enumerate() {
        let (name, best_length) = (&info.name, shortest[index]);
        if manifest.instances[index].is_below_optimum(best_length)
            && let Some(optimum) = info.optimum.take()
        {
            tracing::warn!(
                "the optimum of {name} is not {optimum}, since a run found a tour of {best_length}. Its gaps are measured from the shortest tour found; correct the plan's [optimum]"
            );
        }
    }
}

type SharedMap = Arc<BTreeMap<String, String>>;

/// Returns the settings and the budget of each configuration as maps. Equal maps are shared.
fn build_config_maps<'a>(manifest: &'a Manifest) -> Vec<(SharedMap, SharedMap)> {
    let mut interned = HashMap::<&KeyValues, SharedMap>::new();
    let mut intern_map = |values: &'a KeyValues| {
        interned.entry(values).or_insert_with(|| values.to_map().into()).clone()
    };
    manifest
        .configs
        .iter()
        .map(|config| (intern_map(&config.settings), intern_map(&config.budget)))
        .collect()
}

/// Distributes the selected records to the plans.
struct Loader<'a> {
    manifest: &'a Manifest,
    instances: Vec<InstanceInfo>,
    maps: Vec<(SharedMap, SharedMap)>,
    logs: &'a Logs,
    provenances: Vec<Option<Provenance>>,
    slots: HashMap<Id, RecordSlot>,
}

impl Loader<'_> {
    fn load_plan(&mut self, plan: &PlanMetadata, runs: &[Run]) -> Result<Results> {
        let (mut records, mut missing) = (Vec::with_capacity(runs.len()), Vec::new());
        let mut used_logs = BTreeSet::new();
        for row in runs.chunk_by(|a, b| a.instance == b.instance) {
            let (first_index, mut locations) = (records.len(), Vec::new());
            for run in row {
                match self.take_record(run.id) {
                    Some((result, location)) => {
                        records.push(self.make_record(plan, run, result));
                        locations.push(location);
                        used_logs.insert(location.log);
                    }
                    None => missing.push(self.make_record(plan, run, Err("missing".into()))),
                }
            }
            self.add_best_tours(&mut records[first_index..], &locations)?;
        }
        let provenances = used_logs.into_iter().filter_map(|log| self.provenances[log].as_ref());
        let provenance: BTreeSet<_> = provenances.map(Provenance::to_string).collect();
        let has_thesis_claims = self.manifest.claims != Claims::None;
        Ok(Results {
            name: plan.name.clone(),
            description: plan.description.clone(),
            experiment: plan
                .experiment
                .clone()
                .or_else(|| has_thesis_claims.then(|| plan.name.clone())),
            profile: plan.profile.clone(),
            statistics: plan.statistics.clone(),
            inspect: plan.inspect,
            provenance: provenance.into_iter().collect(),
            instances: plan.rows.iter().map(|row| self.instances[row.0].clone()).collect(),
            records,
            missing,
        })
    }

    /// Loads the city order of the shortest closed tour among `records`, which belong to one
    /// instance, and of the shortest path for each pair of endpoints.
    fn add_best_tours(&self, records: &mut [Record], locations: &[RecordLocation]) -> Result<()> {
        let mut best = HashMap::<_, (f64, usize)>::new();
        for (index, record) in records.iter().enumerate() {
            if let Ok(Solution { length, .. }) = record.result
                && best.get(&record.path()).is_none_or(|&(shortest, _)| length < shortest)
            {
                best.insert(record.path(), (length, index));
            }
        }
        let best: Vec<usize> = best.into_values().map(|(_, index)| index).collect();
        for index in best {
            if let Ok(solution) = &mut records[index].result {
                solution.tour = self.logs.read_tour(locations[index])?;
            }
        }
        Ok(())
    }

    fn make_record(
        &self,
        plan: &PlanMetadata,
        run: &Run,
        result: Result<Solution, String>,
    ) -> Record {
        let (settings, budget) = self.maps[run.config].clone();
        Record {
            id: run.id.to_string(),
            instance: self.instances[run.instance].name.clone(),
            seed: run.seed,
            settings,
            budget,
            labels: plan.get_labels(run.config),
            result,
            uses_python: self.manifest.configs[run.config].uses_python(),
            seeded: self.manifest.configs[run.config].seeded,
        }
    }

    fn take_record(&mut self, id: Id) -> Option<(Result<Solution, String>, RecordLocation)> {
        let slot = self.slots.get_mut(&id)?;
        slot.use_count -= 1;
        if slot.use_count == 0 { slot.record.take() } else { slot.record.clone() }
    }
}

//! Builds a [`Tuning`] from a plan with a `[tune]` table.

use std::borrow::Cow;
use std::collections::HashSet;
use std::path::Path;

use evotsp_solver::{Registry, Solver};

use super::axis::Axis;
use super::budget::{build_unbounded_error, parse_budget_axes, set_rule};
use super::control::{is_match, resolve_control};
use super::file::PlanFile;
use super::gap_target::check_gap_target;
use super::initial_candidates::parse_initial_candidates;
use super::instances::InstanceSet;
use super::keys::extract_fields;
use super::limits::MAX_RUNS;
use super::node::{Node, has_top_level_key};
use super::profile::Profile;
use super::source::Plan;
use super::space::{ROUTE_KEYS, check_space, parse_space, sample_solvers};
use crate::configuration::{Configuration, SolverCache};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::slurm_resources::Slurm;
use crate::statistics::Statistics;
use crate::stop_rules::StopRules;
use crate::store::manifest::Manifest;
use crate::tune::race::count_min_runs;
use crate::tune::tuning::Tuning;
use crate::tune::winner::HoldoutTest;

pub(super) const TUNE_KEYS: [&str; 7] =
    ["runs", "seed", "budget", "test_instances", "space", "candidates", "ablation_rounds"];

const DEFAULT_RUNS: usize = 1000;

impl Tuning {
    /// Reads and validates the plan at `path`. If given, `max_runs` and `seed` override the plan's
    /// values. Fetches and writes nothing.
    pub fn read(
        path: impl AsRef<Path>,
        max_runs: Option<usize>,
        seed: Option<u64>,
        registry: &Registry,
    ) -> Result<Self> {
        Self::from_plan(&Plan::from_path(path.as_ref()), max_runs, seed, registry)
    }

    /// Whether `path` is a plan with a `[tune]` table.
    pub fn is_tuning_plan(path: impl AsRef<Path>) -> bool {
        has_top_level_key(path.as_ref(), "tune")
    }

    /// Like [`Self::read`], for a plan or instances that may be in memory.
    pub fn from_plan(
        plan: &Plan,
        max_runs: Option<usize>,
        seed: Option<u64>,
        registry: &Registry,
    ) -> Result<Self> {
        let document = plan.read_document()?;
        let file = PlanFile::parse(&document, registry)?;
        let table = get_tune_table(&file)?;
        let tune_fields = extract_fields(table, TUNE_KEYS)?;
        let [
            plan_runs,
            plan_seed,
            race_budget,
            test_instances,
            space_table,
            initial_candidates,
            ablation_rounds,
        ] = tune_fields.each_ref().map(Option::as_ref);
        let test_rules = parse_single_budget(&file.budget)?;
        let race_rules = match race_budget {
            Some(table) => parse_single_budget(&parse_budget_axes(table)?)?,
            None => test_rules.clone(),
        };
        let space_table = space_table
            .ok_or_else(|| table.build_error("[tune.space] must list the settings to tune"))?;
        let space = parse_space(space_table, registry)?;
        for rules in [&test_rules, &race_rules] {
            check_space(&space, space_table, rules, registry)?;
        }

        let initial_candidates = initial_candidates
            .map(|list| parse_initial_candidates(list, &space, registry))
            .transpose()?;
        let initial_candidates = initial_candidates.unwrap_or_default();
        let ablation_rounds = ablation_rounds.map(parse_round_count).transpose()?;

        let plan_runs = plan_runs.map(parse_integer).transpose()?.map(|count| count as usize);
        let plan_seed = plan_seed.map(parse_integer).transpose()?;
        let max_runs = max_runs.or(plan_runs).unwrap_or(DEFAULT_RUNS);
        let min_runs = count_min_runs(&space, initial_candidates.len());
        if !(min_runs..=MAX_RUNS).contains(&max_runs) {
            let qualifier = match initial_candidates.len() {
                0..=2 => String::new(),
                count => format!(" with {count} initial candidates"),
            };
            let message = format!(
                "this space{qualifier} needs {min_runs} to {MAX_RUNS} runs, not {max_runs}"
            );
            return table.reject(message);
        }

        let mut instance_set = InstanceSet::new(&plan.instances);
        let [training, test] = split_instances(&file, test_instances, &mut instance_set)?;
        for entry in &file.optima {
            instance_set.set_optimum(entry, &[&training[..], &test].concat())?;
        }
        for item in &file.references {
            instance_set.set_reference(item, &[&training[..], &test].concat())?;
        }
        let (instances, sources) = instance_set.finish();

        let candidates = sample_solvers(&space, registry);
        let comparators = build_comparators(&file, candidates.first(), &test_rules, registry)?;
        for (solvers, rules, indices) in [
            (&candidates, &race_rules, &training),
            (&candidates, &test_rules, &test),
            (&comparators, &test_rules, &test),
        ] {
            for config in
                solvers.iter().filter_map(|solver| Configuration::new(Cow::Borrowed(solver), rules))
            {
                let metadata = config.to_metadata();
                for &index in indices {
                    check_gap_target(&metadata, &instances[index], &file.header.root)?;
                }
            }
        }

        let holdout_test = HoldoutTest {
            statistics: resolve_statistics(&file, &comparators, &test_rules, registry)?,
            instances: test,
            inspect: is_inspected(&file, &candidates, &comparators)?,
            seeds: file.seeds,
            rules: test_rules,
            comparators: comparators.iter().map(Solver::values).collect(),
        };
        let experiment = Experiment {
            manifest: Manifest::new(&file.header.name, instances),
            sources,
            solvers: SolverCache::new(registry),
            slurm: Slurm::default(),
            has_other_profile: false,
        };
        let (path, seed) = (plan.label().into(), seed.or(plan_seed).unwrap_or(1));
        let rules = race_rules;
        Ok(Self {
            path,
            experiment,
            training,
            space,
            initial_candidates,
            ablation_rounds,
            rules,
            max_runs,
            seed,
            holdout_test,
        })
    }
}

/// Returns the `[tune]` table, and rejects keys that tuning would ignore.
fn get_tune_table<'a>(file: &'a PlanFile) -> Result<&'a Node<'a>> {
    const UNUSED_KEYS: [&str; 5] = ["profile", "default_profile", "claims", "experiment", "slurm"];
    let root = &file.header.root;
    let table =
        file.tune.as_ref().ok_or_else(|| root.build_error("the plan has no [tune] table"))?;
    match root.to_fields()?.iter().find(|field| UNUSED_KEYS.contains(&field.key.as_str())) {
        Some(unused) => unused.reject(format!("`{}` has no effect on tuning", unused.key)),
        None => Ok(table),
    }
}

fn parse_integer(node: &Node) -> Result<u64> {
    node.as_text()?.trim().parse().map_err(|_| node.build_value_error("a non-negative integer"))
}

fn parse_round_count(node: &Node) -> Result<usize> {
    const MAX_ROUNDS: u64 = 10_000;
    match parse_integer(node)? {
        round_count @ ..=MAX_ROUNDS => Ok(round_count as usize),
        _ => Err(node.build_value_error(&format!("at most {MAX_ROUNDS}"))),
    }
}

fn parse_single_budget(axes: &[Axis]) -> Result<StopRules> {
    let mut rules = StopRules::default();
    for axis in axes {
        match axis.values() {
            [value] => set_rule(&mut rules, value)?,
            values => {
                return Err(
                    values[0].build_value_error("one value, as all candidates get one budget")
                );
            }
        }
    }
    Ok(rules)
}

/// Returns the training and test instances. By default every third instance is held out.
fn split_instances(
    file: &PlanFile,
    test: Option<&Node>,
    instance_set: &mut InstanceSet,
) -> Result<[Vec<usize>; 2]> {
    let list = file.instances.as_ref();
    let list =
        list.ok_or_else(|| file.header.root.build_error("no `instances` are given to tune on"))?;
    let mut training = instance_set.resolve(list, &Profile::default())?;
    let held_out = match test {
        Some(test) => instance_set.resolve(test, &Profile::default())?,
        None => {
            let held_out: Vec<_> = training.iter().copied().skip(1).step_by(3).collect();
            training.retain(|instance| !held_out.contains(instance));
            held_out
        }
    };
    let get_content_key = |&index: &usize| {
        (&instance_set.get(index).metadata.sha256, &instance_set.get(index).metadata.read_options)
    };
    let seen: HashSet<_> = training.iter().map(get_content_key).collect();
    if let Some(&index) = held_out.iter().find(|index| seen.contains(&get_content_key(index))) {
        let name = &instance_set.get(index).metadata.name;
        return test
            .unwrap_or(list)
            .reject(format!("`{name}` is in both the training set and the test set"));
    } else if held_out.is_empty() {
        return list.reject("the test set is empty; add an instance or set `test_instances`");
    }
    Ok([training, held_out])
}

/// Returns the solvers of the plan's matrices, which must solve the same problem as `candidate`.
fn build_comparators(
    file: &PlanFile,
    candidate: Option<&Solver>,
    rules: &StopRules,
    registry: &Registry,
) -> Result<Vec<Solver>> {
    let get_ends = |solver: &Solver| {
        Vec::from_iter(solver.values().into_iter().filter(|(key, _)| ROUTE_KEYS.contains(key)))
    };
    let mut comparators = Vec::new();
    for matrix in &file.matrices {
        let table = &matrix.table;
        if matrix.instances.is_some() || !matrix.budget.is_empty() {
            return table.reject("a comparator's [[matrix]] cannot set `instances` or a budget");
        }
        matrix.visit_variants(registry, &mut |variant| {
            if candidate.is_some_and(|candidate| get_ends(candidate) != get_ends(&variant.solver)) {
                let message =
                    "a comparator needs the same `open`, `start` and `end` as [tune.space]";
                return table.reject(message);
            } else if Configuration::new(Cow::Borrowed(&variant.solver), rules).is_none() {
                return Err(build_unbounded_error(table, "under [budget]"));
            }
            comparators.push(variant.solver);
            Ok(())
        })?;
    }
    Ok(comparators)
}

/// Whether the holdout test samples populations. Races never do.
fn is_inspected(file: &PlanFile, candidates: &[Solver], comparators: &[Solver]) -> Result<bool> {
    let Some(field) = &file.header.inspect else { return Ok(false) };
    let is_inspectable = |solver: &Solver| solver.capabilities().supports_observer;
    let always_has_ga =
        candidates.iter().all(is_inspectable) || comparators.iter().any(is_inspectable);
    if field.as_bool()? && !always_has_ga {
        return field
            .reject("`inspect` needs `ga` as a comparator, or as every candidate's solver");
    }
    field.as_bool()
}

/// Returns the `[statistics]` of the holdout test, whose control must be a comparator.
fn resolve_statistics(
    file: &PlanFile,
    comparators: &[Solver],
    rules: &StopRules,
    registry: &Registry,
) -> Result<Statistics> {
    let table = &file.header.statistics;
    let mut statistics = table.choices.clone();
    if let Some(control) = &table.control {
        let configs = comparators
            .iter()
            .filter_map(|solver| Configuration::new(Cow::Borrowed(solver), rules));
        let configs: Vec<_> = configs.map(|config| config.to_metadata()).collect();
        let rows = [configs.iter().collect()];
        let selector = resolve_control(control, &file.header.name, &rows, registry)?;
        // The winner may match the given keys too, so the control is stored with all its settings.
        if let Some(comparator) = configs.iter().find(|config| is_match(config, &selector))
            && !selector.is_empty()
        {
            statistics.control = comparator.settings.to_map();
        }
    }
    Ok(statistics)
}

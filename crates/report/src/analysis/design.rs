//! Derives a plan's experimental design, its axes and configurations, from its records.

use std::collections::{BTreeMap, HashMap, HashSet};

use evotsp_experiments::{Record, Results, Solution, TracePoint};
use evotsp_solver::{Registry, Settings, Solver};
use evotsp_stats::mean;

use super::labels::{self, LabelParts, SEPARATOR};
use crate::collections::{deduplicate, sort_by_number};
use crate::data::{Data, Run, get_evaluations};
use crate::keys::Key;

/// The settings that form a configuration's default label.
const LABEL_KEYS: [Key; 3] =
    [Key::Setting("solver"), Key::Setting("crossover"), Key::Setting("mutation")];

/// A successful run whose gap is defined.
pub(crate) struct FinishedRun<'a> {
    pub record: &'a Record,
    pub gap: f64,
    pub solution: &'a Solution,
}

impl FinishedRun<'_> {
    /// Returns the trace point at which the run ended.
    pub fn end(&self) -> TracePoint {
        TracePoint(self.solution.evaluations, self.solution.cpu_seconds, self.solution.length)
    }

    /// Returns the run's trace, followed by its end point.
    pub fn iter_trace(&self) -> impl Iterator<Item = TracePoint> {
        self.solution.trace.iter().copied().chain([self.end()])
    }
}

/// One combination of the values that a plan varies.
pub(crate) struct Configuration<'a> {
    pub label: String,
    /// Whether the label, or its prefix, comes from the plan.
    pub is_labelled: bool,
    /// The value on each axis, or `None` where the axis does not apply.
    pub values: Vec<Option<&'a str>>,
    /// The finished runs by instance index, in ascending order of gap. No list is empty.
    pub finished: BTreeMap<usize, Vec<FinishedRun<'a>>>,
    /// The instance index of each failed run.
    pub failed: Vec<usize>,
    /// An arbitrary record, for the settings and budget.
    pub record: &'a Record,
    /// Whether the result depends on the seed.
    pub is_seeded: bool,
}

impl<'a> Configuration<'a> {
    /// Returns whether the results were imported from another tool's table.
    pub fn is_imported(&self) -> bool {
        self.record.is_imported()
    }

    /// Returns whether every successful run on `instances` has an evaluation count.
    pub fn has_evaluations(&self, instances: &[usize]) -> bool {
        let mut runs = instances.iter().flat_map(|&instance| self.get_runs(instance));
        runs.all(|run| get_evaluations(run.record).is_some())
    }

    /// Returns whether the budget has a limit on CPU time or wall-clock time.
    pub fn has_time_limit(&self) -> bool {
        ["cpu_limit", "time_limit"].iter().any(|&key| self.record.budget.contains_key(key))
    }

    pub fn get_runs(&self, instance: usize) -> &[FinishedRun<'a>] {
        self.finished.get(&instance).map_or(&[], Vec::as_slice)
    }

    /// Averages `get_value` over seeds, then over `instances`.
    pub fn compute_mean(
        &self,
        instances: &[usize],
        get_value: impl Fn(&FinishedRun) -> f64,
    ) -> Option<f64> {
        mean(instances.iter().filter_map(|&i| mean(self.get_runs(i).iter().map(&get_value))))
    }

    pub fn compute_mean_gap(&self, instances: &[usize]) -> Option<f64> {
        self.compute_mean(instances, |run| run.gap)
    }
}

pub(crate) struct Design<'a> {
    pub data: &'a Data<'a>,
    pub plan: &'a Results,
    pub instances: &'a [usize],
    /// The keys whose values distinguish the configurations.
    pub axes: Vec<Key<'a>>,
    /// The other keys and their values. A budget has several values if it depends on a setting or group.
    pub fixed: Vec<(Key<'a>, Vec<&'a str>)>,
    /// Whether budgets differ on one instance in a way that no axis shows.
    pub has_unequal_budgets: bool,
    /// For each axis, the value that is so common that labels omit it.
    pub common_values: Vec<Option<&'a str>>,
    /// The configurations in the plan's order, followed by the imported ones by name.
    pub configurations: Vec<Configuration<'a>>,
    /// The index of the control in `configurations`, if the plan names one that has runs.
    pub control: Option<usize>,
}

impl<'a> Design<'a> {
    pub fn new(data: &'a Data<'a>, plan: usize) -> Self {
        let runs: Vec<&Run> = data.iter_plan_runs(plan).collect();
        let (budgets, settings): (Vec<_>, Vec<_>) =
            Key::collect_all(runs.iter().map(|run| run.record))
                .into_iter()
                .filter(|key| runs.iter().any(|run| key.value(run.record).is_some()))
                .partition(|key| matches!(key, Key::Budget(_)));
        // Number the distinct settings, because integers are much faster to compare than maps.
        let mut variants = HashMap::new();
        let mut sample_records = Vec::new();
        let variant_indices: Vec<usize> = (runs.iter())
            .map(|run| {
                *variants.entry(&run.record.settings).or_insert_with(|| {
                    sample_records.push(run.record);
                    sample_records.len() - 1
                })
            })
            .collect();

        let mut axes = select_setting_axes(&settings, &sample_records);
        let mut has_unequal_budgets = false;
        for &key in &budgets {
            if has_varying_value(key, &runs, |run| variant_indices[run]) {
                axes.push(key);
            } else if has_varying_value(key, &runs, |_| 0) {
                // The runner drops the stop rules that a solver ignores, which is no difference.
                let registry = Registry::default();
                let is_ignored = |record: &&Record| ignores_stop_rule(record, key, &registry);
                let is_ignored: Vec<bool> = sample_records.iter().map(is_ignored).collect();
                let applicable =
                    runs.iter().zip(&variant_indices).filter(|(_, variant)| !is_ignored[**variant]);
                let applicable: Vec<&Run> = applicable.map(|(&run, _)| run).collect();
                has_unequal_budgets |= has_varying_value(key, &applicable, |_| 0);
            }
        }
        let fixed = (settings.into_iter().chain(budgets))
            .filter(|key| !axes.contains(key))
            .map(|key| (key, deduplicate(runs.iter().filter_map(|run| key.value(run.record)))))
            .collect();
        let mut design = Self {
            data,
            plan: &data.study.plans[plan],
            instances: &data.plan_indices[plan].instances,
            configurations: group_configurations(data, &runs, &axes),
            common_values: Vec::new(),
            control: None,
            axes,
            fixed,
            has_unequal_budgets,
        };
        design.common_values =
            (0..design.axes.len()).map(|axis| design.find_common_value(axis)).collect();
        design.assign_labels();
        design.control = design.find_control();
        design
    }

    fn assign_labels(&mut self) {
        // A shared run may have a different label in each plan, so use only this plan's records.
        let mut plan_labels = HashMap::<_, Vec<&str>>::new();
        for record in self.plan.records.iter().filter(|record| !record.labels.is_empty()) {
            let labels = plan_labels.entry(get_key_values(&self.axes, record)).or_default();
            *labels =
                deduplicate(labels.iter().copied().chain(record.labels.iter().map(String::as_str)));
        }
        let mut label_parts = Vec::new();
        for configuration in &self.configurations {
            label_parts.push(LabelParts {
                labels: plan_labels.get(&configuration.values).map_or(&[], Vec::as_slice),
                automatic: self.build_automatic_label(configuration.record),
                values: &configuration.values,
            });
        }
        let names = labels::build_unique_labels(&self.axes, &label_parts);
        for (configuration, name) in self.configurations.iter_mut().zip(names) {
            configuration.label = name;
            configuration.is_labelled = plan_labels.contains_key(&configuration.values);
        }
    }

    fn find_control(&self) -> Option<usize> {
        let control = &self.plan.statistics.control;
        let is_control = |configuration: &Configuration| {
            control.iter().all(|(name, expected)| {
                // A budget that is not an axis may vary by instance, so it does not identify the
                // control.
                let is_fixed_budget = self.fixed.iter().any(|(key, _)| *key == Key::Budget(name));
                let get_value = |key: Key| key.value(configuration.record);
                is_fixed_budget
                    || get_value(Key::Setting(name)).or(get_value(Key::Budget(name)))
                        == Some(expected)
            })
        };
        if control.is_empty() { None } else { self.configurations.iter().position(is_control) }
    }

    /// Returns the index of `setting` in `axes`.
    pub fn find_axis(&self, setting: &str) -> Option<usize> {
        self.axes.iter().position(|&key| key == Key::Setting(setting))
    }

    /// Returns the value of `key` in `configuration`, if `key` is an axis.
    pub fn get_axis_value(&self, configuration: &Configuration<'a>, key: Key) -> Option<&'a str> {
        configuration.values[self.axes.iter().position(|&axis| axis == key)?]
    }

    /// Returns the distinct values on `axis`, in the plan's order.
    pub fn list_axis_values(&self, axis: usize) -> Vec<&'a str> {
        deduplicate(
            self.configurations.iter().filter_map(|configuration| configuration.values[axis]),
        )
    }

    /// Returns whether all runs use one solver, so that their evaluations are comparable.
    pub fn are_evaluations_comparable(&self) -> bool {
        self.find_axis("solver").is_none()
    }

    /// Returns the label of the configuration that `record` belongs to.
    pub fn find_label(&self, record: &Record) -> String {
        let Some(plan_labels) = record.labels.first() else {
            return self.build_automatic_label(record);
        };
        // The configuration of a missing run is unknown if it has no stored run.
        let values = get_key_values(&self.axes, record);
        let matching = self
            .configurations
            .iter()
            .find(|each| each.values == values && each.label.contains(plan_labels));
        matching.map_or(plan_labels, |configuration| &configuration.label).clone()
    }

    fn build_automatic_label(&self, record: &Record) -> String {
        let format_phrase = |(key, common_values): (&Key, &Option<&str>)| {
            key.value(record)
                .filter(|value| Some(*value) != *common_values)
                .map(|value| key.format_value(value))
        };
        let mut phrases: Vec<String> =
            self.axes.iter().zip(&self.common_values).filter_map(format_phrase).collect();
        if phrases.is_empty() {
            phrases.extend(LABEL_KEYS.iter().zip(&[None; 3]).filter_map(format_phrase));
        }
        phrases.join(SEPARATOR)
    }

    /// Returns the value on `axis` that more than two thirds of the configurations have. Omitting it
    /// keeps the labels short in a plan that varies many settings one at a time.
    fn find_common_value(&self, axis: usize) -> Option<&'a str> {
        if self.axes.len() <= 3 || LABEL_KEYS.contains(&self.axes[axis]) {
            return None;
        }
        let mut counts = HashMap::<&str, usize>::new();
        for value in self.configurations.iter().filter_map(|c| c.values[axis]) {
            *counts.entry(value).or_default() += 1;
        }
        let is_common = |&(_, count): &(&str, usize)| 3 * count > 2 * self.configurations.len();
        counts.into_iter().find(is_common).map(|(value, _)| value)
    }
}

/// Returns the `settings` that are axes. A setting that is constant for each solver is not one, unless
/// only its absence distinguishes two configurations.
fn select_setting_axes<'a>(settings: &[Key<'a>], sample_records: &[&'a Record]) -> Vec<Key<'a>> {
    let mut axes = settings.to_vec();
    for &key in settings.iter().rev() {
        let others: Vec<Key> = axes.iter().copied().filter(|&other| other != key).collect();
        let distinct_values: HashSet<_> =
            sample_records.iter().map(|record| get_key_values(&others, record)).collect();
        let mut first = HashMap::new();
        let varies = sample_records.iter().any(|record| {
            let solver = LABEL_KEYS[0].value(record).filter(|_| key != LABEL_KEYS[0]);
            key.value(record).is_some_and(|value| *first.entry(solver).or_insert(value) != value)
        });
        if !varies && distinct_values.len() == sample_records.len() {
            axes = others;
        }
    }
    axes
}

/// Returns whether the solver of `record` ignores the stop rule `key`. A custom solver is not in
/// `registry`, and is taken to ignore the rules that its runs lack.
fn ignores_stop_rule(record: &Record, key: Key, registry: &Registry) -> bool {
    let Some(name) = record.settings.get("solver") else { return false };
    let settings = Settings::default().with("solver", name);
    match settings.and_then(|settings| Solver::new(&settings, registry)) {
        Ok(solver) => solver.ignores_budget_key(key.name()),
        Err(_) => key.value(record).is_none(),
    }
}

/// Returns whether `key` differs between two non-imported `runs` that have the same instance and the
/// same `get_class(run index)`.
fn has_varying_value(key: Key, runs: &[&Run], get_class: impl Fn(usize) -> usize) -> bool {
    let mut first = HashMap::new();
    runs.iter().enumerate().filter(|(_, run)| !run.record.is_imported()).any(|(index, run)| {
        let value = key.value(run.record);
        *first.entry((get_class(index), run.instance)).or_insert(value) != value
    })
}

fn get_key_values<'a>(keys: &[Key], record: &'a Record) -> Vec<Option<&'a str>> {
    keys.iter().map(|key| key.value(record)).collect()
}

fn group_configurations<'a>(
    data: &Data,
    runs: &[&Run<'a>],
    axes: &[Key],
) -> Vec<Configuration<'a>> {
    let mut configurations = Vec::new();
    let mut indices = HashMap::new();
    for run in runs {
        let record = run.record;
        let index = *indices.entry(get_key_values(axes, record)).or_insert_with_key(|values| {
            configurations.push(Configuration {
                label: String::new(),
                is_labelled: false,
                values: values.clone(),
                finished: BTreeMap::new(),
                failed: Vec::new(),
                record,
                is_seeded: record.is_seeded(),
            });
            configurations.len() - 1
        });
        let configuration = &mut configurations[index];
        match (&record.result, data.compute_gap(run)) {
            (Ok(solution), Some(gap)) => {
                let finished = FinishedRun { record, gap, solution };
                configuration.finished.entry(run.instance).or_default().push(finished);
            }
            (Ok(_), None) => {}
            (Err(_), _) => configuration.failed.push(run.instance),
        }
    }
    // Sort, so that the row order of an imported file affects no result, not even through rounding.
    for runs in configurations.iter_mut().flat_map(|each| each.finished.values_mut()) {
        sort_by_number(runs, &|run| run.gap);
    }
    let get_imported_solver =
        |each: &Configuration<'a>| LABEL_KEYS[0].value(each.record).filter(|_| each.is_imported());
    configurations.sort_by_key(get_imported_solver);
    configurations
}

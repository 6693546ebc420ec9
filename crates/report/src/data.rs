//! A study's distinct instances and runs, and the gap measures.

use std::collections::{HashMap, HashSet};

use evotsp_experiments::{InstanceInfo, Record, Results, Solution, Study};

/// An instance with its metadata from the whole study. An open path is a separate instance, without the
/// closed tour's optimum or baseline.
#[derive(Default)]
pub(crate) struct Instance<'a> {
    pub name: String,
    pub is_open: bool,
    pub cities: usize,
    pub group: &'a str,
    pub optimum: Option<f64>,
    pub best_known: Option<f64>,
    pub baseline: Option<f64>,
    pub layout: Option<&'a [[f64; 2]]>,
    /// The run with the shortest tour.
    pub best: Option<(&'a Record, &'a Solution)>,
    /// Whether some run's gap is a division by zero. Excluding only those runs would keep just the best,
    /// so the instance is excluded from every mean.
    pub has_undefined_gap: bool,
}

/// The start and end of an open path, as [`Record::path`] returns them.
type Endpoints<'a> = Option<[Option<&'a str>; 2]>;

impl<'a> Instance<'a> {
    fn new(name: &str, path: Endpoints) -> Self {
        let name = path.map_or(name.to_owned(), |[start, end]| {
            let format_phrase =
                |word, city: Option<&str>| city.map(|city| format!(" {word} {city}"));
            let [from, to] = [format_phrase("from", start), format_phrase("to", end)]
                .map(Option::unwrap_or_default);
            format!("{name} (path{from}{to})")
        });
        Self { name, is_open: path.is_some(), ..Self::default() }
    }

    /// Returns the length that gaps are relative to: the optimum, or else the minimum of the best known
    /// length and the study's best.
    pub fn reference(&self) -> Option<f64> {
        let best_length = self.best.map(|(_, solution)| solution.length);
        self.optimum.or(self.best_known.into_iter().chain(best_length).reduce(f64::min))
    }

    /// Returns the optimum or the best known length, which do not depend on the study's runs.
    pub fn fixed_reference(&self) -> Option<f64> {
        self.optimum.or(self.best_known)
    }

    /// Returns the percentage by which `length` exceeds the reference length.
    pub fn compute_gap(&self, length: f64) -> Option<f64> {
        compute_excess(length, self.reference().filter(|_| !self.has_undefined_gap)?)
    }

    /// Returns the thesis's E_h for `length`, in per cent. I_h is its negative.
    pub fn compute_baseline_gap(&self, length: f64) -> Option<f64> {
        compute_excess(length, self.baseline?)
    }

    fn merge_metadata(&mut self, info: &'a InstanceInfo) {
        (self.cities, self.group) = (info.cities, &info.group);
        if !self.is_open {
            self.optimum = self.optimum.or(info.optimum);
            self.best_known = self.best_known.or(info.best_known);
            self.baseline = self.baseline.or(info.baseline);
        }
        self.layout = self.layout.or(info.layout.as_deref());
    }

    /// Makes `record` the best if it is shorter, or equally short and the first with a stored tour.
    fn update_best(&mut self, record: &'a Record) {
        let get_sort_key = |solution: &Solution| (solution.length, solution.tour.is_empty());
        if let Ok(solution) = &record.result
            && self.best.is_none_or(|(_, best)| get_sort_key(solution) < get_sort_key(best))
        {
            self.best = Some((record, solution));
        }
    }
}

/// Returns the percentage by which `length` exceeds `reference`, or `None` if that is not finite.
pub(crate) fn compute_excess(length: f64, reference: f64) -> Option<f64> {
    // With real-valued distances, the same tour sums slightly differently from different start cities.
    if (length - reference).abs() <= 1e-12 * reference.abs() {
        return Some(0.0);
    }
    Some(100.0 * (length - reference) / reference.abs()).filter(|excess| excess.is_finite())
}

/// Rounds `gap` to nine decimals, so that floating-point errors do not break ties.
pub(crate) fn round_gap(gap: f64) -> f64 {
    (gap * 1e9).round() / 1e9
}

/// A run, which several plans may share.
pub(crate) struct Run<'a> {
    pub record: &'a Record,
    /// The index into [`Data::instances`].
    pub instance: usize,
    pub plans: Vec<&'a Results>,
    /// The labels that `plans` give the run.
    pub labels: Vec<&'a str>,
}

/// Returns the name of the thesis's experiment that `plan` replicates. It defaults to the plan's name.
pub(crate) fn get_experiment_name(plan: &Results) -> &str {
    plan.experiment.as_deref().unwrap_or(&plan.name)
}

/// One plan's indices into [`Data::instances`] and [`Data::runs`].
#[derive(Default)]
pub(crate) struct PlanIndices {
    pub instances: Vec<usize>,
    pub runs: Vec<usize>,
}

pub(crate) struct Data<'a> {
    pub study: &'a Study,
    pub instances: Vec<Instance<'a>>,
    pub runs: Vec<Run<'a>>,
    /// The indices of each plan, in the study's order.
    pub plan_indices: Vec<PlanIndices>,
}

impl<'a> Data<'a> {
    pub fn new(study: &'a Study) -> Self {
        let mut data =
            Self { study, instances: Vec::new(), runs: Vec::new(), plan_indices: Vec::new() };
        let (mut known_instances, mut known_runs) = (HashMap::new(), HashMap::new());
        let mut find_or_insert =
            |instances: &mut Vec<Instance<'a>>, name: &'a str, path: Endpoints<'a>| {
                *known_instances.entry((name, path)).or_insert_with(|| {
                    instances.push(Instance::new(name, path));
                    instances.len() - 1
                })
            };
        for plan in &study.plans {
            let mut indices = PlanIndices::default();
            let (mut paths, mut seen) = (HashMap::<&str, Vec<Endpoints>>::new(), HashSet::new());
            for record in plan.records.iter().filter(|r| seen.insert((&r.instance, r.path()))) {
                paths.entry(&record.instance).or_default().push(record.path());
            }
            for info in &plan.instances {
                for &path in paths.get(&*info.name).map_or(&[None][..], Vec::as_slice) {
                    let instance = find_or_insert(&mut data.instances, &info.name, path);
                    data.instances[instance].merge_metadata(info);
                    indices.instances.push(instance);
                }
            }
            for record in &plan.records {
                let instance = find_or_insert(&mut data.instances, &record.instance, record.path());
                let run = *known_runs.entry((&record.id, instance)).or_insert_with(|| {
                    data.runs.push(Run { record, instance, plans: Vec::new(), labels: Vec::new() });
                    data.runs.len() - 1
                });
                data.runs[run].plans.push(plan);
                data.runs[run].labels.extend(record.labels.iter().map(String::as_str));
                indices.runs.push(run);
                data.instances[instance].update_best(record);
            }
            data.plan_indices.push(indices);
        }
        for run in &data.runs {
            let instance = &mut data.instances[run.instance];
            if let Ok(solution) = &run.record.result {
                instance.has_undefined_gap |= instance.compute_gap(solution.length).is_none();
            }
        }
        data
    }

    /// Returns the runs of the plan at index `plan`.
    pub fn iter_plan_runs(&self, plan: usize) -> impl Iterator<Item = &Run<'a>> + Clone {
        self.plan_indices[plan].runs.iter().map(|&run| &self.runs[run])
    }

    /// Returns whether any run calls an operator written in Python.
    pub fn uses_python(&self) -> bool {
        self.runs.iter().any(|run| run.record.uses_python)
    }

    /// Returns the gap of `run`, if it succeeded.
    pub fn compute_gap(&self, run: &Run) -> Option<f64> {
        self.instances[run.instance].compute_gap(run.record.result.as_ref().ok()?.length)
    }

    /// Returns a phrase for the reference length of the gaps on `instances`.
    pub fn describe_reference(&self, instances: &[usize]) -> &'static str {
        let has_best_known = instances.iter().any(|&i| self.instances[i].best_known.is_some());
        match instances.iter().filter(|&&i| self.instances[i].optimum.is_some()).count() {
            optimum_count if optimum_count == instances.len() => "the optimum",
            0 if has_best_known => "the best known length",
            _ if has_best_known => "the optimum or best known length",
            0 => "the best length found",
            _ => "the optimum or best length found",
        }
    }
}

/// Returns the evaluation count of a successful run. An imported run has 0 if its table states none.
pub(crate) fn get_evaluations(record: &Record) -> Option<u64> {
    let evaluations = record.result.as_ref().ok()?.evaluations;
    (evaluations > 0 || !record.is_imported()).then_some(evaluations)
}

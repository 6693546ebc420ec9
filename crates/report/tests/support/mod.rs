//! Builders for studies with synthetic results, and readers for the report files.

#![allow(dead_code, reason = "each test program uses its own part")]

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::fs;
use std::sync::Arc;

use evotsp_experiments::solver::Sample;
use evotsp_experiments::{InstanceInfo, Record, Results, Solution, Study, TracePoint};
use evotsp_model::Rng;
use evotsp_report::OptionalFiles;
use tempfile::TempDir;

pub type Values = BTreeMap<String, String>;

pub const OPTIMUM: f64 = 10_000.0;
pub const CROSSOVERS: &str = "crossover=mx,obx,ox,lox,pbx,pmx,cx,aex,erx,hx,opx";
pub const MUTATIONS: &str = "mutation=swap,scramble,shift,inversion,insertion,displacement";

/// Names that would be markup, a formula or a command if they were not escaped.
pub const HOSTILE_NAMES: [&str; 4] = [
    "</svg><img src=x onerror=\"window.hacked=1\"><script>window.hacked=1</script>",
    "=HYPERLINK(\"x\")",
    "[a](b) | **c** \\input{d} & $e$ 5% #_^~",
    "../\u{1b}[2J\u{0}\u{202e}\nend",
];

pub fn modify<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}

/// Returns an instance with `city_count` cities on a circle.
pub fn build_instance(name: &str, city_count: usize, group: &str) -> InstanceInfo {
    let get_point =
        |city: usize| <[f64; 2]>::from((TAU * city as f64 / city_count as f64).sin_cos());
    let mut info = InstanceInfo::default();
    (info.name, info.cities, info.group) = (name.into(), city_count, group.into());
    (info.optimum, info.baseline) = (Some(OPTIMUM), Some(1.25 * OPTIMUM));
    info.layout = Some((0..city_count).map(get_point).collect());
    info
}

/// Returns `count` instances: `i0` with 10 cities, `i1` with 11, and so on.
pub fn build_instances(count: usize) -> Vec<InstanceInfo> {
    (0..count).map(|i| build_instance(&format!("i{i}"), 10 + i, "lt100")).collect()
}

/// Returns the Cartesian product of `axes`, which is written as `crossover=ox,hx evaluations=1000`.
pub fn build_matrix(axes: &str) -> Vec<Values> {
    let mut configurations = vec![Values::from([("solver".into(), "ga".into())])];
    for (key, values) in axes.split_whitespace().map(|axis| axis.split_once('=').unwrap()) {
        let extend_settings = |settings: &Values, value: &str| {
            settings.clone().into_iter().chain([(key.into(), value.into())]).collect()
        };
        configurations = configurations
            .iter()
            .flat_map(|settings| values.split(',').map(|v| extend_settings(settings, v)))
            .collect();
    }
    configurations
}

/// Returns a plan with each of `configurations` on each instance. `compute_gap` returns a run's gap in
/// per cent, or `None` to omit the run.
pub fn build_named_plan(
    name: &str,
    instances: Vec<InstanceInfo>,
    configurations: &[Values],
    seed_count: u64,
    mut compute_gap: impl FnMut(&Values, &InstanceInfo, u64) -> Option<f64>,
) -> Results {
    let mut records = Vec::new();
    for (configuration_index, settings) in configurations.iter().enumerate() {
        let is_budget = |(key, _): &(String, String)| ["evaluations", "target"].contains(&&**key);
        let (budget, solver_settings): (Values, Values) =
            settings.clone().into_iter().partition(is_budget);
        let (budget, solver_settings) = (Arc::new(budget), Arc::new(solver_settings));
        for (index, instance) in instances.iter().enumerate() {
            for seed in 1..=seed_count {
                let Some(gap) = compute_gap(settings, instance, seed) else { continue };
                let id = format!("{name}-{configuration_index}-{index}-{seed}");
                let solution = build_solution(OPTIMUM + gap * OPTIMUM / 100.0, instance.cities);
                let mut record = Record::new(&id, &instance.name, seed, Ok(solution));
                (record.settings, record.budget) = (solver_settings.clone(), budget.clone());
                records.push(record);
            }
        }
    }
    modify(Results::default(), |plan| {
        (plan.name, plan.instances, plan.records) = (name.into(), instances, records)
    })
}

/// Returns the plan `p` on `instance_count` instances from [`build_instances`].
pub fn build_plan(
    instance_count: usize,
    configurations: &[Values],
    seed_count: u64,
    compute_gap: impl FnMut(&Values, &InstanceInfo, u64) -> Option<f64>,
) -> Results {
    build_named_plan("p", build_instances(instance_count), configurations, seed_count, compute_gap)
}

/// Returns a solution that reaches `length` after 40,000 of 100,000 evaluations of 1 µs each.
fn build_solution(length: f64, city_count: usize) -> Solution {
    let build_point = |step: i32| {
        let evaluations = 40_000.0 * 0.8_f64.powi(step);
        TracePoint(evaluations as u64, evaluations / 1e6, (length * 1.1_f64.powi(step)).round())
    };
    let mut solution = Solution::default();
    (solution.length, solution.tour) = (length, (0..city_count as u32).collect());
    (solution.evaluations, solution.cpu_seconds, solution.wall_seconds) = (100_000, 0.1, 0.125);
    solution.stop_reason = "evaluations".into();
    solution.trace =
        (1..30).rev().map(build_point).chain([TracePoint(40_000, 0.04, length)]).collect();
    solution
}

pub fn build_study(plans: impl Into<Vec<Results>>) -> Study {
    modify(Study::default(), |study| (study.name, study.plans) = ("demo".into(), plans.into()))
}

/// Returns a plan with gaps from 0 to thousands of per cent, and instances in two groups.
pub fn build_noisy_plan(axes: &str, instances: usize, seed_count: u64) -> Results {
    let configurations = build_matrix(axes);
    let build_sized_instance = |i: usize| {
        build_instance(&format!("i{i}"), 20 + 4 * i, ["small", "large"][2 * i / instances])
    };
    let mut rng = Rng::new(1);
    let mean_gaps: BTreeMap<_, _> =
        configurations.iter().map(|c| (c.clone(), 3e3_f64.powf(rng.unit()))).collect();
    build_named_plan(
        "noisy",
        (0..instances).map(build_sized_instance).collect(),
        &configurations,
        seed_count,
        |settings, _, _| Some((mean_gaps[settings] * (0.5 + rng.unit()) - 1.0).max(0.0)),
    )
}

/// Returns a sample whose rates are all `rate`, or `None` at 0 evaluations.
pub fn build_sample(evaluations: u64, mean_gap: f64, entropy: f64, rate: f64) -> Sample {
    let (mut sample, rate) = (Sample::default(), Some(rate).filter(|_| evaluations > 0));
    (sample.evaluations, sample.edge_entropy) = (evaluations, entropy);
    sample.mean_length = Some(OPTIMUM + mean_gap * OPTIMUM / 100.0);
    (sample.inherited_edges, sample.inherited_positions) = (rate, rate);
    (sample.accepted, sample.successful) = (rate, rate);
    // Duplicates of existing individuals inflate this rate, so the report must not use it.
    sample.improved = rate.map(|_| 1.0);
    sample
}

/// Adds samples to every finished run, with rates that are higher for shorter tours.
pub fn add_samples(mut plan: Results) -> Results {
    plan.inspect = true;
    for solution in plan.records.iter_mut().flat_map(|record| &mut record.result) {
        let (gap, rate) = (100.0 * (solution.length / OPTIMUM - 1.0), OPTIMUM / solution.length);
        solution.samples = vec![
            build_sample(0, gap + 300.0, 5.0, rate),
            build_sample(100, gap + 200.0, 4.0, rate),
            build_sample(100_000, gap, 0.5, rate / 2.0),
        ];
    }
    plan
}

/// Returns a study with a hostile string in every name and description.
pub fn build_hostile_study() -> Study {
    let instances = HOSTILE_NAMES.map(|name| build_instance(name, 12, name));
    let build_settings = |[crossover, mutation]: [&str; 2]| {
        Values::from([("crossover".into(), crossover.into()), ("mutation".into(), mutation.into())])
    };
    let configurations: Vec<_> =
        HOSTILE_NAMES.iter().flat_map(|a| HOSTILE_NAMES.map(|b| build_settings([a, b]))).collect();
    let compute_gap = |settings: &Values, _: &InstanceInfo, seed| {
        Some((settings["mutation"].len() as u64 + seed) as f64)
    };
    let mut plan = add_samples(build_named_plan(
        HOSTILE_NAMES[1],
        instances.into(),
        &configurations,
        4,
        compute_gap,
    ));
    for (record, error) in plan.records.iter_mut().step_by(5).zip(HOSTILE_NAMES) {
        record.result = Err(error.into());
    }
    plan.description = Some(HOSTILE_NAMES.concat());
    plan.provenance = HOSTILE_NAMES.map(String::from).into();
    modify(build_study([plan]), |study| {
        (study.name, study.profile) = (HOSTILE_NAMES.concat(), Some(HOSTILE_NAMES.concat()))
    })
}

/// A report with all optional files, in a temporary directory.
pub struct TestReport(pub TempDir);

impl TestReport {
    pub fn new(study: &Study) -> Self {
        let directory = tempfile::tempdir().unwrap();
        evotsp_report::write_report(study, directory.path(), OptionalFiles { iohanalyzer: true })
            .unwrap();
        Self(directory)
    }

    pub fn from_plan(plan: Results) -> Self {
        Self::new(&build_study([plan]))
    }

    pub fn read_text(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn read_rows(&self, name: &str) -> Vec<Values> {
        let reader = csv::Reader::from_path(self.0.path().join(name)).unwrap();
        reader.into_deserialize().map(Result::unwrap).collect()
    }

    /// Returns the sorted file names of the charts.
    pub fn list_charts(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path().join("charts")).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

/// Returns the values of the space-separated `columns`, joined by commas.
pub fn join_fields(row: &Values, columns: &str) -> String {
    columns.split(' ').map(|column| row[column].as_str()).collect::<Vec<_>>().join(",")
}

/// Returns the terminal summary, with each run of whitespace collapsed to one space.
pub fn render_summary(study: &Study) -> String {
    evotsp_report::terminal_summary(study).split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

/// Returns a gap that increases with the population, and varies slightly by instance and seed.
pub fn compute_population_gap(
    settings: &Values,
    instance: &InstanceInfo,
    seed: u64,
) -> Option<f64> {
    Some(
        settings["population"].parse::<f64>().ok()? * (instance.cities as u64 + seed) as f64 / 10.0,
    )
}

pub fn build_populations(count: usize) -> Vec<Values> {
    (1..=count).flat_map(|population| build_matrix(&format!("population={population}"))).collect()
}

/// Returns `columns` of each row of `summary.csv`, joined by commas.
pub fn read_summary(plan: Results, columns: &str) -> Vec<String> {
    TestReport::from_plan(plan)
        .read_rows("summary.csv")
        .iter()
        .map(|row| join_fields(row, columns))
        .collect()
}

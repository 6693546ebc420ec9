//! The values in the thesis's tables, and the study's replications of them.

use std::sync::LazyLock;

use evotsp_stats::{mean, spearman};
use serde::Deserialize;

use crate::analysis::{Analysis, Design};
use crate::data::get_experiment_name;

pub(super) static PUBLISHED: LazyLock<Vec<Published>> = LazyLock::new(|| {
    let reader = csv::Reader::from_reader(&include_bytes!("../../data/published.csv")[..]);
    reader.into_deserialize().collect::<Result<_, _>>().expect("the published values are valid")
});

/// The tables that the correlations cover, by group.
const CORRELATED_TABLES: [(&str, [&str; 2]); 2] = [("lt100", ["5", "7"]), ("200-500", ["6", "8"])];

/// One value in the thesis.
#[derive(Deserialize)]
pub(crate) struct Published {
    pub table: String,
    pub group: String,
    init: String,
    crossover: String,
    mutation: String,
    population: String,
    mutation_rate: String,
    /// `E_opt`, `E_h` or `I_h`.
    pub metric: String,
    #[serde(rename = "instances")]
    pub instance_count: usize,
    pub value_percent: f64,
    /// The experiment's name, as in a plan's `experiment`.
    pub experiment: String,
}

impl Published {
    pub fn settings(&self) -> [(&'static str, &str); 5] {
        [
            ("crossover", &self.crossover),
            ("mutation", &self.mutation),
            ("population", &self.population),
            ("mutation_rate", &self.mutation_rate),
            ("init", &self.init),
        ]
    }

    /// Returns whether correlations exclude this value. The thesis's obx has a bug.
    pub fn is_excluded(&self) -> bool {
        self.crossover == "obx"
    }

    /// Returns the instances of `design` that this value covers. The thesis gives E_opt for those with a
    /// published optimal tour, and E_h or I_h for the rest.
    fn select_instances(&self, design: &Design) -> Vec<usize> {
        let is_covered = |&instance: &usize| {
            let instance = &design.data.instances[instance];
            let entry =
                evotsp_datasets::find(&instance.name).filter(|e| e.cities == instance.cities);
            instance.group == self.group
                && entry.is_some_and(|entry| entry.is_in_thesis_e_opt() == (self.metric == "E_opt"))
        };
        design.instances.iter().copied().filter(is_covered).collect()
    }
}

/// A published value, and the study's value for the same settings.
pub(crate) struct Replication {
    pub published: &'static Published,
    pub value: Option<f64>,
    /// The number of instances that the study's value covers.
    pub instance_count: usize,
}

/// Returns a replication of every published value whose experiment is in `plans`.
pub(crate) fn find_replications(plans: &[Analysis]) -> Vec<Replication> {
    let replicate = |published: &'static Published| {
        let mut designs = plans.iter().map(|analysis| &analysis.design);
        let design =
            designs.find(|design| get_experiment_name(design.plan) == published.experiment)?;
        let values = compute_values(published, design).unwrap_or_default();
        Some(Replication { published, instance_count: values.len(), value: mean(values) })
    };
    PUBLISHED.iter().filter_map(replicate).collect()
}

/// Returns the study's value of the metric on each instance that has one.
fn compute_values(published: &Published, design: &Design) -> Option<Vec<f64>> {
    let configuration = design.configurations.iter().find(|configuration| {
        let has_setting = |&(key, value): &(&str, &str)| {
            configuration.record.settings.get(key).is_some_and(|actual| actual == value)
        };
        published.settings().iter().all(has_setting)
    })?;
    let get_value = |instance: usize| {
        let length = configuration.compute_mean(&[instance], |run| run.solution.length)?;
        let instance = &design.data.instances[instance];
        match published.metric.as_str() {
            "E_opt" => instance.compute_gap(length),
            "E_h" => instance.compute_baseline_gap(length),
            _ => instance.compute_baseline_gap(length).map(|excess| -excess),
        }
    };
    Some(published.select_instances(design).into_iter().filter_map(get_value).collect())
}

/// The rank correlation between the study's E_opt and two of the thesis's tables.
pub(crate) struct Correlation<'a> {
    pub group: &'static str,
    pub tables: [&'static str; 2],
    /// The replications with the maximum instance count, including obx. In an incomplete study the
    /// others are not comparable.
    pub replications: Vec<&'a Replication>,
    /// The number of configurations that `rho` covers, and their number in a complete study.
    pub configuration_counts: [usize; 2],
    pub rho: f64,
}

pub(crate) fn compute_correlations(replications: &[Replication]) -> Vec<Correlation<'_>> {
    let correlate = |(group, tables): (&'static str, [&'static str; 2])| {
        let is_correlated =
            |p: &Published| p.metric == "E_opt" && tables.contains(&p.table.as_str());
        let mut replications: Vec<_> =
            replications.iter().filter(|c| is_correlated(c.published)).collect();
        let max_instance_count =
            replications.iter().map(|replication| replication.instance_count).max()?;
        replications.retain(|replication| replication.instance_count == max_instance_count);
        let kept = replications.iter().filter(|replication| !replication.published.is_excluded());
        let (published_values, replicated_values): (Vec<f64>, Vec<f64>) =
            kept.filter_map(|c| Some((c.published.value_percent, c.value?))).unzip();
        let total_count = PUBLISHED.iter().filter(|p| is_correlated(p) && !p.is_excluded()).count();
        let rho = spearman(&published_values, &replicated_values)?.rho;
        Some(Correlation {
            group,
            tables,
            replications,
            configuration_counts: [replicated_values.len(), total_count],
            rho,
        })
    };
    CORRELATED_TABLES.into_iter().filter_map(correlate).collect()
}

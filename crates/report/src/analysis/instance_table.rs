//! Each configuration's mean gap on each instance, tested against a reference on that instance alone.

use std::collections::HashMap;

use evotsp_experiments::Question;
use evotsp_stats::standard_deviation;

use super::design::{Configuration, Design};
use super::significance::{Family, PairTest};
use super::test_options::TestOptions;
use crate::collections::sort_by_number;
use crate::data::round_gap;

/// A significant difference from the reference: the plan's control, or else the instance's best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mark {
    pub is_better: bool,
    /// Whether it is still significant after the correction for the number of instances.
    pub is_table_wide: bool,
}

/// The statistics of one configuration on one instance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct InstanceStatistics {
    pub mean: f64,
    /// The standard deviation of the gaps, if there are at least two runs.
    pub deviation: Option<f64>,
    /// Whether there are other configurations, and none has a smaller mean.
    pub is_best: bool,
    /// The p-value, corrected for the other pairs on this instance. `None` for the reference.
    pub p_value: Option<f64>,
    pub mark: Option<Mark>,
}

pub(crate) struct InstanceTable {
    /// The instances that have a result, in the plan's order.
    pub instances: Vec<usize>,
    /// Keyed by instance index and configuration index.
    statistics: HashMap<(usize, usize), InstanceStatistics>,
    /// The minimum p-value that these sample sizes allow, if anything was tested.
    min_p_value: Option<f64>,
    pub level: f64,
}

impl InstanceTable {
    /// Uses only the level of `options`, because a test on one instance is always over runs.
    pub(super) fn new(design: &Design, options: TestOptions) -> Self {
        let options = TestOptions { question: Question::TheseInstances, ..options };
        let has_results = |instance: &usize| {
            design.configurations.iter().any(|each| each.finished.contains_key(instance))
        };
        let instances = design.instances.iter().copied().filter(has_results).collect();
        let mut table =
            Self { instances, statistics: HashMap::new(), min_p_value: None, level: options.level };
        for instance in table.instances.clone() {
            table.add_row(design, instance, options);
        }
        table
    }

    pub fn get(&self, instance: usize, configuration: usize) -> Option<InstanceStatistics> {
        self.statistics.get(&(instance, configuration)).copied()
    }

    /// Returns whether the sample sizes allow any mark, or `None` if nothing was tested.
    pub fn has_enough_runs(&self) -> Option<bool> {
        self.min_p_value.map(|p_value| p_value <= self.level)
    }

    /// Returns whether the sample sizes allow a table-wide mark.
    pub fn has_enough_runs_for_table(&self) -> bool {
        self.min_p_value.is_some_and(|p_value| self.is_table_wide(p_value))
    }

    /// Returns whether `p_value` is significant after Bonferroni's correction for the number of
    /// instances.
    fn is_table_wide(&self, p_value: f64) -> bool {
        p_value * self.instances.len() as f64 <= self.level
    }

    fn add_row(&mut self, design: &Design, instance: usize, options: TestOptions) {
        let configurations = design.configurations.iter().enumerate();
        let mut means: Vec<(usize, f64)> = configurations
            .filter_map(|(index, each)| Some((index, each.compute_mean_gap(&[instance])?)))
            .collect();
        sort_by_number(&mut means, &|&(_, mean)| round_gap(mean));
        let sorted: Vec<&Configuration> =
            means.iter().map(|&(index, _)| &design.configurations[index]).collect();

        let (reference, family) = match design.control {
            Some(control) => {
                let reference = means.iter().position(|&(index, _)| index == control);
                (reference, reference.map(Family::AgainstControl))
            }
            None => (Some(0), Some(Family::without_control(means.len()))),
        };
        let pairs =
            family.map_or(Vec::new(), |family| family.run_tests(&sorted, &[instance], options));
        // The test of each other configuration against the reference, by rank.
        let mut tests = HashMap::<usize, &PairTest>::new();
        for pair in pairs.iter().filter(|pair| pair.indices.map(Some).contains(&reference)) {
            let [first, second] = pair.indices;
            tests.insert(if Some(first) == reference { second } else { first }, pair);
            self.min_p_value = Some(pair.min_p_value.min(self.min_p_value.unwrap_or(1.0)));
        }

        for (rank, &(index, mean)) in means.iter().enumerate() {
            let gaps: Vec<f64> =
                sorted[rank].get_runs(instance).iter().map(|run| run.gap).collect();
            let build_mark = |pair: &&PairTest| {
                let [winner, _] = pair.get_better_and_worse()?;
                Some(Mark {
                    is_better: winner == rank,
                    is_table_wide: self.is_table_wide(pair.p_value),
                })
            };
            let entry = InstanceStatistics {
                mean,
                deviation: standard_deviation(&gaps),
                is_best: means.len() > 1 && round_gap(mean) == round_gap(means[0].1),
                p_value: tests.get(&rank).map(|pair| pair.p_value),
                mark: tests.get(&rank).and_then(build_mark),
            };
            self.statistics.insert((instance, index), entry);
        }
    }
}

//! Ranks a plan's configurations by their mean gap on the instances that they share.

use super::configuration_summary::ConfigurationSummary;
use super::coverage::select_common_instances;
use super::design::{Configuration, Design};
use super::significance::{PairTest, RankingTests};
use super::target::Targets;
use super::test_options::TestOptions;
use crate::collections::sort_by_number;
use crate::data::round_gap;

pub(crate) struct Ranking<'a> {
    /// The instance group, or `None` for the whole plan.
    pub group: Option<&'a str>,
    /// All instances of the plan or group.
    pub scope: Vec<usize>,
    /// The instances on which every ranked configuration has results.
    pub instances: Vec<usize>,
    /// The ranked configurations, in ascending order of mean gap.
    pub ranked: Vec<ConfigurationSummary>,
    /// The configurations that lack some of `instances`, each summarised over those that it has.
    pub unranked: Vec<ConfigurationSummary>,
    pub targets: Targets,
    pub options: TestOptions,
    /// `None` if fewer than two configurations are ranked.
    pub tests: Option<RankingTests>,
}

impl<'a> Ranking<'a> {
    pub fn new(design: &Design, group: Option<&'a str>, scope: &[usize]) -> Self {
        let configurations = &design.configurations;
        let instances = select_common_instances(configurations, scope);
        let is_ranked = |&index: &usize| {
            !instances.is_empty()
                && instances.iter().all(|i| configurations[index].finished.contains_key(i))
        };
        let (mut order, unranked): (Vec<usize>, Vec<usize>) =
            (0..configurations.len()).partition(is_ranked);
        let means: Vec<f64> = configurations
            .iter()
            .map(|each| each.compute_mean_gap(&instances).map_or(0.0, round_gap))
            .collect();
        sort_by_number(&mut order, &|&index| means[index]);

        let options = TestOptions::choose(&design.plan.statistics, scope.len());
        let sorted: Vec<&Configuration> =
            order.iter().map(|&index| &configurations[index]).collect();
        let control = order.iter().position(|&index| Some(index) == design.control);
        let tests = RankingTests::new(&sorted, &instances, options, control);
        let targets = Targets::choose(design, scope);
        let summarise = |index, summary_instances: &[usize]| {
            ConfigurationSummary::new(design, index, summary_instances, &targets, options)
        };
        Self {
            group,
            scope: scope.to_vec(),
            ranked: order.iter().filter_map(|&index| summarise(index, &instances)).collect(),
            unranked: unranked.iter().filter_map(|&index| summarise(index, scope)).collect(),
            instances,
            targets,
            options,
            tests,
        }
    }

    /// Returns the configuration at `index` in `ranked`.
    pub fn get_configuration<'d>(
        &self,
        design: &'d Design<'d>,
        index: usize,
    ) -> &'d Configuration<'d> {
        &design.configurations[self.ranked[index].configuration]
    }

    /// Returns the test of the best configuration against the one at `index`.
    pub fn get_test_vs_best(&self, index: usize) -> Option<&PairTest> {
        self.tests.as_ref()?.pairs.get(index.checked_sub(1)?)
    }

    /// Returns the test of the configuration at `index` against the control.
    pub fn get_test_vs_control(&self, index: usize) -> Option<&PairTest> {
        let pairs = &self.tests.as_ref()?.control_pairs;
        Some(&pairs[pairs.binary_search_by_key(&index, |pair| pair.indices[0]).ok()?])
    }

    /// Returns the 1-based rank of the configuration at `index`. Equal means get the same, lowest rank.
    pub fn get_rank(&self, index: usize) -> usize {
        let mean = round_gap(self.ranked[index].mean);
        1 + self.ranked.partition_point(|other| round_gap(other.mean) < mean)
    }
}

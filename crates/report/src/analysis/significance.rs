//! The pairwise significance tests of a ranking.

use evotsp_stats::{friedman, holm, holm_against_best};

use super::comparison::{Comparison, compare};
use super::design::Configuration;
use super::test_options::TestOptions;
use crate::data::round_gap;

/// The maximum number of configurations for which all pairs are tested and tabulated.
const MAX_ALL_PAIRS_COUNT: usize = 8;

/// A set of pairwise tests that are corrected together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    AllPairs,
    AgainstBest,
    /// Each configuration against the control, which has this ranking index.
    AgainstControl(usize),
}

impl Family {
    /// Returns the family for `configuration_count` configurations without a control.
    pub(super) fn without_control(configuration_count: usize) -> Self {
        if configuration_count <= MAX_ALL_PAIRS_COUNT { Self::AllPairs } else { Self::AgainstBest }
    }

    fn list_pairs(self, configuration_count: usize) -> Vec<[usize; 2]> {
        let all = 0..configuration_count;
        match self {
            Self::AllPairs => all
                .flat_map(|upper| (upper + 1..configuration_count).map(move |lower| [upper, lower]))
                .collect(),
            Self::AgainstBest => all.skip(1).map(|other| [0, other]).collect(),
            Self::AgainstControl(control) => {
                all.filter(|&other| other != control).map(|other| [other, control]).collect()
            }
        }
    }

    fn adjust_p_values(self, p_values: &[f64]) -> Vec<f64> {
        match self {
            Self::AgainstBest => holm_against_best(p_values),
            Self::AllPairs | Self::AgainstControl(_) => holm(p_values),
        }
    }

    /// Returns the factor by which the correction multiplies the smallest p-value.
    pub(super) fn get_max_correction_factor(self, configuration_count: usize) -> f64 {
        let other_count = configuration_count.saturating_sub(1) as f64;
        match self {
            Self::AllPairs | Self::AgainstBest => other_count * (other_count + 1.0) / 2.0,
            Self::AgainstControl(_) => other_count,
        }
    }

    pub(super) fn run_tests(
        self,
        ranked: &[&Configuration],
        instances: &[usize],
        options: TestOptions,
    ) -> Vec<PairTest> {
        let index_pairs = self.list_pairs(ranked.len());
        let compare_pair =
            |pair: &[usize; 2]| compare(pair.map(|index| ranked[index]), instances, options);
        let comparisons: Vec<Comparison> = index_pairs.iter().map(compare_pair).collect();
        let correct_values = |get_p_value: fn(&Comparison) -> f64| {
            self.adjust_p_values(&comparisons.iter().map(get_p_value).collect::<Vec<_>>())
        };
        let (p_values, min_p_values) =
            (correct_values(|c| c.p_value), correct_values(|c| c.min_p_value));
        let mut pairs = Vec::new();
        for (index, test) in comparisons.iter().enumerate() {
            pairs.push(PairTest {
                indices: index_pairs[index],
                test: *test,
                p_value: p_values[index],
                min_p_value: min_p_values[index],
                significant: p_values[index] <= options.level,
            });
        }
        pairs
    }
}

/// Returns the minimum corrected p-value that any of `pairs` could have.
pub(crate) fn find_min_p_value(pairs: &[PairTest]) -> f64 {
    pairs.iter().map(|pair| pair.min_p_value).fold(1.0, f64::min)
}

/// The test of two configurations in a ranking.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PairTest {
    /// The two ranking indices: the better-ranked first, or the control last.
    pub indices: [usize; 2],
    pub test: Comparison,
    /// The p-value, corrected for the other pairs of the family.
    pub p_value: f64,
    /// The minimum corrected p-value that the sample sizes allow.
    pub min_p_value: f64,
    pub significant: bool,
}

impl PairTest {
    /// Returns the ranking indices of the better and the worse configuration, if they differ
    /// significantly.
    pub fn get_better_and_worse(&self) -> Option<[usize; 2]> {
        let [first, second] = self.indices;
        self.significant.then_some(if self.is_first_better() {
            [first, second]
        } else {
            [second, first]
        })
    }

    pub fn is_first_better(&self) -> bool {
        self.significant && self.test.effect > 0.0
    }

    pub fn is_second_better(&self) -> bool {
        self.significant && self.test.effect < 0.0
    }
}

pub(crate) struct RankingTests {
    /// All pairs, or the best against the others.
    pub family: Family,
    /// The tests of `family`, sorted by their indices, so that those of the best come first.
    pub pairs: Vec<PairTest>,
    /// The control's ranking index, if the plan names one and it is ranked.
    pub control: Option<usize>,
    /// The test of each other configuration against the control, in the ranking's order.
    pub control_pairs: Vec<PairTest>,
    /// The p-value of Friedman's test over the instances' means. It is reported, but not used.
    pub friedman: Option<f64>,
    /// For each ranking index, the rank of the mean gap on an instance, averaged over the instances.
    pub mean_ranks: Vec<f64>,
}

impl RankingTests {
    /// Tests `ranked`, which is sorted by mean gap and has results on all `instances`. Returns `None`
    /// for fewer than two configurations.
    pub fn new(
        ranked: &[&Configuration],
        instances: &[usize],
        options: TestOptions,
        control: Option<usize>,
    ) -> Option<Self> {
        let get_means = |&instance: &usize| -> Vec<f64> {
            ranked
                .iter()
                .filter_map(|each| each.compute_mean_gap(&[instance]))
                .map(round_gap)
                .collect()
        };
        let friedman_test = friedman(&instances.iter().map(get_means).collect::<Vec<_>>())?;

        let family = Family::without_control(ranked.len());
        let pairs = family.run_tests(ranked, instances, options);
        let control_pairs = match control {
            Some(control) => Family::AgainstControl(control).run_tests(ranked, instances, options),
            None => Vec::new(),
        };
        Some(Self {
            friedman: (ranked.len() > 2 && instances.len() > 1).then_some(friedman_test.p_value),
            mean_ranks: friedman_test.mean_ranks,
            family,
            pairs,
            control,
            control_pairs,
        })
    }

    /// Returns the tests that the headline reports: against the control, or else against the best.
    pub fn headline_pairs(&self) -> &[PairTest] {
        match self.control {
            Some(_) => &self.control_pairs,
            None => &self.pairs[..self.mean_ranks.len() - 1],
        }
    }

    /// Returns whether the ranking indices `a` and `b` were tested and differ significantly.
    pub fn is_significant_pair(&self, a: usize, b: usize) -> bool {
        let result = self.pairs.binary_search_by_key(&[a.min(b), a.max(b)], |pair| pair.indices);
        result.is_ok_and(|pair| self.pairs[pair].significant)
    }
}

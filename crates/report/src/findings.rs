//! A report's conclusions as data.

use std::collections::BTreeMap;

use evotsp_experiments::{Question, Study};
use evotsp_stats::Interval;

use crate::analysis::{Analysis, Design, PairTest, Ranking};
use crate::content::{collect_caveats, format_headline};
use crate::data::Data;

/// The ranking of one plan's configurations, over all its instances or over one group.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The plan's name.
    pub plan: String,
    /// The group of instances, or `None` for all of them.
    pub group: Option<String>,
    /// The result in a sentence or two.
    pub headline: String,
    /// The caveats of the headline.
    pub notes: Vec<String>,
    /// The question that the tests and intervals answer.
    pub question: Question,
    /// The significance level. Intervals have confidence 1 - `level`.
    pub level: f64,
    /// The instances on which every ranked configuration has results.
    pub instances: Vec<String>,
    /// The configurations, in ascending order of mean gap.
    pub ranking: Vec<Ranked>,
}

/// A configuration's row in a ranking. Gaps are in per cent.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ranked {
    /// The 1-based rank. Equal means get the same, lowest rank.
    pub rank: usize,
    /// The configuration's label in the report.
    pub label: String,
    /// The value of each key that the plan varies, by column name.
    pub values: BTreeMap<String, String>,
    /// The number of runs that the statistics are computed from.
    pub runs: usize,
    /// The gap, averaged over seeds and then over instances.
    pub mean_gap: f64,
    /// The confidence interval of the mean gap, if it is defined.
    pub interval: Option<Interval>,
    /// The test of the best configuration against this one.
    pub against_best: Option<Test>,
    /// The test of this configuration against the plan's control.
    pub against_control: Option<Test>,
}

/// The test of one configuration against another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Test {
    /// The two-sided p-value, corrected for the other pairs.
    pub p_value: f64,
    /// The p-value before that correction.
    pub unadjusted_p_value: f64,
    /// The effect size from -1 to 1, positive if the first configuration has the smaller gaps.
    pub effect: f64,
    /// Whether `p_value` is at most the significance level.
    pub significant: bool,
}

/// Returns each plan's overall finding, followed by one for each group if it has several.
pub fn findings(study: &Study) -> Vec<Finding> {
    let data = Data::new(study);
    let mut findings = Vec::new();
    for analysis in &Analysis::analyse_plans(&data) {
        findings
            .extend(analysis.rankings().map(|ranking| build_finding(&analysis.design, ranking)));
    }
    findings
}

fn build_finding(design: &Design, ranking: &Ranking) -> Finding {
    let get_name = |&instance: &usize| design.data.instances[instance].name.clone();
    Finding {
        plan: design.plan.name.clone(),
        group: ranking.group.map(String::from),
        headline: format_headline(design, ranking),
        notes: collect_caveats(design, ranking),
        question: ranking.options.question,
        level: ranking.options.level,
        instances: ranking.instances.iter().map(get_name).collect(),
        ranking: (0..ranking.ranked.len())
            .map(|index| build_ranked(design, ranking, index))
            .collect(),
    }
}

fn build_ranked(design: &Design, ranking: &Ranking, index: usize) -> Ranked {
    let (summary, configuration) =
        (&ranking.ranked[index], ranking.get_configuration(design, index));
    let axes = design.axes.iter().zip(&configuration.values);
    Ranked {
        rank: ranking.get_rank(index),
        label: configuration.label.clone(),
        values: axes
            .filter_map(|(key, &value)| Some((key.column_name(), value?.to_owned())))
            .collect(),
        runs: summary.run_count,
        mean_gap: summary.mean,
        interval: summary.interval,
        against_best: ranking.get_test_vs_best(index).map(build_test),
        against_control: ranking.get_test_vs_control(index).map(build_test),
    }
}

fn build_test(pair: &PairTest) -> Test {
    Test {
        p_value: pair.p_value,
        unadjusted_p_value: pair.test.p_value,
        effect: pair.test.effect,
        significant: pair.significant,
    }
}

//! Evaluates each claim by tests over instances, corrected within the claim.

use evotsp_experiments::Study;
use evotsp_stats::{holm, mean, signed_rank, spearman};

use super::claims::{Assertion, CLAIMS, Claim, Requirement, Side};
use super::paired::{PairedGaps, RunPool};
use super::verdict::Verdict;
use crate::analysis::get_significance_level;
use crate::data::{Data, round_gap};
use crate::keys::Key;

/// The group name of a trend's evidence.
const ACROSS_GROUPS: &str = "across groups";

pub(crate) struct ClaimResult {
    pub number: usize,
    pub claim: &'static Claim,
    pub verdict: Verdict,
    /// The verdict on each assertion in each of its groups.
    pub assertion_results: Vec<AssertionResult>,
    /// The claim's family of comparisons, without duplicates.
    pub evidence: Vec<Evidence>,
}

pub(crate) struct AssertionResult {
    pub assertion: &'static str,
    pub group: &'static str,
    pub verdict: Verdict,
}

/// The test of one comparison in one group of instances.
pub(crate) struct Evidence {
    /// The labels of the side that should have the smaller gap, and of the other side.
    pub sides: [String; 2],
    /// The settings that the assertion fixes for both sides.
    pub given: String,
    pub group: &'static str,
    pub instance_count: usize,
    pub test: Option<Test>,
}

#[derive(Clone, Copy)]
pub(crate) struct Test {
    pub name: &'static str,
    pub means: [f64; 2],
    pub p_value: f64,
    /// The p-value after Holm's correction within the claim.
    pub adjusted_p_value: f64,
    significant: bool,
    /// The effect size from -1 to 1, positive if it supports the claim.
    pub effect: f64,
}

impl Evidence {
    pub fn verdict(&self) -> Verdict {
        match self.test {
            None => Verdict::Untested,
            Some(test) if !test.significant => Verdict::Undecided,
            Some(test) if test.effect > 0.0 => Verdict::Holds,
            Some(_) => Verdict::Fails,
        }
    }

    fn is_same(&self, other: &Self) -> bool {
        (&self.sides, &self.given, self.group) == (&other.sides, &other.given, other.group)
    }
}

/// Returns the minimum significance level of the plans, because a claim may use any of them.
pub(crate) fn get_verdict_level(study: &Study) -> f64 {
    study.plans.iter().map(|plan| get_significance_level(&plan.statistics)).fold(1.0, f64::min)
}

pub(crate) fn evaluate_claims(data: &Data) -> Vec<ClaimResult> {
    CLAIMS.iter().zip(1..).map(|(claim, number)| evaluate_claim(data, claim, number)).collect()
}

fn evaluate_claim(data: &Data, claim: &'static Claim, number: usize) -> ClaimResult {
    let mut evidence: Vec<Evidence> = Vec::new();
    let mut parts = Vec::new();
    for assertion in &claim.assertions {
        let pool = RunPool::new(data, assertion);
        let chunk_size =
            if assertion.needs == Requirement::Trend { assertion.groups.len() } else { 1 };
        for groups in assertion.groups.chunks(chunk_size) {
            let mut evidence_indices = Vec::new();
            for better in &assertion.better {
                for worse in &assertion.worse {
                    let new = compare(&pool, assertion, [better, worse], groups);
                    let existing_index = evidence.iter().position(|old| old.is_same(&new));
                    evidence_indices.push(existing_index.unwrap_or(evidence.len()));
                    if existing_index.is_none() {
                        evidence.push(new);
                    }
                }
            }
            parts.push((assertion, evidence_indices));
        }
    }

    let tests: Vec<&mut Test> = evidence.iter_mut().filter_map(|e| e.test.as_mut()).collect();
    let adjusted_p_values = holm(&tests.iter().map(|test| test.p_value).collect::<Vec<_>>());
    for (test, adjusted_p_value) in tests.into_iter().zip(adjusted_p_values) {
        test.adjusted_p_value = adjusted_p_value;
        test.significant = adjusted_p_value <= get_verdict_level(data.study);
    }

    let evaluate_assertion = |(assertion, evidence_indices): (&'static Assertion, Vec<usize>)| {
        let verdicts: Vec<Verdict> =
            evidence_indices.iter().map(|&e| evidence[e].verdict()).collect();
        let combine = if assertion.needs == Requirement::Any {
            Verdict::combine_any
        } else {
            Verdict::combine_all
        };
        let group = evidence[evidence_indices[0]].group;
        AssertionResult { assertion: &assertion.text, group, verdict: combine(&verdicts) }
    };
    let assertion_results: Vec<AssertionResult> =
        parts.into_iter().map(evaluate_assertion).collect();
    let verdict = Verdict::combine_assertions(
        &assertion_results.iter().map(|f| f.verdict).collect::<Vec<_>>(),
    );
    ClaimResult { number, claim, verdict, assertion_results, evidence }
}

fn compare(
    pool: &RunPool,
    assertion: &Assertion,
    sides: [&Side; 2],
    groups: &'static [String],
) -> Evidence {
    let pairs = pool.pair_gaps(sides, groups);
    let labels = sides.map(|side| format_side(side, &assertion.by));
    let given = assertion.given.iter().map(|(key, value)| Key::Setting(key).format_value(value));
    let given = given.collect::<Vec<_>>().join(" · ");
    if assertion.needs != Requirement::Trend {
        let test = test_difference(&pairs);
        return Evidence {
            sides: labels,
            given,
            group: &groups[0],
            instance_count: pairs.len(),
            test,
        };
    }
    let quantity = match sides[1] {
        Side::Optimum => labels[0].clone(),
        _ => labels.join(" minus "),
    };
    // The means are those of the largest and the smallest group that have results.
    let mut present =
        groups.iter().filter(|&group| pairs.iter().any(|p| p.instance.group == group));
    let extreme_groups =
        present.next().zip(present.next_back()).map(|(small, large)| [large, small]);
    let shown = extreme_groups.unwrap_or([&groups[groups.len() - 1], &groups[0]]);
    Evidence {
        sides: shown.map(|group| format!("{quantity} on {group}")),
        given,
        group: ACROSS_GROUPS,
        instance_count: pairs.len(),
        test: extreme_groups.and_then(|extreme_groups| test_trend(&pairs, extreme_groups)),
    }
}

fn test_difference(pairs: &[PairedGaps]) -> Option<Test> {
    let get_side_mean = |side: usize| mean(pairs.iter().map(|pair| pair.gaps[side]));
    let test = signed_rank(&pairs.iter().map(compute_difference).collect::<Vec<_>>());
    Some(Test::new(
        "signed-rank",
        [get_side_mean(0)?, get_side_mean(1)?],
        test.p_value,
        test.rank_biserial,
    ))
}

/// Tests a trend by its rank correlation with the city count. Groups are disjoint, so it cannot be
/// paired.
fn test_trend(pairs: &[PairedGaps], extreme_groups: [&String; 2]) -> Option<Test> {
    let get_group_mean = |group| {
        mean(pairs.iter().filter(|p| p.instance.group == group).map(|p| -compute_difference(p)))
    };
    let cities: Vec<f64> = pairs.iter().map(|pair| pair.instance.cities as f64).collect();
    let test = spearman(&cities, &pairs.iter().map(compute_difference).collect::<Vec<_>>());
    let (p_value, effect) = test.map_or((1.0, 0.0), |test| (test.p_value, test.rho));
    Some(Test::new(
        "Spearman",
        [get_group_mean(extreme_groups[0])?, get_group_mean(extreme_groups[1])?],
        p_value,
        effect,
    ))
}

impl Test {
    fn new(name: &'static str, means: [f64; 2], p_value: f64, effect: f64) -> Self {
        Self { name, means, p_value, adjusted_p_value: p_value, significant: false, effect }
    }
}

/// Returns the gap of the side that should be worse, minus that of the side that should be better.
fn compute_difference(pair: &PairedGaps) -> f64 {
    round_gap(pair.gaps[1] - pair.gaps[0])
}

fn format_side(side: &Side, by: &[String]) -> String {
    let format_phrase =
        |(key, values): (&String, &Vec<String>)| Key::Setting(key).format_value(&values.join(", "));
    match side {
        Side::Baseline => "heuristic baseline".into(),
        Side::Optimum => "optimum".into(),
        Side::Runs(values) => {
            by.iter().zip(values).map(format_phrase).collect::<Vec<_>>().join(" · ")
        }
    }
}

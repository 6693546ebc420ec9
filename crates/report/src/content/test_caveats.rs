//! Caveats on the limits of a ranking's tests.

use crate::analysis::{
    ConfigurationSummary, Design, PairTest, Ranking, RankingTests, find_min_p_value,
};
use crate::collections::deduplicate;
use crate::data::round_gap;
use crate::text::{format_count, format_list, format_p_value};

pub(super) fn collect_notes(design: &Design, ranking: &Ranking) -> Vec<String> {
    let Some(tests) = &ranking.tests else { return Vec::new() };
    let caveats = TestCaveats { design, ranking, tests };
    let notes = [
        caveats.describe_absent_control(),
        caveats.describe_contrary_means(),
        caveats.describe_uncertain_means(),
        caveats.describe_too_few_runs().or_else(|| caveats.describe_low_power()),
    ];
    notes.into_iter().flatten().collect()
}

struct TestCaveats<'r> {
    design: &'r Design<'r>,
    ranking: &'r Ranking<'r>,
    tests: &'r RankingTests,
}

impl TestCaveats<'_> {
    fn get_label(&self, index: usize) -> &str {
        &self.ranking.get_configuration(self.design, index).label
    }

    fn describe_absent_control(&self) -> Option<String> {
        let is_absent =
            !self.design.plan.statistics.control.is_empty() && self.tests.control.is_none();
        is_absent.then(|| "The control is not ranked, so nothing is tested against it.".into())
    }

    /// Formats `a over b` for each significant pair whose better and worse summary satisfy `predicate`.
    fn format_wins<'p>(
        &self,
        pairs: impl IntoIterator<Item = &'p PairTest>,
        predicate: impl Fn(&ConfigurationSummary, &ConfigurationSummary) -> bool,
    ) -> Option<String> {
        let mut phrases = Vec::new();
        for [better, worse] in
            deduplicate(pairs.into_iter().filter_map(PairTest::get_better_and_worse))
        {
            if predicate(&self.ranking.ranked[better], &self.ranking.ranked[worse]) {
                phrases.push(format!("{} over {}", self.get_label(better), self.get_label(worse)));
            }
        }
        (!phrases.is_empty()).then(|| format_list(&phrases, 3))
    }

    /// Notes where the rank tests contradict the order of the means, which a few outliers can cause.
    fn describe_contrary_means(&self) -> Option<String> {
        let all = self.tests.pairs.iter().chain(&self.tests.control_pairs);
        let wins =
            self.format_wins(all, |better, worse| round_gap(better.mean) > round_gap(worse.mean))?;
        Some(format!(
            "The tests favour {wins}, for ending ahead more often. The mean gaps point the other way."
        ))
    }

    /// Notes significant pairs whose means lie in each other's interval. A configuration with rare
    /// outliers wins more often than another with the same mean.
    fn describe_uncertain_means(&self) -> Option<String> {
        // Intervals over instances mostly reflect differences between instances, which cancel in a pair.
        let is_over_seeds = |each: &ConfigurationSummary| {
            !self.ranking.options.is_over_instances() && each.run_count > each.instance_count
        };
        let is_in_interval = |each: &ConfigurationSummary, mean: f64| {
            is_over_seeds(each) && each.interval.is_some_and(|i| (i.low..=i.high).contains(&mean))
        };
        let wins = self.format_wins(self.tests.headline_pairs(), |better, worse| {
            better.mean <= worse.mean
                && (is_in_interval(better, worse.mean) || is_in_interval(worse, better.mean))
        })?;
        Some(format!(
            "The tests favour {wins}, for ending ahead more often. That the mean gap is smaller too is not shown, as one mean lies in the other's interval."
        ))
    }

    /// Names the headline's tests that cannot be significant at their sample sizes.
    fn describe_too_few_runs(&self) -> Option<String> {
        let options = self.ranking.options;
        let reference = self.tests.control.unwrap_or(0);
        let underpowered =
            self.tests.headline_pairs().iter().filter(|p| p.min_p_value > options.level);
        let others = underpowered.flat_map(|pair| pair.indices).filter(|&index| index != reference);
        let others: Vec<&str> = others.map(|index| self.get_label(index)).collect();
        if others.is_empty() {
            return None;
        }
        let suggestion = if options.is_over_instances() {
            let instances = format_count(self.ranking.instances.len(), "instance");
            format!("with {instances}. Add instances, or ask the question \"these-instances\"")
        } else {
            let min_count = self.describe_min_run_count().unwrap_or_default();
            format!("with so few runs{min_count}. Add seeds or instances")
        };
        let (reference, others) = (self.get_label(reference), format_list(&others, 3));
        Some(format!("No difference of {reference} from {others} can be significant {suggestion}."))
    }

    fn describe_low_power(&self) -> Option<String> {
        let (options, min_p_value) =
            (self.ranking.options, find_min_p_value(self.tests.headline_pairs()));
        (options.is_over_instances() && min_p_value > options.level / 5.0).then(|| {
            format!(
                "The tests take each instance as one observation, so with {} no pair's p-value can be below {}.",
                format_count(self.ranking.instances.len(), "instance"),
                format_p_value(min_p_value)
            )
        })
    }

    /// Returns a clause that names the configuration with the minimum run count, if the counts differ.
    fn describe_min_run_count(&self) -> Option<String> {
        let summaries = self.ranking.ranked.iter().enumerate();
        let counts = summaries.map(|(index, summary)| (summary.run_count, self.get_label(index)));
        let ((min_count, label), (max_count, _)) = (counts.clone().min()?, counts.max()?);
        (min_count < max_count).then(|| format!("; {label} has only {min_count}"))
    }
}

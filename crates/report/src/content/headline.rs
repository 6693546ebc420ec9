//! A ranking's headline: the best configuration, and whether its lead is significant.

use crate::analysis::{Design, PairTest, Ranking, RankingTests, TestOptions, find_min_p_value};
use crate::text::{format_count, format_level, format_list, format_percent};

pub(crate) fn format_headline(design: &Design, ranking: &Ranking) -> String {
    let Some(best) = ranking.ranked.first() else {
        return "No run has a result to compare.".into();
    };
    let labeler = RankLabeler { design, ranking };
    let scope = match ranking.instances[..] {
        [only] => design.data.instances[only].name.to_owned(),
        _ => format_count(ranking.instances.len(), "instance"),
    };
    let reference = design.data.describe_reference(&ranking.instances);
    let gap = format!("{} above {reference} on average, on {scope}", format_percent(best.mean));
    let Some(tests) = &ranking.tests else {
        return format!("The runs of {} end {gap}.", labeler.get_label(0));
    };

    let total = format_count(ranking.ranked.len(), "configuration");
    let best_labels = (0..ranking.ranked.len()).take_while(|&index| ranking.get_rank(index) == 1);
    let best_labels: Vec<&str> = best_labels.map(|index| labeler.get_label(index)).collect();
    let best_sentence = match best_labels[..] {
        [only] => format!("The best of {total} is {only}, which ends {gap}."),
        _ if best_labels.len() == ranking.ranked.len() => return format!("All {total} end {gap}."),
        _ => format!("Of {total}, {} share the lead and end {gap}.", format_list(&best_labels, 3)),
    };

    let question = describe_question(ranking.options, ranking.instances.len());
    if find_min_p_value(tests.headline_pairs()) > ranking.options.level {
        return format!(
            "{best_sentence} There are too few runs to tell whether it is better {question}."
        );
    }
    let conclusion = match tests.control {
        Some(control) => labeler.describe_against_control(tests, control),
        None => labeler.describe_against_others(),
    };
    format!(
        "{best_sentence} By a rank test at the {} level, {question} {conclusion}.",
        format_level(ranking.options.level)
    )
}

/// Returns the phrase for the instances to which the tests' conclusions apply.
pub(super) fn describe_question(options: TestOptions, instance_count: usize) -> &'static str {
    match (options.is_over_instances(), instance_count) {
        (true, 1) => "on instances like this one",
        (true, _) => "on instances like these",
        (false, 1) => "on this instance",
        (false, _) => "on these instances",
    }
}

/// Formats the configurations of a ranking by their index.
struct RankLabeler<'r> {
    design: &'r Design<'r>,
    ranking: &'r Ranking<'r>,
}

impl RankLabeler<'_> {
    fn get_label(&self, index: usize) -> &str {
        &self.ranking.get_configuration(self.design, index).label
    }

    /// Returns the label at `index`, followed by its mean gap.
    fn format_with_gap(&self, index: usize) -> String {
        format!("{} ({})", self.get_label(index), format_percent(self.ranking.ranked[index].mean))
    }

    fn describe_against_others(&self) -> String {
        let ranking = self.ranking;
        let other_count = ranking.ranked.len() - 1;
        let is_worse =
            |&index: &usize| ranking.get_test_vs_best(index).is_some_and(PairTest::is_first_better);
        let (worse, not_worse): (Vec<usize>, Vec<usize>) = (1..=other_count).partition(is_worse);
        let best = if ranking.get_rank(1) == 1 { self.get_label(0) } else { "it" };
        if worse.is_empty() {
            format!(
                "{best} is not significantly better than {}",
                self.format_alternatives(&not_worse)
            )
        } else if other_count == 1 {
            format!("{best} is significantly better than {}", self.format_with_gap(1))
        } else if not_worse.is_empty() {
            let closest = self.format_with_gap(1);
            format!(
                "{best} is significantly better than all the others, of which the closest is {closest}"
            )
        } else {
            format!(
                "{best} is significantly better than {} of the other {other_count}, but not than {}",
                worse.len(),
                self.format_alternatives(&not_worse)
            )
        }
    }

    fn describe_against_control(&self, tests: &RankingTests, control: usize) -> String {
        let list_matching = |predicate: fn(&PairTest) -> bool| -> Vec<String> {
            let pairs = tests.control_pairs.iter().filter(|pair| predicate(pair));
            pairs.map(|pair| self.format_with_gap(pair.indices[0])).collect()
        };
        let format_subject = |names: &[String]| {
            format!("{} {}", format_list(names, 3), if names.len() == 1 { "is" } else { "are" })
        };
        let (better, worse) =
            (list_matching(PairTest::is_first_better), list_matching(PairTest::is_second_better));
        let control = format!("the control, {}", self.format_with_gap(control));
        match (better.is_empty(), worse.is_empty()) {
            (true, true) => format!("none differs significantly from {control}"),
            (false, true) => {
                format!("{} significantly better than {control}", format_subject(&better))
            }
            (true, false) => {
                format!("none beats {control}, and {} significantly worse", format_subject(&worse))
            }
            (false, false) => format!(
                "{} significantly better than {control}, and {} significantly worse",
                format_subject(&better),
                format_subject(&worse)
            ),
        }
    }

    /// Formats `indices` as `a or b`, or as `a, b or 3 more`.
    fn format_alternatives(&self, indices: &[usize]) -> String {
        let named: Vec<String> =
            indices.iter().take(2).map(|&index| self.format_with_gap(index)).collect();
        match indices.len() - named.len() {
            0 => named.join(" or "),
            omitted_count => format!("{} or {omitted_count} more", named.join(", ")),
        }
    }
}

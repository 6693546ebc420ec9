//! Describes the set-up, the measures and the tests.

use evotsp_experiments::Study;

use super::headline::describe_question;
use crate::analysis::{
    Configuration, Design, Family, MIN_SIMILAR_INSTANCES, QuestionReason, Ranking, RankingTests,
};
use crate::collections::deduplicate;
use crate::document::Block;
use crate::keys::Key;
use crate::text::{format_count, format_level, format_list, format_p_clause};

const TERMS: [(&str, &str); 7] = [
    (
        "Gap",
        "How much longer a tour is than the optimum or the best known, in per cent. Means are \
         taken over seeds, then over instances. The median is that of single runs.",
    ),
    (
        "Over heuristics",
        "How much longer a tour is than the best that simple construction heuristics, such as \
         nearest neighbour, build on the same instance. Below zero it is shorter.",
    ),
    (
        "Interval",
        "A confidence interval for the mean gap: Student's, with a longer upper half because gaps are \
         skewed. It is over instances for a question about similar instances, and where each \
         instance has a single run; otherwise it is over seeds. There is none where the runs do not vary, or where most have no gap.",
    ),
    (
        "p vs best",
        "The two-sided p-value of a rank test against the first row, corrected for the number of \
         pairs that could have been tested.",
    ),
    (
        "p vs control",
        "The same test against the plan's control, corrected for the number of tests against it.",
    ),
    (
        "Effect size",
        "The rank-biserial correlation: 1 if one side wins every comparison of runs or of \
         instances' means, 0 if neither is ahead, and -1 if it loses every one. Effect vs best is \
         positive where the first row is better, and effect vs control where a row is better than \
         the control.",
    ),
    ("Hit rate", "The percentage of finished runs that end with no gap."),
];

/// Returns the definitions of terms, and the provenance of the runs.
pub(super) fn build_blocks(study: &Study) -> Vec<Block> {
    let mut definitions: Vec<_> =
        TERMS.iter().map(|&(term, text)| (term.into(), text.into())).collect();
    let provenance = deduplicate(study.plans.iter().flat_map(|plan| &plan.provenance));
    definitions.extend(provenance.into_iter().map(|line| ("Run with".into(), line.clone())));
    definitions.push(("Report by".into(), format!("evotsp {}", env!("CARGO_PKG_VERSION"))));
    vec![Block::Definitions(definitions)]
}

/// Describes a plan's size, its axes and its fixed settings.
pub(super) fn build_setup(design: &Design) -> Block {
    let records = &design.plan.records;
    let size = format!(
        "{} of {}, on {} with {}",
        format_count(records.len(), "run"),
        format_count(design.configurations.len(), "configuration"),
        format_count(design.instances.len(), "instance"),
        format_count(deduplicate(records.iter().map(|record| record.seed)).len(), "seed"),
    );
    let format_clause = |key: Key, values: &[&str]| {
        format!("{}\u{a0}=\u{a0}{}", key.name(), format_list(values, 12))
    };
    let varied = design
        .axes
        .iter()
        .enumerate()
        .map(|(axis, &key)| format_clause(key, &design.list_axis_values(axis)));
    let format_fixed = |is_budget: bool| {
        let keys =
            design.fixed.iter().filter(|(key, _)| matches!(key, Key::Budget(_)) == is_budget);
        keys.map(|(key, values)| format_clause(*key, values)).collect::<Vec<_>>().join("; ")
    };
    let labelled = design.configurations.iter().filter(|each| each.is_labelled);
    let describe_label = |configuration: &Configuration| {
        let settings = design.axes.iter().zip(&configuration.values);
        let settings = settings.filter_map(|(&key, &value)| Some(format_clause(key, &[value?])));
        format!("{} ({})", configuration.label, settings.collect::<Vec<_>>().join(", "))
    };
    let descriptions: Vec<String> =
        labelled.filter(|_| !design.axes.is_empty()).map(describe_label).collect();
    let definitions = [
        ("Purpose", design.plan.description.clone().unwrap_or_default()),
        ("Labels", format_list(&descriptions, 24)),
        ("Size", size),
        ("Varied", varied.collect::<Vec<_>>().join("; ")),
        ("Held fixed", format_fixed(false)),
        ("Budget", format_fixed(true)),
    ];
    let non_empty = definitions.into_iter().filter(|(_, text)| !text.is_empty());
    Block::Definitions(non_empty.map(|(term, text)| (term.into(), text)).collect())
}

/// Describes the question that the tests of `ranking` answer, the reason for it, and the tests.
pub(super) fn describe_tests(ranking: &Ranking) -> Option<Block> {
    let tests = ranking.tests.as_ref()?;
    let options = ranking.options;
    let reason = match options.reason {
        QuestionReason::Explicit => "as requested".into(),
        QuestionReason::ManyInstances => {
            format!("since there are {MIN_SIMILAR_INSTANCES} instances or more")
        }
        QuestionReason::FewInstances => {
            format!("since there are fewer than {MIN_SIMILAR_INSTANCES} instances")
        }
    };
    let instances = format_count(ranking.instances.len(), "instance");
    let test = if options.is_over_instances() {
        format!(
            "Wilcoxon's signed-rank test compares two configurations by their means on {instances}, over equally many runs of each."
        )
    } else {
        format!(
            "Van Elteren's rank-sum test compares the runs of two configurations on {instances}, unpaired and with a correction for unequal variances; Wilcoxon's signed-rank test does if both have just one run on each. They say nothing of other instances."
        )
    };
    let mut text = format!(
        "The tests ask which configuration is more often ahead {}, {reason}. {test} {}",
        describe_question(options, ranking.instances.len()),
        describe_correction(tests, &format_level(options.level))
    );
    if let Some(p) = tests.friedman {
        text +=
            &format!(" Friedman's test over the instances' means gives {}.", format_p_clause(p));
    }
    Some(Block::Paragraph(text))
}

fn describe_correction(tests: &RankingTests, level: &str) -> String {
    let configuration_count = tests.mean_ranks.len();
    if configuration_count == 2 {
        return format!("The significance level is {level}.");
    }
    let pairs = format_count(configuration_count * (configuration_count - 1) / 2, "pair");
    let mut text = if tests.family == Family::AllPairs {
        format!("All {pairs} are tested at the {level} level, with Holm's correction.")
    } else {
        format!(
            "The best is tested against each of the others at the {level} level. It was picked from the same runs, so the correction starts from all {pairs}."
        )
    };
    if tests.control.is_some() {
        let count = format_count(tests.control_pairs.len(), "test");
        text += &format!(" The {count} against the control get Holm's correction on their own.");
    }
    text
}

//! The caveats that accompany a ranking's headline.

use evotsp_experiments::{Record, Results, Target};

use super::headline::format_headline;
use super::{test_caveats, usage_notes};
use crate::analysis::{Analysis, Design, Ranking};
use crate::collections::deduplicate;
use crate::data::Instance;
use crate::document::Block;
use crate::keys::Key;
use crate::text::{format_count, format_length, format_list, truncate_middle};

/// Returns a plan's headline, followed by its caveats.
pub(super) fn build_opening(analysis: &Analysis) -> Vec<Block> {
    let (design, ranking) = (&analysis.design, &analysis.overall);
    let mut blocks = vec![Block::Headline(format_headline(design, ranking))];
    blocks.extend(collect_caveats(design, ranking).into_iter().map(Block::Warning));
    blocks
}

/// Returns the caveats of `ranking`. Those about the whole plan accompany only its overall ranking.
pub(crate) fn collect_caveats(design: &Design, ranking: &Ranking) -> Vec<String> {
    let mut caveats = usage_notes::collect_notes(design, ranking);
    if ranking.group.is_none() {
        let run_caveats = [
            describe_failures(design),
            describe_missing_runs(design),
            describe_imports(design),
            describe_unequal_budgets(design),
        ];
        caveats.extend(run_caveats.into_iter().flatten());
        caveats.extend(describe_references(design));
        caveats.extend(describe_impossible_target(design, ranking));
    }
    caveats.extend(describe_coverage(design, ranking));
    caveats.extend(test_caveats::collect_notes(design, ranking));
    caveats
}

fn describe_unequal_budgets(design: &Design) -> Option<String> {
    if !design.has_unequal_budgets {
        return None;
    }
    let budgets = design.fixed.iter().filter(|(key, _)| matches!(key, Key::Budget(_)));
    let budgets = budgets.map(|(key, values)| format!("{} {}", key.name(), format_list(values, 6)));
    let budgets = budgets.collect::<Vec<_>>().join("; ");
    Some(format!("The configurations have different budgets on the same instance: {budgets}."))
}

/// Returns the caveats about instances whose gaps are not relative to a known optimum.
fn describe_references(design: &Design) -> Vec<String> {
    let list_names = |predicate: fn(&Instance) -> bool| {
        let instances = design.instances.iter().map(|&i| &design.data.instances[i]);
        let names: Vec<_> = instances.filter(|i| predicate(i)).map(|i| &i.name).collect();
        (!names.is_empty()).then(|| format_list(&names, 4))
    };
    let is_below_optimum = |instance: &Instance| {
        let best_gap = instance.best.and_then(|(_, best)| instance.compute_gap(best.length));
        best_gap.is_some_and(|gap| gap < 0.0)
    };
    let beats_best_known = |instance: &Instance| {
        instance
            .best_known
            .and_then(|known| instance.compute_gap(known))
            .is_some_and(|gap| gap > 0.0)
    };
    let mut caveats = Vec::new();
    if let Some(names) =
        list_names(|i| i.fixed_reference().is_none() && i.best.is_some() && !i.has_undefined_gap)
    {
        caveats.push(format!(
            "No optimum is known for {names}, so gaps there are measured from the best length found in this study, and all move when a shorter tour is found."
        ));
    }
    if let Some(names) = list_names(beats_best_known) {
        caveats.push(format!(
            "A run found a tour that is shorter than the best known length of {names}, so gaps there are measured from that tour."
        ));
    }
    if let Some(names) = list_names(|i| i.has_undefined_gap) {
        caveats
            .push(format!("A gap from a length of 0 is undefined, so no mean includes {names}."));
    }
    if let Some(names) = list_names(is_below_optimum) {
        caveats.push(format!("Some tours are shorter than the stated optimum of {names}."));
    }
    caveats
}

/// Warns of a target length below an optimum, which is probably a gap without its per cent sign.
fn describe_impossible_target(design: &Design, ranking: &Ranking) -> Option<String> {
    let Target::Length(target) = ranking.targets.get_common_target()? else { return None };
    let instances = ranking.scope.iter().map(|&i| &design.data.instances[i]);
    let unreachable = instances.filter(|i| i.optimum.is_some_and(|optimum| optimum > target));
    let names: Vec<_> = unreachable.map(|instance| &instance.name).collect();
    (!names.is_empty()).then(|| {
        format!(
            "The target is a length of {}, which is below the optimum of {}. A gap is written as in 1%.",
            format_length(target),
            format_list(&names, 4)
        )
    })
}

fn describe_missing_runs(design: &Design) -> Option<String> {
    let Results { records, missing, .. } = design.plan;
    let stored_count = records.iter().filter(|record| !record.is_imported()).count();
    let describe_run = |run: &Record| {
        format!("{} on {} with seed {}", design.find_label(run), run.instance, run.seed)
    };
    missing.first().map(|first| {
        let total = format_count(missing.len() + stored_count, "run");
        format!(
            "Still missing: {} of {total}, such as {}; missing.csv lists them.",
            missing.len(),
            describe_run(first)
        )
    })
}

fn describe_imports(design: &Design) -> Option<String> {
    let imported = design.configurations.iter().filter(|c| c.is_imported());
    let labels: Vec<_> = imported.map(|configuration| &configuration.label).collect();
    (!labels.is_empty()).then(|| {
        format!(
            "The results of {} come from a file; their tours, budget and machine are unchecked.",
            format_list(&labels, 4)
        )
    })
}

fn describe_failures(design: &Design) -> Option<String> {
    let errors = design.plan.records.iter().filter_map(|record| record.result.as_ref().err());
    let messages: Vec<_> = deduplicate(errors.clone())
        .iter()
        .map(|e| format!("\"{}\"", truncate_middle(e, 200)))
        .collect();
    (!messages.is_empty()).then(|| {
        format!(
            "{} of {} failed and {} in no mean: {}.",
            errors.clone().count(),
            format_count(design.plan.records.len(), "run"),
            if errors.count() == 1 { "is" } else { "are" },
            format_list(&messages, 2)
        )
    })
}

/// Describes the instances and configurations that `ranking` excludes.
fn describe_coverage(design: &Design, ranking: &Ranking) -> Option<String> {
    let mut sentences = Vec::new();
    let measurable = ranking.scope.iter().filter(|&&i| !design.data.instances[i].has_undefined_gap);
    let (common_count, total) = (ranking.instances.len(), measurable.count());
    if common_count > 0 && common_count < total {
        sentences.push(format!(
            "The ranking uses {common_count} of {}: those on which all ranked configurations have results. Its means, intervals and tests are over these alone.",
            format_count(total, "instance")
        ));
    }
    if !ranking.unranked.is_empty() {
        let labels = ranking.unranked.iter().map(|s| &design.configurations[s.configuration].label);
        let labels = format_list(&labels.collect::<Vec<_>>(), 3);
        sentences.push(format!(
            "Not ranked, because they lack results on the same instances: {labels}."
        ));
    }
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

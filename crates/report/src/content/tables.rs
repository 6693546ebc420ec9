//! The human-readable tables of a plan.

use evotsp_experiments::Target;

use super::python;
use crate::analysis::{
    Analysis, Configuration, ConfigurationSummary, Design, Family, PairTest, Pivot, Ranking,
};
use crate::data::round_gap;
use crate::keys::Key;
use crate::table::{Cell, Table, TableBuilder};
use crate::text::{
    format_count, format_group_name, format_integer, format_length, format_level, format_list,
    format_p_value, format_range, format_small_number, truncate_middle,
};

/// A configuration's summary, with its ranking index if it is ranked.
pub(super) struct Row<'r> {
    pub configuration: &'r Configuration<'r>,
    pub summary: &'r ConfigurationSummary,
    pub index: Option<usize>,
}

/// Returns the ranked configurations, followed by the unranked ones.
pub(super) fn iter_rows<'r>(
    design: &'r Design,
    ranking: &'r Ranking,
) -> impl Iterator<Item = Row<'r>> {
    let summaries = ranking.ranked.iter().chain(&ranking.unranked).enumerate();
    summaries.map(|(index, summary)| Row {
        configuration: &design.configurations[summary.configuration],
        summary,
        index: (index < ranking.ranked.len()).then_some(index),
    })
}

/// Adds a column for each axis, or a single label column if the plan has labels, no axes or more than
/// four.
pub(super) fn add_identity_columns<'r>(
    mut table: TableBuilder<Row<'r>>,
    design: &Design,
) -> TableBuilder<Row<'r>> {
    let has_labels = design.configurations.iter().any(|each| each.is_labelled);
    if has_labels || design.axes.is_empty() || design.axes.len() > 4 {
        return table.add("Configuration", |row| Cell::text(&row.configuration.label));
    }
    for (axis, key) in design.axes.iter().enumerate() {
        table = table
            .add(key.column_name(), |row| Cell::text_or_missing(row.configuration.values[axis]));
    }
    table
}

/// Returns a phrase such as `the optimum, on 6 instances (under 100 cities)`.
pub(super) fn describe_gap_basis(design: &Design, ranking: &Ranking) -> String {
    let group =
        ranking.group.map(|group| format!(" ({})", format_group_name(group))).unwrap_or_default();
    let instances = format_count(ranking.instances.len(), "instance");
    format!("{}, on {instances}{group}", design.data.describe_reference(&ranking.instances))
}

/// Builds the ranking's main columns. With `has_effects`, each p-value is followed by its effect size.
fn build_ranking_columns<'r>(
    design: &'r Design,
    ranking: &'r Ranking,
    has_effects: bool,
) -> TableBuilder<Row<'r>> {
    let get_rank = |row: &Row| row.index.map(|index| ranking.get_rank(index));
    let table = Table::builder(iter_rows(design, ranking).take(ranking.ranked.len()));
    let mut table =
        add_identity_columns(table.add("Rank", |row| Cell::count(get_rank(row))), design)
            .add("Mean gap %", |row| {
                Cell::decimal(row.summary.mean).with_bold(get_rank(row) == Some(1))
            })
            .add_non_empty(
                format!("{} interval", format_level(1.0 - ranking.options.level)),
                |row| {
                    let Some(interval) = row.summary.interval else { return Cell::missing() };
                    Cell::number(interval.low, |low| format_range(low, interval.high))
                },
            )
            .add("Median %", |row| Cell::decimal(row.summary.median));
    let best: fn(&'r Ranking<'r>, usize) -> Option<&'r PairTest> = Ranking::get_test_vs_best;
    for (name, get_test) in [("best", best), ("control", Ranking::get_test_vs_control)] {
        let get_pair = |row: &Row| get_test(ranking, row.index?);
        table = table.add_non_empty(format!("p vs {name}"), |row| {
            Cell::number(get_pair(row).map(|pair| pair.p_value), format_p_value)
        });
        if has_effects {
            table = table.add_non_empty(format!("Effect vs {name}"), |row| {
                Cell::decimal(get_pair(row).map(|pair| pair.test.effect))
            });
        }
    }
    table
}

fn format_ranking_caption(design: &Design, ranking: &Ranking) -> String {
    let suffix = describe_common_values(design) + &python::format_suffix(design, ranking);
    format!("Ranking by mean gap to {}.{suffix}", describe_gap_basis(design, ranking))
}

pub(super) fn build_brief_ranking(design: &Design, ranking: &Ranking) -> Table {
    build_ranking_columns(design, ranking, false)
        .add("CPU s", |row| Cell::number(row.summary.seconds, format_small_number))
        .build(format_ranking_caption(design, ranking))
}

pub(super) fn build_ranking(design: &Design, ranking: &Ranking) -> Table {
    let count_failed =
        |row: &Row| Some(row.configuration.failed.len()).filter(|&failed| failed > 0);
    build_ranking_columns(design, ranking, true)
        .add_non_empty("Over heuristics %", |row| Cell::decimal(row.summary.baseline_gap))
        .add("Hit rate %", |row| Cell::number(row.summary.hit_rate, format_integer))
        .add("CPU s", |row| Cell::number(row.summary.seconds, format_small_number))
        .add_non_empty("Failed runs", |row| Cell::count(count_failed(row)))
        .build(format_ranking_caption(design, ranking))
}

/// Describes the values that labels omit. The result is empty or starts with a space.
fn describe_common_values(design: &Design) -> String {
    let format_phrase =
        |(key, value): (&Key, &Option<&str>)| Some(format!("{} {}", key.name(), (*value)?));
    match &design
        .axes
        .iter()
        .zip(&design.common_values)
        .filter_map(format_phrase)
        .collect::<Vec<_>>()[..]
    {
        [] => String::new(),
        common_values => {
            format!(" Unless a label says otherwise: {}.", format_list(common_values, usize::MAX))
        }
    }
}

pub(super) fn build_unranked(design: &Design, ranking: &Ranking) -> Option<Table> {
    let table = add_identity_columns(
        Table::builder(iter_rows(design, ranking).skip(ranking.ranked.len())),
        design,
    )
    .add("Instances", |row| Cell::count(row.summary.instance_count))
    .add("Mean gap %", |row| Cell::decimal(row.summary.mean))
    .add("Failed runs", |row| Cell::count(row.configuration.failed.len()))
    .build("Not ranked. Each mean is over different instances, so they are not comparable.");
    (!table.rows.is_empty()).then_some(table)
}

pub(super) fn build_time_to_target(design: &Design, ranking: &Ranking) -> Table {
    let has_several_instances = ranking.instances.len() > 1;
    let mut caption = format!(
        "The expected running time to reach {}, including the time of the runs that miss it.",
        describe_target(ranking)
    );
    if has_several_instances {
        caption += " It is computed for each instance and then averaged, so there is none where no run reaches the target on some instance.";
    }
    if ranking.targets.is_below_stop_target {
        caption += " Some runs were stopped at an easier target, and count as missing this one.";
    }
    caption += &python::format_suffix(design, ranking);
    add_identity_columns(
        Table::builder(iter_rows(design, ranking).take(ranking.ranked.len())),
        design,
    )
    .add("Runs that reach it %", |row| Cell::number(row.summary.target_result.rate, format_integer))
    .add_if(has_several_instances, "Instances reached", |row| {
        Cell::count(row.summary.target_result.reached_instance_count)
    })
    .add("CPU s to target", |row| {
        Cell::number(row.summary.target_result.seconds, format_small_number)
    })
    .add_non_empty("Evaluations to target", |row| {
        Cell::number(row.summary.target_result.evaluations, format_integer)
    })
    .add_non_empty("Evaluations per run", |row| {
        Cell::number(row.summary.evaluations.filter(|&count| count > 0.0), format_integer)
    })
    .build(caption)
}

pub(super) fn describe_target(ranking: &Ranking) -> String {
    match ranking.targets.get_common_target() {
        Some(Target::Gap(gap)) => format!("a gap of {gap} %"),
        Some(Target::Length(target)) => format!("a length of {}", format_length(target)),
        _ => "each instance's own target".into(),
    }
}

/// Builds the table of all pairwise tests, if all pairs were tested. The ranking shows those against the
/// best.
pub(super) fn build_pair_tests(design: &Design, ranking: &Ranking) -> Option<Table> {
    let tests =
        ranking.tests.as_ref().filter(|t| t.family == Family::AllPairs && t.pairs.len() > 1)?;
    let get_label =
        |index: usize| &design.configurations[ranking.ranked[index].configuration].label;
    let table = Table::builder(&tests.pairs)
        .add("Ranked higher", |pair| Cell::text(get_label(pair.indices[0])))
        .add("Ranked lower", |pair| Cell::text(get_label(pair.indices[1])))
        .add("Adjusted p", |pair| {
            Cell::number(pair.p_value, format_p_value).with_bold(pair.significant)
        })
        .add("Effect size", |pair| Cell::decimal(pair.test.effect));
    Some(table.build("Tests of all pairs. Significant ones are bold."))
}

pub(super) fn build_group_means(analysis: &Analysis) -> Table {
    let design = &analysis.design;
    let mut table =
        add_identity_columns(Table::builder(iter_rows(design, &analysis.overall)), design);
    for ranking in &analysis.groups {
        let mut means = vec![None; design.configurations.len()];
        for summary in &ranking.ranked {
            means[summary.configuration] = Some(round_gap(summary.mean));
        }
        let best = ranking.ranked.first().map(|best| round_gap(best.mean));
        let header = format!(
            "{} ({})",
            format_group_name(ranking.group.unwrap_or_default()),
            ranking.instances.len()
        );
        table = table.add_non_empty(header, |row| {
            let mean = means[row.summary.configuration];
            Cell::decimal(mean).with_bold(mean.is_some() && mean == best)
        });
    }
    table.build("Mean gap in % by group, with the number of instances in brackets.")
}

pub(super) fn build_instances(design: &Design) -> Table {
    let get_instance = |&index: &usize| &design.data.instances[index];
    let find_best_run = |&index: &usize| {
        let runs = design
            .configurations
            .iter()
            .flat_map(|c| c.get_runs(index).iter().map(move |r| (c, r)));
        runs.min_by(|a, b| a.1.gap.total_cmp(&b.1.gap))
    };
    Table::builder(design.instances.iter().map(|index| (get_instance(index), find_best_run(index))))
        .add("Instance", |(instance, _)| Cell::text(&instance.name))
        .add("Cities", |(instance, _)| Cell::count(instance.cities))
        .add("Group", |(instance, _)| Cell::text(format_group_name(instance.group)))
        .add_non_empty("Optimum", |(instance, _)| Cell::number(instance.optimum, format_length))
        .add_non_empty("Best known", |(instance, _)| {
            Cell::number(instance.best_known, format_length)
        })
        .add_non_empty("Heuristic baseline", |(instance, _)| {
            Cell::number(instance.baseline, format_length)
        })
        .add("Best length", |(_, best)| {
            Cell::number(best.map(|b| b.1.solution.length), format_length)
        })
        .add("Gap %", |(_, best)| Cell::decimal(best.map(|(_, run)| run.gap)))
        .add("Found by", |(_, best)| Cell::text_or_missing(best.map(|(c, _)| &c.label)))
        .build("The instances, and the best run on each.")
}

pub(super) fn build_failures(design: &Design) -> Option<Table> {
    let failed = design.plan.records.iter().filter_map(|r| Some((r, r.result.as_ref().err()?)));
    let table = Table::builder(failed)
        .add("Instance", |(record, _)| Cell::text(&record.instance))
        .add("Configuration", |(record, _)| Cell::text(design.find_label(record)))
        .add("Seed", |(record, _)| Cell::text(record.seed.to_string()))
        .add("Error", |(_, error)| Cell::text(truncate_middle(error, 400)))
        .build("The runs that failed.");
    (!table.rows.is_empty()).then_some(table)
}

pub(super) fn build_pivot(pivot: &Pivot, design: &Design, ranking: &Ranking) -> Table {
    let mut table =
        Table::builder(&pivot.rows).add(pivot.keys[0].name(), |(row, _)| Cell::text(*row));
    for (index, &column) in pivot.columns.iter().enumerate() {
        table = table.add(column, |(_, entries)| {
            entries[index].map_or_else(Cell::missing, |entry| {
                Cell::number(entry.mean, |_| entry.format()).with_bold(pivot.is_best(entry))
            })
        });
    }
    table.build(format_pivot_caption(pivot, design, ranking))
}

/// Returns the caption of `pivot`, which states what its entries average over.
pub(super) fn format_pivot_caption(pivot: &Pivot, design: &Design, ranking: &Ranking) -> String {
    let [row, column] = pivot.keys.map(|key| key.name());
    let mut caption =
        format!("Mean gap in % to {}, by {row} and {column}.", describe_gap_basis(design, ranking));
    let (fixed, averaged): (Vec<_>, Vec<_>) =
        pivot.other_axes.iter().partition(|(_, values)| values.len() == 1);
    if !fixed.is_empty() {
        let fixed: Vec<_> =
            fixed.iter().map(|(key, v)| format!("{} {}", key.name(), v[0])).collect();
        caption += &format!(" At {}.", format_list(&fixed, 6));
    }
    if !averaged.is_empty() {
        let averaged =
            format_list(&averaged.iter().map(|(key, _)| key.name()).collect::<Vec<_>>(), 6);
        caption += &match pivot.is_balanced {
            true => format!(" Averaged over {averaged}."),
            false => format!(
                " The entries also differ in {averaged}, so compare them with care. Each is the mean of its configurations."
            ),
        };
    }
    if pivot.entries().any(|entry| !entry.is_comparable) {
        caption += " A mean in parentheses is over other instances, and is not comparable.";
    }
    caption
}

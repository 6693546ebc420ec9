//! The table of instances by configurations: mean gap, standard deviation and significance marks.

use std::collections::HashMap;

use super::report::Report;
use crate::analysis::{Analysis, InstanceStatistics, InstanceTable, Mark};
use crate::collections::{deduplicate, sort_by_number};
use crate::document::Block;
use crate::table::{Cell, Table};
use crate::text::{format_count, format_integer, format_level, format_number};

/// The size limits on the page and in `instance_table.tex`, which keep each plan's table to a few
/// hundred kilobytes.
const MAX_CONFIGURATIONS: usize = 100;
const MAX_CELLS: usize = 5_000;
/// The number of configurations in a summary.
const SUMMARY_CONFIGURATION_COUNT: usize = 8;

/// Builds the table with as many configurations as the size limits allow.
pub(super) fn build_full_table(analysis: &Analysis) -> Option<Table> {
    let fitting_count = MAX_CELLS / analysis.instance_table().instances.len().max(1);
    build_table(analysis, fitting_count.clamp(SUMMARY_CONFIGURATION_COUNT, MAX_CONFIGURATIONS))
}

/// Builds the table with the best [`SUMMARY_CONFIGURATION_COUNT`] configurations.
pub(super) fn build_brief_table(analysis: &Analysis) -> Option<Table> {
    build_table(analysis, SUMMARY_CONFIGURATION_COUNT)
}

/// Returns the blocks of `instance_table.tex`, which are only the plans' tables.
pub(crate) fn build_blocks(report: &Report) -> Vec<Block> {
    let build_named_table = |analysis: &Analysis| {
        let mut table = build_full_table(analysis)?;
        if report.plans.len() > 1 {
            table.caption.insert_str(0, &format!("{}: ", analysis.design.plan.name));
        }
        Some(Block::Table(table))
    };
    report.plans.iter().filter_map(build_named_table).collect()
}

/// Returns the indices of the configurations with results: the control, then the others by rank.
fn order_configurations(analysis: &Analysis) -> Vec<usize> {
    let summaries = analysis.overall.ranked.iter().chain(&analysis.overall.unranked);
    let mut indices: Vec<usize> = summaries.map(|summary| summary.configuration).collect();
    sort_by_number(&mut indices, &|&index| f64::from(Some(index) != analysis.design.control));
    indices
}

fn build_table(analysis: &Analysis, max_count: usize) -> Option<Table> {
    let (design, statistics) = (&analysis.design, analysis.instance_table());
    let mut shown = Some(order_configurations(analysis)).filter(|total| !total.is_empty())?;
    let total = shown.len();
    shown.truncate(max_count);
    let get_label = |configuration: usize| &design.configurations[configuration].label;
    let get_name = |instance: usize| &design.data.instances[instance].name;
    let build_cell = |instance: usize, configuration: usize| {
        statistics.get(instance, configuration).map_or_else(Cell::missing, format_cell)
    };

    // Transpose, because a long table is more readable than a wide one.
    let table =
        if shown.len() > SUMMARY_CONFIGURATION_COUNT && shown.len() > statistics.instances.len() {
            let first = Table::builder(shown.clone())
                .add("Configuration", |&row| Cell::text(get_label(row)));
            statistics.instances.iter().fold(first, |table, &column| {
                table.add(get_name(column), |&row| build_cell(column, row))
            })
        } else {
            let first = Table::builder(statistics.instances.clone())
                .add("Instance", |&row| Cell::text(get_name(row)));
            shown.iter().fold(first, |table, &column| {
                table.add(get_label(column), |&row| build_cell(row, column))
            })
        };

    let reference = design.data.describe_reference(&statistics.instances);
    let mut caption = format!(
        "Mean gap in % to {reference} on each instance, ± its standard deviation over seeds."
    );
    if total > 1 {
        caption += " The best on an instance is bold.";
    }
    let each = statistics
        .instances
        .iter()
        .flat_map(|&i| shown.iter().filter_map(move |&c| statistics.get(i, c)));
    let marks = deduplicate(each.filter_map(|entry| Some(entry.mark?.is_better)));
    let comparator = design
        .control
        .map_or("that best".into(), |control| format!("the control, {}", get_label(control)));
    caption +=
        &explain_marks(statistics, &comparator, design.control.is_some() || marks.contains(&true));
    if shown.len() < total {
        let total = format_count(total, "configuration");
        caption += &format!(
            " Only {} of {total} are shown, by their rank; instance_table.csv has them all.",
            format_integer(shown.len() as f64)
        );
    }
    Some(table.build(caption))
}

fn format_cell(entry: InstanceStatistics) -> Cell {
    let deviation = entry
        .deviation
        .map(|deviation| format!(" ± {}", format_number(deviation)))
        .unwrap_or_default();
    let get_symbol = |Mark { is_better, is_table_wide }| match (is_better, is_table_wide) {
        (false, false) => "†",
        (false, true) => "‡",
        (true, false) => "+",
        (true, true) => "++",
    };
    let cell = Cell::number(entry.mean, |mean| format_number(mean) + &deviation);
    cell.with_bold(entry.is_best).with_mark(entry.mark.map_or("", get_symbol))
}

/// Explains the marks, or why there are none. The result is empty or starts with a space.
fn explain_marks(statistics: &InstanceTable, comparator: &str, may_be_better: bool) -> String {
    let level = format_level(statistics.level);
    match statistics.has_enough_runs() {
        None => return String::new(),
        Some(false) => {
            return format!(
                " The seeds are too few for any difference on one instance to be significant at the {level} level, so none is marked."
            );
        }
        Some(true) => {}
    }
    let (better_clause, table_wide_clause) =
        if may_be_better { (", and + better", "‡ and ++ hold") } else { ("", "‡ holds") };
    let mut text = format!(
        " †\u{a0}is significantly worse than {comparator}{better_clause} (rank-sum test at the {level} level, corrected for the pairs on that instance)."
    );
    let instances = format_count(statistics.instances.len(), "instance");
    if statistics.instances.len() == 1 {
        // With one instance, both corrections are the same.
        text = format!(
            " ‡\u{a0}is significantly worse than {comparator}{} (rank-sum test at the {level} level, corrected for the number of pairs).",
            better_clause.replace('+', "++")
        );
    } else if statistics.has_enough_runs_for_table() {
        text += &format!(
            " {table_wide_clause} also after Bonferroni's correction for the {instances}."
        );
    } else {
        text += &format!(
            " The seeds are too few to correct for the {instances} as well, so a few marks may be false positives."
        );
    }
    text
}

/// Returns the CSV value of `mark`.
pub(super) fn build_mark_cell(mark: Option<Mark>) -> Cell {
    Cell::text_or_missing(mark.map(|mark| {
        let side = if mark.is_better { "ahead" } else { "behind" };
        format!("{side}-{}", if mark.is_table_wide { "in-table" } else { "on-instance" })
    }))
}

/// Builds `instance_table.csv`, with a row for each plan and instance, and three columns for each
/// configuration.
pub(crate) fn build_csv_table(report: &Report) -> Table {
    let mut labels = Vec::new();
    let mut rows = Vec::new();
    for analysis in &report.plans {
        let (design, table) = (&analysis.design, analysis.instance_table());
        let labelled = Vec::from_iter(
            order_configurations(analysis)
                .into_iter()
                .map(|index| (design.configurations[index].label.as_str(), index)),
        );
        labels.extend(labelled.iter().map(|&(label, _)| label));
        for &instance in &table.instances {
            let statistics = labelled
                .iter()
                .filter_map(|&(label, index)| Some((label, table.get(instance, index)?)));
            rows.push((design, instance, statistics.collect::<HashMap<_, _>>()));
        }
    }
    let mut table = Table::builder(rows)
        .add("plan", |(design, ..)| Cell::text(&design.plan.name))
        .add("instance", |(design, instance, _)| Cell::text(&design.data.instances[*instance].name))
        .add("cities", |(design, instance, _)| {
            Cell::count(design.data.instances[*instance].cities)
        });
    for label in deduplicate(labels) {
        table = table
            .add(format!("{label}: mean"), |(.., row)| {
                Cell::decimal(row.get(label).map(|each| each.mean))
            })
            .add(format!("{label}: deviation"), |(.., row)| {
                Cell::decimal(row.get(label).and_then(|each| each.deviation))
            })
            .add(format!("{label}: mark"), |(.., row)| {
                build_mark_cell(row.get(label).and_then(|each| each.mark))
            });
    }
    table.build("")
}

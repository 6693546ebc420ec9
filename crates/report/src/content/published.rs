//! Compares the study's results with the values published in the thesis.

use crate::charts::scatter::{Point, Scatter};
use crate::charts::{Axis, Spacing};
use crate::collections::deduplicate;
use crate::document::{Block, Figure};
use crate::table::{Cell, Table};
use crate::text::{format_count, format_group_name, format_list};
use crate::thesis::{Correlation, Replication, compute_correlations};

const METRIC_NOTE: &str = "The thesis gives E_opt for the instances that come with an optimal tour, and E_h \
    or I_h for the rest. These tables keep that split. Its program does not round distances and ran \
    for ten minutes on its own machine, so compare patterns, not digits.";

pub(super) fn build_blocks(replications: &[Replication]) -> Vec<Block> {
    let mut blocks = Vec::from_iter(describe_correlations(replications));
    let figures: Vec<Figure> =
        compute_correlations(replications).iter().map(draw_correlation).collect();
    if !figures.is_empty() {
        blocks.push(Block::Figures(figures));
    }
    if !replications.is_empty() {
        blocks.push(Block::Paragraph(METRIC_NOTE.into()));
    }
    for rows in replications.chunk_by(|a, b| a.published.table == b.published.table) {
        let source = match rows[0].published.table.strip_prefix("text") {
            Some(section) => format!("The text of section {section}"),
            None => format!("Table {}", rows[0].published.table),
        };
        let groups = deduplicate(rows.iter().map(|row| row.published.group.as_str()));
        let tables =
            groups.iter().map(|group| Block::Table(build_comparison_table(rows, group))).collect();
        let experiment = &rows[0].published.experiment;
        blocks.push(Block::details(
            format!("{source}: {experiment}, on {}", format_list(&groups, 5)),
            tables,
        ));
    }
    blocks
}

/// Describes the rank correlations in one sentence.
pub(super) fn describe_correlations(replications: &[Replication]) -> Option<Block> {
    let format_clause = |correlation: &Correlation| {
        let ([a, b], [used_count, total_count]) =
            (correlation.tables, correlation.configuration_counts);
        let first = correlation.replications[0];
        format!(
            "{:.3} with Tables {a} and {b} ({}: {used_count} of {total_count} configurations, {} of {})",
            correlation.rho,
            correlation.group,
            first.instance_count,
            format_count(first.published.instance_count, "instance"),
        )
    };
    let clauses: Vec<String> =
        compute_correlations(replications).iter().map(format_clause).collect();
    let clauses = Some(format_list(&clauses, 2)).filter(|clauses| !clauses.is_empty())?;
    Some(Block::Paragraph(format!(
        "Leaving out obx, our E_opt has a Spearman correlation of {clauses}."
    )))
}

/// Builds `thesis_tables.csv`, with a row for each published value.
pub(crate) fn build_csv_table(replications: &[Replication]) -> Table {
    let mut table = Table::builder(replications)
        .add("table", |row| Cell::text(&row.published.table))
        .add("experiment", |row| Cell::text(&row.published.experiment))
        .add("group", |row| Cell::text(&row.published.group));
    let settings = replications.first().map(|row| row.published.settings());
    for (index, (key, _)) in settings.into_iter().flatten().enumerate() {
        table = table.add(key, |row| Cell::text(row.published.settings()[index].1));
    }
    table
        .add("measure", |row| Cell::text(&row.published.metric))
        .add("thesis_percent", |row| Cell::decimal(row.published.value_percent))
        .add("our_percent", |row| Cell::decimal(row.value))
        .add("thesis_instances", |row| Cell::count(row.published.instance_count))
        .add("our_instances", |row| Cell::count(row.instance_count))
        .build("")
}

fn draw_correlation(correlation: &Correlation) -> Figure {
    let build_point = |replication: &&Replication| {
        let published = replication.published;
        let [(_, crossover), (_, mutation), ..] = published.settings();
        let position = [published.value_percent, replication.value?];
        Some(Point {
            label: format!("{crossover} · {mutation}"),
            position,
            colour: 0,
            is_excluded: published.is_excluded(),
        })
    };
    let points: Vec<Point> = correlation.replications.iter().filter_map(build_point).collect();
    let ([a, b], group) = (correlation.tables, correlation.group);
    let title = format!(
        "Tables {a} and {b} ({}): Spearman's ρ = {:.3}",
        format_group_name(group),
        correlation.rho
    );
    let axes = ["The thesis's mean gap (%)", "Our mean gap (%)"]
        .map(|label| Axis { label, spacing: Spacing::Gaps });
    Figure {
        name: format!("beside the thesis {group}"),
        caption: "Each dot is a crossover with a mutation, and on the dashed line the two agree. \
            The rings are obx, which the correlation leaves out."
            .into(),
        chart: Scatter { axes, points: &points, has_diagonal: true, has_point_labels: false }
            .draw(&title),
    }
}

/// Builds one of the thesis's tables for `group`, with a row for each configuration and columns for each
/// metric.
fn build_comparison_table(rows: &[Replication], group: &str) -> Table {
    let rows: Vec<&Replication> = rows.iter().filter(|row| row.published.group == group).collect();
    let configurations = deduplicate(rows.iter().map(|row| row.published.settings()));
    let mut table = Table::builder(&configurations);
    let mut caption = vec![group.to_owned()];
    for (index, (key, value)) in configurations[0].into_iter().enumerate() {
        if configurations.iter().all(|settings| settings[index].1 == value) {
            caption.push(format!("{key} {value}"));
        } else {
            table = table.add(key, |settings| Cell::text(settings[index].1));
        }
    }
    let mut caption = caption.join(", ") + ".";
    for metric in deduplicate(rows.iter().map(|row| row.published.metric.as_str())) {
        let rows = rows.iter().filter(|row| row.published.metric == metric);
        let find_row =
            |settings: &[_; 5]| rows.clone().find(|row| row.published.settings() == *settings);
        let build_cell = |value: Option<f64>| Cell::number(value, |value| format!("{value:.2}"));
        let published_count =
            rows.clone().map(|row| row.published.instance_count).max().unwrap_or(0);
        let replicated_counts = deduplicate(rows.clone().map(|row| row.instance_count));
        table = table
            .add(format!("Thesis {metric} %"), |s| {
                build_cell(find_row(s).map(|r| r.published.value_percent))
            })
            .add(format!("Our {metric} %"), |s| build_cell(find_row(s).and_then(|row| row.value)))
            .add_if(replicated_counts.len() > 1, "Our instances", |s| {
                Cell::count(find_row(s).map(|row| row.instance_count))
            });
        let replicated_counts = if let [count] = replicated_counts[..] {
            count.to_string()
        } else {
            "a varying number".into()
        };
        let published_count = format_count(published_count, "instance");
        caption += &format!(
            " {metric} is over {published_count} in the thesis, and {replicated_counts} here."
        );
    }
    table.build(caption)
}

//! Each configuration's results on each instance.

use evotsp_experiments::Target;
use evotsp_stats::{mean, standard_deviation};

use super::instance_table::build_mark_cell;
use super::python;
use super::report::Report;
use super::tables::describe_target;
use crate::analysis::{Configuration, Design, InstanceStatistics, Ranking, TargetResult};
use crate::table::{Cell, Table};
use crate::text::{format_integer, format_small_number};

/// The maximum number of configuration columns that fit a printed page.
const MAX_COLUMNS: usize = 6;

/// The results of one configuration on one instance.
struct Row<'r> {
    design: &'r Design<'r>,
    instance: usize,
    configuration: &'r Configuration<'r>,
    /// The tour lengths, in ascending order.
    lengths: Vec<f64>,
    target: Target,
    target_result: TargetResult,
    statistics: InstanceStatistics,
}

/// Builds `by_instance.csv`, with a row for each plan, instance and configuration.
pub(crate) fn build_csv_table(report: &Report) -> Table {
    let mut rows = Vec::new();
    for analysis in &report.plans {
        let (design, targets) = (&analysis.design, &analysis.overall.targets);
        for &instance in design.instances {
            for (index, configuration) in design.configurations.iter().enumerate() {
                let Some(statistics) = analysis.instance_table().get(instance, index) else {
                    continue;
                };
                let runs = configuration.get_runs(instance);
                rows.push(Row {
                    design,
                    instance,
                    configuration,
                    statistics,
                    lengths: runs.iter().map(|run| run.solution.length).collect(),
                    target: targets.get_target(instance),
                    target_result: targets.evaluate(design.data, configuration, &[instance]),
                });
            }
        }
    }
    Table::builder(rows)
        .add("plan", |row| Cell::text(&row.design.plan.name))
        .add("instance", |row| Cell::text(&row.design.data.instances[row.instance].name))
        .add("configuration", |row| Cell::text(&row.configuration.label))
        .add("runs", |row| Cell::count(row.lengths.len()))
        .add("best_length", |row| Cell::decimal(row.lengths.first().copied()))
        .add("mean_length", |row| Cell::decimal(mean(row.lengths.iter().copied())))
        .add("worst_length", |row| Cell::decimal(row.lengths.last().copied()))
        .add("standard_deviation", |row| Cell::decimal(standard_deviation(&row.lengths)))
        .add("mean_gap_percent", |row| Cell::decimal(row.statistics.mean))
        .add("target_gap_percent", |row| Cell::decimal(get_target_gap(row.target)))
        .add("target_length", |row| Cell::decimal(get_target_length(row.target)))
        .add("target_rate_percent", |row| Cell::decimal(row.target_result.rate))
        .add("evaluations_to_target", |row| Cell::decimal(row.target_result.evaluations))
        .add("to_target_seconds", |row| Cell::decimal(row.target_result.seconds))
        .add("gap_deviation_percent", |row| Cell::decimal(row.statistics.deviation))
        .add("p_on_instance", |row| Cell::decimal(row.statistics.p_value))
        .add("mark", |row| build_mark_cell(row.statistics.mark))
        .add_if(report.data.uses_python(), "uses_python", |row| {
            Cell::text(row.configuration.record.uses_python.to_string())
        })
        .build("")
}

pub(super) fn get_target_gap(target: Target) -> Option<f64> {
    if let Target::Gap(gap) = target { Some(gap) } else { None }
}

fn get_target_length(target: Target) -> Option<f64> {
    if let Target::Length(length) = target { Some(length) } else { None }
}

/// Builds the table of the best configurations' expected running time on each instance.
pub(super) fn build_running_time_table(design: &Design, ranking: &Ranking) -> Option<Table> {
    if ranking.instances.len() < 2 {
        return None;
    }
    let shown_count = ranking.ranked.len().min(MAX_COLUMNS);
    let by_evaluations = design.are_evaluations_comparable()
        && ranking.ranked.iter().all(|each| each.evaluations.is_some_and(|count| count > 0.0));
    let mut table = Table::builder(&ranking.instances)
        .add("Instance", |&&instance| Cell::text(&design.data.instances[instance].name));
    for configuration in (0..shown_count).map(|index| ranking.get_configuration(design, index)) {
        table = table.add(&configuration.label, |&&instance| {
            let target_result = ranking.targets.evaluate(design.data, configuration, &[instance]);
            if by_evaluations {
                Cell::number(target_result.evaluations, format_integer)
            } else {
                Cell::number(target_result.seconds, format_small_number)
            }
        });
    }
    let unit = if by_evaluations { "evaluations" } else { "CPU seconds" };
    let mut caption =
        format!("The expected {unit} to reach {}, by instance.", describe_target(ranking));
    if shown_count < ranking.ranked.len() {
        caption += &format!(" The best {shown_count} are shown; by_instance.csv has them all.");
    }
    if !by_evaluations {
        caption += &python::format_suffix(design, ranking);
    }
    Some(table.build(caption))
}

//! The content of `summary.csv`, `summary.md` and `summary.tex`.

use super::report::Report;
use super::{by_instance, caveats, diagnostics_table, instance_table, method, tables};
use crate::analysis::{
    Anytime, Configuration, ConfigurationSummary, Design, Pivot, Ranking, TimeUnit,
};
use crate::document::Block;
use crate::keys::Key;
use crate::table::{Cell, Table};

pub(crate) fn build_blocks(report: &Report) -> Vec<Block> {
    let mut blocks = Vec::from_iter(report.build_profile_block());
    for analysis in &report.plans {
        let (design, overall) = (&analysis.design, &analysis.overall);
        if report.plans.len() > 1 {
            blocks.push(Block::Heading(design.plan.name.clone()));
        }
        blocks.extend(caveats::build_opening(analysis));
        let pivots = analysis.group_rankings().filter_map(|ranking| {
            Some(tables::build_pivot(&Pivot::new(design, ranking)?, design, ranking))
        });
        let summary_tables = pivots.chain([tables::build_brief_ranking(design, overall)]);
        let summary_tables = summary_tables
            .chain(tables::build_unranked(design, overall))
            .chain(instance_table::build_brief_table(analysis));
        let summary_tables = summary_tables.chain(diagnostics_table::build_table(design, overall));
        blocks.extend(summary_tables.filter(|table| !table.rows.is_empty()).map(Block::Table));
        blocks.extend(method::describe_tests(overall));
        blocks.push(method::build_setup(design));
    }
    blocks
}

struct SummaryRow<'r> {
    design: &'r Design<'r>,
    ranking: &'r Ranking<'r>,
    configuration: &'r Configuration<'r>,
    /// `None` if all runs failed.
    summary: Option<&'r ConfigurationSummary>,
    index: Option<usize>,
    /// The anytime score in each time unit, if the configuration is ranked.
    anytime: [Option<f64>; 2],
}

impl<'r> SummaryRow<'r> {
    fn collect_all(design: &'r Design, ranking: &'r Ranking) -> Vec<Self> {
        let anytime = TimeUnit::ALL.map(|unit| Anytime::new(design, &ranking.instances, unit));
        let build_row = |configuration, summary, index: Option<usize>| Self {
            anytime: anytime
                .each_ref()
                .map(|scorer| index.and(scorer.as_ref())?.compute_score(configuration)),
            design,
            ranking,
            configuration,
            summary,
            index,
        };
        let has_result =
            |c: &Configuration| ranking.scope.iter().any(|i| c.finished.contains_key(i));
        let without_results = design.configurations.iter().filter(move |c| !has_result(c));
        let failed = without_results
            .map(move |c| build_row(c, None, None))
            .filter(|row| row.count_failed() > 0);
        let rows = tables::iter_rows(design, ranking);
        rows.map(move |row| build_row(row.configuration, Some(row.summary), row.index))
            .chain(failed)
            .collect()
    }

    fn count_failed(&self) -> usize {
        self.configuration.failed.iter().filter(|i| self.ranking.scope.contains(i)).count()
    }
}

type MetricGetter = fn(&SummaryRow) -> Option<f64>;

/// Builds `summary.csv`, with a row for each configuration of each plan: over all instances, then over
/// each group.
pub(crate) fn build_csv_table(report: &Report) -> Table {
    let mut summary_rows = Vec::new();
    for analysis in &report.plans {
        let design = &analysis.design;
        for ranking in analysis.rankings() {
            summary_rows.extend(SummaryRow::collect_all(design, ranking));
        }
    }
    let mut table = Table::builder(summary_rows)
        .add("plan", |row| Cell::text(&row.design.plan.name))
        .add("group", |row| Cell::text(row.ranking.group.unwrap_or("all")))
        .add("rank", |row| Cell::count(row.index.map(|index| row.ranking.get_rank(index))))
        .add("configuration", |row| Cell::text(&row.configuration.label));
    for key in Key::collect_all(report.data.runs.iter().map(|run| run.record)) {
        table = table.add_non_empty(key.column_name(), |row| {
            Cell::text_or_missing(row.design.get_axis_value(row.configuration, key))
        });
    }
    let metrics: [(&str, MetricGetter); _] = [
        ("instances", |row| Some(row.summary.map_or(0, |s| s.instance_count) as f64)),
        ("runs", |row| Some(row.summary.map_or(0, |s| s.run_count) as f64)),
        ("failed_runs", |row| Some(row.count_failed() as f64)),
        ("mean_gap_percent", |row| Some(row.summary?.mean)),
        ("interval_low_percent", |row| Some(row.summary?.interval?.low)),
        ("interval_high_percent", |row| Some(row.summary?.interval?.high)),
        ("median_gap_percent", |row| Some(row.summary?.median)),
        ("e_h_percent", |row| row.summary?.baseline_gap),
        ("mean_rank", |row| Some(row.ranking.tests.as_ref()?.mean_ranks[row.index?])),
        ("p_vs_best", |row| Some(row.ranking.get_test_vs_best(row.index?)?.p_value)),
        ("effect_vs_best", |row| Some(row.ranking.get_test_vs_best(row.index?)?.test.effect)),
        ("hit_rate_percent", |row| Some(row.summary?.hit_rate)),
        ("target_gap_percent", |row| {
            by_instance::get_target_gap(row.ranking.targets.get_common_target()?)
        }),
        ("target_rate_percent", |row| Some(row.summary?.target_result.rate)),
        ("evaluations_to_target", |row| row.summary?.target_result.evaluations),
        ("to_target_seconds", |row| row.summary?.target_result.seconds),
        ("mean_evaluations", |row| row.summary?.evaluations),
        ("mean_cpu_seconds", |row| Some(row.summary?.seconds)),
        ("target_instances", |row| Some(row.summary?.target_result.reached_instance_count as f64)),
        ("unadjusted_p_vs_best", |row| {
            Some(row.ranking.get_test_vs_best(row.index?)?.test.p_value)
        }),
        ("p_vs_control", |row| Some(row.ranking.get_test_vs_control(row.index?)?.p_value)),
        ("effect_vs_control", |row| Some(row.ranking.get_test_vs_control(row.index?)?.test.effect)),
        ("level", |row| Some(row.ranking.options.level)),
    ];
    for (column, get_metric) in metrics {
        table = table.add(column, |row| Cell::decimal(get_metric(row)));
    }
    table
        .add("question", |row| Cell::text(row.ranking.options.question.to_string()))
        .add("anytime_score_by_evaluations", |row| Cell::decimal(row.anytime[0]))
        .add("anytime_score_by_cpu_seconds", |row| Cell::decimal(row.anytime[1]))
        .add_if(report.data.uses_python(), "uses_python", |row| {
            Cell::text(row.configuration.record.uses_python.to_string())
        })
        .build("")
}

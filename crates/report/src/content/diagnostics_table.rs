//! The population diagnostics of each configuration, as a human-readable table and as `why.csv`.

use std::collections::HashMap;

use super::report::Report;
use super::tables::{Row, add_identity_columns, describe_gap_basis, iter_rows};
use crate::analysis::{Configuration, Design, DiagnosticSummary, Ranking};
use crate::keys::Key;
use crate::table::{Cell, Table};
use crate::text::format_small_number;

pub(super) type DiagnosticGetter = fn(DiagnosticSummary) -> f64;

/// Each diagnostic's header on the page, its column in `why.csv`, and its getter.
const COLUMNS: [(&str, &str, DiagnosticGetter); 6] = [
    ("Inherited edges %", "first_inherited_edges_percent", |d| d.inherited_edges),
    ("Inherited positions %", "first_inherited_positions_percent", |d| d.inherited_positions),
    ("Successful at first %", "first_successful_percent", |d| d.successful_at_first),
    ("Successful %", "successful_percent", |d| d.successful),
    ("Accepted %", "accepted_percent", |d| d.accepted),
    ("Final entropy", "final_edge_entropy", |d| d.final_entropy),
];

/// A ranked configuration that has samples.
pub(super) struct InspectedConfiguration<'r> {
    pub configuration: &'r Configuration<'r>,
    /// The index in the ranking.
    index: usize,
    pub gap: f64,
    pub diagnostics: DiagnosticSummary,
}

impl<'r> InspectedConfiguration<'r> {
    /// Returns the ranked configurations with samples, best first. A plan without `inspect` has none,
    /// even if it shares runs with a plan that sets it.
    pub fn collect_all(design: &'r Design, ranking: &'r Ranking) -> Vec<Self> {
        if !design.plan.inspect {
            return Vec::new();
        }
        let build_inspected = |Row { configuration, summary, index }| {
            let diagnostics = DiagnosticSummary::new(configuration, &ranking.instances)?;
            Some(Self { configuration, index: index?, gap: summary.mean, diagnostics })
        };
        iter_rows(design, ranking).filter_map(build_inspected).collect()
    }
}

pub(super) fn build_table(design: &Design, ranking: &Ranking) -> Option<Table> {
    let inspected = InspectedConfiguration::collect_all(design, ranking).into_iter();
    let diagnostics_by_index: HashMap<usize, DiagnosticSummary> =
        inspected.map(|each| (each.index, each.diagnostics)).collect();
    let get_diagnostics = |row: &Row| diagnostics_by_index.get(&row.index?).copied();
    let sampled = iter_rows(design, ranking).filter(|row| get_diagnostics(row).is_some());
    let mut table = add_identity_columns(Table::builder(sampled), design)
        .add("Mean gap %", |row| Cell::decimal(row.summary.mean));
    for (header, _, get_value) in COLUMNS {
        table = table.add(header, |row| {
            Cell::number(get_diagnostics(row).map(get_value), format_small_number)
        });
    }
    let table = table.build(format!(
        "Population diagnostics, with gaps to {}. The inherited percentages are what an offspring of the \
         first generation has from either parent, before mutation. An offspring is successful if it is \
         new and shorter than both parents, and accepted if it enters the population. These rates \
         cover the whole run, or the first generation where the header says at first.",
        describe_gap_basis(design, ranking)
    ));
    (!table.rows.is_empty()).then_some(table)
}

/// Builds `why.csv`, with a row for each inspected configuration of each plan: over all instances, then
/// over each group.
pub(crate) fn build_csv_table(report: &Report) -> Table {
    let mut rows = Vec::new();
    for analysis in &report.plans {
        for ranking in analysis.rankings() {
            let inspected = InspectedConfiguration::collect_all(&analysis.design, ranking);
            rows.extend(inspected.into_iter().map(|each| (&analysis.design, ranking, each)));
        }
    }
    let mut table = Table::builder(rows)
        .add("plan", |(design, ..)| Cell::text(&design.plan.name))
        .add("group", |(_, ranking, _)| Cell::text(ranking.group.unwrap_or("all")))
        .add("configuration", |(.., each)| Cell::text(&each.configuration.label));
    for key in Key::collect_all(report.data.runs.iter().map(|run| run.record)) {
        table = table.add_non_empty(key.column_name(), |(design, _, each)| {
            Cell::text_or_missing(design.get_axis_value(each.configuration, key))
        });
    }
    table = table.add("mean_gap_percent", |(.., each)| Cell::decimal(each.gap));
    for (_, column, get_value) in COLUMNS {
        table = table.add(column, |(.., each)| Cell::decimal(get_value(each.diagnostics)));
    }
    table.build("")
}

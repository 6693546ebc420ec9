//! The table of anytime scores, and its explanation.

use std::collections::HashMap;

use super::python;
use super::tables::{Row, add_identity_columns, describe_gap_basis, iter_rows};
use crate::analysis::{Anytime, Design, GAP_TARGETS, Ranking, TimeUnit};
use crate::document::Block;
use crate::table::{Cell, Table};
use crate::text::format_list;

pub(super) fn build_explanation(design: &Design, ranking: &Ranking) -> Option<Block> {
    let has_traces = iter_traced_rows(design, ranking).next().is_some();
    let targets = format_list(&GAP_TARGETS.map(|gap| gap.to_string()), usize::MAX);
    let mut text = format!(
        "Each run has {} targets: gaps of {targets} %. A run-time distribution (ECDF) shows what \
         fraction of them the runs have reached by a given time, so higher and further left is better. \
         The anytime score, from 0 to 100, is its mean height on the logarithmic axis, between a \
         ten-thousandth of the longest run on an instance and that run's end.",
        GAP_TARGETS.len()
    );
    if design.plan.records.iter().any(|record| record.budget.contains_key("target")) {
        text += " A run that the plan stops at a target counts as missing all harder ones.";
    }
    has_traces.then_some(Block::Paragraph(text))
}

/// Returns the ranked configurations whose runs have traces.
fn iter_traced_rows<'r>(design: &'r Design, ranking: &'r Ranking) -> impl Iterator<Item = Row<'r>> {
    iter_rows(design, ranking).filter(|row| row.index.is_some() && !row.configuration.is_imported())
}

pub(super) fn build_table(design: &Design, ranking: &Ranking) -> Option<Table> {
    let mut table = add_identity_columns(Table::builder(iter_traced_rows(design, ranking)), design);
    for (unit, header) in
        TimeUnit::ALL.into_iter().zip(["Score by evaluations", "Score by CPU time"])
    {
        let Some(anytime) = Anytime::new(design, &ranking.instances, unit) else { continue };
        let get_score = |row: Row| anytime.compute_score(row.configuration);
        let scores: Vec<Option<f64>> = iter_traced_rows(design, ranking).map(get_score).collect();
        let best = scores.iter().flatten().copied().reduce(f64::max).filter(|&best| best > 0.0);
        let scores_by_index: HashMap<_, _> =
            iter_traced_rows(design, ranking).map(|row| row.index).zip(scores).collect();
        table = table.add(header, |row| {
            let score = scores_by_index[&row.index];
            Cell::decimal(score).with_bold(best.is_some() && score == best)
        });
    }
    let table = table.add("Mean gap %", |row| Cell::decimal(row.summary.mean)).build(format!(
        "Anytime scores for gaps to {}. The highest is bold; their differences are not tested.{}",
        describe_gap_basis(design, ranking),
        python::format_suffix(design, ranking)
    ));
    (!table.rows.is_empty()).then_some(table)
}

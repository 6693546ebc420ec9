//! The summary that is printed after a run.

use evotsp_experiments::Claims;

use super::report::Report;
use super::{caveats, published, tables, verdicts};
use crate::analysis::{Analysis, Pivot};
use crate::document::Block;

const MAX_RANKING_ROWS: usize = 12;

pub(crate) fn build_blocks(report: &Report) -> Vec<Block> {
    let has_several_plans = report.plans.len() > 1;
    let is_thesis = report.study().claims != Claims::None;
    let mut blocks = Vec::new();
    for analysis in &report.plans {
        if has_several_plans {
            blocks.push(Block::Heading(analysis.design.plan.name.clone()));
        }
        // A thesis study has so many tables that its verdicts would scroll off the screen.
        if !(is_thesis && has_several_plans) {
            blocks.extend(build_gap_tables(analysis));
        }
        blocks.extend(caveats::build_opening(analysis));
    }
    if is_thesis {
        blocks.push(Block::Heading("The thesis's claims".into()));
        blocks.extend(report.build_profile_block());
        blocks.extend(verdicts::build_overview(report));
        blocks.extend(verdicts::build_opening(report));
        blocks.extend(published::describe_correlations(&report.replications));
    }
    blocks
}

fn build_gap_tables(analysis: &Analysis) -> Vec<Block> {
    let (design, ranking) = (&analysis.design, &analysis.overall);
    let pivot = Pivot::new(design, ranking);
    let mut shown =
        Vec::from_iter(pivot.as_ref().map(|pivot| tables::build_pivot(pivot, design, ranking)));
    if !ranking.ranked.is_empty() && !pivot.is_some_and(|pivot| pivot.is_complete) {
        shown.push(
            tables::build_brief_ranking(design, ranking)
                .truncate_rows(MAX_RANKING_ROWS, "summary.csv"),
        );
    }
    shown.into_iter().map(Block::Table).collect()
}

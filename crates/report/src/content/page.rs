//! The sections of `report.html`, in order.

use super::diagnostics_section::DiagnosticsSection;
use super::figures::{ChartBuilder, draw_heat_maps};
use super::headline::format_headline;
use super::report::Report;
use super::{
    anytime, by_instance, caveats, diagnostics_section, diagnostics_table, glossary,
    instance_table, method, progress, published, tables, tours, verdicts,
};
use crate::analysis::{Analysis, Ranking, TimeUnit};
use crate::document::{Block, Figure};
use crate::table::Table;
use crate::text::format_group_name;

/// The row limit of a table, which keeps the page small.
const MAX_ROWS: usize = 300;

/// A heading and its blocks.
type Section = (&'static str, Vec<Block>);

pub(crate) fn build_blocks(report: &Report) -> Vec<Block> {
    let mut blocks = verdicts::build_opening(report);
    blocks.extend(report.build_profile_block());
    if !report.claim_results.is_empty() || !report.replications.is_empty() {
        blocks.push(glossary::build_thesis_terms());
    }
    blocks.extend(verdicts::build_claim_blocks(report));
    let comparison = vec![("Beside the thesis", published::build_blocks(&report.replications))];
    blocks.extend(flatten_sections(comparison, Block::Heading));
    let is_single_plan = report.plans.len() == 1 && blocks.len() <= 1;
    for analysis in &report.plans {
        if is_single_plan {
            // The headline comes before the profile.
            blocks.splice(..0, caveats::build_opening(analysis));
            blocks.extend(build_ranking_blocks(analysis));
            blocks.extend(flatten_sections(build_detail_sections(analysis), Block::Heading));
        } else {
            let name = &analysis.design.plan.name;
            blocks.push(Block::Heading(name.clone()));
            blocks.extend(caveats::build_opening(analysis));
            let content = build_ranking_blocks(analysis)
                .into_iter()
                .chain(flatten_sections(build_detail_sections(analysis), Block::Subheading));
            blocks.push(Block::details(
                format!("Ranking, charts and set-up of {name}"),
                content.collect(),
            ));
        }
    }
    let closing = vec![
        ("Best tours", tours::build_blocks(report.data, &report.plans)),
        ("Method", method::build_blocks(report.study())),
    ];
    blocks.extend(flatten_sections(closing, Block::Heading));
    blocks
}

/// Returns the blocks of the non-empty `sections`, each after its heading.
fn flatten_sections(
    sections: Vec<Section>,
    build_heading: fn(String) -> Block,
) -> impl Iterator<Item = Block> {
    let non_empty = sections.into_iter().filter(|(_, blocks)| !blocks.is_empty());
    non_empty
        .flat_map(move |(title, blocks)| std::iter::once(build_heading(title.into())).chain(blocks))
}

fn build_table_block(table: Table, csv_name: &str) -> Option<Block> {
    (!table.rows.is_empty()).then(|| Block::Table(table.truncate_rows(MAX_ROWS, csv_name)))
}

fn build_summary_block(rows: Table) -> Option<Block> {
    build_table_block(rows, "summary.csv")
}

fn build_gallery(figures: impl IntoIterator<Item = Figure>) -> Option<Block> {
    Some(figures.into_iter().collect::<Vec<_>>()).filter(|f| !f.is_empty()).map(Block::Figures)
}

fn build_ranking_blocks(analysis: &Analysis) -> Vec<Block> {
    let (design, overall) = (&analysis.design, &analysis.overall);
    let ranking_tables =
        [Some(tables::build_ranking(design, overall)), tables::build_unranked(design, overall)];
    ranking_tables.into_iter().flatten().filter_map(build_summary_block).collect()
}

fn build_diagnostics_blocks(builder: ChartBuilder) -> Vec<Option<Block>> {
    let mut blocks = vec![diagnostics_section::warn_of_missing_samples(builder.design)];
    if let Some(section) = DiagnosticsSection::new(builder) {
        blocks.extend([
            Some(Block::Paragraph(diagnostics_section::EXPLANATION.into())),
            section.build_summary(),
            build_gallery(section.draw_curves()),
            build_gallery(section.draw_scatter_plots()),
            diagnostics_table::build_table(builder.design, builder.ranking)
                .and_then(build_summary_block),
        ]);
    }
    blocks
}

fn build_detail_sections(analysis: &Analysis) -> Vec<Section> {
    let (design, ranking) = (&analysis.design, &analysis.overall);
    let overall = ChartBuilder { design, ranking };
    let iter_groups = || analysis.group_rankings().map(|ranking| ChartBuilder { design, ranking });
    // A group of one or two instances has little data, so the overall ranking is drawn too.
    let has_small_group = analysis.groups.iter().any(|group| group.instances.len() < 3);
    let get_overall = || {
        (has_small_group && !ranking.ranked.is_empty()).then_some(ChartBuilder { design, ranking })
    };
    let iter_builders = || get_overall().into_iter().chain(iter_groups());
    let draw_each_time_unit = |draw: fn(ChartBuilder, TimeUnit) -> Option<Figure>| {
        build_gallery(
            iter_builders()
                .flat_map(|builder| TimeUnit::ALL.map(|unit| draw(builder, unit)))
                .flatten(),
        )
    };
    let describe_group = |ranking: &Ranking| {
        let mut sentences = vec![format_headline(design, ranking)];
        sentences.extend(caveats::collect_caveats(design, ranking));
        Some((format_group_name(ranking.group?).to_owned(), sentences.join(" ")))
    };
    let by_group = (!analysis.groups.is_empty()).then(|| {
        let findings =
            Block::Definitions(analysis.groups.iter().filter_map(describe_group).collect());
        [Some(findings), build_summary_block(tables::build_group_means(analysis))]
    });
    let sections = [
        ("Heat maps", vec![build_gallery(draw_heat_maps(iter_groups()))]),
        ("By group", by_group.into_iter().flatten().collect()),
        (
            "By instance",
            vec![
                instance_table::build_full_table(analysis)
                    .and_then(|rows| build_table_block(rows, "instance_table.csv")),
            ],
        ),
        (
            "Significance",
            vec![
                method::describe_tests(ranking),
                build_gallery(
                    overall.draw_intervals().into_iter().chain(overall.draw_critical_difference()),
                ),
                tables::build_pair_tests(design, ranking).map(Block::Table),
            ],
        ),
        (
            "Gap distribution",
            vec![build_gallery(iter_builders().flat_map(|builder| builder.draw_box_plots()))],
        ),
        (
            "Convergence",
            vec![
                draw_each_time_unit(progress::draw_convergence),
                progress::draw_instance_convergence(overall),
            ],
        ),
        ("Population diagnostics", build_diagnostics_blocks(overall)),
        (
            "Run-time distributions",
            vec![
                anytime::build_explanation(design, ranking),
                draw_each_time_unit(progress::draw_distribution),
                anytime::build_table(design, ranking).and_then(build_summary_block),
            ],
        ),
        (
            "Time to target",
            vec![
                build_summary_block(tables::build_time_to_target(design, ranking)),
                by_instance::build_running_time_table(design, ranking)
                    .and_then(|rows| build_table_block(rows, "by_instance.csv")),
            ],
        ),
        (
            "Failures",
            vec![
                tables::build_failures(design).and_then(|rows| build_table_block(rows, "runs.csv")),
            ],
        ),
        (
            "Set-up",
            vec![
                Some(method::build_setup(design)),
                build_table_block(tables::build_instances(design), "runs.csv"),
            ],
        ),
    ];
    sections.map(|(title, blocks)| (title, blocks.into_iter().flatten().collect())).into()
}

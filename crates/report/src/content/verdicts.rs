//! The verdicts on the thesis's claims, with their evidence.

use evotsp_experiments::Claims;

use super::report::Report;
use crate::collections::deduplicate;
use crate::data::get_experiment_name;
use crate::document::{Block, Details};
use crate::table::{Cell, Table};
use crate::text::{format_count, format_level, format_list, format_p_value};
use crate::thesis::{ClaimResult, Evidence, Verdict, get_verdict_level, list_experiments};

const DECISION_RULE: &str = "A claim is split into assertions, and each assertion into comparisons. For each \
    instance, E_opt is averaged over seeds and over the settings that a comparison doesn't name. A \
    two-sided signed-rank test over a group's instances follows, with Holm's correction \
    within the claim. A comparison holds or fails where the difference is significant. An assertion \
    holds in a group if all its comparisons do, and fails if any does. A trend with size cannot be \
    paired, and is tested by Spearman's correlation with the number of cities.";

/// Returns the verdicts in one sentence with their caveats, or the reason why there are none.
pub(super) fn build_opening(report: &Report) -> Vec<Block> {
    let study = report.study();
    if study.claims == Claims::Withheld {
        return vec![Block::Headline(
            "No verdicts are given: this profile only checks that the plans run. Its runs are too \
             short and too few to say anything about the thesis's claims."
                .into(),
        )];
    }
    if report.claim_results.is_empty() {
        return Vec::new();
    }
    let format_clause = |verdict: Verdict| {
        let [singular, plural] = match verdict {
            Verdict::Holds => ["holds", "hold"],
            Verdict::Partly => ["partly holds", "partly hold"],
            Verdict::Mixed => ["is mixed", "are mixed"],
            Verdict::Fails => ["fails", "fail"],
            Verdict::Undecided => ["is undecided", "are undecided"],
            Verdict::Untested => ["is not tested here", "are not tested here"],
        };
        let count = report.claim_results.iter().filter(|j| j.verdict == verdict).count();
        (count > 0).then(|| format!("{count} {}", if count == 1 { singular } else { plural }))
    };
    let clauses: Vec<String> = Verdict::ALL.into_iter().filter_map(format_clause).collect();
    let total = format_count(report.claim_results.len(), "claim");
    let mut blocks =
        vec![Block::Headline(format!("Of the thesis's {total}, {}.", format_list(&clauses, 6)))];
    let missing_count: usize = study.plans.iter().map(|plan| plan.missing.len()).sum();
    let failed_count = report.data.runs.iter().filter(|run| run.record.result.is_err()).count();
    if missing_count + failed_count > 0 {
        blocks.push(Block::Warning(format!(
            "These verdicts are provisional, with {} missing and {failed_count} failed.",
            format_count(missing_count, "run")
        )));
    }
    let known = list_experiments();
    for plan in study.plans.iter().filter(|plan| !known.contains(&get_experiment_name(plan))) {
        blocks.push(Block::Warning(format!(
            "No verdict rests on the plan {}, since its experiment is none of {}.",
            plan.name,
            format_list(&known, usize::MAX)
        )));
    }
    blocks
}

/// Builds a table with a row for each tested claim.
pub(super) fn build_overview(report: &Report) -> Option<Block> {
    let table = Table::builder(iter_tested(report))
        .add("Claim", |claim_result| Cell::count(claim_result.number))
        .add("Verdict", |claim_result| Cell::verdict(claim_result.verdict))
        .add("The thesis says", |claim_result| Cell::text(&claim_result.claim.text))
        .build("Verdicts, by signed-rank tests over each group's instances.");
    (!table.rows.is_empty()).then_some(Block::Table(table))
}

fn iter_tested<'r>(report: &'r Report) -> impl Iterator<Item = &'r ClaimResult> {
    report.claim_results.iter().filter(|claim_result| claim_result.verdict != Verdict::Untested)
}

/// Returns each tested claim with its evidence, followed by the decision rule.
pub(super) fn build_claim_blocks(report: &Report) -> Vec<Block> {
    let mut blocks: Vec<Block> = iter_tested(report).map(build_claim_block).collect();
    if !blocks.is_empty() {
        let descriptions =
            Verdict::ALL.map(|verdict| (verdict.name().into(), verdict.description().into()));
        let rule = format!(
            "{DECISION_RULE} The significance level is {}.",
            format_level(get_verdict_level(report.study()))
        );
        let rule = vec![Block::Paragraph(rule), Block::Definitions(descriptions.into())];
        blocks.push(Block::details("How the claims are evaluated", rule));
    }
    blocks
}

/// Returns the blocks of `verdicts.md`.
pub(crate) fn build_blocks(report: &Report) -> Vec<Block> {
    let mut blocks = build_opening(report);
    blocks.extend(report.build_profile_block().into_iter().chain(build_overview(report)));
    blocks.extend(super::published::describe_correlations(&report.replications));
    blocks.push(super::glossary::build_thesis_terms());
    blocks.push(Block::Heading("Evidence".into()));
    blocks.extend(build_claim_blocks(report));
    blocks
}

fn build_claim_block(claim_result: &ClaimResult) -> Block {
    let get_given = |row: &&Evidence| Some(row.given.clone()).filter(|given| !given.is_empty());
    let tests = deduplicate(claim_result.evidence.iter().filter_map(|row| Some(row.test?.name)));
    let evidence = Table::builder(&claim_result.evidence)
        .add("Outcome", |row| Cell::verdict(row.verdict()))
        .add("Group", |row| Cell::text(row.group))
        .add("A", |row| Cell::text(&row.sides[0]))
        .add("B", |row| Cell::text(&row.sides[1]))
        .add_non_empty("Given", |row| Cell::text_or_missing(get_given(row)))
        .add("A %", |row| Cell::decimal(row.test.map(|test| test.means[0])))
        .add("B %", |row| Cell::decimal(row.test.map(|test| test.means[1])))
        .add("Instances", |row| Cell::count(row.instance_count))
        .add("Adjusted p", |row| {
            Cell::number(row.test.map(|test| test.adjusted_p_value), format_p_value)
        })
        .add("Effect size", |row| Cell::decimal(row.test.map(|test| test.effect)))
        .add_if(tests.len() > 1, "Test", |row| {
            Cell::text_or_missing(row.test.map(|test| test.name))
        })
        .build(
            "The claim expects a smaller mean E_opt of A than of B; a positive effect favours it.",
        );
    let note = claim_result.claim.note.clone().map(Block::Paragraph);
    Block::Details(Details {
        title: format!("{}. {}", claim_result.number, claim_result.claim.text),
        verdict: Some((claim_result.verdict, summarise_assertions(claim_result))),
        blocks: note.into_iter().chain([Block::Table(evidence)]).collect(),
    })
}

/// Returns a summary such as `Holds: a (lt100, 200-500); b (lt100). Fails: b (200-500).`
fn summarise_assertions(claim_result: &ClaimResult) -> String {
    let format_sentence = |verdict: Verdict| {
        let results =
            claim_result.assertion_results.iter().filter(|result| result.verdict == verdict);
        let format_clause = |assertion: &str| {
            let matching = results.clone().filter(|result| result.assertion == assertion);
            format!("{assertion} ({})", matching.map(|f| f.group).collect::<Vec<_>>().join(", "))
        };
        let assertions = deduplicate(results.clone().map(|result| result.assertion));
        let clauses: Vec<String> = assertions.into_iter().map(format_clause).collect();
        let (initial, rest) = verdict.name().split_at(1);
        (!clauses.is_empty())
            .then(|| format!("{}{rest}: {}.", initial.to_uppercase(), clauses.join("; ")))
    };
    Verdict::ALL.into_iter().filter_map(format_sentence).collect::<Vec<_>>().join(" ")
}

/// Builds `verdicts.csv`, with a row for each comparison in each group.
pub(crate) fn build_csv_table(report: &Report) -> Table {
    let rows = report.claim_results.iter().flat_map(|j| j.evidence.iter().map(move |row| (j, row)));
    Table::builder(rows)
        .add("claim", |(claim_result, _)| Cell::count(claim_result.number))
        .add("claim_text", |(claim_result, _)| Cell::text(&claim_result.claim.text))
        .add("claim_verdict", |(claim_result, _)| Cell::verdict(claim_result.verdict))
        .add("group", |(_, row)| Cell::text(row.group))
        .add("a", |(_, row)| Cell::text(&row.sides[0]))
        .add("b", |(_, row)| Cell::text(&row.sides[1]))
        .add("given", |(_, row)| Cell::text(&row.given))
        .add("a_percent", |(_, row)| Cell::decimal(row.test.map(|test| test.means[0])))
        .add("b_percent", |(_, row)| Cell::decimal(row.test.map(|test| test.means[1])))
        .add("instances", |(_, row)| Cell::count(row.instance_count))
        .add("test", |(_, row)| Cell::text_or_missing(row.test.map(|test| test.name)))
        .add("p", |(_, row)| Cell::decimal(row.test.map(|test| test.p_value)))
        .add("adjusted_p", |(_, row)| Cell::decimal(row.test.map(|test| test.adjusted_p_value)))
        .add("effect", |(_, row)| Cell::decimal(row.test.map(|test| test.effect)))
        .add("outcome", |(_, row)| Cell::verdict(row.verdict()))
        .build("")
}

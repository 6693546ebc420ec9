//! Ablation analysis of the winner's settings (Fawcett and Hoos, 2016; irace's `ablation`).
//!
//! The path goes from the default settings to the winner. Each step evaluates every setting that
//! still differs and applies the best change.

use std::borrow::Cow;
use std::ops::Range;

use evotsp_solver::Solver;
use evotsp_stats::{mean, signed_rank};

use super::evaluator::{Abort, RunEvaluator};
use super::race::compute_relative_improvement;
use super::race_runner::History;
use super::tuning::Tuning;
use super::winner::SettingValues;
use crate::configuration::Configuration;
use crate::runner::events::Event;

/// The bounds of the default round count. With fewer rounds the signed-rank test cannot reach 5 %.
const DEFAULT_ROUND_RANGE: [usize; 2] = [6, 60];

/// The path from the defaults to the winner.
///
/// Variants are measured by their *excess*: the percentage by which a tour is longer than the
/// winner's on the same instance and seed, averaged over the rounds. It is infinite if a run
/// failed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ablation {
    /// The number of blocks (pairs of instance and seed) of each variant. No race used these
    /// blocks.
    pub round_count: usize,
    /// The excess of the defaults.
    pub excess_of_defaults: f64,
    /// All evaluated changes, ordered by step and then from best to worst.
    pub changes: Vec<AblationChange>,
}

// No field is ever NaN.
impl Eq for Ablation {}

/// A change of one setting to the winner's value, applied after the previous steps.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AblationChange {
    /// The 1-based step number.
    pub step: usize,
    /// The setting and its new value. There are several if none can be changed individually.
    pub settings: SettingValues,
    /// The values before the change.
    pub previous_settings: SettingValues,
    /// Whether this is the best change of its step, and therefore on the path.
    pub chosen: bool,
    /// The [excess](Ablation) after the change.
    pub excess: f64,
    /// The p-value of the two-sided signed-rank test against the previous step, without correction
    /// for multiple comparisons.
    pub p_value: f64,
}

/// A subset of the winner's settings, with defaults for the rest.
#[derive(Clone)]
struct Variant {
    /// The tuned settings that have the winner's values.
    applied: SettingValues,
    solver: Solver,
}

/// Returns `None` if the plan disables the ablation, or if the defaults conflict with its fixed
/// settings.
pub(super) fn run_ablation(
    tuning: &mut Tuning,
    history: &History,
    evaluator: &mut RunEvaluator,
) -> Result<Option<Ablation>, Abort> {
    if tuning.ablation_rounds == Some(0) {
        return Ok(None);
    }
    let winner = history.elites[0];
    let variants = VariantSpace::new(&history.candidates[winner], tuning);
    let (Some(mut current), Some(goal)) = (
        variants.build_variant(Vec::new(), tuning),
        variants.build_variant(variants.tuned.clone(), tuning),
    ) else {
        tracing::warn!(
            "skipping the ablation: the default settings conflict with the fixed settings of [tune.space]"
        );
        return Ok(None);
    };
    let differing_count = variants.list_differences(&current).len();
    let round_count = tuning
        .ablation_rounds
        .unwrap_or_else(|| get_default_round_count(tuning.max_runs, differing_count));
    // Uses new blocks, since the winner was selected on those of the races.
    let first_block = history.rounds.iter().map(|round| round.block + 1).max().unwrap_or(0);
    let blocks = first_block..first_block + round_count;
    if current.solver.identity() == goal.solver.identity() {
        return Ok(Some(Ablation { round_count: 0, excess_of_defaults: 0.0, changes: Vec::new() }));
    }

    let winner_lengths = evaluate_variant(&goal, &blocks, tuning, evaluator)?;
    let mut before = evaluate_variant(&current, &blocks, tuning, evaluator)?;
    let excess_of_defaults = compute_excess(&before, &winner_lengths);
    let (mut changes, mut step) = (Vec::new(), 0);
    while current.solver.identity() != goal.solver.identity() {
        step += 1;
        let progress = ((step - 1) as f64 / differing_count as f64).min(1.0);
        evaluator.runner.emit_event(Event::Ablating { step, progress });
        let mut evaluated = Vec::new();
        for variant in variants.list_next_variants(&current, &goal, tuning) {
            let after = evaluate_variant(&variant, &blocks, tuning, evaluator)?;
            evaluated.push((compute_excess(&after, &winner_lengths), variant, after));
        }
        evaluated.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (index, (excess, variant, after)) in evaluated.iter().enumerate() {
            let settings = variant.applied[current.applied.len()..].to_vec();
            let mut previous_settings = current.solver.values();
            previous_settings.retain(|(key, _)| settings.iter().any(|(changed, _)| changed == key));
            let improvements: Vec<_> = after
                .iter()
                .zip(&before)
                .map(|(&a, &b)| compute_relative_improvement(a, b))
                .collect();
            let (chosen, p_value) = (index == 0, signed_rank(&improvements).p_value);
            changes.push(AblationChange {
                step,
                settings,
                previous_settings,
                chosen,
                excess: *excess,
                p_value,
            });
        }
        (_, current, before) = evaluated.swap_remove(0);
    }
    Ok(Some(Ablation { round_count, excess_of_defaults, changes }))
}

/// Returns the round count that uses about a third of `max_runs` for `differing_count` settings.
fn get_default_round_count(max_runs: usize, differing_count: usize) -> usize {
    (max_runs / 3 / count_variants(differing_count))
        .clamp(DEFAULT_ROUND_RANGE[0], DEFAULT_ROUND_RANGE[1])
}

/// Returns the number of variants if `differing_count` settings are changed one at a time.
fn count_variants(differing_count: usize) -> usize {
    1 + differing_count * (differing_count + 1) / 2
}

impl Tuning {
    /// Estimates the ablation's run count, assuming that the winner differs from the defaults in
    /// every setting.
    pub fn estimate_ablation_runs(&self) -> usize {
        let differing_count = self.space.dimensions();
        let round_count = self
            .ablation_rounds
            .unwrap_or_else(|| get_default_round_count(self.max_runs, differing_count));
        round_count * count_variants(differing_count)
    }
}

/// The variants between the defaults and one winner.
struct VariantSpace {
    /// The settings that all variants share: the space's fixed settings and the winner's solver.
    fixed: SettingValues,
    /// The winner's values of the tuned settings.
    tuned: SettingValues,
}

impl VariantSpace {
    fn new(winner: &SettingValues, tuning: &Tuning) -> Self {
        let (mut fixed, mut tuned) = (Vec::new(), Vec::new());
        for (key, domain) in &tuning.space.0 {
            if let Some(only) = domain.only_value() {
                fixed.push((key.name, only.to_owned()));
            }
        }
        for (key, value) in winner.iter().cloned() {
            if key == "solver" {
                fixed.push((key, value));
            } else if tuning.space.is_tuned(key) {
                tuned.push((key, value));
            }
        }
        Self { fixed, tuned }
    }

    /// Returns the variant with the `applied` settings, or `None` if they conflict with the other
    /// defaults.
    fn build_variant(&self, applied: SettingValues, tuning: &Tuning) -> Option<Variant> {
        let solver = tuning.build_solver(self.fixed.iter().chain(&applied))?;
        Configuration::new(Cow::Borrowed(&solver), &tuning.rules)?;
        Some(Variant { applied, solver })
    }

    /// Returns the winner's settings that `variant` does not have.
    fn list_differences(&self, variant: &Variant) -> SettingValues {
        let current_values = variant.solver.values();
        let is_missing =
            |pair: &&(_, _)| !current_values.contains(pair) && !variant.applied.contains(pair);
        self.tuned.iter().filter(is_missing).cloned().collect()
    }

    /// Returns the variants that are one setting closer to `goal`. A setting is deferred while it
    /// is inapplicable or invalid. If all are deferred, they are changed together.
    fn list_next_variants(
        &self,
        current: &Variant,
        goal: &Variant,
        tuning: &Tuning,
    ) -> Vec<Variant> {
        let append =
            |additional: &[(&'static str, String)]| [&current.applied[..], additional].concat();
        let differences = self.list_differences(current);
        let singles =
            differences.chunks(1).filter_map(|setting| self.build_variant(append(setting), tuning));
        let mut next: Vec<_> = singles.collect();
        next.retain(|variant| variant.solver.identity() != current.solver.identity());
        if next.is_empty() {
            next.push(Variant { applied: append(&differences), solver: goal.solver.clone() });
        }
        next
    }
}

/// Returns the length of `variant` on each of `blocks`.
fn evaluate_variant(
    variant: &Variant,
    blocks: &Range<usize>,
    tuning: &mut Tuning,
    evaluator: &mut RunEvaluator,
) -> Result<Vec<f64>, Abort> {
    let config = Configuration::new(Cow::Borrowed(&variant.solver), &tuning.rules);
    let config = tuning.add_config(config.expect("build_variant checks termination"));
    let runs: Vec<_> = blocks.clone().map(|block| tuning.make_run(config, block)).collect();
    evaluator.evaluate(&tuning.experiment, &runs)
}

/// Computes the excess that [`Ablation`] defines, skipping rounds in which the winner failed.
fn compute_excess(lengths: &[f64], winner_lengths: &[f64]) -> f64 {
    let pairs = lengths.iter().zip(winner_lengths).filter(|(_, winner)| winner.is_finite());
    let to_percent = |(&length, &winner): (&f64, &f64)| {
        if length == winner { 0.0 } else { 100.0 * (length - winner) / winner.abs() }
    };
    mean(pairs.map(to_percent)).filter(|excess| !excess.is_nan()).unwrap_or(f64::INFINITY)
}

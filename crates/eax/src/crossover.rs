//! Generates the offspring of one pair, and selects those that replace the parents.
//!
//! An offspring is one parent with an *E-set* applied: the parent's edges in those AB-cycles are
//! replaced by the other parent's. That usually leaves several subtours, which are then merged into
//! one tour. An E-set lengthens one parent by as much as it shortens the other, so it is applied
//! only to the parent that it shortens.

use std::ops::Range;

use evotsp_model::{Distance, Rng};

use crate::ab_cycles::{AbCycles, ESet, Parent};
use crate::block2::Block2;
use crate::entropy::Entropy;
use crate::individual::{Individual, TourDiff};
use crate::merge::{self, PackedCandidates};
use crate::offspring::OffspringJournal;
use crate::segments::Segments;

/// An offspring's *score* is its gain divided by its entropy loss, which is clamped to at least
/// this value.
const MIN_ENTROPY_LOSS: f64 = 1e-8;

/// The minimum score of an improving offspring that loses no entropy.
pub(crate) const MIN_LOSSLESS_SCORE: f64 = 1.0 / MIN_ENTROPY_LOSS;

/// The estimated fraction of an offspring's score that remains after its subtours are merged.
const MERGED_SCORE_FRACTION: f64 = 0.8;

/// The E-set selection strategy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// One random AB-cycle.
    Single,
    /// A large AB-cycle and the cycles related to it; see [`Block2`].
    Block2,
}

/// The read-only data that all pairs of a generation share.
pub(crate) struct GenerationContext<'a> {
    pub strategy: Strategy,
    /// The maximum number of offspring per pair.
    pub max_offspring_count: usize,
    /// The score that an offspring needs to be accepted under [`Strategy::Single`].
    pub min_score: f64,
    /// Indexed by node.
    pub candidates: &'a [PackedCandidates],
    pub entropy: &'a Entropy,
}

/// The result of mating one pair.
#[derive(Clone, Default)]
pub(crate) struct MatingResult {
    /// 0 if the run was stopped before this pair was processed.
    pub offspring_count: usize,
    /// Under [`Strategy::Single`], the scores of the improving offspring. Those of offspring that
    /// were not built are estimates.
    pub scores: Vec<f64>,
    /// The edges removed from and added to the two parents.
    pub combined_diff: TourDiff,
}

/// The crossover operator, with one thread's buffers.
pub(crate) struct Crossover {
    cycles: AbCycles,
    block2: Block2,
    /// The cycle indices of all E-sets of the pair, concatenated, and each E-set's range of them.
    selected_cycles: Vec<u32>,
    e_sets: Vec<Range<usize>>,
    /// `(score, cycle)` for each single cycle whose unmerged score reaches the minimum.
    promising_cycles: Vec<(f64, u32)>,
    assembler: Assembler,
    /// The diffs of the current offspring and of the best offspring so far.
    diff: TourDiff,
    best_diff: TourDiff,
}

/// The buffers for building one offspring.
struct Assembler {
    segments: Segments,
    journal: OffspringJournal,
    scratch_nodes: Vec<u32>,
    scratch_cuts: Vec<u32>,
    scratch_costs: Vec<f32>,
}

impl Crossover {
    pub(crate) fn new(node_count: usize) -> Self {
        Self {
            cycles: AbCycles::new(node_count),
            block2: Block2::default(),
            selected_cycles: Vec::new(),
            e_sets: Vec::new(),
            promising_cycles: Vec::new(),
            assembler: Assembler {
                segments: Segments::default(),
                journal: OffspringJournal::new(node_count),
                scratch_nodes: Vec::new(),
                scratch_cuts: Vec::new(),
                scratch_costs: Vec::new(),
            },
            diff: TourDiff::default(),
            best_diff: TourDiff::default(),
        }
    }

    /// Generates the offspring of `a` and `b`, applies the best to them, and records the outcome in
    /// `result`.
    pub(crate) fn mate_pair(
        &mut self,
        distance: &impl Distance,
        context: &GenerationContext,
        [a, b]: &mut [Individual; 2],
        rng: &mut Rng,
        result: &mut MatingResult,
    ) {
        result.scores.clear();
        result.combined_diff.clear();
        self.select_e_sets(distance, context, [a, b], rng);
        let (cost_of_a, cost_of_b) = (a.cost, b.cost);
        for (parent, individual, mate_cost) in
            [(Parent::A, a, cost_of_b), (Parent::B, b, cost_of_a)]
        {
            match context.strategy {
                Strategy::Single => {
                    self.apply_qualifying_offspring(distance, context, parent, individual, result);
                }
                Strategy::Block2 => {
                    self.apply_best_offspring(
                        distance, context, parent, individual, mate_cost, result,
                    );
                }
            }
        }
        // Identical parents count as one offspring, which is a copy of them.
        result.offspring_count = self.e_sets.len().max(1);
    }

    fn select_e_sets(
        &mut self,
        distance: &impl Distance,
        &GenerationContext { strategy, max_offspring_count, .. }: &GenerationContext,
        [a, b]: [&Individual; 2],
        rng: &mut Rng,
    ) {
        let Self { cycles, block2, selected_cycles, e_sets, .. } = self;
        let max_cycle_count =
            if strategy == Strategy::Single { max_offspring_count } else { usize::MAX };
        cycles.decompose(distance, [&a.links, &b.links], max_cycle_count, rng);
        if strategy == Strategy::Block2 {
            block2.compute_contacts(&a.layout, cycles);
        }
        selected_cycles.clear();
        e_sets.clear();
        for index in 0..cycles.len().min(max_offspring_count) {
            let first_index = selected_cycles.len();
            match strategy {
                // The cycles are already in random order.
                Strategy::Single => selected_cycles.push(index as u32),
                Strategy::Block2 => block2.select_e_set(cycles, index, rng, selected_cycles),
            }
            e_sets.push(first_index..selected_cycles.len());
        }
    }

    /// Applies to `individual`, which is `parent`, each single cycle whose offspring reaches
    /// `context.min_score`.
    ///
    /// Merging subtours dominates the run time, and seldom raises an offspring's score. So only
    /// cycles that reach the minimum before merging are tried, in descending order of score.
    fn apply_qualifying_offspring(
        &mut self,
        distance: &impl Distance,
        context: &GenerationContext,
        parent: Parent,
        individual: &mut Individual,
        result: &mut MatingResult,
    ) {
        let Self { cycles, selected_cycles, promising_cycles, assembler, diff, .. } = self;
        let GenerationContext { entropy, min_score, .. } = *context;
        promising_cycles.clear();
        for &cycle in selected_cycles.iter() {
            let e_set = ESet { cycles, cycle_indices: &[cycle], parent };
            if e_set.compute_gain() <= 0 {
                continue;
            }
            let loss = e_set.iter_cycles().map(|nodes| entropy.compute_cycle_loss(nodes)).sum();
            let unmerged_score = compute_score(e_set.compute_gain(), loss);
            if unmerged_score >= min_score {
                promising_cycles.push((unmerged_score, cycle));
            } else {
                result.scores.push(MERGED_SCORE_FRACTION * unmerged_score);
            }
        }
        promising_cycles.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));

        let mut has_changed = false;
        for &(_, cycle) in promising_cycles.iter() {
            let e_set = ESet { cycles, cycle_indices: &[cycle], parent };
            // The merges of an earlier offspring may have changed the cycle's edges.
            if has_changed && !e_set.is_applicable_to(&individual.links) {
                continue;
            }
            let Some(gain) = assembler.build_offspring(distance, context, e_set, individual, diff)
            else {
                continue;
            };
            let score = compute_score(gain, entropy.compute_loss(diff));
            result.scores.push(score);
            if score >= min_score {
                assembler.commit_diff(distance, diff, individual, &mut result.combined_diff);
                has_changed = true;
            }
        }
    }

    /// Replaces `individual`, which is `parent`, with its highest-scoring improving offspring, if
    /// there is one.
    fn apply_best_offspring(
        &mut self,
        distance: &impl Distance,
        context: &GenerationContext,
        parent: Parent,
        individual: &mut Individual,
        mate_cost: i64,
        result: &mut MatingResult,
    ) {
        let Self { cycles, selected_cycles, e_sets, assembler, diff, best_diff, .. } = self;
        let mut best_score = 0.0;
        for range in e_sets.iter() {
            let e_set = ESet { cycles, cycle_indices: &selected_cycles[range.clone()], parent };
            let Some(gain) = assembler.build_offspring(distance, context, e_set, individual, diff)
            else {
                continue;
            };
            // A large E-set can turn a parent into a duplicate of its mate, which would reduce
            // diversity.
            if individual.cost - gain == mate_cost {
                continue;
            }
            let score = compute_score(gain, context.entropy.compute_loss(diff));
            if score > best_score {
                best_score = score;
                std::mem::swap(diff, best_diff);
            }
        }
        if best_score > 0.0 {
            assembler.commit_diff(distance, best_diff, individual, &mut result.combined_diff);
        }
    }
}

/// Returns the score of an offspring with the cost decrease `gain` and the entropy decrease `loss`.
fn compute_score(gain: i64, loss: f64) -> f64 {
    gain as f64 / loss.max(MIN_ENTROPY_LOSS)
}

impl Assembler {
    /// Builds the offspring of `individual` for `e_set`. If it is an improvement, writes it to
    /// `diff` and returns its gain. `individual` is restored in either case.
    #[inline]
    fn build_offspring(
        &mut self,
        distance: &impl Distance,
        context: &GenerationContext,
        e_set: ESet,
        individual: &mut Individual,
        diff: &mut TourDiff,
    ) -> Option<i64> {
        let gain = Some(e_set.compute_gain()).filter(|&gain| gain > 0)?;
        self.segments.find_subtours(&individual.layout, e_set);
        for cycle in e_set.iter_cycles() {
            self.journal.apply_cycle(individual, cycle);
        }
        let gain = self.merge_subtours(distance, context.candidates, individual, gain);
        if let Some(gain) = gain {
            self.journal.write_diff(individual, gain, diff);
        }
        self.journal.roll_back(individual);
        gain
    }

    /// Merges all subtours, and returns the remaining `gain`. Merges seldom reduce the cost, so
    /// this returns `None` as soon as the offspring is no shorter than its parent.
    fn merge_subtours(
        &mut self,
        distance: &impl Distance,
        candidates: &[PackedCandidates],
        individual: &mut Individual,
        mut gain: i64,
    ) -> Option<i64> {
        let Self { segments, journal, scratch_nodes: subtour, scratch_costs, .. } = self;
        while segments.subtour_count() > 1 {
            journal.update_max_edge_costs(distance, individual);
            segments.collect_smallest_subtour(&individual.layout, subtour);
            let merge = merge::find_cheapest_merge(
                distance,
                candidates,
                individual,
                subtour,
                scratch_costs,
                gain,
            )?;
            journal.apply_cycle(individual, &merge.cycle);
            segments.join_smallest_subtour(&individual.layout, merge.outside_node());
            gain -= merge.cost;
        }
        Some(gain)
    }

    /// Applies `diff` to `individual` permanently, and appends its edges to `combined_diff`.
    fn commit_diff(
        &mut self,
        distance: &impl Distance,
        diff: &TourDiff,
        individual: &mut Individual,
        combined_diff: &mut TourDiff,
    ) {
        individual.apply_diff(distance, diff, &mut self.scratch_cuts, &mut self.scratch_nodes);
        combined_diff.removed.extend(&diff.removed);
        combined_diff.added.extend(&diff.added);
    }
}

//! The population, and the step from one generation to the next.
//!
//! Each individual is in one pair. All pairs use the entropy from the start of the generation, and
//! each has its own random stream, so pairs can run in any order and on any thread.

use evotsp_local_search::{Graph, with_costs};
use evotsp_model::{Monitor, Rng};

use crate::crossover::{GenerationContext, MIN_LOSSLESS_SCORE, MatingResult, Strategy};
use crate::entropy::Entropy;
use crate::incumbent::{Incumbent, Solution};
use crate::individual::Individual;
use crate::workspace::Workspace;

/// A single-cycle offspring is accepted if its score is within this top fraction of the previous
/// generation's improving offspring. This trades diversity for gain across the population, not only
/// within a pair.
const ACCEPTED_FRACTION: f64 = 0.28;

/// A lower limit on accepted offspring per individual, so that the last generations do not
/// stagnate.
const MIN_ACCEPTED_PER_INDIVIDUAL: f64 = 0.3;

/// The number of nodes that a thread processes between two stop checks.
const NODES_PER_POLL: usize = 100_000;

pub(crate) struct Population {
    individuals: Vec<Individual>,
    /// Indexed by pair.
    results: Vec<MatingResult>,
    entropy: Entropy,
    /// The score that a single-cycle offspring needs in the next generation.
    min_score: f64,
}

impl Population {
    /// Creates a population of `size`. If the run is stopped, it may be smaller, but is never
    /// empty.
    pub(crate) fn new(
        workspace: &mut Workspace,
        size: usize,
        rng: &mut Rng,
        monitor: &mut Monitor,
    ) -> Self {
        workspace.generate_initial_cycles(size, rng, monitor);
        let Workspace { graph, initial_cycles, .. } = workspace;
        let (mut individuals, mut entropy) = (Vec::new(), Entropy::new(graph.node_count(), size));
        let individuals_per_poll = NODES_PER_POLL.div_ceil(graph.node_count());
        for cycle in initial_cycles {
            let cost = graph.compute_cost(cycle);
            let individual =
                with_costs!(graph.costs(), |d| Individual::new(d, cycle.clone(), cost));
            entropy.add_individual(&individual.links);
            individuals.push(individual);
            if individuals.len() % individuals_per_poll == 0 && monitor.should_stop() {
                break;
            }
        }
        Self {
            individuals,
            results: vec![MatingResult::default(); size / 2],
            entropy,
            min_score: MIN_LOSSLESS_SCORE,
        }
    }

    /// Returns the index of the individual with the lowest cost.
    fn find_best_index(&self) -> usize {
        (0..self.individuals.len()).min_by_key(|&index| self.individuals[index].cost).unwrap_or(0)
    }

    pub(crate) fn min_cost(&self) -> i64 {
        self.individuals[self.find_best_index()].cost
    }

    pub(crate) fn copy_best(&self) -> Solution {
        let individual = &self.individuals[self.find_best_index()];
        Solution { cost: individual.cost, cycle: individual.layout.order.clone() }
    }

    /// Returns whether all individuals have the same cost.
    pub(crate) fn has_converged(&self) -> bool {
        self.individuals.iter().all(|individual| individual.cost == self.individuals[0].cost)
    }

    /// Replaces individuals other than the best with `solutions`. The individuals are in random
    /// order, so the first ones are replaced.
    pub(crate) fn insert_solutions(&mut self, workspace: &Workspace, solutions: &[Solution]) {
        let best_index = self.find_best_index();
        let indices = (0..self.individuals.len()).filter(|&index| index != best_index);
        for (index, Solution { cost, cycle }) in indices.zip(solutions) {
            self.entropy.remove_individual(&self.individuals[index].links);
            self.individuals[index] =
                with_costs!(workspace.graph.costs(), |d| Individual::new(d, cycle.clone(), *cost));
            self.entropy.add_individual(&self.individuals[index].links);
        }
    }

    /// Pairs the individuals at random, and generates up to `max_offspring_count` offspring per
    /// pair. If `monitor` halts during the generation, the population must be discarded.
    pub(crate) fn run_generation(
        &mut self,
        workspace: &mut Workspace,
        strategy: Strategy,
        max_offspring_count: usize,
        incumbent: &mut Incumbent,
        rng: &mut Rng,
        monitor: &mut Monitor,
    ) {
        rng.shuffle(&mut self.individuals);
        self.mate_pairs(workspace, strategy, max_offspring_count, rng.bits(), monitor);
        self.record_results(workspace.graph, incumbent, monitor);
        self.min_score = self.compute_next_min_score();
    }

    fn compute_next_min_score(&self) -> f64 {
        let mut scores =
            Vec::from_iter(self.results.iter().flat_map(|result| &result.scores).copied());
        let min_accepted_count = MIN_ACCEPTED_PER_INDIVIDUAL * self.individuals.len() as f64;
        let accepted_count =
            min_accepted_count.max(ACCEPTED_FRACTION * scores.len() as f64) as usize;
        if accepted_count >= scores.len() {
            return 0.0;
        }
        let (_, score, _) = scores.select_nth_unstable_by(accepted_count, |a, b| b.total_cmp(a));
        score.min(MIN_LOSSLESS_SCORE)
    }

    /// Mates adjacent individuals. If the size is odd, the last individual is skipped.
    fn mate_pairs(
        &mut self,
        workspace: &mut Workspace,
        strategy: Strategy,
        max_offspring_count: usize,
        seed: u64,
        monitor: &mut Monitor,
    ) {
        let Self { individuals, results, entropy, min_score } = self;
        let Workspace { graph, candidates, pool, .. } = workspace;
        for result in results.iter_mut() {
            result.offspring_count = 0;
        }
        let context = GenerationContext {
            strategy,
            max_offspring_count,
            min_score: *min_score,
            candidates,
            entropy,
        };
        let pairs_per_poll = NODES_PER_POLL.div_ceil(2 * graph.node_count());
        let (pairs, _) = individuals.as_chunks_mut();
        let tasks = pairs.iter_mut().zip(results).enumerate();
        pool.run_tasks(tasks, monitor, |worker, (index, (pair, result)), should_stop| {
            let rng = &mut Rng::new(seed.wrapping_add(index as u64));
            let crossover = &mut worker.crossover;
            with_costs!(graph.costs(), |d| crossover.mate_pair(d, &context, pair, rng, result));
            if (index + 1) % pairs_per_poll == 0 {
                // A pair always completes, but after a stop the pool starts no further pair.
                should_stop();
            }
        });
    }

    /// Updates the entropy and `incumbent` from each pair's result, in order, until the evaluation
    /// budget is exhausted.
    fn record_results(&mut self, graph: &Graph, incumbent: &mut Incumbent, monitor: &mut Monitor) {
        let mut new_best = None;
        for (pair, MatingResult { offspring_count, combined_diff, .. }) in
            self.individuals.chunks(2).zip(&self.results)
        {
            if *offspring_count == 0 {
                continue;
            }
            if monitor.is_halted() || !monitor.count_evaluations(*offspring_count as u64) {
                break;
            }
            self.entropy.apply_diff(combined_diff);
            for individual in pair {
                debug_assert_eq!(
                    individual.cost,
                    graph.compute_cost(&individual.layout.order),
                    "incremental cost differs from recomputed cost"
                );
                if individual.cost < incumbent.best.cost {
                    incumbent.best.cost = individual.cost;
                    incumbent.report_cost(monitor);
                    new_best = Some(individual);
                }
            }
        }
        // Several individuals may improve the incumbent in turn, and only the last one's cycle is
        // copied.
        if let Some(individual) = new_best {
            incumbent.best.cycle.clone_from(&individual.layout.order);
        }
    }
}

//! Elitist iterated racing (López-Ibáñez, Dubois-Lacoste, Pérez Cáceres, Birattari and Stützle,
//! Operations Research Perspectives 3, 2016).
//!
//! A block is one instance with one seed. Every decision is a function of the seed and the run
//! lengths, so a restarted tuning replays its stored runs.

use std::collections::HashMap;

use evotsp_model::Rng;
use evotsp_stats::{Friedman, friedman, signed_rank};

use super::space::{Point, Space, sample_weighted};

const ALPHA: f64 = 0.05;
/// The number of blocks before the first elimination test of a race.
const BLOCKS_BEFORE_TEST: usize = 5;
/// The number of samples for one new candidate before the space counts as exhausted.
const MAX_SAMPLES: usize = 200;

/// Creates and evaluates candidates, and receives the races' progress.
pub(super) trait RaceEvaluator {
    /// The reason why the races end early.
    type Abort;

    /// Adds the candidate at `point` and returns its index, or `None` if it is invalid or a
    /// duplicate.
    fn add_candidate(&mut self, point: &Point) -> Option<usize>;

    /// Returns the length of each of `candidates` on `block`, or infinity for a failed run.
    fn run(&mut self, candidates: &[usize], block: usize) -> Result<Vec<f64>, Self::Abort>;

    /// Receives the result of each round.
    fn on_round(&mut self, round: Round);

    /// Receives the status after each round, and once more when the race has ended.
    fn on_status(&mut self, status: &RaceStatus, is_over: bool);
}

pub(super) struct RaceStatus {
    /// 1-based.
    pub race_number: usize,
    pub candidate_count: usize,
    pub block_count: usize,
    /// The total over all races so far.
    pub run_count: usize,
    /// The indices of the remaining candidates, best first.
    pub alive: Vec<usize>,
}

/// The evaluation of one block in one race.
pub(super) struct Round {
    /// Both numbers are 1-based.
    pub race: usize,
    pub number: usize,
    pub block: usize,
    /// Best first.
    pub entries: Vec<Entry>,
}

/// One candidate's result in a round.
pub(super) struct Entry {
    pub candidate: usize,
    pub length: f64,
    /// The mean rank among this round's candidates over the race's rounds so far.
    pub mean_rank: f64,
    pub is_dropped: bool,
}

struct Candidate {
    index: usize,
    point: Point,
    lengths: HashMap<usize, f64>,
}

/// Returns the planned number of races, which is also the number of elites between races.
fn count_races(space: &Space) -> usize {
    2 + space.dimensions().max(1).ilog2() as usize
}

/// Returns the number of runs that a race reserves for each candidate.
fn count_runs_per_candidate(race: usize) -> usize {
    BLOCKS_BEFORE_TEST + race.min(5)
}

/// Returns the minimum run budget that admits `initial_count` candidates, and at least two, to the
/// first race.
pub(crate) fn count_min_runs(space: &Space, initial_count: usize) -> usize {
    initial_count.max(2) * count_runs_per_candidate(1) * (count_races(space) + 1)
}

/// Runs iterated racing with at most `budget` runs, and returns the elites, best first. In the
/// first race `initial_candidates` replace as many sampled ones.
pub(super) fn run_iterated_racing<T: RaceEvaluator>(
    space: &Space,
    initial_candidates: Vec<Point>,
    budget: usize,
    rng: &mut Rng,
    evaluator: &mut T,
) -> Result<Vec<usize>, T::Abort> {
    let race_count = count_races(space);
    let mut make_candidate = |point| {
        Some(Candidate { index: evaluator.add_candidate(&point)?, point, lengths: HashMap::new() })
    };
    let mut initial_candidates: Vec<_> =
        initial_candidates.into_iter().filter_map(&mut make_candidate).collect();
    let mut state = RaceState { evaluator, rng, alive: Vec::new(), run_count: 0, block_count: 0 };
    for race in 1..=race_count {
        // The last race gets a double allocation. Its candidates are similar, so with few blocks
        // noise would decide the winner.
        let allocation = (budget - state.run_count) / (race_count + 2 - race);
        let offspring_count = (allocation / count_runs_per_candidate(race))
            .saturating_sub(state.alive.len() + initial_candidates.len());
        let added_count =
            state.sample_offspring(space, offspring_count, (race - 1) as f64 / race_count as f64);
        // Initial candidates are added after sampling, since they must not be used as parents.
        state.alive.splice(..0, initial_candidates.drain(..));
        // If the space is exhausted, the remaining budget is spent on ranking the elites.
        let is_last = race == race_count || added_count < offspring_count;
        let (run_limit, elite_count) =
            if is_last { (budget, 1) } else { (state.run_count + allocation, race_count) };
        state.run_race(race, run_limit, elite_count)?;
        state.alive.truncate(race_count);
        if is_last {
            break;
        }
    }
    Ok(state.list_alive())
}

struct RaceState<'a, T> {
    evaluator: &'a mut T,
    rng: &'a mut Rng,
    /// Best first.
    alive: Vec<Candidate>,
    run_count: usize,
    /// The number of blocks used so far.
    block_count: usize,
}

impl<T: RaceEvaluator> RaceState<'_, T> {
    /// Samples up to `offspring_count` candidates around the elites, weighted by rank, and returns
    /// how many were added.
    fn sample_offspring(&mut self, space: &Space, offspring_count: usize, progress: f64) -> usize {
        let elite_count = self.alive.len();
        for elite in &mut self.alive {
            space.narrow_distribution(&mut elite.point, progress, offspring_count.max(1));
        }
        let weights: Vec<_> = (0..elite_count).map(|rank| (elite_count - rank) as f64).collect();
        for added_count in 0..offspring_count {
            let sample = |attempt: usize| {
                // Falls back to uniform sampling if the elites' neighbourhood is exhausted.
                let point = match elite_count > 0 && attempt < MAX_SAMPLES / 2 {
                    true => self.alive[sample_weighted(&weights, self.rng)]
                        .point
                        .sample_offspring(self.rng),
                    false => space.sample_uniform(self.rng),
                };
                Some(Candidate {
                    index: self.evaluator.add_candidate(&point)?,
                    point,
                    lengths: HashMap::new(),
                })
            };
            match (0..MAX_SAMPLES).find_map(sample) {
                Some(candidate) => self.alive.push(candidate),
                None => return added_count,
            }
        }
        offspring_count
    }

    /// Races until at most `elite_count` candidates remain, or the next block would exceed
    /// `run_limit`.
    fn run_race(
        &mut self,
        race: usize,
        run_limit: usize,
        elite_count: usize,
    ) -> Result<(), T::Abort> {
        // A new block comes first, so the elites are not compared only on the blocks that selected
        // them.
        let mut order: Vec<_> = (0..self.block_count).collect();
        self.rng.shuffle(&mut order);
        order.insert(0, self.block_count);
        let (candidate_count, known_block_count) = (self.alive.len(), order.len());
        let mut seen_blocks = Vec::new();
        let make_status = |state: &Self, block_count| RaceStatus {
            race_number: race,
            candidate_count,
            block_count,
            run_count: state.run_count,
            alive: state.list_alive(),
        };
        for block in order.into_iter().chain(known_block_count..) {
            let mut unevaluated: Vec<_> =
                self.alive.iter_mut().filter(|c| !c.lengths.contains_key(&block)).collect();
            if self.run_count + unevaluated.len() > run_limit {
                break;
            }
            let indices: Vec<_> = unevaluated.iter().map(|candidate| candidate.index).collect();
            for (candidate, length) in
                unevaluated.iter_mut().zip(self.evaluator.run(&indices, block)?)
            {
                candidate.lengths.insert(block, length);
            }
            self.run_count += indices.len();
            self.block_count = self.block_count.max(block + 1);
            seen_blocks.push(block);
            let entries = self.eliminate(&seen_blocks);
            self.evaluator.on_round(Round { race, number: seen_blocks.len(), block, entries });
            self.evaluator.on_status(&make_status(self, seen_blocks.len()), false);
            if self.alive.len() <= elite_count
                && seen_blocks.len() >= known_block_count.max(BLOCKS_BEFORE_TEST)
            {
                break;
            }
        }
        self.evaluator.on_status(&make_status(self, seen_blocks.len()), true);
        Ok(())
    }

    /// Ranks the candidates on `seen_blocks` and eliminates those that are significantly worse than
    /// the best. An elite is protected until the race has covered all its earlier blocks.
    fn eliminate(&mut self, seen_blocks: &[usize]) -> Vec<Entry> {
        let get_lengths = |block| self.alive.iter().map(|c| c.lengths[block]).collect::<Vec<_>>();
        let blocks: Vec<Vec<f64>> = seen_blocks.iter().map(get_lengths).collect();
        let (max_rank, mean_ranks) = match friedman(&blocks) {
            Some(test) => (compute_max_rank(&test, &blocks), test.mean_ranks),
            None => (f64::INFINITY, vec![1.0; self.alive.len()]),
        };
        let mut ranked: Vec<_> = mean_ranks.into_iter().zip(self.alive.drain(..)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut entries = Vec::new();
        for (mean_rank, candidate) in ranked {
            let survives = mean_rank <= max_rank || candidate.lengths.len() > seen_blocks.len();
            let length = candidate.lengths[&seen_blocks[seen_blocks.len() - 1]];
            entries.push(Entry {
                candidate: candidate.index,
                length,
                mean_rank,
                is_dropped: !survives,
            });
            if survives {
                self.alive.push(candidate);
            }
        }
        entries
    }

    fn list_alive(&self) -> Vec<usize> {
        self.alive.iter().map(|candidate| candidate.index).collect()
    }
}

/// Returns the mean rank above which a candidate is significantly worse than the best. Each of
/// `blocks` has one length for each candidate.
fn compute_max_rank(test: &Friedman, blocks: &[Vec<f64>]) -> f64 {
    let best = test.mean_ranks.iter().copied().fold(f64::INFINITY, f64::min);
    if blocks.len() < BLOCKS_BEFORE_TEST {
        return f64::INFINITY;
    }
    // Friedman's approximation is too liberal for two candidates, so irace uses Wilcoxon's test.
    if let [first, second] = test.mean_ranks[..] {
        let improvements: Vec<f64> =
            blocks.iter().map(|block| compute_relative_improvement(block[0], block[1])).collect();
        let wilcoxon = signed_rank(&improvements);
        let agrees_with_ranks = wilcoxon.rank_biserial * (second - first) > 0.0;
        return if wilcoxon.p_value < ALPHA && agrees_with_ranks { best } else { f64::INFINITY };
    }
    if test.p_value < ALPHA { best + test.critical_difference(ALPHA) } else { f64::INFINITY }
}

/// Returns the relative amount by which `first` is shorter than `second`.
pub(super) fn compute_relative_improvement(first: f64, second: f64) -> f64 {
    if first == second {
        0.0
    } else if first.is_infinite() || second.is_infinite() {
        second - first
    } else {
        (second - first) / first.abs().max(second.abs())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use evotsp_solver::{Registry, Settings};

    use super::super::space::{Domain, Range};
    use super::*;

    /// A noisy objective with its minimum at hx and a mutation rate of 0.7.
    struct NoisyObjective<'a> {
        space: &'a Space,
        candidates: Vec<Settings>,
        runs: HashSet<(usize, usize)>,
    }

    fn compute_objective(settings: &Settings) -> f64 {
        let rate = settings.get("mutation_rate").map_or(0.7, |rate| rate.parse().unwrap());
        f64::abs(rate - 0.7) + if settings.get("crossover") == Some("hx") { 0.0 } else { 0.3 }
    }

    impl RaceEvaluator for NoisyObjective<'_> {
        type Abort = ();

        fn add_candidate(&mut self, point: &Point) -> Option<usize> {
            let settings =
                self.space.to_settings(point).ok().filter(|s| !self.candidates.contains(s))?;
            self.candidates.push(settings);
            Some(self.candidates.len() - 1)
        }

        fn run(&mut self, candidates: &[usize], block: usize) -> Result<Vec<f64>, ()> {
            let evaluate = |&index: &usize| {
                assert!(self.runs.insert((index, block)), "a run was evaluated twice");
                let noise = Rng::new((index * 10_000 + block) as u64).unit();
                (block + 1) as f64
                    * (1.0 + compute_objective(&self.candidates[index]) + 0.1 * noise)
            };
            Ok(candidates.iter().map(evaluate).collect())
        }

        fn on_round(&mut self, _: Round) {}

        fn on_status(&mut self, status: &RaceStatus, _: bool) {
            assert_eq!(status.run_count, self.runs.len());
        }
    }

    /// Returns the winner's objective value, the candidate count and the run count.
    fn run_tuning(with_rate: bool, budget: usize, seed: u64) -> (f64, usize, usize) {
        let get_key = |name| *Registry::default().key(name).unwrap();
        let names = ["ox", "pmx", "hx", "cx", "mx"].map(String::from).into();
        let rates =
            Range { min: 0.0, max: 1.0, log: false, is_integer: false, format: "{}".into() };
        let mut space = Space(vec![(get_key("crossover"), Domain::List(names))]);
        space.0.extend(with_rate.then(|| (get_key("mutation_rate"), Domain::Range(rates))));
        let budget = budget.max(count_min_runs(&space, 0));
        let mut objective =
            NoisyObjective { space: &space, candidates: Vec::new(), runs: HashSet::new() };
        let elites =
            run_iterated_racing(&space, Vec::new(), budget, &mut Rng::new(seed), &mut objective)
                .unwrap();
        assert!(objective.runs.len() <= budget);
        (
            compute_objective(&objective.candidates[elites[0]]),
            objective.candidates.len(),
            objective.runs.len(),
        )
    }

    #[test]
    fn racing_finds_the_minimum_of_a_noisy_objective() {
        for seed in 0..20 {
            let (value, candidate_count, _) = run_tuning(true, 1000, seed);
            assert!(
                value < 0.02 && candidate_count > 100,
                "seed {seed}: {value}, {candidate_count}"
            );
        }
    }

    #[test]
    fn racing_exhausts_a_small_space_and_stops_early() {
        let (value, candidate_count, run_count) = run_tuning(false, 1000, 1);
        assert!((value, candidate_count) == (0.0, 5) && run_count < 100, "{run_count} runs");
    }

    #[test]
    fn two_candidates_are_compared_by_the_exact_test() {
        let is_dropped = |wins: usize, losses: usize| {
            let blocks = [vec![vec![10.0, 11.0]; wins], vec![vec![11.0, 10.0]; losses]].concat();
            let test = friedman(&blocks).unwrap();
            test.mean_ranks[1] > compute_max_rank(&test, &blocks)
        };
        // The exact p-values are 0.070, 0.063, 0.031 and 0.039.
        assert!(!is_dropped(7, 1) && !is_dropped(5, 0));
        assert!(is_dropped(6, 0) && is_dropped(8, 1));
    }

    #[test]
    fn minimum_budget_admits_two_candidates() {
        assert!((0..20).all(|seed| run_tuning(true, 0, seed).1 >= 2));
    }
}

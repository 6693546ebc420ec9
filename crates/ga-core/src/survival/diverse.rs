use std::num::NonZeroUsize;

use evotsp_model::{Count, Instance, Rng};
use evotsp_operators::Members;

use super::distances::EdgeDistances;
use super::offspring_count::OffspringCount;
use super::{Candidates, Fate, Survival};
use crate::birth::Birth;
use crate::error::GaError;

/// At this limit the distance matrix uses 100 MB.
const MAX_CANDIDATES: usize = 5000;

/// The survivor selection of hybrid genetic search (Vidal, Crainic, Gendreau, Lahrichi and Rei, 2012).
///
/// Candidates are removed one at a time until the population size is reached. Each of the N remaining
/// ones has a rank by cost, and a rank by *diversity*: its total broken-pairs distance to the closest
/// candidates. The one with the highest biased fitness, cost rank + (1 - `elite_count` / N) * diversity
/// rank, is removed; on a tie, the one with the higher cost. Candidates that have a clone are removed
/// first.
#[derive(Clone, Debug)]
pub struct Diverse {
    offspring_count: OffspringCount,
    closest_count: usize,
    elite_count: usize,
    is_asymmetric: bool,
    distances: EdgeDistances,
    /// The remaining candidates, in descending order of diversity.
    remaining: Vec<Candidate>,
    /// Scratch buffers for the candidates sorted by cost, and for one candidate's smallest distances.
    by_cost: Vec<(i64, usize)>,
    min_distances: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Candidate {
    /// Its index in [`Candidates`].
    index: usize,
    cost_rank: usize,
    /// The sum, minimum and maximum of its distances to the `closest_count` closest candidates.
    diversity: u64,
    min_distance: u32,
    max_distance: u32,
}

impl Diverse {
    /// `offspring_count` is the number of offspring per generation, by default the population size.
    /// Diversity is measured against the `closest_count` closest tours. A higher `elite_count` lowers
    /// its weight.
    pub fn new(
        offspring_count: Option<Count>,
        closest_count: NonZeroUsize,
        elite_count: usize,
    ) -> Self {
        Self {
            offspring_count: OffspringCount::new(offspring_count, 1),
            closest_count: closest_count.get(),
            elite_count,
            is_asymmetric: false,
            distances: EdgeDistances::default(),
            remaining: Vec::new(),
            by_cost: Vec::new(),
            min_distances: Vec::new(),
        }
    }

    /// Recomputes the diversity of `self.remaining[position]` among the candidates in `survives`.
    fn update_diversity(&mut self, position: usize, survives: &[bool]) {
        let candidate = &mut self.remaining[position];
        let count = self.closest_count.min(survives.len());
        self.min_distances.clear();
        self.min_distances.resize(count, u32::MAX);
        let min_distances = &mut self.min_distances[..count];
        for (other, &distance) in self.distances.row(candidate.index).iter().enumerate() {
            if distance < min_distances[count - 1] && survives[other] && other != candidate.index {
                let index = min_distances.partition_point(|&known| known <= distance);
                min_distances.copy_within(index..count - 1, index + 1);
                min_distances[index] = distance;
            }
        }
        // With too few other candidates, every sum includes the same number of `u32::MAX` entries.
        candidate.diversity = min_distances.iter().map(|&distance| u64::from(distance)).sum();
        (candidate.min_distance, candidate.max_distance) =
            (min_distances[0], min_distances[count - 1]);
    }

    /// Uses insertion sort, because a removal changes the diversity of only a few candidates.
    fn sort_by_diversity(&mut self) {
        let sort_key = |entry: &Candidate| (u64::MAX - entry.diversity, entry.cost_rank);
        for unsorted in 1..self.remaining.len() {
            let (candidate, mut position) = (self.remaining[unsorted], unsorted);
            while position > 0 && sort_key(&candidate) < sort_key(&self.remaining[position - 1]) {
                self.remaining[position] = self.remaining[position - 1];
                position -= 1;
            }
            self.remaining[position] = candidate;
        }
    }

    /// Returns the index in `remaining` of the least fit candidate, which is removed next.
    fn find_least_fit(&self) -> usize {
        let remaining_count = self.remaining.len();
        let weight = remaining_count.saturating_sub(self.elite_count);
        let removal_priority = |&position: &usize| {
            let Candidate { cost_rank, min_distance, .. } = self.remaining[position];
            (min_distance == 0, remaining_count * cost_rank + weight * position, cost_rank)
        };
        (0..remaining_count).max_by_key(removal_priority).expect("remaining is not empty")
    }
}

impl Survival for Diverse {
    fn judge(&mut self, _: &Birth, _: &dyn Members, _: &mut Rng) -> Fate {
        Fate::Wait
    }

    fn births(&self, population_size: usize) -> usize {
        self.offspring_count.resolve(population_size)
    }

    fn choose_survivors(&mut self, candidates: &Candidates, survives: &mut [bool], _: &mut Rng) {
        let indices = 0..survives.len();
        self.distances
            .fill(indices.clone().map(|index| candidates.path(index)), self.is_asymmetric);
        self.by_cost.clear();
        self.by_cost.extend(indices.clone().map(|index| (candidates.cost(index), index)));
        self.by_cost.sort_unstable();
        self.remaining.clear();
        for (cost_rank, &(_, index)) in self.by_cost.iter().enumerate() {
            self.remaining.push(Candidate { index, cost_rank, ..Candidate::default() });
        }
        survives.fill(true);
        for position in indices {
            self.update_diversity(position, survives);
        }

        while self.remaining.len() > candidates.members.size() {
            self.sort_by_diversity();
            let removed = self.remaining.remove(self.find_least_fit());
            survives[removed.index] = false;
            for position in 0..self.remaining.len() {
                let other = &mut self.remaining[position];
                other.cost_rank -= usize::from(other.cost_rank > removed.cost_rank);
                if self.distances.row(removed.index)[other.index] <= other.max_distance {
                    self.update_diversity(position, survives);
                }
            }
        }
    }

    fn check_size_on(&self, population_size: usize, instance: &Instance) -> Result<(), GaError> {
        let offspring_count = self.offspring_count.with_instance(instance);
        let count = offspring_count.resolve(population_size);
        if population_size.saturating_add(count) > MAX_CANDIDATES {
            let cause = format!(
                "{count} offspring are too many: expected at most {MAX_CANDIDATES} individuals \
                 and offspring in total"
            );
            return Err(GaError::Population { population: population_size as u64, cause });
        }
        offspring_count.check_memory_limit(population_size)
    }

    fn prepare(&mut self, instance: &Instance, _: &mut dyn FnMut() -> bool) {
        self.offspring_count = self.offspring_count.with_instance(instance);
        self.is_asymmetric = !instance.is_symmetric();
    }
}

use std::hint::select_unpredictable;

use evotsp_model::{City, Rng};

use super::Crossover;
use super::dead_end::{choose_unvisited_city, compute_compaction_threshold};
use crate::representation::Adjacency;
use crate::{Child, Context, Individual, Scratch};

/// Alternating edges crossover (Grefenstette et al., 1985): [`aex`] from a random city.
#[derive(Clone, Copy, Debug, Default)]
pub struct Aex;

impl<C: City> Crossover<C, Adjacency> for Aex {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Adjacency>; 2],
        offspring: &mut Child<C, Adjacency>,
        context: &mut Context<C>,
    ) {
        let Context { rng, scratch, .. } = context;
        let start = rng.below(first.path().len());
        run_branchless_aex(
            [first.genome(), second.genome()],
            start,
            rng,
            offspring.write_path(),
            scratch,
        );
    }
}

/// Builds a *path* from `start` by alternately following the successors in the adjacency genomes
/// `first` and `second`. A visited successor is replaced with an unvisited city from
/// [`choose`](super#random-choices), which also counts as that parent's turn.
#[inline]
pub fn aex<C: City>(
    first: &[C],
    second: &[C],
    start: usize,
    mut choose: impl FnMut(&[C]) -> usize,
    path: &mut [C],
    scratch: &mut Scratch<C>,
) {
    let unvisited = &mut scratch.unvisited;
    unvisited.reset();
    let mut city = C::new(start);
    for length in 0..path.len() {
        if unvisited.marker_and_candidates().0.is_marked(city.index()) {
            city = choose_unvisited_city(unvisited, path.len() - length, &mut choose);
        }
        unvisited.marker_and_candidates().0.mark(city.index());
        path[length] = city;
        city = [first, second][length % 2][city.index()];
    }
}

/// [`aex`] with choices from `rng`.
///
/// About half of all successors are already visited, which defeats branch prediction. So each iteration
/// precomputes a random fallback city and selects without a branch.
fn run_branchless_aex<C: City>(
    [first, second]: [&[C]; 2],
    start: usize,
    rng: &mut Rng,
    path: &mut [C],
    scratch: &mut Scratch<C>,
) {
    let (city_count, unvisited) = (path.len(), &mut scratch.unvisited);
    let (mut donor, mut next_donor) = (&first[..city_count], &second[..city_count]);
    let mut buffered_rng = BufferedRng::new(rng);
    unvisited.reset();

    // `successor` is the city that the previous donor proposes for the next position.
    let (mut successor, mut length) = (start, 0);
    loop {
        let (mut visited, candidates) = unvisited.marker_and_candidates();
        let compaction_length = city_count - compute_compaction_threshold(candidates.len());
        while length < compaction_length {
            let mut fallback = candidates[buffered_rng.below(0, candidates.len())].index();
            while length < compaction_length && buffered_rng.has_two_values() {
                let is_dead_end = visited.is_marked(successor);
                let city = select_unpredictable(is_dead_end, fallback, successor);
                let next_successor =
                    select_unpredictable(is_dead_end, donor[fallback], donor[successor]);
                let next_fallback = candidates[buffered_rng.below(1, candidates.len())].index();
                fallback = select_unpredictable(is_dead_end, next_fallback, fallback);
                buffered_rng.used_count += usize::from(is_dead_end);
                if visited.is_marked(city) {
                    continue;
                }
                visited.mark(city);
                path[length] = C::new(city);
                (successor, length) = (next_successor.index(), length + 1);
                (donor, next_donor) = (next_donor, donor);
            }
            buffered_rng.refill();
        }
        // The candidate list must be compacted before the next random choice.
        while length < city_count && !visited.is_marked(successor) {
            visited.mark(successor);
            path[length] = C::new(successor);
            (successor, length) = (donor[successor].index(), length + 1);
            (donor, next_donor) = (next_donor, donor);
        }
        if length == city_count {
            break;
        }
        unvisited.compact();
    }
    *rng = buffered_rng.into_rng();
}

/// Random values that are generated in batches, ahead of their use.
struct BufferedRng {
    bits: [u64; Self::BATCH_SIZE + 1],
    used_count: usize,
    /// The generator's state before the first entry of `bits`, and before the last.
    start_rng: Rng,
    end_rng: Rng,
}

impl BufferedRng {
    const BATCH_SIZE: usize = 32;

    #[inline(always)]
    fn new(rng: &Rng) -> Self {
        let mut bits = [0; Self::BATCH_SIZE + 1];
        let mut end_rng = rng.clone();
        for value in &mut bits[..Self::BATCH_SIZE] {
            *value = end_rng.bits();
        }
        bits[Self::BATCH_SIZE] = end_rng.clone().bits();
        Self { bits, used_count: 0, start_rng: rng.clone(), end_rng }
    }

    #[inline(always)]
    fn has_two_values(&self) -> bool {
        self.used_count < Self::BATCH_SIZE
    }

    /// Returns the value that [`Rng::below`] would return after `skip_count` further draws.
    #[inline(always)]
    fn below(&self, skip_count: usize, bound: usize) -> usize {
        ((u128::from(self.bits[self.used_count + skip_count]) * bound as u128) >> 64) as usize
    }

    #[inline(always)]
    fn refill(&mut self) {
        if !self.has_two_values() {
            *self = Self::new(&self.end_rng);
        }
    }

    /// Returns the generator advanced by exactly the values that were used.
    fn into_rng(mut self) -> Rng {
        for _ in 0..self.used_count {
            self.start_rng.bits();
        }
        self.start_rng
    }
}

use evotsp_model::City;

use super::Crossover;
use crate::representation::Path;
use crate::{Child, Cities, Context, Individual, Members, Scratch};

/// Voting recombination (Mühlenbein, 1989): [`vr`], with the unassigned cities in random order. The
/// voters are the two parents and further individuals drawn with replacement.
#[derive(Clone, Copy, Debug)]
pub struct Vr {
    voter_count: usize,
}

impl Vr {
    /// The maximum voter count.
    pub const MAX_VOTERS: usize = 16;

    /// Returns `None` unless `voter_count` is in `2..=MAX_VOTERS`.
    pub fn new(voter_count: usize) -> Option<Self> {
        (2..=Self::MAX_VOTERS).contains(&voter_count).then_some(Self { voter_count })
    }
}

impl<C: City> Crossover<C, Path> for Vr {
    /// Without a population, the two parents are the only voters.
    fn cross(
        &mut self,
        parents: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        Context { rng, scratch, .. }: &mut Context<C>,
    ) {
        let voters = parents.map(Individual::path).map(Cities::from_path);
        vr(&voters, |unassigned| rng.shuffle(unassigned), offspring.write_path(), scratch);
    }

    fn cross_among(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        population: &dyn Members,
        offspring: &mut Child<C, Path>,
        Context { rng, scratch, .. }: &mut Context<C>,
    ) {
        let mut voters = [Cities::from_path(first.path()); Self::MAX_VOTERS];
        voters[1] = Cities::from_path(second.path());
        for voter in &mut voters[2..self.voter_count] {
            *voter = population.path(rng.below(population.size()));
        }
        vr(
            &voters[..self.voter_count],
            |unassigned| rng.shuffle(unassigned),
            offspring.write_path(),
            scratch,
        );
    }
}

/// Assigns to each position the city that more than half of `voters` have there. The unassigned cities
/// are passed to `permute` in ascending order, and then fill the gaps from left to right.
#[inline]
pub fn vr<C: City>(
    voters: &[Cities],
    permute: impl FnOnce(&mut [C]),
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    let city_count = offspring.len();
    let Scratch { set, all_cities, by_city: tallies, list: unassigned, second_list: gaps, .. } =
        scratch;
    // Boyer-Moore majority vote at all positions at once. A second pass verifies each candidate.
    tallies.fill(C::new(0));
    for voter in voters {
        match voter {
            Cities::Narrow(path) => update_majority(path, offspring, tallies),
            Cities::Wide(path) => update_majority(path, offspring, tallies),
        }
    }
    tallies.fill(C::new(0));
    for voter in voters {
        match voter {
            Cities::Narrow(path) => count_votes(path, offspring, tallies),
            Cities::Wide(path) => count_votes(path, offspring, tallies),
        }
    }

    // No city is assigned twice, because any two majorities share a voter.
    set.clear(true);
    let (mut assigned, mut gap_count) = (set.marker(), 0);
    for (position, (city, tally)) in offspring.iter().zip(tallies.iter()).enumerate() {
        if 2 * tally.index() > voters.len() {
            assigned.mark(city.index());
        } else {
            gaps[gap_count] = C::new(position);
            gap_count += 1;
        }
    }
    set.pack();
    set.filter(all_cities, 0..city_count, unassigned);
    permute(&mut unassigned[..gap_count]);
    for (position, &city) in gaps[..gap_count].iter().zip(unassigned.iter()) {
        offspring[position.index()] = city;
    }
}

/// Performs one Boyer-Moore update per position: a vote replaces a candidate whose counter is 0, and
/// then increments the counter if it matches, or else decrements it.
#[inline(always)]
fn update_majority<C: City>(votes: &[impl City], candidates: &mut [C], counters: &mut [C]) {
    for ((vote, candidate), counter) in votes.iter().zip(candidates).zip(counters) {
        let vote = C::new(vote.index());
        *candidate = if counter.index() == 0 { vote } else { *candidate };
        *counter = C::new(counter.index() + 2 * usize::from(*candidate == vote) - 1);
    }
}

#[inline(always)]
fn count_votes<C: City>(votes: &[impl City], candidates: &[C], tallies: &mut [C]) {
    for ((vote, candidate), tally) in votes.iter().zip(candidates).zip(tallies) {
        *tally = C::new(tally.index() + usize::from(vote.index() == candidate.index()));
    }
}

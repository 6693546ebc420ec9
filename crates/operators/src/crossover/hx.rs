use std::hint::select_unpredictable;

use evotsp_model::{City, Distance, Rng, with_distance};

use super::{Crossover, dead_end::choose_unvisited_city};
use crate::city_set::Marker;
use crate::representation::Adjacency;
use crate::{Child, Context, Individual, Scratch, scan};

/// Heuristic crossover (Grefenstette et al., 1985): [`hx`] from a random city.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Hx {
    /// Falls back to the longer parental edge if the shorter one leads to a visited city.
    #[default]
    SecondTry,
    /// Falls back directly to a random unvisited city.
    Plain,
}

impl<C: City> Crossover<C, Adjacency> for Hx {
    fn cross(
        &mut self,
        parents: [&Individual<C, Adjacency>; 2],
        offspring: &mut Child<C, Adjacency>,
        context: &mut Context<C>,
    ) {
        let Context { instance, rng, scratch } = context;
        let start = rng.below(instance.cities());
        let genomes = parents.map(Individual::genome);
        let (path, genome) = offspring.write_both();
        let delta = with_distance!(instance.distances(), |distance| {
            choose_successors(genomes, distance, genome, scratch)
                + follow_successors(*self, genomes, distance, start, rng, [path, genome], scratch)
        });
        if instance.ends().is_none() {
            offspring.set_cost_delta(instance, parents[0], delta);
        }
    }
}

/// Builds a *path* from `start` by following the shorter outgoing edge in the adjacency genomes `first`
/// and `second`; `first` wins ties. At a dead end it continues with an unvisited city from
/// [`choose`](super#random-choices).
#[inline]
pub fn hx<C: City>(
    variant: Hx,
    [first, second]: [&[C]; 2],
    distance: &impl Distance,
    start: usize,
    mut choose: impl FnMut(&[C]) -> usize,
    path: &mut [C],
    scratch: &mut Scratch<C>,
) {
    let unvisited = &mut scratch.unvisited;
    unvisited.reset();
    let mut successors = [C::new(start); 2];
    for length in 0..path.len() {
        let (visited, _) = unvisited.marker_and_candidates();
        let options = if variant == Hx::Plain { &successors[..1] } else { &successors[..] };
        let city = match options.iter().find(|city| !visited.is_marked(city.index())) {
            Some(&city) => city,
            None => choose_unvisited_city(unvisited, path.len() - length, &mut choose),
        };
        unvisited.marker_and_candidates().0.mark(city.index());
        path[length] = city;
        successors = sort_successors(distance, city.index(), [first, second]);
    }
}

/// Returns the successors of the city `from` in both `genomes`, the nearer one first.
#[inline(always)]
fn sort_successors<C: City>(distance: &impl Distance, from: usize, genomes: [&[C]; 2]) -> [C; 2] {
    let (a, b) = (genomes[0][from], genomes[1][from]);
    let is_b_nearer = distance.between(from, b.index()) < distance.between(from, a.index());
    [select_unpredictable(is_b_nearer, b, a), select_unpredictable(is_b_nearer, a, b)]
}

/// Phase 1 of the optimised [`hx`]. Writes each city's nearer successor to `genome`, and returns the
/// cost delta relative to `first`.
///
/// The distance lookups here are independent and can overlap. In the traversal, each would depend on
/// the previous one.
fn choose_successors<C: City>(
    [first, second]: [&[C]; 2],
    distance: &impl Distance,
    genome: &mut [C],
    scratch: &mut Scratch<C>,
) -> i64 {
    genome.copy_from_slice(first);
    let mut delta = 0;
    for from in scan::find_differences(scratch.simd, first, second, &mut scratch.list) {
        let from = from.index();
        let (a, b) = (first[from], second[from]);
        let difference = distance.between(from, b.index()) - distance.between(from, a.index());
        genome[from] = select_unpredictable(difference < 0, b, a);
        delta += difference.min(0);
    }
    delta
}

/// Phase 2 of the optimised [`hx`]. Traverses `genome` into `path`, replaces each visited successor in
/// `genome`, and returns the cost delta of those replacements.
#[inline(never)]
fn follow_successors<C: City>(
    variant: Hx,
    [first, second]: [&[C]; 2],
    distance: &impl Distance,
    start: usize,
    rng: &mut Rng,
    [path, genome]: [&mut [C]; 2],
    scratch: &mut Scratch<C>,
) -> i64 {
    let unvisited = &mut scratch.unvisited;
    let choose = &mut |candidates: &[C]| rng.below(candidates.len());
    unvisited.reset();

    let (mut next, mut length, mut delta) = (C::new(start), 0, 0);
    while length < path.len() {
        let (mut visited, _) = unvisited.marker_and_candidates();
        length += copy_until_visited(genome, next, &mut visited, &mut path[length..]);

        let city = path[length - 1].index();
        let rejected = genome[city];
        let other = select_unpredictable(rejected == first[city], second[city], first[city]);
        next = if length == path.len() {
            path[0]
        } else if variant == Hx::SecondTry && !visited.is_marked(other.index()) {
            other
        } else {
            choose_unvisited_city(unvisited, path.len() - length, choose)
        };
        genome[city] = next;
        delta += distance.between(city, next.index()) - distance.between(city, rejected.index());
    }
    delta
}

/// Writes `city` and its successors to `path` until it reaches a visited city, and returns their count.
#[inline(always)]
fn copy_until_visited<C: City>(
    genome: &[C],
    mut city: C,
    visited: &mut Marker,
    path: &mut [C],
) -> usize {
    for (length, target) in path.iter_mut().enumerate() {
        if visited.is_marked(city.index()) {
            return length;
        }
        visited.mark(city.index());
        *target = city;
        city = genome[city.index()];
    }
    path.len()
}

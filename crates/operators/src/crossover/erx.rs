use evotsp_model::City;

use super::{Crossover, dead_end::choose_unvisited_city};
use crate::cyclic::write_neighbours;
use crate::representation::Path;
use crate::{Child, Context, Individual, Scratch};

/// Edge recombination crossover (Whitley, Starkweather and Fuquay, 1989): [`erx`] with random choices.
#[derive(Clone, Copy, Debug, Default)]
pub struct Erx;

impl<C: City> Crossover<C, Path> for Erx {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let Context { rng, scratch, .. } = context;
        let choose = |candidates: &[C]| rng.below(candidates.len());
        erx(first.path(), second.path(), choose, offspring.write_path(), scratch);
    }
}

/// Enhanced edge recombination (Starkweather, McDaniel, Mathias, Whitley and Whitley, 1991): [`eerx`]
/// with random choices.
#[derive(Clone, Copy, Debug, Default)]
pub struct Eerx;

impl<C: City> Crossover<C, Path> for Eerx {
    fn cross(
        &mut self,
        parents: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        Context { rng, scratch, .. }: &mut Context<C>,
    ) {
        let [first, second] = parents.map(Individual::path);
        eerx(first, second, |tied| rng.below(tied.len()), offspring.write_path(), scratch);
    }
}

/// Starts at a city of minimum degree in the union of `first` and `second`, and repeatedly moves to the
/// unvisited neighbour of minimum remaining degree, or at a dead end to any unvisited city.
/// [`choose`](super#random-choices) breaks ties. The parents must have at least 3 cities.
#[inline]
pub fn erx<C: City>(
    first: &[C],
    second: &[C],
    choose: impl FnMut(&[C]) -> usize,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    recombine_edges::<C, false>(first, second, choose, offspring, scratch);
}

/// Like [`erx`], but an edge that both parents share has priority.
#[inline]
pub fn eerx<C: City>(
    first: &[C],
    second: &[C],
    choose: impl FnMut(&[C]) -> usize,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    recombine_edges::<C, true>(first, second, choose, offspring, scratch);
}

#[inline(always)]
fn recombine_edges<C: City, const SHARED_FIRST: bool>(
    first: &[C],
    second: &[C],
    mut choose: impl FnMut(&[C]) -> usize,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    let Scratch { simd, edges, set, all_cities, list, unvisited, .. } = scratch;
    edges.fill(*simd, first, second, list);
    if SHARED_FIRST {
        edges.record_shared_edges();
    }

    set.clear(true);
    edges.mark_above_min_degree(first, &mut set.marker());
    set.pack();
    let candidate_count = set.filter(all_cities, 0..first.len(), list);
    let mut city = list[choose(&list[..candidate_count])];

    unvisited.reset();
    let mut length = 0;
    loop {
        let start = length;
        length +=
            edges.follow_edges::<SHARED_FIRST>(first, city, &mut choose, &mut offspring[start..]);
        if length == offspring.len() {
            return;
        }
        unvisited.marker_and_candidates().0.mark_all(&offspring[start..length]);
        city = choose_unvisited_city(unvisited, offspring.len() - length, &mut choose);
    }
}

/// Returns each city's distinct neighbours in `first` and `second`. Unused slots hold the city count.
#[inline]
pub fn build_edge_map<'a, C: City>(
    first: &[C],
    second: &[C],
    scratch: &'a mut Scratch<C>,
) -> &'a [[C; 4]] {
    let sentinel = C::new(first.len());
    let neighbours = &mut scratch.neighbours;
    neighbours.resize(first.len(), [sentinel; 4]);
    write_neighbours([first, second], neighbours);
    for slots in neighbours.iter_mut() {
        let [a, b, c, d] = *slots;
        let deduplicate = |other| if other == a || other == b { sentinel } else { other };
        *slots = [a, b, deduplicate(c), deduplicate(d)];
    }
    neighbours
}

use evotsp_model::City;

use super::Crossover;
use crate::representation::{Ordinal, RandomKey};
use crate::sampling::draw_prefix_length;
use crate::{Child, Context, Individual, Scratch};

/// One-point crossover (Holland, 1975): [`opx`] on a random prefix. It exists for ordinal and
/// random-key genomes only, as on others it would not give a tour.
#[derive(Clone, Copy, Debug, Default)]
pub struct Opx;

impl<C: City> Crossover<C, RandomKey> for Opx {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, RandomKey>; 2],
        offspring: &mut Child<C, RandomKey>,
        context: &mut Context<C>,
    ) {
        let prefix_length = draw_prefix_length(first.path().len(), &mut context.rng);
        opx(first.genome(), second.genome(), prefix_length, offspring.write_genome());
    }
}

impl<C: City> Crossover<C, Ordinal> for Opx {
    fn cross(
        &mut self,
        parents: [&Individual<C, Ordinal>; 2],
        offspring: &mut Child<C, Ordinal>,
        context: &mut Context<C>,
    ) {
        let prefix_length = draw_prefix_length(parents[0].path().len(), &mut context.rng);
        cross_ordinal_genomes(parents, prefix_length, offspring, &mut context.scratch);
    }
}

/// Takes `prefix_length` genes from `first`, and the rest from `second`.
#[inline]
pub fn opx<G: Copy>(first: &[G], second: &[G], prefix_length: usize, offspring: &mut [G]) {
    offspring[..prefix_length].copy_from_slice(&first[..prefix_length]);
    offspring[prefix_length..].copy_from_slice(&second[prefix_length..]);
}

/// [`opx`] on ordinal genomes, which also computes the offspring's path in O(n) time without decoding.
///
/// The prefix decodes as in the first parent. The later genes select cities by their rank among the
/// unused ones. So where the second parent has the k-th lowest city of its tail, the offspring has the
/// k-th lowest city of the first parent's tail.
#[inline]
pub(super) fn cross_ordinal_genomes<C: City>(
    [first, second]: [&Individual<C, Ordinal>; 2],
    prefix_length: usize,
    offspring: &mut Child<C, Ordinal>,
    scratch: &mut Scratch<C>,
) {
    let (path, genome) = offspring.write_both();
    opx(first.genome(), second.genome(), prefix_length, genome);
    opx(first.path(), second.path(), prefix_length, path);

    let Scratch {
        set,
        all_cities,
        list: first_tail,
        second_list: second_tail,
        by_city: mapping,
        ..
    } = scratch;
    set.assign_outside(first.path(), 0..prefix_length);
    let tail_length = set.filter(all_cities, 0..path.len(), first_tail);
    set.assign_outside(second.path(), 0..prefix_length);
    set.filter(all_cities, 0..path.len(), second_tail);
    let (first_tail, second_tail, mapping) =
        (&first_tail[..tail_length], &second_tail[..tail_length], &mut mapping[..]);
    if first_tail != second_tail {
        for (second_city, &first_city) in second_tail.iter().zip(first_tail) {
            mapping[second_city.index()] = first_city;
        }
        for city in &mut path[prefix_length..] {
            *city = mapping[city.index()];
        }
    }
}

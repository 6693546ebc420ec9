use std::ops::Range;

use evotsp_model::City;

use super::Crossover;
use crate::representation::Path;
use crate::{Child, Context, Individual, Scratch};

/// A shorter segment would transmit too little of the first parent.
const MIN_SEGMENT_LENGTH: usize = 10;

/// Maximal preservative crossover (Mühlenbein, Gorges-Schleuter and Krämer, 1988): [`mpx`] on a random
/// segment of 10 to n/2 cities, or of n/2 where that is less than 10.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mpx;

impl<C: City> Crossover<C, Path> for Mpx {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let (Context { rng, scratch, .. }, city_count) = (context, first.path().len());
        let max_length = city_count / 2;
        let min_length = MIN_SEGMENT_LENGTH.min(max_length);
        let length = min_length + rng.below(max_length - min_length + 1);
        let start = rng.below(city_count - length + 1);
        mpx(first.path(), second.path(), start..start + length, offspring.write_path(), scratch);
    }
}

/// Copies `segment` of `first` to the front, followed by the other cities in `second`'s order.
#[inline]
pub fn mpx<C: City>(
    first: &[C],
    second: &[C],
    segment: Range<usize>,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    let (head, tail) = offspring.split_at_mut(segment.len());
    scratch.set.assign_outside(first, segment.clone());
    scratch.set.filter(second, 0..second.len(), &mut scratch.list);
    head.copy_from_slice(&first[segment]);
    tail.copy_from_slice(&scratch.list[..tail.len()]);
}

use evotsp_model::City;

use super::Crossover;
use super::obx::reorder_marked;
use crate::representation::Path;
use crate::{Child, Context, Individual, Scratch};

/// Uniform order-based crossover (Davis, 1991): [`uobx`] with random bits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Uobx;

impl<C: City> Crossover<C, Path> for Uobx {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        Context { rng, scratch, .. }: &mut Context<C>,
    ) {
        uobx(first.path(), second.path(), || rng.bits(), offspring.write_path(), scratch);
    }
}

/// Keeps city i at its position in `first` if bit i is set, and fills the gaps from left to right in
/// `second`'s order. `next_bits` returns 64 bits per call, the least significant first.
///
/// One random bit per city is equivalent to one per position, and avoids a lookup.
#[inline]
pub fn uobx<C: City>(
    first: &[C],
    second: &[C],
    next_bits: impl FnMut() -> u64,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    scratch.set.mark_by_bits(true, next_bits);
    reorder_marked(second, first, offspring, scratch);
}

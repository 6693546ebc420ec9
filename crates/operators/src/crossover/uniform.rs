use evotsp_model::City;

use super::Crossover;
use crate::representation::RandomKey;
use crate::{Child, Context, Individual};

/// Uniform crossover (Syswerda, 1989): each key comes from either parent with equal probability.
#[derive(Clone, Copy, Debug, Default)]
pub struct Uniform;

impl<C: City> Crossover<C, RandomKey> for Uniform {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, RandomKey>; 2],
        offspring: &mut Child<C, RandomKey>,
        context: &mut Context<C>,
    ) {
        uniform(first.genome(), second.genome(), || context.rng.bits(), offspring.write_genome());
    }
}

/// Takes gene i from `first` if bit i is set, and otherwise from `second`. `next_bits` returns 64 bits
/// per call, the least significant first.
#[inline]
pub fn uniform<G: Copy>(
    first: &[G],
    second: &[G],
    mut next_bits: impl FnMut() -> u64,
    offspring: &mut [G],
) {
    for ((genes, first), second) in
        offspring.chunks_mut(64).zip(first.chunks(64)).zip(second.chunks(64))
    {
        let mut mask = next_bits();
        for ((gene, &a), &b) in genes.iter_mut().zip(first).zip(second) {
            *gene = std::hint::select_unpredictable(mask & 1 == 1, a, b);
            mask >>= 1;
        }
    }
}

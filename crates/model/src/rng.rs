//! The random number generator of a run.

use rand::{Rng as _, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// A seeded PCG stream (O'Neill, 2014).
///
/// Sampling is implemented here, because `rand` may change its algorithms between versions and seeded
/// runs must stay reproducible.
#[derive(Clone, Debug)]
pub struct Rng(Pcg64Mcg);

impl Rng {
    /// Creates the generator for `seed`.
    pub fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    /// Returns 64 uniformly random bits.
    #[inline(always)]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Returns a uniform integer in `0..bound`, with a bias below `bound / 2^64`; 0 if `bound` is 0.
    #[inline(always)]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    /// Returns a uniform float in `[0, 1)`.
    #[inline(always)]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// Returns `true` with `probability`. A probability of 0 or 1 consumes no random number.
    #[inline(always)]
    pub fn draw_bool(&mut self, probability: f64) -> bool {
        probability >= 1.0 || (probability > 0.0 && self.unit() < probability)
    }

    /// Returns two distinct integers in `0..bound`, in ascending order. `bound` must be at least 2.
    #[inline(always)]
    pub fn pair(&mut self, bound: usize) -> (usize, usize) {
        let (a, b) = (self.below(bound), self.below(bound - 1));
        let b = b + usize::from(b >= a);
        (a.min(b), a.max(b))
    }

    /// Returns three distinct integers in `0..bound`, in ascending order. `bound` must be at least 3.
    #[inline]
    pub fn triple(&mut self, bound: usize) -> (usize, usize, usize) {
        let (a, b) = self.pair(bound);
        let mut c = self.below(bound - 2);
        c += usize::from(c >= a);
        c += usize::from(c >= b);
        (a.min(c), c.clamp(a, b), b.max(c))
    }

    /// Shuffles `items` uniformly (Fisher and Yates).
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;
    use std::hash::Hash;

    use super::*;

    fn assert_uniform<T: Hash + Eq>(outcome_count: usize, mut draw: impl FnMut(&mut Rng) -> T) {
        let mut rng = Rng::new(1);
        let mut counts = HashMap::<T, usize>::new();
        for _ in 0..outcome_count * 10_000 {
            *counts.entry(draw(&mut rng)).or_default() += 1;
        }
        assert_eq!(counts.len(), outcome_count);
        assert!(counts.values().all(|count| count.abs_diff(10_000) < 450));
    }

    #[test]
    fn sampling_methods_are_uniform() {
        assert_uniform(7, |rng| rng.below(7));
        assert_uniform(10, |rng| (rng.unit() * 10.0) as u8);
        assert_uniform(10, |rng| rng.pair(5));
        assert_uniform(20, |rng| rng.triple(6));
        assert_uniform(24, |rng| {
            let mut items = [0, 1, 2, 3];
            rng.shuffle(&mut items);
            items
        });
    }
}

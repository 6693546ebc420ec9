//! Random sampling that several operators share.

use std::ops::Range;

use evotsp_model::Rng;

/// Returns the segment between two distinct uniformly random positions, both included.
#[inline(always)]
pub(crate) fn draw_segment(city_count: usize, rng: &mut Rng) -> Range<usize> {
    let (first, last) = rng.pair(city_count);
    first..last + 1
}

/// Returns a uniformly random prefix length in `1..city_count`.
#[inline(always)]
pub(crate) fn draw_prefix_length(city_count: usize, rng: &mut Rng) -> usize {
    1 + rng.below(city_count - 1)
}

/// Calls `visit` with k indices below `city_count`, sampled with replacement, where k is uniform in
/// `1..=city_count - 2`. One index may be passed twice.
#[inline(always)]
pub(crate) fn draw_subset(city_count: usize, rng: &mut Rng, mut visit: impl FnMut(usize)) {
    // A local copy stays in registers, because `visit` cannot alias it.
    let mut local_rng = rng.clone();
    let sample_count = 1 + local_rng.below(city_count - 2);
    let scale = |half: u32| ((u64::from(half) * city_count as u64) >> 32) as usize;
    // Each 64-bit value yields two indices; the first yields only one if `sample_count` is odd.
    let bits = local_rng.bits();
    let (high, low) = ((bits >> 32) as u32, bits as u32);
    visit(scale(high));
    visit(scale(if sample_count % 2 == 1 { high } else { low }));
    for _ in 1..sample_count.div_ceil(2) {
        let bits = local_rng.bits();
        visit(scale((bits >> 32) as u32));
        visit(scale(bits as u32));
    }
    *rng = local_rng;
}

//! An AVX-512 kernel of [`pmx`](super::pmx()) for tours that fit in two registers, where branch
//! mispredictions would otherwise dominate the time.
#![expect(unsafe_code)]

use std::arch::x86_64::*;
use std::ops::Range;

use evotsp_model::{City, Simd};

const MAX_CITIES: usize = 128;

/// The identity mapping, one byte per city.
const CITIES: [__m512i; 2] = {
    let (mut bytes, mut city) = ([0_u8; MAX_CITIES], 0);
    while city < MAX_CITIES {
        bytes[city] = city as u8;
        city += 1;
    }
    // SAFETY: every bit pattern is a valid vector.
    unsafe { std::mem::transmute(bytes) }
};

/// Writes `offspring` and returns true if the kernel supports the CPU, city type and tour length.
#[inline(always)]
pub(super) fn try_pmx<C: City>(
    simd: Simd,
    first: &[C],
    second: &[C],
    segment: &Range<usize>,
    offspring: &mut [C],
) -> bool {
    let (Some(first), Some(second), Some(offspring)) =
        (C::as_u16_slice(first), C::as_u16_slice(second), C::as_u16_slice_mut(offspring))
    else {
        return false;
    };
    let fits = simd.has_avx512() && offspring.len() <= MAX_CITIES;
    if fits {
        // SAFETY: `Simd` reports only instructions that the CPU supports.
        unsafe { pmx(first, second, segment, offspring) };
    }
    fits
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2")]
fn pmx(first: &[u16], second: &[u16], segment: &Range<usize>, offspring: &mut [u16]) {
    let city_count = offspring.len();
    assert!(first.len() == city_count && second.len() == city_count && segment.end <= city_count);
    // The mask of the 32 lanes from `offset` whose positions are below `end`.
    let lanes_below =
        |end: usize, offset: usize| _bzhi_u32(u32::MAX, end.saturating_sub(offset) as u32);
    let load_block = |offset: usize| {
        let lanes = lanes_below(city_count, offset);
        // SAFETY: only lanes within both paths are read.
        let [a, b] = unsafe {
            [
                _mm512_maskz_loadu_epi16(lanes, first[offset..].as_ptr().cast()),
                _mm512_maskz_loadu_epi16(lanes, second[offset..].as_ptr().cast()),
            ]
        };
        (a, b, lanes_below(segment.end, offset) & !lanes_below(segment.start, offset))
    };

    let mut differing = 0_u128;
    for offset in (0..city_count).step_by(32) {
        let (a, b, segment_mask) = load_block(offset);
        differing |= u128::from(_mm512_mask_cmpneq_epi16_mask(segment_mask, a, b)) << offset;
    }
    if differing == 0 {
        return offspring.copy_from_slice(second);
    }

    // The mapping sends each city of `first[segment]` to the city at the same position in `second`, and
    // is the identity elsewhere. It is built in registers to avoid store-forwarding stalls.
    let [low_cities, high_cities] = CITIES;
    let (mut low, mut high) = (low_cities, high_cities);
    while differing != 0 {
        let position = differing.trailing_zeros() as usize;
        differing &= differing - 1;
        let [city, target] = [first, second].map(|path| _mm512_set1_epi8(path[position] as i8));
        low = _mm512_mask_mov_epi8(low, _mm512_cmpeq_epi8_mask(low_cities, city), target);
        high = _mm512_mask_mov_epi8(high, _mm512_cmpeq_epi8_mask(high_cities, city), target);
    }

    // Each squaring of the mapping doubles the resolved chain length.
    for _ in 0..city_count.next_power_of_two().ilog2() {
        (low, high) =
            (_mm512_permutex2var_epi8(low, low, high), _mm512_permutex2var_epi8(low, high, high));
    }

    for offset in (0..city_count).step_by(32) {
        const LOW_BYTES: u64 = 0x5555_5555_5555_5555;
        let (a, b, segment_mask) = load_block(offset);
        let genes = _mm512_mask_mov_epi16(
            _mm512_maskz_permutex2var_epi8(LOW_BYTES, low, b, high),
            segment_mask,
            a,
        );
        // SAFETY: only lanes within the offspring are written.
        unsafe {
            _mm512_mask_storeu_epi16(
                offspring[offset..].as_mut_ptr().cast(),
                lanes_below(city_count, offset),
                genes,
            )
        };
    }
}

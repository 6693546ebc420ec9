//! AVX2 scans, 16 cities per iteration. Paths must have at least 16 cities, and compared paths equal
//! lengths. The last vector overlaps the previous one, so that no load is out of bounds.
#![expect(unsafe_code)]

use std::arch::x86_64::*;
use std::hint::select_unpredictable;

const LANES: usize = 16;

/// For each 8-bit lane mask, the indices of the set lanes.
static LANE_INDICES: [[u16; 8]; 256] = {
    let mut table = [[0; _]; _];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (lanes, lane) = (entry / 8, entry % 8);
        let packed_lane = (lanes & ((1_usize << lane) - 1)).count_ones() as usize;
        table[lanes][packed_lane] = lane as u16;
        entry += 1;
    }
    table
};

#[target_feature(enable = "avx2,bmi1")]
pub(super) fn find_city(path: &[u16], city: u16) -> usize {
    let target = _mm256_set1_epi16(city as i16);
    find_first_lane(path.len(), |offset| {
        // SAFETY: `find_first_lane` passes only offsets of vectors that are in bounds.
        _mm256_cmpeq_epi16(unsafe { load_cities(path, offset) }, target)
    })
}

#[target_feature(enable = "avx2,bmi1")]
pub(super) fn count_common_prefix(a: &[u16], b: &[u16]) -> usize {
    assert!(a.len() == b.len());
    find_first_lane(a.len(), |offset| unsafe {
        // SAFETY: `find_first_lane` passes only offsets of vectors that are in bounds.
        compare_not_equal(load_cities(a, offset), load_cities(b, offset))
    })
}

#[target_feature(enable = "avx2,bmi1")]
pub(super) fn count_reversed_prefix(a: &[u16], b: &[u16]) -> usize {
    assert!(a.len() == b.len());
    let reverse_shuffle = _mm_setr_epi8(14, 15, 12, 13, 10, 11, 8, 9, 6, 7, 4, 5, 2, 3, 0, 1);
    let reverse_shuffle = _mm256_broadcastsi128_si256(reverse_shuffle);
    find_first_lane(a.len(), |offset| {
        // SAFETY: the vector at `offset` is in bounds, and so is the one at the mirrored offset.
        let (a_vector, b_vector) =
            unsafe { (load_cities(a, offset), load_cities(b, b.len() - LANES - offset)) };
        let swapped_halves = _mm256_permute4x64_epi64::<0b01_00_11_10>(b_vector);
        compare_not_equal(a_vector, _mm256_shuffle_epi8(swapped_halves, reverse_shuffle))
    })
}

/// Writes the positions at which `a` and `b` differ to `positions`, and returns their count.
#[target_feature(enable = "avx2,popcnt")]
pub(super) fn find_differences(a: &[u16], b: &[u16], positions: &mut [u16]) -> usize {
    assert!(a.len() >= LANES && a.len() == b.len() && positions.len() >= a.len() + LANES);
    let mut count = 0;
    // Appends the differing positions among the 16 from `offset`, except the first `skip_count`.
    let mut scan_vector = |offset: usize, skip_count: usize| {
        // SAFETY: both calls below pass the offset of a vector that is in bounds.
        let differences =
            unsafe { compare_not_equal(load_cities(a, offset), load_cities(b, offset)) };
        // Packing leaves the first 8 lanes in bits 8 to 15, and the others in bits 16 to 23.
        let bits = _mm256_movemask_epi8(_mm256_packs_epi16(differences, differences)) as u32;
        let bits = (bits >> 8) & (u32::MAX << skip_count);
        for (half, lanes) in [bits as u8, (bits >> 8) as u8].into_iter().enumerate() {
            let first = _mm_set1_epi16((offset + 8 * half) as i16);
            // SAFETY: a row of the table is 16 bytes. No position is written twice, so `count` is at
            // most `a.len()`, and `positions` is one vector longer than that.
            unsafe {
                let lane_indices =
                    _mm_loadu_si128(LANE_INDICES[usize::from(lanes)].as_ptr().cast());
                _mm_storeu_si128(
                    positions.as_mut_ptr().add(count).cast(),
                    _mm_add_epi16(first, lane_indices),
                );
            }
            count += lanes.count_ones() as usize;
        }
    };
    for vector in 0..a.len() / LANES {
        scan_vector(vector * LANES, 0);
    }
    scan_vector(a.len() - LANES, LANES - a.len() % LANES);
    count
}

/// Returns the first position whose lane `predicate` sets, or `length` if there is none. `predicate`
/// receives the offset of a vector that ends within `length`.
#[inline]
#[target_feature(enable = "avx2,bmi1")]
fn find_first_lane(length: usize, predicate: impl Fn(usize) -> __m256i) -> usize {
    assert!(length >= LANES);
    let last = length - LANES;
    let mut offset = 0;
    while offset + 3 * LANES < last {
        let low = _mm256_or_si256(predicate(offset), predicate(offset + LANES));
        let high = _mm256_or_si256(predicate(offset + 2 * LANES), predicate(offset + 3 * LANES));
        if _mm256_movemask_epi8(_mm256_or_si256(low, high)) != 0 {
            break;
        }
        offset += 4 * LANES;
    }
    // Any match is in the next four vectors. Each lane yields two mask bits.
    let mut first = length;
    for vector in (0..4).rev() {
        let start = (offset + vector * LANES).min(last);
        let bits = _mm256_movemask_epi8(predicate(start));
        first = select_unpredictable(bits != 0, start + bits.trailing_zeros() as usize / 2, first);
    }
    first
}

#[inline]
#[target_feature(enable = "avx2")]
fn compare_not_equal(a: __m256i, b: __m256i) -> __m256i {
    _mm256_xor_si256(_mm256_cmpeq_epi16(a, b), _mm256_set1_epi16(-1))
}

/// # Safety
/// `offset + 16` must not exceed `path.len()`.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn load_cities(path: &[u16], offset: usize) -> __m256i {
    debug_assert!(offset + LANES <= path.len());
    // SAFETY: the caller guarantees that the vector is in bounds.
    unsafe { _mm256_loadu_si256(path.as_ptr().add(offset).cast()) }
}

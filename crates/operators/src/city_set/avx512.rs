//! AVX-512 kernels of [`CitySet`](super::CitySet), 32 cities per iteration.
#![expect(unsafe_code)]

use std::arch::x86_64::*;

type Page = [u64; 16];
const LANES: usize = 32;

#[target_feature(enable = "avx512f,avx512bw")]
pub(super) fn pack_marks(marks: &[[u8; 64]], is_inverted: bool, words: &mut [u64]) {
    let non_member_mark = _mm512_set1_epi8(i8::from(is_inverted));
    for (block, word) in marks.iter().zip(words) {
        // SAFETY: a block is 64 bytes.
        let block = unsafe { _mm512_loadu_si512(block.as_ptr().cast()) };
        *word = _mm512_cmpneq_epi8_mask(block, non_member_mark);
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,bmi2,popcnt")]
pub(super) fn filter_cities(pages: &[Page], source: &[u16], output: &mut [u16]) -> usize {
    assert!(output.len() >= source.len());
    let mut written_count = 0;
    for chunk in source.chunks(LANES) {
        let (cities, lanes) = load_cities(chunk);
        let keep_mask = test_membership(pages, cities) & lanes;
        let kept = _mm512_maskz_compress_epi16(keep_mask, cities);
        // SAFETY: `written_count` is at most the number of cities read, so this chunk fits in `output`.
        unsafe {
            _mm512_mask_storeu_epi16(output.as_mut_ptr().add(written_count).cast(), lanes, kept)
        };
        written_count += keep_mask.count_ones() as usize;
    }
    written_count
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,bmi2,popcnt")]
pub(super) fn replace_cities(pages: &[Page], base: &[u16], fill: &[u16], output: &mut [u16]) {
    assert!(output.len() == base.len());
    let mut used_count = 0;
    for (chunk, output_chunk) in base.chunks(LANES).zip(output.chunks_mut(LANES)) {
        let (cities, lanes) = load_cities(chunk);
        let replaced = test_membership(pages, cities) & lanes;
        let (incoming, _) = load_cities(&fill[used_count..used_count + chunk.len()]);
        let blended = _mm512_mask_expand_epi16(cities, replaced, incoming);
        // SAFETY: `output_chunk` is as long as `chunk`, and `lanes` masks that length.
        unsafe { _mm512_mask_storeu_epi16(output_chunk.as_mut_ptr().cast(), lanes, blended) };
        used_count += replaced.count_ones() as usize;
    }
}

/// Loads up to 32 cities, and returns them with the mask of their lanes.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,bmi2")]
fn load_cities(chunk: &[u16]) -> (__m512i, u32) {
    let lanes = _bzhi_u32(u32::MAX, chunk.len().min(LANES) as u32);
    // SAFETY: the mask restricts the load to `chunk`.
    (unsafe { _mm512_maskz_loadu_epi16(lanes, chunk.as_ptr().cast()) }, lanes)
}

/// Returns the mask of the `cities` that are in the set. A page fills two registers, so a permutation
/// fetches each city's 16-bit word without a gather.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn test_membership(pages: &[Page], cities: __m512i) -> u32 {
    let word_indices = _mm512_srli_epi16::<4>(cities);
    let page_indices = _mm512_srli_epi16::<10>(cities);
    let mut words = _mm512_setzero_si512();
    for (page_index, page) in pages.iter().enumerate() {
        // SAFETY: each half of a page is 64 bytes.
        let [low, high] =
            [0, 8].map(|offset| unsafe { _mm512_loadu_si512(page[offset..].as_ptr().cast()) });
        let is_in_page =
            _mm512_cmpeq_epi16_mask(page_indices, _mm512_set1_epi16(page_index as i16));
        words = _mm512_mask_mov_epi16(
            words,
            is_in_page,
            _mm512_permutex2var_epi16(low, word_indices, high),
        );
    }
    let bits =
        _mm512_sllv_epi16(_mm512_set1_epi16(1), _mm512_and_si512(cities, _mm512_set1_epi16(15)));
    _mm512_test_epi16_mask(words, bits)
}

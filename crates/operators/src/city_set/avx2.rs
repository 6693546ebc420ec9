//! AVX2 kernels of [`CitySet`](super::CitySet), 32 cities per iteration. Paths must have at least 32
//! cities, so that the last vector can overlap the previous one.
#![expect(unsafe_code)]

use std::arch::x86_64::*;
use std::ops::Range;

/// The membership bits of 512 cities. One byte shuffle indexes a quarter of them.
type Table = [u64; 8];
const LANES: usize = 32;

/// For each 8-bit lane mask, the byte shuffle that moves the selected lanes to the front.
static COMPRESS: [[u8; 16]; 256] = build_shuffle_table(true);
/// The inverse shuffle, which distributes the front lanes to the selected ones. Other bytes are
/// negative.
static EXPAND: [[u8; 16]; 256] = build_shuffle_table(false);

const fn build_shuffle_table(compress: bool) -> [[u8; 16]; 256] {
    let mut table = [[0x80; _]; _];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (lanes, lane) = (entry / 8, entry % 8);
        if lanes >> lane & 1 == 1 {
            let packed_lane = (lanes & ((1_usize << lane) - 1)).count_ones() as usize;
            let (to, from) = if compress { (packed_lane, lane) } else { (lane, packed_lane) };
            table[lanes][2 * to] = 2 * from as u8;
            table[lanes][2 * to + 1] = 2 * from as u8 + 1;
        }
        entry += 1;
    }
    table
}

#[target_feature(enable = "avx2")]
pub(super) fn pack_marks(marks: &[[u8; 64]], is_inverted: bool, words: &mut [u64]) {
    let member_mark = _mm256_set1_epi8(i8::from(!is_inverted));
    for (block, word) in marks.iter().zip(words) {
        // SAFETY: each half of a block is 32 bytes.
        let (low, high) = unsafe {
            (
                _mm256_loadu_si256(block.as_ptr().cast()),
                _mm256_loadu_si256(block[32..].as_ptr().cast()),
            )
        };
        let low = _mm256_movemask_epi8(_mm256_cmpeq_epi8(low, member_mark)) as u32;
        let high = _mm256_movemask_epi8(_mm256_cmpeq_epi8(high, member_mark)) as u32;
        *word = u64::from(high) << 32 | u64::from(low);
    }
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(super) fn filter_cities(
    tables: &[Table],
    path: &[u16],
    range: Range<usize>,
    output: &mut [u16],
) -> usize {
    assert!(path.len() >= LANES && range.end <= path.len() && output.len() >= range.len() + LANES);
    let mut written_count = 0;
    let mut next = range.start;
    while next < range.end {
        let start = next.min(path.len() - LANES);
        let lanes_below = |end: usize| _bzhi_u32(u32::MAX, (end - start).min(LANES) as u32);
        let lanes = lanes_below(range.end) & !lanes_below(next);
        let quarters = load_cities(&path[start..start + LANES]);
        let keep_mask = test_membership(tables, quarters) & lanes;
        for (cities, keep_mask) in quarters.into_iter().zip(keep_mask.to_le_bytes()) {
            // SAFETY: a shuffle is 16 bytes. `written_count` is at most `range.len()`, and `output` is
            // one vector longer than that.
            unsafe {
                let shuffle = _mm_loadu_si128(COMPRESS[usize::from(keep_mask)].as_ptr().cast());
                let destination = output.as_mut_ptr().add(written_count).cast();
                _mm_storeu_si128(destination, _mm_shuffle_epi8(cities, shuffle));
            }
            written_count += keep_mask.count_ones() as usize;
        }
        next += LANES;
    }
    written_count
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(super) fn replace_cities(tables: &[Table], base: &[u16], fill: &[u16], output: &mut [u16]) {
    assert!(base.len() >= LANES && output.len() == base.len() && fill.len() >= base.len() + LANES);
    let mut used_count = 0;
    for next in (0..base.len()).step_by(LANES) {
        let start = next.min(base.len() - LANES);
        let quarters = load_cities(&base[start..start + LANES]);
        let replaced = test_membership(tables, quarters);
        // Lanes that overlap the previous vector are rewritten with the same cities.
        used_count -= _bzhi_u32(replaced, (next - start) as u32).count_ones() as usize;
        for (quarter, (cities, lanes)) in
            quarters.into_iter().zip(replaced.to_le_bytes()).enumerate()
        {
            // SAFETY: a shuffle is 16 bytes. `used_count` is at most `base.len()`, and `fill` is one
            // vector longer than that. `output` is as long as `base`, which contains this quarter.
            unsafe {
                let shuffle = _mm_loadu_si128(EXPAND[usize::from(lanes)].as_ptr().cast());
                let incoming = _mm_loadu_si128(fill.as_ptr().add(used_count).cast());
                let blended = _mm_blendv_epi8(_mm_shuffle_epi8(incoming, shuffle), cities, shuffle);
                _mm_storeu_si128(output.as_mut_ptr().add(start + 8 * quarter).cast(), blended);
            }
            used_count += lanes.count_ones() as usize;
        }
    }
}

/// Loads the first 32 of `cities`, 8 per register.
#[inline]
#[target_feature(enable = "avx2")]
fn load_cities(cities: &[u16]) -> [__m128i; 4] {
    // SAFETY: four registers hold 32 cities, and every bit pattern is a valid vector.
    unsafe { cities[..LANES].as_ptr().cast::<[__m128i; 4]>().read_unaligned() }
}

/// Returns the mask of the 32 cities that are in the set. Bits 9 and up of a city select the table,
/// bits 7 and 8 the quarter, bits 3 to 6 the byte, and bits 0 to 2 the bit.
#[inline]
#[target_feature(enable = "avx2")]
fn test_membership(tables: &[Table], [a, b, c, d]: [__m128i; 4]) -> u32 {
    // Packing works within each half of a register, so this pairing keeps the cities in order.
    let (left, right) = (_mm256_set_m128i(c, a), _mm256_set_m128i(d, b));
    let seven_bits = _mm256_set1_epi16(127);
    let low_bits = _mm256_packus_epi16(
        _mm256_and_si256(left, seven_bits),
        _mm256_and_si256(right, seven_bits),
    );
    let byte_indices = _mm256_and_si256(_mm256_srli_epi16::<3>(low_bits), _mm256_set1_epi8(15));
    let quarter_indices =
        _mm256_packus_epi16(_mm256_srli_epi16::<7>(left), _mm256_srli_epi16::<7>(right));
    // A blend selects by the top bit of each byte.
    let is_odd_quarter = _mm256_slli_epi16::<7>(quarter_indices);
    let is_upper_half = _mm256_slli_epi16::<6>(quarter_indices);

    let (mut bytes, mut quarters_ahead) = (_mm256_setzero_si256(), quarter_indices);
    for table in tables {
        let look_up = |quarter: usize| {
            // SAFETY: a quarter of a table is 16 bytes.
            let bits = unsafe { _mm_loadu_si128(table[2 * quarter..].as_ptr().cast()) };
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(bits), byte_indices)
        };
        let lower = _mm256_blendv_epi8(look_up(0), look_up(1), is_odd_quarter);
        let upper = _mm256_blendv_epi8(look_up(2), look_up(3), is_odd_quarter);
        let table_bytes = _mm256_blendv_epi8(lower, upper, is_upper_half);
        // After a city's table, its lane of `quarters_ahead` is negative, so its byte is retained.
        bytes = _mm256_blendv_epi8(table_bytes, bytes, quarters_ahead);
        quarters_ahead = _mm256_sub_epi8(quarters_ahead, _mm256_set1_epi8(4));
    }
    let single_bits = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
    let bits = _mm256_shuffle_epi8(single_bits, low_bits);
    _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(bytes, bits), bits)) as u32
}

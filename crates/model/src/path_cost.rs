//! Sums the edge costs of a cycle, which dominates a GA's time per offspring.
//!
//! Gather instructions are no faster than single loads on many processors, so the kernels load one
//! by one and use vectors for the arithmetic around the loads. Each is written once, and compiled
//! for each instruction set.
#![expect(unsafe_code)]

use std::mem::MaybeUninit;

use crate::distance::with_distance;
use crate::{City, Distance, Distances, Matrix, Plane, Simd};

/// The number of edges per stack buffer.
const BLOCK_SIZE: usize = 256;
const LANES: usize = 16;

#[inline]
pub(crate) fn compute_cycle_cost<C: City>(simd: Simd, distances: &Distances, path: &[C]) -> i64 {
    #[cfg(target_arch = "x86_64")]
    if path.len() > LANES {
        if simd.has_avx512() {
            // SAFETY: a `Simd` value proves that the processor supports the instructions.
            return unsafe { sum_avx512(distances, path) };
        } else if simd.has_avx2() {
            // SAFETY: as above.
            return unsafe { sum_avx2(distances, path) };
        }
    }
    let _ = simd;
    with_distance!(distances, |d| sum_scalar(d, path))
}

fn sum_scalar<C: City>(distance: &impl Distance, path: &[C]) -> i64 {
    let Some(last) = path.last() else { return 0 };
    let mut from = last.index();
    path.iter()
        .map(|to| distance.between(std::mem::replace(&mut from, to.index()), to.index()))
        .sum()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
fn sum_avx512<C: City>(distances: &Distances, path: &[C]) -> i64 {
    sum_vectorised(distances, path)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn sum_avx2<C: City>(distances: &Distances, path: &[C]) -> i64 {
    sum_vectorised(distances, path)
}

#[inline(always)]
fn sum_vectorised<C: City>(distances: &Distances, path: &[C]) -> i64 {
    match distances {
        Distances::Narrow(table) => sum_table(table, path),
        Distances::Medium(table) => sum_table(table, path),
        Distances::Wide(table) => sum_table(table, path),
        Distances::Rounded(plane) => sum_plane(plane, path),
        Distances::Ceiled(plane) => sum_plane(plane, path),
        Distances::Space(space) => sum_scalar(space, path),
    }
}

/// `path` has more than `LANES` cities.
#[inline(always)]
fn sum_table<C: City, W: Copy + Into<i64> + Sync>(table: &Matrix<W>, path: &[C]) -> i64 {
    let Ok(last_entry) = u32::try_from(table.weights.len() - 1) else {
        return sum_scalar(table, path);
    };
    let city_count = table.city_count as u32;
    let (froms, tos) = (&path[..path.len() - 1], &path[1..]);
    let (from_chunks, remainder) = froms.as_chunks::<LANES>();
    let mut max_cities = [0; LANES];
    let mut block = [const { MaybeUninit::uninit() }; BLOCK_SIZE / LANES + 1];

    // The remaining edges come from an overlapping vector. Its duplicate lanes point to entry 0, which
    // is zero.
    let [from, to] = [froms, tos].map(|slice| slice.last_chunk().expect("path.len() > LANES"));
    let mut tail = compute_entries(from, to, city_count, last_entry, &mut max_cities);
    for (lane, entry) in (0..).zip(&mut tail) {
        *entry = if lane + remainder.len() as u32 >= LANES as u32 { *entry } else { 0 };
    }
    block[0].write(tail);

    let mut sum = table.between(path[path.len() - 1].index(), path[0].index());
    let mut filled_count = 1;
    for (from, to) in from_chunks.iter().zip(tos.as_chunks().0) {
        if filled_count == block.len() {
            // SAFETY: all vectors are written, and no entry in them exceeds `last_entry`.
            sum += unsafe { sum_entries(&table.weights, block.assume_init_ref()) };
            filled_count = 0;
        }
        block[filled_count].write(compute_entries(
            from,
            to,
            city_count,
            last_entry,
            &mut max_cities,
        ));
        filled_count += 1;
    }
    let is_out_of_range = max_cities
        .iter()
        .fold(path[0].index() >= table.city_count, |any, &city| any | (city >= city_count));
    assert!(!is_out_of_range, "city index out of range");
    // SAFETY: as above, for the vectors that are filled.
    sum + unsafe { sum_entries(&table.weights, block[..filled_count].assume_init_ref()) }
}

/// Returns the table indexes of the edges, clamped to `last_entry`, and updates `max_cities`.
#[inline(always)]
fn compute_entries<C: City>(
    from: &[C; LANES],
    to: &[C; LANES],
    city_count: u32,
    last_entry: u32,
    max_cities: &mut [u32; LANES],
) -> [u32; LANES] {
    let mut entries = [0; LANES];
    for lane in 0..LANES {
        let (from, to) = (from[lane].index() as u32, to[lane].index() as u32);
        max_cities[lane] = max_cities[lane].max(to);
        entries[lane] = from.wrapping_mul(city_count).wrapping_add(to).min(last_entry);
    }
    entries
}

/// Not inlined, and volatile, to keep the compiler from turning the loads into gathers.
///
/// # Safety
/// Every entry must be an index into `weights`.
#[inline(never)]
unsafe fn sum_entries<W: Copy + Into<i64>>(weights: &[W], entries: &[[u32; LANES]]) -> i64 {
    let mut sums = [0; 4];
    for vector in entries {
        for (lane, &entry) in vector.iter().enumerate() {
            // SAFETY: the caller guarantees that `entry` is in bounds.
            sums[lane % 4] +=
                unsafe { weights.as_ptr().add(entry as usize).read_volatile() }.into();
        }
    }
    sums.iter().sum()
}

/// Sums in floating point, which is exact in any order since an instance bounds its tours' costs.
#[inline(always)]
fn sum_plane<C: City, const CEIL: bool>(plane: &Plane<CEIL>, path: &[C]) -> i64 {
    let mut sums = [0.0; LANES];
    let mut previous = plane.points[path[path.len() - 1].index()];
    // The last vector is padded with the last city, which adds zero cost.
    let (chunks, remainder) = path.as_chunks::<LANES>();
    let mut last = [path[path.len() - 1]; LANES];
    last[..remainder.len()].copy_from_slice(remainder);
    for chunk in chunks.iter().chain([&last]) {
        let mut deltas = [[0.0; 2]; LANES];
        for (delta, city) in deltas.iter_mut().zip(chunk) {
            let point = plane.points[city.index()];
            *delta = [point[0] - previous[0], point[1] - previous[1]];
            previous = point;
        }
        for (sum, [x, y]) in sums.iter_mut().zip(deltas) {
            let exact = (x * x + y * y).sqrt();
            *sum += if CEIL { exact.ceil() } else { (exact + 0.5).floor() };
        }
    }
    sums.iter().sum::<f64>() as i64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Metric, Rng};

    fn assert_kernels_agree(distances: &Distances, city_count: usize, rng: &mut Rng) {
        let mut wide: Vec<u32> = (0..city_count as u32).collect();
        rng.shuffle(&mut wide);
        let narrow: Vec<u16> = wide.iter().map(|&city| city as u16).collect();
        let edge = |i: usize| {
            with_distance!(distances, |d| d
                .between(wide[i] as usize, wide[(i + 1) % city_count] as usize))
        };
        let expected: i64 = (0..city_count).map(edge).sum();
        for simd in Simd::available() {
            assert_eq!(
                compute_cycle_cost(simd, distances, &wide),
                expected,
                "{simd:?}, {city_count} cities"
            );
            assert_eq!(
                compute_cycle_cost(simd, distances, &narrow),
                expected,
                "{simd:?}, {city_count} cities"
            );
        }
    }

    #[test]
    fn every_kernel_returns_the_sum_of_edge_costs() {
        let mut rng = Rng::new(1);
        for city_count in (1..70).chain(254..275).chain([512, 513, 600]) {
            for range in [(0, 65_535), (0, i64::from(u32::MAX)), (-1 << 40, 1 << 40)] {
                let weight = |from, to| {
                    range.1
                        - Rng::new((from * city_count + to) as u64)
                            .below((range.1 - range.0) as usize) as i64
                };
                assert_kernels_agree(
                    &Distances::build_table(city_count, range, weight),
                    city_count,
                    &mut rng,
                );
            }
            // Half-integer coordinates produce rounding ties.
            for (&metric, side) in Metric::ALL.iter().flat_map(|m| [(m, 12), (m, 1 << 36)]) {
                let points: Vec<_> =
                    (0..city_count).map(|_| [0; 3].map(|_| rng.below(side) as f64 / 2.0)).collect();
                assert_kernels_agree(
                    &Distances::from_metric(metric, &points),
                    city_count,
                    &mut rng,
                );
            }
        }
    }

    #[test]
    fn every_kernel_panics_on_out_of_range_city() {
        let table = Distances::build_table(40, (0, 1), |_, _| 1);
        for (simd, index) in Simd::available().into_iter().flat_map(|s| [0, 5, 39].map(|p| (s, p)))
        {
            for city in [40, u32::MAX] {
                let mut path: Vec<u32> = (0..40).collect();
                path[index] = city;
                assert!(
                    std::panic::catch_unwind(|| compute_cycle_cost(simd, &table, &path)).is_err()
                );
            }
        }
    }
}

//! Vectorised search and comparison of paths.
//!
//! The individuals of a population are similar, so most work on an offspring can be skipped by finding
//! the few positions at which it differs from a parent.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod scalar;

use evotsp_model::{City, Simd};

/// The number of cities per vector, which is also the padding that [`find_differences`] needs.
pub(crate) const LANES: usize = 16;

/// Calls the AVX2 version of `$kernel` if it supports the paths, and otherwise the scalar version.
macro_rules! dispatch {
    ($simd:ident, $kernel:ident($a:ident, $b:ident)) => {{
        #[cfg(target_arch = "x86_64")]
        if let (Some(a), Some(b)) = (C::as_u16_slice($a), C::as_u16_slice($b))
            && $simd.has_avx2()
            && a.len() >= LANES
        {
            // SAFETY: `Simd` reports only instructions that the CPU supports.
            return unsafe { avx2::$kernel(a, b) };
        }
        let _ = $simd;
        scalar::$kernel($a, $b)
    }};
}

/// Returns the position of `city` in `path`, or `path.len()` if it is absent.
#[inline(always)]
#[cfg_attr(target_arch = "x86_64", expect(unsafe_code))]
pub(crate) fn find_city<C: City>(simd: Simd, path: &[C], city: C) -> usize {
    #[cfg(target_arch = "x86_64")]
    if let Some(path) = C::as_u16_slice(path)
        && simd.has_avx2()
        && path.len() >= LANES
    {
        // SAFETY: `Simd` reports only instructions that the CPU supports.
        return unsafe { avx2::find_city(path, city.index() as u16) };
    }
    let _ = simd;
    scalar::find_city(path, city)
}

/// Returns the length of the common prefix of `a` and `b`.
#[inline(always)]
#[cfg_attr(target_arch = "x86_64", expect(unsafe_code))]
pub(crate) fn count_common_prefix<C: City>(simd: Simd, a: &[C], b: &[C]) -> usize {
    let length = a.len().min(b.len());
    let (a, b) = (&a[..length], &b[..length]);
    dispatch!(simd, count_common_prefix(a, b))
}

/// Returns the length of the common prefix of `a` and the reverse of `b`.
#[inline(always)]
#[cfg_attr(target_arch = "x86_64", expect(unsafe_code))]
pub(crate) fn count_reversed_prefix<C: City>(simd: Simd, a: &[C], b: &[C]) -> usize {
    let length = a.len().min(b.len());
    let (a, b) = (&a[..length], &b[b.len() - length..]);
    dispatch!(simd, count_reversed_prefix(a, b))
}

/// Returns the positions at which the equally long paths `a` and `b` differ. They are written to
/// `buffer`, which must be [`LANES`] longer than the paths.
#[inline(always)]
#[cfg_attr(target_arch = "x86_64", expect(unsafe_code))]
pub(crate) fn find_differences<'r, C: City>(
    simd: Simd,
    a: &[C],
    b: &[C],
    buffer: &'r mut [C],
) -> &'r [C] {
    #[cfg(target_arch = "x86_64")]
    if let (Some(a), Some(b), Some(positions)) =
        (C::as_u16_slice(a), C::as_u16_slice(b), C::as_u16_slice_mut(buffer))
        && simd.has_avx2()
        && a.len() >= LANES
    {
        // SAFETY: `Simd` reports only instructions that the CPU supports.
        let count = unsafe { avx2::find_differences(a, b, positions) };
        return &buffer[..count];
    }
    let _ = simd;
    let count = scalar::find_differences(a, b, buffer);
    &buffer[..count]
}

#[cfg(test)]
mod tests {
    use evotsp_model::Rng;

    use super::*;

    #[test]
    fn kernels_find_differences_at_every_position() {
        let mut rng = Rng::new(1);
        for simd in Simd::available() {
            for length in (1..70).chain([127, 128, 129, 200]) {
                let mut a: Vec<u16> = (0..length as u16).collect();
                rng.shuffle(&mut a);
                assert_eq!(find_city(simd, &a, length as u16), length);
                for position in 0..=length {
                    let mut b = a.clone();
                    let mut expected = Vec::new();
                    for index in
                        (position..length).filter(|&index| index == position || rng.draw_bool(0.3))
                    {
                        b[index] = u16::MAX;
                        expected.push(index as u16);
                    }
                    assert_eq!(
                        find_differences(simd, &a, &b, &mut vec![0; length + LANES]),
                        expected
                    );
                    assert_eq!(count_common_prefix(simd, &a, &b), position);
                    b.reverse();
                    assert_eq!(count_reversed_prefix(simd, &a, &b), position);
                    if let Some(&city) = a.get(position) {
                        assert_eq!(find_city(simd, &a, city), position);
                    }
                }
            }
        }
    }
}

//! A city set that filters paths: the kernel of all order-preserving crossovers.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;

use std::hint::select_unpredictable;
use std::ops::Range;

use evotsp_model::{City, Simd};

/// The page size of the bit set that the SIMD kernels index.
const PAGE_BITS: usize = 1024;

/// The extra length that a buffer needs, because a kernel reads and writes full vectors.
pub(crate) const PADDING: usize = 32;

#[derive(Clone, Debug)]
pub(crate) struct CitySet {
    /// One byte per city, 1 if marked. Byte stores, unlike bit updates, do not depend on each other.
    marks: Vec<[u8; 64]>,
    /// One membership bit per city. Only the SIMD kernels use it.
    pages: Vec<[u64; PAGE_BITS / 64]>,
    /// Whether the set consists of the *unmarked* cities.
    is_inverted: bool,
    kernel: Kernel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kernel {
    Scalar,
    Avx2,
    Avx512,
}

// SAFETY of each call below: `new` selects a kernel only if `Simd` reports its instructions.
#[cfg_attr(target_arch = "x86_64", expect(unsafe_code))]
impl CitySet {
    pub(crate) fn new(city_count: usize, simd: Simd) -> Self {
        // A SIMD lookup scans every page, so it is faster only for few pages.
        let kernel = if simd.has_avx512() && city_count <= 16 * PAGE_BITS {
            Kernel::Avx512
        } else if simd.has_avx2() && (PADDING..=4 * PAGE_BITS).contains(&city_count) {
            Kernel::Avx2
        } else {
            Kernel::Scalar
        };
        Self {
            marks: vec![[0; 64]; city_count.div_ceil(64)],
            pages: vec![[0; _]; city_count.div_ceil(PAGE_BITS)],
            is_inverted: false,
            kernel,
        }
    }

    /// Removes all marks. The set will consist of the marked cities or, if `is_inverted`, the unmarked
    /// ones. Call [`Self::pack`] after marking.
    #[inline(always)]
    pub(crate) fn clear(&mut self, is_inverted: bool) {
        self.marks.fill([0; 64]);
        self.is_inverted = is_inverted;
    }

    /// Like [`Self::clear`], but marks city i if bit i is set. `next_bits` returns 64 bits per call.
    #[inline(always)]
    pub(crate) fn mark_by_bits(&mut self, is_inverted: bool, mut next_bits: impl FnMut() -> u64) {
        const LOW_BITS: u64 = 0x0101_0101_0101_0101;
        self.is_inverted = is_inverted;
        for marks in &mut self.marks {
            for (marks, byte) in marks.as_chunks_mut().0.iter_mut().zip(next_bits().to_le_bytes()) {
                // Byte i keeps bit i of its copy, which the addition carries to its top.
                let isolated_bits = (u64::from(byte) * LOW_BITS) & 0x8040_2010_0804_0201;
                *marks = (((isolated_bits + 0x7F * LOW_BITS) >> 7) & LOW_BITS).to_le_bytes();
            }
        }
    }

    #[inline(always)]
    pub(crate) fn marker(&mut self) -> Marker<'_> {
        Marker(self.marks.as_flattened_mut())
    }

    /// Packs `marks` into the bit set of the SIMD kernels.
    #[inline(always)]
    pub(crate) fn pack(&mut self) {
        #[cfg(target_arch = "x86_64")]
        {
            let (words, is_inverted) = (self.pages.as_flattened_mut(), self.is_inverted);
            match self.kernel {
                // SAFETY: see above.
                Kernel::Avx512 => unsafe { avx512::pack_marks(&self.marks, is_inverted, words) },
                // SAFETY: see above.
                Kernel::Avx2 => unsafe { avx2::pack_marks(&self.marks, is_inverted, words) },
                Kernel::Scalar => {}
            }
        }
    }

    /// Assigns the cities of `path` that are outside `segment` to the set.
    #[inline(always)]
    pub(crate) fn assign_outside<C: City>(&mut self, path: &[C], segment: Range<usize>) {
        // Mark the smaller of the segment and its complement.
        let marks_segment = 2 * segment.len() <= path.len();
        self.clear(marks_segment);
        let mut marker = self.marker();
        if marks_segment {
            marker.mark_all(&path[segment]);
        } else {
            marker.mark_all(&path[..segment.start]);
            marker.mark_all(&path[segment.end..]);
        }
        self.pack();
    }

    /// Copies the cities of `path[range]` that are in the set to the front of `output`, in order, and
    /// returns their count. `path` must be at least as long as the tour. `output` must be [`PADDING`]
    /// longer than `range`; its remaining contents are unspecified.
    #[inline(always)]
    pub(crate) fn filter<C: City>(
        &self,
        path: &[C],
        range: Range<usize>,
        output: &mut [C],
    ) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let (Some(path), Some(output)) = (C::as_u16_slice(path), C::as_u16_slice_mut(output)) {
            match self.kernel {
                Kernel::Avx512 => {
                    // SAFETY: see above.
                    return unsafe { avx512::filter_cities(&self.pages, &path[range], output) };
                }
                Kernel::Avx2 => {
                    // SAFETY: see above.
                    return unsafe { avx2::filter_cities(self.tables(), path, range, output) };
                }
                Kernel::Scalar => {}
            }
        }
        let mut written_count = 0;
        for &city in &path[range] {
            output[written_count] = city;
            written_count += usize::from(self.contains(city));
        }
        written_count
    }

    /// Copies `base` to `output`, replacing the cities that are in the set with consecutive cities of
    /// `fill`. `output` must be as long as `base`, and `fill` [`PADDING`] longer.
    #[inline(always)]
    pub(crate) fn replace<C: City>(&self, base: &[C], fill: &[C], output: &mut [C]) {
        #[cfg(target_arch = "x86_64")]
        if let (Some(base), Some(fill), Some(output)) =
            (C::as_u16_slice(base), C::as_u16_slice(fill), C::as_u16_slice_mut(output))
        {
            match self.kernel {
                Kernel::Avx512 => {
                    // SAFETY: see above.
                    return unsafe { avx512::replace_cities(&self.pages, base, fill, output) };
                }
                Kernel::Avx2 => {
                    // SAFETY: see above.
                    return unsafe { avx2::replace_cities(self.tables(), base, fill, output) };
                }
                Kernel::Scalar => {}
            }
        }
        let mut used_count = 0;
        for (&city, target) in base.iter().zip(output) {
            let is_member = self.contains(city);
            *target = select_unpredictable(is_member, fill[used_count], city);
            used_count += usize::from(is_member);
        }
    }

    /// Returns the bit set in chunks of 512 bits, up to the last city.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn tables(&self) -> &[[u64; 8]] {
        &self.pages.as_flattened().as_chunks().0[..self.marks.len().div_ceil(8)]
    }

    #[inline(always)]
    fn contains<C: City>(&self, city: C) -> bool {
        self.marks.as_flattened()[city.index()] != u8::from(self.is_inverted)
    }
}

/// A view of the marks alone, so that a hot loop can keep it in registers.
pub(crate) struct Marker<'a>(&'a mut [u8]);

impl Marker<'_> {
    #[inline(always)]
    pub(crate) fn is_marked(&self, city: usize) -> bool {
        self.0[city] != 0
    }

    #[inline(always)]
    pub(crate) fn mark(&mut self, city: usize) {
        self.0[city] = 1;
    }

    #[inline(always)]
    pub(crate) fn mark_all<C: City>(&mut self, cities: &[C]) {
        let Some(last) = cities.last_chunk::<8>() else { return self.mark_each(cities) };
        for chunk in cities.as_chunks::<8>().0 {
            self.mark_each(chunk);
        }
        // Marking is idempotent, and the overlap avoids a remainder loop with unpredictable branches.
        self.mark_each(last);
    }

    #[inline(always)]
    fn mark_each<C: City>(&mut self, cities: &[C]) {
        for city in cities {
            self.mark(city.index());
        }
    }
}

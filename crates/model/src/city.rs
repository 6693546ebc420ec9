//! The integer types that store a city index.

use std::fmt::Debug;

mod sealed {
    pub trait Sealed {}
    impl Sealed for u16 {}
    impl Sealed for u32 {}
}

/// A city index as stored in a path: `u16` where that suffices, which halves memory traffic, and `u32`
/// otherwise.
pub trait City: sealed::Sealed + Copy + Ord + Default + Debug + Send + Sync + 'static {
    /// The maximum city count. One value is reserved as a sentinel.
    const LIMIT: usize;

    /// Converts `index`, which must not exceed [`Self::LIMIT`].
    fn new(index: usize) -> Self;

    /// The city's index.
    fn index(self) -> usize;

    /// Returns the slice if this type is `u16`, which has SIMD kernels.
    #[inline(always)]
    fn as_u16_slice(_cities: &[Self]) -> Option<&[u16]> {
        None
    }

    /// The mutable form of [`Self::as_u16_slice`].
    #[inline(always)]
    fn as_u16_slice_mut(_cities: &mut [Self]) -> Option<&mut [u16]> {
        None
    }

    /// Returns the slice if this type is `u32`.
    #[inline(always)]
    fn as_u32_slice(_cities: &[Self]) -> Option<&[u32]> {
        None
    }
}

impl City for u16 {
    const LIMIT: usize = u16::MAX as usize;

    #[inline(always)]
    fn new(index: usize) -> Self {
        debug_assert!(index <= Self::LIMIT);
        index as u16
    }

    #[inline(always)]
    fn index(self) -> usize {
        usize::from(self)
    }

    #[inline(always)]
    fn as_u16_slice(cities: &[u16]) -> Option<&[u16]> {
        Some(cities)
    }

    #[inline(always)]
    fn as_u16_slice_mut(cities: &mut [u16]) -> Option<&mut [u16]> {
        Some(cities)
    }
}

impl City for u32 {
    const LIMIT: usize = u32::MAX as usize;

    #[inline(always)]
    fn new(index: usize) -> Self {
        index as u32
    }

    #[inline(always)]
    fn index(self) -> usize {
        self as usize
    }

    #[inline(always)]
    fn as_u32_slice(cities: &[u32]) -> Option<&[u32]> {
        Some(cities)
    }
}

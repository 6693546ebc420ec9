//! The set of unvisited cities during tour construction.

use evotsp_model::{City, Simd};

use crate::city_set::{CitySet, Marker, PADDING};

/// Visiting a city only marks it, and the list is compacted lazily. Eager removal would make each load
/// depend on the previous store; a periodic SIMD filter is many times faster.
#[derive(Clone, Debug)]
pub(crate) struct UnvisitedCities<C> {
    city_count: usize,
    set: CitySet,
    list: Vec<C>,
    list_length: usize,
    spare_list: Vec<C>,
}

impl<C: City> UnvisitedCities<C> {
    pub(crate) fn new(city_count: usize, simd: Simd) -> Self {
        let list = vec![C::default(); city_count + PADDING];
        Self {
            city_count,
            set: CitySet::new(city_count, simd),
            spare_list: list.clone(),
            list,
            list_length: 0,
        }
    }

    /// Makes every city unvisited.
    #[inline]
    pub(crate) fn reset(&mut self) {
        self.set.clear(true);
        for (index, city) in self.list[..self.city_count].iter_mut().enumerate() {
            *city = C::new(index);
        }
        self.list_length = self.city_count;
    }

    /// Returns the visited marks, and the cities that were unvisited at the last [`Self::compact`] in
    /// ascending order.
    #[inline(always)]
    pub(crate) fn marker_and_candidates(&mut self) -> (Marker<'_>, &[C]) {
        (self.set.marker(), &self.list[..self.list_length])
    }

    /// Removes the visited cities from the list.
    #[inline(never)]
    pub(crate) fn compact(&mut self) {
        self.set.pack();
        self.list_length = self.set.filter(&self.list, 0..self.list_length, &mut self.spare_list);
        std::mem::swap(&mut self.list, &mut self.spare_list);
    }
}

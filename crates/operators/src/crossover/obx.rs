use evotsp_model::City;

use super::Crossover;
use crate::representation::Path;
use crate::sampling::draw_subset;
use crate::{Child, Context, Individual, Scratch};

/// Order-based crossover (Syswerda, 1991): [`obx`] on k cities drawn with replacement, k being
/// uniform in `1..=n - 2`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Obx;

impl<C: City> Crossover<C, Path> for Obx {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let Context { rng, scratch, .. } = context;
        scratch.set.clear(false);
        let mut marker = scratch.set.marker();
        draw_subset(first.path().len(), rng, |city| marker.mark(city));
        reorder_marked(first.path(), second.path(), offspring.write_path(), scratch);
    }
}

/// Copies `second`, with `cities` reordered among their positions to match their order in `first`.
#[inline]
pub fn obx<C: City>(
    first: &[C],
    second: &[C],
    cities: impl IntoIterator<Item = usize>,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    scratch.set.clear(false);
    let mut marker = scratch.set.marker();
    for city in cities {
        marker.mark(city);
    }
    reorder_marked(first, second, offspring, scratch);
}

/// Copies `base`, with the cities of `scratch.set` reordered among their positions to match their order
/// in `order`. The set must be marked, and is packed here.
#[inline(always)]
pub(super) fn reorder_marked<C: City>(
    order: &[C],
    base: &[C],
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    let Scratch { set, list: reordered, .. } = scratch;
    set.pack();
    set.filter(order, 0..order.len(), reordered);
    set.replace(base, reordered, offspring);
}

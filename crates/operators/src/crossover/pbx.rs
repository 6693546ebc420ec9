use evotsp_model::City;

use super::Crossover;
use super::obx::reorder_marked;
use crate::representation::Path;
use crate::sampling::draw_subset;
use crate::{Child, Context, Individual, Scratch};

/// Position-based crossover (Syswerda, 1991): [`pbx`] on k positions drawn with replacement, k
/// being uniform in `1..=n - 2`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pbx;

impl<C: City> Crossover<C, Path> for Pbx {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let (Context { rng, scratch, .. }, first) = (context, first.path());
        scratch.set.clear(true);
        let mut marker = scratch.set.marker();
        draw_subset(first.len(), rng, |position| marker.mark(first[position].index()));
        reorder_marked(second.path(), first, offspring.write_path(), scratch);
    }
}

/// Keeps `positions` of `first`, and fills the gaps from left to right in `second`'s order.
#[inline]
pub fn pbx<C: City>(
    first: &[C],
    second: &[C],
    positions: impl IntoIterator<Item = usize>,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    scratch.set.clear(true);
    let mut marker = scratch.set.marker();
    for position in positions {
        marker.mark(first[position].index());
    }
    reorder_marked(second, first, offspring, scratch);
}

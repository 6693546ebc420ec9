use std::ops::Range;

use evotsp_model::City;

use super::Crossover;
use crate::representation::Path;
use crate::sampling::draw_segment;
use crate::{Child, Context, Individual, Scratch};

/// Linear order crossover (Falkenauer and Bouffouix, 1991): [`lox`] on a random segment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lox;

impl<C: City> Crossover<C, Path> for Lox {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let segment = draw_segment(first.path().len(), &mut context.rng);
        lox(first.path(), second.path(), segment, offspring.write_path(), &mut context.scratch);
    }
}

/// Keeps `segment` of `first` in place, and fills the rest from left to right in `second`'s order.
#[inline]
pub fn lox<C: City>(
    first: &[C],
    second: &[C],
    segment: Range<usize>,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    let Scratch { set, list: others, .. } = scratch;
    set.assign_outside(first, segment.clone());
    let other_count = set.filter(second, 0..second.len(), others);

    let (head, tail) = others[..other_count].split_at(segment.start);
    // The head is always empty for `mx`, and an empty `memcpy` is measurable on short tours.
    if !head.is_empty() {
        offspring[..segment.start].copy_from_slice(head);
    }
    offspring[segment.end..].copy_from_slice(tail);
    offspring[segment.clone()].copy_from_slice(&first[segment]);
}

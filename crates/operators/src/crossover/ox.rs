use std::ops::Range;

use evotsp_model::City;

use super::Crossover;
use crate::representation::Path;
use crate::sampling::draw_segment;
use crate::{Child, Context, Individual, Scratch};

/// Order crossover (Oliver, Smith and Holland, 1987): [`ox`] on a random segment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ox;

impl<C: City> Crossover<C, Path> for Ox {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let segment = draw_segment(first.path().len(), &mut context.rng);
        ox(first.path(), second.path(), segment, offspring.write_path(), &mut context.scratch);
    }
}

/// Keeps `segment` of `first` in place. The other cities are read from `second` and written to the
/// offspring beginning just after the segment, and wrapping around.
#[inline]
pub fn ox<C: City>(
    first: &[C],
    second: &[C],
    segment: Range<usize>,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    let Scratch { set, list: others, .. } = scratch;
    set.assign_outside(first, segment.clone());
    let count_before_wrap = set.filter(second, segment.end..second.len(), others);
    set.filter(second, 0..segment.end, &mut others[count_before_wrap..]);

    let (tail, head) = others.split_at(first.len() - segment.end);
    offspring[segment.end..].copy_from_slice(tail);
    offspring[..segment.start].copy_from_slice(&head[..segment.start]);
    offspring[segment.clone()].copy_from_slice(&first[segment]);
}

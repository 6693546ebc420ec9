use std::ops::Range;

use evotsp_model::City;

use super::Crossover;
use crate::representation::Path;
use crate::sampling::draw_segment;
use crate::{Child, Context, Individual, Scratch, scan};

/// Partially mapped crossover (Goldberg and Lingle, 1985): [`pmx`] on a random segment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pmx;

impl<C: City> Crossover<C, Path> for Pmx {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let segment = draw_segment(first.path().len(), &mut context.rng);
        pmx(first.path(), second.path(), segment, offspring.write_path(), &mut context.scratch);
    }
}

/// Takes `segment` from `first` and the other positions from `second`. A city that conflicts with the
/// segment is replaced through the segment's mapping from `first` to `second` until it does not.
#[inline]
pub fn pmx<C: City>(
    first: &[C],
    second: &[C],
    segment: Range<usize>,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    #[cfg(target_arch = "x86_64")]
    if super::pmx_avx512::try_pmx(scratch.simd, first, second, &segment, offspring) {
        return;
    }
    let Scratch { simd, all_cities, by_city: mapping, list, .. } = scratch;
    offspring.copy_from_slice(second);
    offspring[segment.clone()].copy_from_slice(&first[segment.clone()]);

    // Positions at which the parents agree are already correct, and no mapping chain passes them.
    let differing = scan::find_differences(*simd, first, second, list);
    let count_below = |end: usize| differing.partition_point(|position| position.index() < end);
    let (start, end) = (count_below(segment.start), count_below(segment.end));
    if start == end {
        return;
    }
    let mapping = &mut mapping[..];
    mapping.copy_from_slice(all_cities);
    for position in &differing[start..end] {
        mapping[first[position.index()].index()] = second[position.index()];
    }
    for outside in [&differing[..start], &differing[end..]] {
        for position in outside {
            let mut city = mapping[second[position.index()].index()];
            // The bound guarantees termination if the parents are not permutations.
            for _ in start..end {
                if mapping[city.index()] == city {
                    break;
                }
                city = mapping[city.index()];
            }
            offspring[position.index()] = city;
        }
    }
}

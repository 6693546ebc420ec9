use evotsp_model::City;

use super::Crossover;
use crate::representation::Path;
use crate::{Child, Context, Individual, Scratch, scan};

/// Cycle crossover (Oliver, Smith and Holland, 1987): every city keeps a parent's position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cx {
    /// [`cx`] at the first position where the parents differ.
    #[default]
    First,
    /// [`cx`] at a random position where they differ.
    Random,
    /// [`cx_multi`].
    Multi,
}

impl<C: City> Crossover<C, Path> for Cx {
    fn cross(
        &mut self,
        parents: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let ([first, second], offspring) = (parents.map(Individual::path), offspring.write_path());
        let Context { rng, scratch, .. } = context;
        let start = match self {
            Self::Multi => return cx_multi(first, second, offspring, scratch),
            // Identical parents have no differing position, and any start gives the same offspring.
            Self::First => {
                scan::count_common_prefix(scratch.simd, first, second).min(first.len() - 1)
            }
            Self::Random => {
                let differing =
                    scan::find_differences(scratch.simd, first, second, &mut scratch.list);
                differing.get(rng.below(differing.len())).map_or(0, |position| position.index())
            }
        };
        cx(first, second, start, offspring, scratch);
    }
}

/// Cycles up to this length, which are typical of similar parents, are followed by linear search. For
/// longer cycles it is faster to build a position table first.
const MAX_SHORT_CYCLE_LENGTH: usize = 6;

/// Takes the cycle through position `start` from `first`, and the rest from `second`.
#[inline]
pub fn cx<C: City>(
    first: &[C],
    second: &[C],
    start: usize,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    offspring.copy_from_slice(second);
    let mut position = start;
    for _ in 0..MAX_SHORT_CYCLE_LENGTH {
        offspring[position] = first[position];
        if first[position] == second[start] {
            return;
        }
        position = scan::find_city(scratch.simd, second, first[position]);
    }
    index_differing_cities(first, second, scratch);
    traverse_cycle(first, &scratch.by_city, start, |position| {
        offspring[position] = first[position]
    });
}

/// Takes the cycles, ordered by their lowest position, from `first` and `second` alternately. A
/// position at which the parents agree does not count as a cycle.
pub fn cx_multi<C: City>(first: &[C], second: &[C], offspring: &mut [C], scratch: &mut Scratch<C>) {
    index_differing_cities(first, second, scratch);
    let Scratch { simd, list, by_city: positions, .. } = scratch;
    // A position has been processed once this copy of `second` equals `first` there.
    let pending = &mut list[..second.len()];
    pending.copy_from_slice(second);
    offspring.copy_from_slice(second);
    let (mut donor, mut next_donor, mut start) = (first, second, 0);
    loop {
        start += scan::count_common_prefix(*simd, &first[start..], &pending[start..]);
        if start == first.len() {
            return;
        }
        traverse_cycle(first, positions, start, |position| {
            offspring[position] = donor[position];
            pending[position] = first[position];
        });
        (donor, next_donor) = (next_donor, donor);
    }
}

/// Writes to `scratch.by_city` the position in `second` of each city whose position in `first` differs.
fn index_differing_cities<C: City>(first: &[C], second: &[C], scratch: &mut Scratch<C>) {
    let positions = &mut scratch.by_city[..];
    for &position in scan::find_differences(scratch.simd, first, second, &mut scratch.list) {
        positions[second[position.index()].index()] = position;
    }
}

#[inline(always)]
fn traverse_cycle<C: City>(
    first: &[C],
    positions_in_second: &[C],
    start: usize,
    mut visit: impl FnMut(usize),
) {
    let mut position = start;
    for _ in first {
        visit(position);
        position = positions_in_second[first[position].index()].index();
        if position == start {
            break;
        }
    }
}

use evotsp_model::City;

use super::Crossover;
use crate::representation::Path;
use crate::{Child, Context, Individual, Scratch};

/// Alternating-position crossover (Larrañaga, Kuijpers, Poza and Murga, 1997): [`ap`], which is
/// deterministic.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ap;

impl<C: City> Crossover<C, Path> for Ap {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        ap(first.path(), second.path(), offspring.write_path(), &mut context.scratch);
    }
}

/// Takes cities from `first` and `second` alternately, skipping those already in `offspring`.
#[inline]
pub fn ap<C: City>(first: &[C], second: &[C], offspring: &mut [C], scratch: &mut Scratch<C>) {
    let Scratch { set, list, .. } = scratch;
    set.clear(false);
    let (mut visited, mut length) = (set.marker(), 0);
    for (&a, &b) in first.iter().zip(second) {
        for city in [a, b] {
            // Write unconditionally to avoid a branch; a duplicate is overwritten by the next city.
            list[length] = city;
            length += usize::from(!visited.is_marked(city.index()));
            visited.mark(city.index());
        }
    }
    offspring.copy_from_slice(&list[..offspring.len()]);
}

use evotsp_model::City;

use super::{Crossover, lox};
use crate::representation::Path;
use crate::sampling::draw_prefix_length;
use crate::{Child, Context, Individual, Scratch};

/// Modified crossover (Davis, 1985): [`mx`] on a random prefix.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mx;

impl<C: City> Crossover<C, Path> for Mx {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let prefix_length = draw_prefix_length(first.path().len(), &mut context.rng);
        mx(
            first.path(),
            second.path(),
            prefix_length,
            offspring.write_path(),
            &mut context.scratch,
        );
    }
}

/// Takes `prefix_length` cities from `first`, then the missing ones in `second`'s order.
#[inline]
pub fn mx<C: City>(
    first: &[C],
    second: &[C],
    prefix_length: usize,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) {
    lox(first, second, 0..prefix_length, offspring, scratch);
}

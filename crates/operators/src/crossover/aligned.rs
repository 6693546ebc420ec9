use evotsp_model::City;

use super::Crossover;
use super::opx::cross_ordinal_genomes;
use crate::cyclic::write_positions;
use crate::representation::Ordinal;
use crate::sampling::draw_prefix_length;
use crate::{Child, Context, Individual, Scratch};

/// One-point crossover for ordinal genomes, as proposed by Bechberger (2020).
///
/// An ordinal gene decodes to a different city if the preceding genes used different cities, so
/// [`opx`](super::opx()) disrupts the tail. This operator cuts at a position from
/// [`find_aligned_cuts`], which preserves the tail, or at a random position if there is none.
#[derive(Clone, Copy, Debug, Default)]
pub struct AlignedOpx;

impl<C: City> Crossover<C, Ordinal> for AlignedOpx {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Ordinal>; 2],
        offspring: &mut Child<C, Ordinal>,
        context: &mut Context<C>,
    ) {
        let cuts = find_aligned_cuts(first.path(), second.path(), &mut context.scratch);
        let prefix_length = match cuts.len() {
            0 => draw_prefix_length(first.path().len(), &mut context.rng),
            cut_count => cuts[context.rng.below(cut_count)].index(),
        };
        cross_ordinal_genomes([first, second], prefix_length, offspring, &mut context.scratch);
    }
}

/// Returns the prefix lengths at which `first` and `second` contain the same set of cities, one per
/// distinct offspring that differs from both: the end of each differing segment except the last.
pub fn find_aligned_cuts<'a, C: City>(
    first: &[C],
    second: &[C],
    scratch: &'a mut Scratch<C>,
) -> &'a [C] {
    let Scratch { list: cuts, by_city: positions, .. } = scratch;
    write_positions(second, positions);
    let (mut max_position, mut cut_count) = (0, 0);
    for (position, (city, other)) in first.iter().zip(second).enumerate() {
        max_position = max_position.max(positions[city.index()].index());
        cuts[cut_count] = C::new(position + 1);
        cut_count += usize::from((max_position == position) & (city != other));
    }
    &cuts[..cut_count.saturating_sub(1)]
}

use evotsp_model::City;

use super::Mutation;
use crate::representation::Ordinal;
use crate::{Child, Context, Individual};

/// A mutation for ordinal genomes: [`creep`] of a random gene in a random direction.
///
/// An arbitrary change of a gene alters many subsequent cities, whereas a change by 1 swaps exactly
/// two. Bechberger (2020) proposes such an operator.
#[derive(Clone, Copy, Debug, Default)]
pub struct Creep;

impl<C: City> Mutation<C, Ordinal> for Creep {
    fn mutate(
        &mut self,
        offspring: &mut Child<C, Ordinal>,
        _: &Individual<C, Ordinal>,
        context: &mut Context<C>,
    ) {
        let rng = &mut context.rng;
        let genome = offspring.edit_genome(rng);
        creep(genome, rng.below(genome.len() - 1), rng.draw_bool(0.5));
    }
}

/// Increments the gene at `position` if `prefers_increment`, and otherwise decrements it. The direction
/// is reversed at a bound. The last gene has only one valid value and is unchanged.
#[inline]
pub fn creep<C: City>(genome: &mut [C], position: usize, prefers_increment: bool) {
    let (gene, max_gene) = (genome[position].index(), genome.len() - 1 - position);
    let increments = gene == 0 || (prefers_increment && gene < max_gene);
    genome[position] = C::new(if increments { max_gene.min(gene + 1) } else { gene - 1 });
}

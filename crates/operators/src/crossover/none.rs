use evotsp_model::City;

use super::Crossover;
use crate::{Child, Context, Individual, Representation};

/// Copies the first parent, for mutation-only search as in evolutionary programming (Fogel, 1988).
#[derive(Clone, Copy, Debug, Default)]
pub struct NoCrossover;

impl<C: City, R: Representation> Crossover<C, R> for NoCrossover {
    fn cross(
        &mut self,
        parents: [&Individual<C, R>; 2],
        offspring: &mut Child<C, R>,
        _: &mut Context<C>,
    ) {
        offspring.copy_from(parents[0]);
    }
}

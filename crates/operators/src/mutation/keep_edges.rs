use evotsp_model::City;

use super::{Displacement, Inversion, Mutation, PathMutation, displacement, inversion};
use crate::representation::Adjacency;
use crate::{Child, Context, Individual};

/// A mutation for adjacency genomes that preserves the fitter parent's edges (Bechberger, 2020).
///
/// It cuts only random edges that this parent lacks: two for an inversion or, on an asymmetric
/// instance, three for a displacement. If the offspring equals the parent, any edge may be cut.
#[derive(Clone, Copy, Debug, Default)]
pub struct KeepEdges;

impl<C: City> Mutation<C, Adjacency> for KeepEdges {
    fn mutate(
        &mut self,
        offspring: &mut Child<C, Adjacency>,
        fitter_parent: &Individual<C, Adjacency>,
        context: &mut Context<C>,
    ) {
        let Context { instance, rng, scratch } = context;
        let (path, successors, is_symmetric) =
            (offspring.edit_path(), fitter_parent.genome(), instance.is_symmetric());

        // A cut is stored as the position of its edge's target.
        let (cuts, mut cut_count, mut from) = (&mut scratch.list, 0, path[path.len() - 1]);
        for (position, &to) in path.iter().enumerate() {
            let is_shared = (successors[from.index()] == to)
                | (is_symmetric & (successors[to.index()] == from));
            cuts[cut_count] = C::new(position);
            cut_count += usize::from(!is_shared);
            from = to;
        }

        // Different tours differ in at least two edges, or in three arcs.
        match (is_symmetric, cut_count) {
            (true, 0) => Inversion.mutate_path(path, rng),
            (false, 0) => Displacement.mutate_path(path, rng),
            (true, _) => {
                let (a, b) = rng.pair(cut_count);
                inversion(path, cuts[a].index()..cuts[b].index());
            }
            (false, _) => {
                let (a, b, c) = rng.triple(cut_count);
                displacement(path, cuts[a].index()..cuts[b].index(), cuts[c].index());
            }
        }
    }
}

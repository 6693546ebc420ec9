//! Reduces fixed edges, asymmetric costs and open paths to the costs of a symmetric closed tour.

use std::borrow::Cow;

use evotsp_model::{Distance, Distances, Instance, with_distance};

use super::assignment;
use super::sentinels::{FIXED, FORBIDDEN};
use crate::links::{Edge, Links, NO_NODE, build_links};

/// The costs of a [`Graph`](crate::Graph) that has fixed edges or a dummy city.
///
/// With asymmetric costs, city `i` has the arriving node `2i` and the leaving node `2i + 1`.
pub struct ReducedCosts<'a> {
    distances: Cow<'a, Distances>,
    /// The number of cities in `distances`, which is also the index of a path's dummy city.
    city_count: usize,
    is_directed: bool,
    /// Each node's neighbours along fixed edges. A single neighbour comes first.
    fixed_neighbours: Vec<Links>,
    /// For each node, the amount subtracted from the cost of each of its free edges.
    potentials: Vec<i64>,
    assignment: Vec<Edge>,
}

impl<'a> ReducedCosts<'a> {
    /// `distances` covers `city_count` cities, and `fixed_edges` holds node indices.
    pub(crate) fn new(
        instance: &Instance,
        distances: Cow<'a, Distances>,
        city_count: usize,
        fixed_edges: &[(u32, u32)],
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Self {
        let is_directed = !instance.is_symmetric();
        let count_with_dummy = if instance.ends().is_some() { city_count + 1 } else { city_count };
        let node_count = if is_directed { 2 * count_with_dummy } else { count_with_dummy };
        let (fixed_neighbours, potentials) =
            (build_links(node_count, fixed_edges), vec![0; node_count]);
        let mut reduced = Self {
            distances,
            city_count,
            is_directed,
            fixed_neighbours,
            potentials,
            assignment: Vec::new(),
        };
        if is_directed {
            let (arriving, leaving): (Vec<usize>, Vec<usize>) = (0..node_count)
                .filter(|&node| reduced.has_free_edge(node))
                .partition(|node| node % 2 == 0);
            (reduced.potentials, reduced.assignment) = assignment::solve_assignment(
                &reduced,
                node_count,
                &leaving,
                &arriving,
                should_stop,
            );
        }
        reduced
    }

    /// Returns the `(leaving, arriving)` edges of an optimal assignment. It is empty if the costs
    /// are symmetric or the solver was stopped early.
    pub(crate) fn assignment(&self) -> &[Edge] {
        &self.assignment
    }

    /// Returns the distances between cities, ignoring constraints.
    pub(crate) fn distances(&self) -> &Distances {
        &self.distances
    }

    /// Returns whether `node` has fewer than two fixed edges.
    pub(crate) fn has_free_edge(&self, node: usize) -> bool {
        self.fixed_neighbours[node][1] == NO_NODE
    }

    /// Returns the source and target city of the edge between the nodes `a` and `b`.
    #[inline(always)]
    fn get_cities(&self, a: usize, b: usize) -> (usize, usize) {
        let is_a_leaving = a % 2 == 1;
        match (self.is_directed, is_a_leaving) {
            (false, _) => (a, b),
            (true, true) => (a / 2, b / 2),
            (true, false) => (b / 2, a / 2),
        }
    }
}

impl Distance for ReducedCosts<'_> {
    #[inline]
    fn between(&self, a: usize, b: usize) -> i64 {
        let (from, to) = self.get_cities(a, b);
        if self.fixed_neighbours[a].contains(&(b as u32)) {
            return FIXED;
        }
        // A directed edge must join a leaving node and an arriving node.
        if self.is_directed && a % 2 == b % 2 {
            return FORBIDDEN;
        }
        let touches_dummy = from.max(to) == self.city_count;
        let cost = if touches_dummy {
            0
        } else {
            with_distance!(&*self.distances, |d| d.between(from, to))
        };
        cost - self.potentials[a] - self.potentials[b]
    }
}

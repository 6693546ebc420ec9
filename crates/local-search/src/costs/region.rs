//! The costs within one region of a graph with coordinates.

use evotsp_model::{Distance, Distances, with_distance};

use super::sentinels::FIXED;
use crate::links::{Links, build_links};

/// Up to this many nodes, distances that are slow to compute are cached in a table.
const MAX_TABLE_NODES: usize = 2048;

/// The costs of a [region](crate::Regions), which has fixed edges but no other constraint.
pub struct RegionCosts {
    distances: Distances,
    /// Row-major. Empty unless a lookup is faster than `distances`.
    table: Vec<u32>,
    /// Each node's neighbours along fixed edges.
    fixed_neighbours: Vec<Links>,
}

impl RegionCosts {
    /// `distances` covers `node_count` nodes.
    pub(crate) fn new(distances: Distances, node_count: usize, fixed_edges: &[(u32, u32)]) -> Self {
        let table = match &distances {
            Distances::Space(space) if node_count <= MAX_TABLE_NODES => {
                build_table(space, node_count)
            }
            _ => None,
        };
        Self {
            distances,
            table: table.unwrap_or_default(),
            fixed_neighbours: build_links(node_count, fixed_edges),
        }
    }

    #[inline(never)]
    fn compute_generic_distance(&self, a: usize, b: usize) -> i64 {
        with_distance!(&self.distances, |d| d.between(a, b))
    }
}

/// Returns the row-major distance table, or `None` if a distance does not fit in `u32`.
fn build_table(distance: &impl Distance, node_count: usize) -> Option<Vec<u32>> {
    let mut table = vec![0; node_count * node_count];
    for a in 0..node_count {
        for b in 0..a {
            let cost = u32::try_from(distance.between(a, b)).ok()?;
            (table[a * node_count + b], table[b * node_count + a]) = (cost, cost);
        }
    }
    Some(table)
}

impl Distance for RegionCosts {
    /// This is the hot spot on large instances, so the common metrics are inlined.
    #[inline(always)]
    fn between(&self, a: usize, b: usize) -> i64 {
        let cost = match &self.distances {
            Distances::Rounded(plane) => plane.between(a, b),
            Distances::Ceiled(plane) => plane.between(a, b),
            _ => match self.table.get(a * self.fixed_neighbours.len() + b) {
                Some(&cost) => cost.into(),
                None => self.compute_generic_distance(a, b),
            },
        };
        let [first, second] = self.fixed_neighbours[a];
        if (first == b as u32) | (second == b as u32) { FIXED } else { cost }
    }
}

//! Candidates for instances without coordinates, which have no quadrants.
//!
//! A node's *relative neighbours* (Toussaint, 1980) are used instead: select the nearest node,
//! discard all nodes that are nearer to it than to the origin, and repeat on the remainder.

use evotsp_model::Distance;
use evotsp_model::spatial::TopK;

use super::candidate::{Candidate, MAX_CANDIDATES};
use crate::costs::is_regular_cost;

const MAX_RELATIVE_NEIGHBOURS: usize = MAX_CANDIDATES / 2;

/// Appends the candidates of `nodes[index]` to `selected`, as indices into `nodes`: its relative
/// neighbours, and then the nearest nodes overall. The result may contain duplicates. `remaining`
/// is a scratch buffer.
pub(super) fn select_candidates(
    distance: &impl Distance,
    nodes: &[u32],
    index: usize,
    remaining: &mut Vec<Candidate>,
    selected: &mut Vec<u32>,
) {
    let cost = |a: usize, b: usize| distance.between(nodes[a] as usize, nodes[b] as usize);
    // Starting after the origin distributes ties, which would otherwise all go to the lowest
    // indices.
    let others = (index + 1..nodes.len()).chain(0..index);
    remaining.clear();
    remaining
        .extend(others.map(|other| Candidate { cost: cost(index, other), node: other as u32 }));
    remaining.retain(|other| is_regular_cost(other.cost));

    let mut nearest = TopK::<_, MAX_CANDIDATES>::new(i64::MAX);
    for other in remaining.iter() {
        nearest.insert(other.cost, other.node);
    }
    for _ in 0..MAX_RELATIVE_NEIGHBOURS {
        let Some(&Candidate { node, .. }) = remaining.iter().min_by_key(|other| other.cost) else {
            break;
        };
        selected.push(node);
        let is_dominated =
            |other: &Candidate| cost(node as usize, other.node as usize) < other.cost;
        remaining.retain(|other| other.node != node && !is_dominated(other));
    }
    selected.extend(nearest.values());
}

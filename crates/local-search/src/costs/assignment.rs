//! Node potentials from the assignment problem, by shortest augmenting paths (Jonker and Volgenant,
//! 1987).
//!
//! With asymmetric costs, a city that is cheap to reach is the nearest neighbour of every other
//! city, although only one can precede it. Subtracting a node's *potential* from all its edges
//! changes every tour's cost equally. These potentials reduce the edges of an optimal assignment to
//! zero, so the cheapest edges are mutually compatible.

use evotsp_model::Distance;

use super::sentinels::{FIXED, FORBIDDEN};
use crate::links::Edge;

/// Any potentials are valid, so the solver stops after this many edge evaluations (about a second).
const MAX_WORK: usize = 400_000_000;

const NO_NODE: usize = usize::MAX;

/// Computes a minimum-cost matching between the `leaving` and `arriving` nodes. Returns
/// `node_count` potentials and the matching's edges, which are empty if it was not completed.
pub(super) fn solve_assignment(
    distance: &impl Distance,
    node_count: usize,
    leaving: &[usize],
    arriving: &[usize],
    should_stop: &mut dyn FnMut() -> bool,
) -> (Vec<i64>, Vec<Edge>) {
    let mut matching = Matching::new(node_count, arriving);
    for &root in leaving {
        if leaving.len() < 2 || matching.work > MAX_WORK || should_stop() {
            return (matching.potentials, Vec::new());
        }
        let end_index = matching.find_augmenting_path(distance, root);
        matching.update_potentials(root, end_index);
        matching.augment_path(root, matching.arriving[end_index]);
    }
    let edges =
        arriving.iter().map(|&node| (matching.partners[node] as u32, node as u32)).collect();
    (matching.potentials, edges)
}

/// A minimum-cost partial matching, and the buffers for augmenting it.
struct Matching {
    potentials: Vec<i64>,
    /// For each arriving node, the leaving node that it is matched with.
    partners: Vec<usize>,
    /// For each arriving node, the cost of the shortest path to it in the current search.
    path_costs: Vec<i64>,
    /// For each arriving node, the previous arriving node on that path.
    predecessors: Vec<usize>,
    /// The arriving nodes. A search moves each to the back when it is settled.
    arriving: Vec<usize>,
    /// The number of edges evaluated.
    work: usize,
}

impl Matching {
    fn new(node_count: usize, arriving: &[usize]) -> Self {
        Self {
            potentials: vec![0; node_count],
            partners: vec![NO_NODE; node_count],
            path_costs: vec![0; node_count],
            predecessors: vec![NO_NODE; node_count],
            arriving: arriving.to_vec(),
            work: 0,
        }
    }

    /// Runs Dijkstra's algorithm from `root` to the nearest unmatched arriving node. From a matched
    /// node, a path continues to its partner at zero cost.
    ///
    /// Returns that node's index in `arriving`. The other settled nodes follow it.
    fn find_augmenting_path(&mut self, distance: &impl Distance, root: usize) -> usize {
        let Self { potentials, partners, path_costs, predecessors, arriving, work } = self;
        for &node in arriving.iter() {
            path_costs[node] = i64::MAX;
        }
        let mut unsettled_count = arriving.len();
        let (mut from, mut last_settled, mut cost_so_far) = (root, NO_NODE, 0);
        while from != NO_NODE {
            // On a tie, an unmatched node is preferred, because it ends the search.
            let mut nearest = (i64::MAX, true, 0);
            for (index, &to) in arriving[..unsettled_count].iter().enumerate() {
                // The two nodes of one city, which a fixed edge joins, must not be matched.
                let cost = match distance.between(from, to) {
                    FIXED => FORBIDDEN,
                    cost => cost,
                };
                let path_cost = cost_so_far + cost - potentials[from] - potentials[to];
                if path_cost < path_costs[to] {
                    path_costs[to] = path_cost;
                    predecessors[to] = last_settled;
                }
                let has_partner = partners[to] != NO_NODE;
                nearest = nearest.min((path_costs[to], has_partner, index));
            }
            let (nearest_cost, _, nearest_index) = nearest;
            *work += unsettled_count;
            unsettled_count -= 1;
            arriving.swap(nearest_index, unsettled_count);
            (cost_so_far, last_settled) = (nearest_cost, arriving[unsettled_count]);
            from = partners[last_settled];
        }
        unsettled_count
    }

    /// Updates the potentials so that the path to `arriving[end_index]` has zero reduced cost, and
    /// no edge has a negative one.
    fn update_potentials(&mut self, root: usize, end_index: usize) {
        let total_cost = self.path_costs[self.arriving[end_index]];
        self.potentials[root] += total_cost;
        for &node in &self.arriving[end_index + 1..] {
            let remaining_cost = total_cost - self.path_costs[node];
            self.potentials[self.partners[node]] += remaining_cost;
            self.potentials[node] -= remaining_cost;
        }
    }

    /// Matches each arriving node on the path from `root` to `last` with the leaving node before
    /// it.
    fn augment_path(&mut self, root: usize, last: usize) {
        let mut node = last;
        while node != NO_NODE {
            let previous = self.predecessors[node];
            self.partners[node] = if previous == NO_NODE { root } else { self.partners[previous] };
            node = previous;
        }
    }
}

#[cfg(test)]
mod tests {
    use evotsp_model::Rng;

    use super::*;

    struct Table([[i64; 10]; 5]);

    impl Distance for Table {
        fn between(&self, from: usize, to: usize) -> i64 {
            if to == from + 5 { FIXED } else { self.0[from][to] }
        }
    }

    fn compute_min_cost(table: &Table, from: usize, used_mask: u32) -> i64 {
        let free = (5..10).filter(|&to| used_mask >> to & 1 == 0 && to != from + 5);
        let costs = free
            .map(|to| table.0[from][to] + compute_min_cost(table, from + 1, used_mask | 1 << to));
        if from == 5 { 0 } else { costs.min().unwrap_or(1000) }
    }

    #[test]
    fn potentials_solve_the_dual_problem() {
        let mut rng = Rng::new(1);
        for _ in 0..200 {
            let table = Table([(); 5].map(|()| [(); 10].map(|()| rng.below(9) as i64 - 2)));
            let (potentials, edges) =
                solve_assignment(&table, 10, &[0, 1, 2, 3, 4], &[5, 6, 7, 8, 9], &mut || false);
            let expected = compute_min_cost(&table, 0, 0);
            assert_eq!(potentials.iter().sum::<i64>(), expected);
            let matched = edges.iter().map(|&(from, to)| table.0[from as usize][to as usize]);
            assert_eq!(matched.sum::<i64>(), expected);
            for (from, to) in (0..5).flat_map(|from| (5..10).map(move |to| (from, to))) {
                assert!(to == from + 5 || table.0[from][to] >= potentials[from] + potentials[to]);
            }
        }
    }
}

//! The greedy edge heuristic on candidate edges, with optional noise.

use evotsp_model::{Distance, Rng};

use crate::candidates::{CandidateLists, MAX_CANDIDATES};
use crate::costs::with_costs;
use crate::graph::Graph;
use crate::links::{Links, NO_NODE, add_edge, build_links, walk_links};

/// Each round reduces the path count about tenfold, unless all paths compete for the same
/// endpoints.
const MAX_ROUNDS: usize = 12;

/// Noisy tours are built repeatedly, so their first round sorts only this many candidates per node.
const NOISY_BREADTH: usize = 5;

/// Up to this many paths of a noisy tour are joined by a linear scan of their endpoints, which is
/// faster than building candidate lists.
const MAX_SCANNED_PATHS: usize = 400;

/// The maximum number of edges sorted between two polls of `should_stop`.
const EDGES_PER_POLL: usize = 200_000;

impl Graph<'_> {
    /// Builds a cycle from the fixed edges and then the cheapest feasible edges. Each cost is first
    /// multiplied by a random factor between 1 and `1 + noise`, and ties are broken randomly.
    ///
    /// Once `should_stop` returns true, the paths built so far are concatenated in index order.
    pub fn greedy(
        &self,
        noise: f64,
        rng: &mut Rng,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Vec<u32> {
        let mut paths = Paths::new(self.node_count());
        for &(a, b) in self.fixed_edges() {
            paths.try_add_edge(a, b);
        }
        // The first round uses the graph's candidate edges. Each later round builds new candidate
        // lists among the remaining endpoints.
        let mut endpoints: Vec<_> = (0..self.node_count() as u32).collect();
        for round in 0..MAX_ROUNDS {
            if paths.path_count == 1 || should_stop() {
                break;
            }
            if round > 0 && noise > 0.0 && paths.path_count <= MAX_SCANNED_PATHS {
                let is_directed = self.is_directed();
                return with_costs!(self.costs(), |d| paths.join_by_nearest_neighbour(
                    d,
                    is_directed,
                    rng
                ));
            }
            let candidate_lists = if round == 0 {
                self.candidate_lists()
            } else {
                endpoints.retain(|&node| paths.is_endpoint(node) && !self.is_dummy(node));
                &self.build_candidate_lists(&endpoints, should_stop)
            };
            let breadth = if round == 0 && noise > 0.0 { NOISY_BREADTH } else { MAX_CANDIDATES };
            let edges = collect_noisy_edges(candidate_lists, endpoints.len(), breadth, noise, rng);
            paths.add_cheapest_edges(&endpoints, candidate_lists, edges, should_stop);
        }
        paths.concatenate(self.is_directed())
    }
}

/// A candidate edge, packed into one word for fast sorting: its cost in the high half, and its
/// index in the candidate lists in the low half.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PackedEdge(u64);

impl PackedEdge {
    /// `cost` must be nonnegative, because only then do its bits have the same ordering.
    fn new(cost: f32, list_index: usize, rank: usize) -> Self {
        Self(u64::from(cost.to_bits()) << 32 | (list_index * MAX_CANDIDATES + rank) as u64)
    }

    /// Returns the index of the edge's list, and its rank within that list.
    fn unpack_indices(self) -> (usize, usize) {
        let entry = self.0 as u32 as usize;
        (entry / MAX_CANDIDATES, entry % MAX_CANDIDATES)
    }
}

/// Returns the first `breadth` edges of each of the first `list_count` lists, with randomly
/// increased costs.
fn collect_noisy_edges(
    candidate_lists: &CandidateLists,
    list_count: usize,
    breadth: usize,
    noise: f64,
    rng: &mut Rng,
) -> Vec<PackedEdge> {
    // Negative costs are shifted so that the minimum is 0.
    let mut min_cost = 0;
    for list_index in 0..list_count {
        if let Some(cheapest) = candidate_lists.get_list(list_index).first() {
            min_cost = min_cost.min(cheapest.cost);
        }
    }
    let mut edges = Vec::with_capacity(list_count * breadth);
    for list_index in 0..list_count {
        for (rank, candidate) in
            candidate_lists.get_list(list_index).iter().take(breadth).enumerate()
        {
            let random_fraction = rng.unit();
            let tie_break = 0.5 * random_fraction;
            let cost =
                ((candidate.cost - min_cost) as f64 + tie_break) * (1.0 + noise * random_fraction);
            edges.push(PackedEdge::new(cost as f32, list_index, rank));
        }
    }
    edges
}

/// Disjoint paths that cover all nodes. Initially each node is a separate path.
struct Paths {
    /// Each node's neighbours on its path. A single neighbour comes first.
    links: Vec<Links>,
    /// For each endpoint, the opposite endpoint of its path.
    other_end: Vec<u32>,
    path_count: usize,
}

impl Paths {
    fn new(node_count: usize) -> Self {
        let other_end = (0..node_count as u32).collect();
        Self { links: build_links(node_count, &[]), other_end, path_count: node_count }
    }

    fn is_endpoint(&self, node: u32) -> bool {
        self.links[node as usize][1] == NO_NODE
    }

    /// Adds the edge (`a`, `b`), unless it would give a node degree 3 or close a subtour.
    fn try_add_edge(&mut self, a: u32, b: u32) {
        if !self.is_endpoint(a) || !self.is_endpoint(b) || self.other_end[a as usize] == b {
            return;
        }
        let (head, tail) = (self.other_end[a as usize], self.other_end[b as usize]);
        self.other_end[head as usize] = tail;
        self.other_end[tail as usize] = head;
        add_edge(&mut self.links, (a, b));
        self.path_count -= 1;
    }

    /// Tries to add `edges`, which are candidates of `nodes`, in ascending order of cost. They are
    /// sorted in chunks, so that `should_stop` is polled often.
    fn add_cheapest_edges(
        &mut self,
        nodes: &[u32],
        candidate_lists: &CandidateLists,
        mut edges: Vec<PackedEdge>,
        should_stop: &mut dyn FnMut() -> bool,
    ) {
        // The cheapest chunk is on top.
        let mut stack = vec![&mut edges[..]];
        while let Some(part) = stack.pop() {
            if should_stop() {
                return;
            }
            if part.len() > EDGES_PER_POLL {
                let middle = part.len() / 2;
                part.select_nth_unstable(middle);
                let (cheaper, costlier) = part.split_at_mut(middle);
                stack.extend([costlier, cheaper]);
                continue;
            }
            part.sort_unstable();
            for edge in part {
                let (list_index, rank) = edge.unpack_indices();
                // This check avoids a likely cache miss on the candidate list for most edges.
                if self.is_endpoint(nodes[list_index]) {
                    self.try_add_edge(
                        nodes[list_index],
                        candidate_lists.get_list(list_index)[rank].node,
                    );
                }
            }
        }
    }

    /// Returns whether `node` is the first node of a path: its lower endpoint or, in a directed
    /// graph, its arriving (even) endpoint.
    fn is_head(&self, node: u32, is_directed: bool) -> bool {
        if !self.is_endpoint(node) {
            return false;
        }
        if is_directed { node.is_multiple_of(2) } else { node <= self.other_end[node as usize] }
    }

    /// Joins all paths into a cycle, starting with a random path and continuing with the nearest
    /// remaining endpoint.
    fn join_by_nearest_neighbour(
        &self,
        distance: &impl Distance,
        is_directed: bool,
        rng: &mut Rng,
    ) -> Vec<u32> {
        let is_entry =
            |&node: &u32| self.is_endpoint(node) && (!is_directed || node.is_multiple_of(2));
        let mut entries: Vec<_> = (0..self.links.len() as u32).filter(is_entry).collect();
        let mut cycle = Vec::with_capacity(self.links.len());
        let mut next = Some(entries[rng.below(entries.len())]);
        while let Some(head) = next {
            cycle.extend(walk_links(&self.links, head));
            let tail = self.other_end[head as usize];
            entries.retain(|&node| node != head && node != tail);
            let cost = |&node: &u32| distance.between(tail as usize, node as usize);
            next = entries.iter().copied().min_by_key(cost);
        }
        cycle
    }

    /// Joins all paths into a cycle in the order of their first nodes.
    fn concatenate(&self, is_directed: bool) -> Vec<u32> {
        let mut cycle = Vec::with_capacity(self.links.len());
        for head in 0..self.links.len() as u32 {
            if self.is_head(head, is_directed) {
                cycle.extend(walk_links(&self.links, head));
            }
        }
        cycle
    }
}

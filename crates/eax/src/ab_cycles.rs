//! Decomposes the edges in which parents A and B differ into *AB-cycles*, which alternate between
//! edges of A and edges of B. Exchanging a cycle's A edges for its B edges preserves every node's
//! degree.

use std::ops::Range;

use evotsp_model::{Distance, Rng};

use crate::individual::{Edge, Links, get_edge_cost};

const NOT_ON_PATH: u32 = u32::MAX;

/// The AB-cycles of one pair of parents, and the buffers used to find them.
pub(crate) struct AbCycles {
    /// The nodes of all cycles, concatenated. Each cycle begins with the endpoints of an A edge,
    /// and its first node is repeated after its last.
    nodes: Vec<u32>,
    cycles: Vec<Cycle>,
    /// For each node, a bit per incident edge that only one parent has and that no walk has
    /// traversed. Bits 0 and 1 are its links in A, and bits 2 and 3 its links in B.
    unvisited_edges: Vec<u8>,
    /// The nodes from which no walk has started yet.
    start_nodes: Vec<u32>,
    /// The current walk. It leaves nodes at even indices by an A edge, and nodes at odd indices by
    /// a B edge.
    path: Vec<u32>,
    /// For each node, its even and its odd index in `path`.
    path_indices: Vec<[u32; 2]>,
}

struct Cycle {
    /// The cycle's range of `AbCycles::nodes`.
    nodes: Range<usize>,
    /// The cost of its A edges minus the cost of its B edges.
    gain: i64,
}

#[derive(Clone, Copy)]
pub(crate) enum Parent {
    A,
    B,
}

/// A set of AB-cycles to apply to one parent.
#[derive(Clone, Copy)]
pub(crate) struct ESet<'a> {
    pub cycles: &'a AbCycles,
    pub cycle_indices: &'a [u32],
    pub parent: Parent,
}

impl<'a> ESet<'a> {
    /// Returns the decrease in the parent's cost, before subtours are merged.
    #[inline]
    pub(crate) fn compute_gain(self) -> i64 {
        let gain_of_a: i64 =
            self.cycle_indices.iter().map(|&c| self.cycles.cycles[c as usize].gain).sum();
        match self.parent {
            Parent::A => gain_of_a,
            Parent::B => -gain_of_a,
        }
    }

    /// Iterates over the cycles' node lists. Each begins with the endpoints of an edge of the
    /// parent.
    #[inline]
    pub(crate) fn iter_cycles(self) -> impl Iterator<Item = &'a [u32]> {
        self.cycle_indices.iter().map(move |&cycle| {
            let Range { start, end } = self.cycles.cycles[cycle as usize].nodes;
            let shift = self.parent as usize;
            &self.cycles.nodes[start + shift..end + shift]
        })
    }

    /// Returns whether the tour given by `links` still contains every edge that the E-set removes,
    /// and no edge that it adds.
    pub(crate) fn is_applicable_to(self, links: &[Links]) -> bool {
        self.iter_cycles().all(|nodes| {
            (0..nodes.len()).all(|index| {
                let next = nodes.get(index + 1).unwrap_or(&nodes[0]);
                let is_removed = index % 2 == 0;
                links[nodes[index] as usize].contains(next) == is_removed
            })
        })
    }
}

impl AbCycles {
    pub(crate) fn new(node_count: usize) -> Self {
        Self {
            nodes: Vec::new(),
            cycles: Vec::new(),
            unvisited_edges: vec![0; node_count.next_multiple_of(64)],
            start_nodes: Vec::new(),
            path: Vec::new(),
            path_indices: vec![[NOT_ON_PATH; 2]; node_count],
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.cycles.len()
    }

    #[inline]
    pub(crate) fn get_nodes(&self, cycle: u32) -> &[u32] {
        &self.nodes[self.cycles[cycle as usize].nodes.clone()]
    }

    #[inline]
    pub(crate) fn iter_edges_of_a(&self, cycle: u32) -> impl ExactSizeIterator<Item = Edge> {
        let (pairs, _) = self.get_nodes(cycle).as_chunks();
        pairs.iter().map(|&[a, b]| (a, b))
    }

    /// Finds up to `max_cycle_count` AB-cycles of `parents` by random walks.
    pub(crate) fn decompose(
        &mut self,
        distance: &impl Distance,
        parents: [&[Links]; 2],
        max_cycle_count: usize,
        rng: &mut Rng,
    ) {
        self.nodes.clear();
        self.cycles.clear();
        self.mark_differing_edges(parents);
        self.collect_start_nodes();
        while self.cycles.len() < max_cycle_count && !self.start_nodes.is_empty() {
            let start = self.start_nodes.swap_remove(rng.below(self.start_nodes.len()));
            self.walk_from(distance, parents, start, max_cycle_count, rng);
        }
    }

    fn mark_differing_edges(&mut self, [a, b]: [&[Links]; 2]) {
        // Branch-free, so that the loop is vectorised.
        let is_missing =
            |links: &Links, node: u32| u8::from((links[0] != node) & (links[1] != node));
        for (bits, (a, b)) in self.unvisited_edges.iter_mut().zip(a.iter().zip(b)) {
            *bits = is_missing(b, a[0])
                | is_missing(b, a[1]) << 1
                | is_missing(a, b[0]) << 2
                | is_missing(a, b[1]) << 3;
        }
    }

    /// Collects the nodes at which the parents differ. They are sparse, so 64 nodes are tested at a
    /// time.
    fn collect_start_nodes(&mut self) {
        self.start_nodes.clear();
        let (blocks, _) = self.unvisited_edges.as_chunks::<64>();
        for (index, block) in blocks.iter().enumerate() {
            let first_node = 64 * index as u32;
            let mut mask = pack_edge_flags(block);
            self.start_nodes.extend((0..mask.count_ones()).map(|_| {
                let lowest_bit = mask.trailing_zeros();
                mask &= mask - 1;
                first_node + lowest_bit
            }));
        }
    }

    /// Walks from `start` until no unvisited edge remains there, and extracts each cycle as it
    /// closes.
    fn walk_from(
        &mut self,
        distance: &impl Distance,
        parents: [&[Links]; 2],
        start: u32,
        max_cycle_count: usize,
        rng: &mut Rng,
    ) {
        let mut node = start;
        self.path.push(start);
        self.path_indices[start as usize][0] = 0;
        while self.unvisited_edges[node as usize] != 0 && self.cycles.len() < max_cycle_count {
            let parent = (self.path.len() - 1) % 2;
            node = self.take_edge(node, parent, parents[parent], rng);

            // A cycle closes at a node that the walk has already left by an edge of `next_parent`.
            let next_parent = 1 - parent;
            let index = self.path_indices[node as usize][next_parent];
            if index == NOT_ON_PATH {
                self.path_indices[node as usize][next_parent] = self.path.len() as u32;
                self.path.push(node);
            } else {
                self.close_cycle(distance, index as usize);
            }
        }
        self.truncate_path(0);
    }

    /// Traverses an unvisited edge at `node` of `parent` (0 for A, 1 for B), and returns its other
    /// endpoint.
    #[inline(always)]
    fn take_edge(&mut self, node: u32, parent: usize, links: &[Links], rng: &mut Rng) -> u32 {
        let first_bit = 2 * parent;
        let bits = self.unvisited_edges[node as usize] >> first_bit;
        let (is_first_free, is_second_free) = (bits & 1 != 0, bits & 2 != 0);
        let random_bit = rng.bits() & 1 != 0;
        let side = usize::from(is_second_free & (!is_first_free | random_bit));
        let next = links[node as usize][side];
        let side_at_next = usize::from(links[next as usize][1] == node);
        self.unvisited_edges[node as usize] &= !(1 << (first_bit + side));
        self.unvisited_edges[next as usize] &= !(1 << (first_bit + side_at_next));
        next
    }

    /// Records `path[index..]` as a cycle, and removes it from the path.
    fn close_cycle(&mut self, distance: &impl Distance, index: usize) {
        let first_index = self.nodes.len();
        // A segment that begins with a B edge is rotated by one node.
        let (segment, rotation) = (&self.path[index..], index % 2);
        self.nodes.extend(&segment[rotation..]);
        self.nodes.extend(&segment[..rotation]);

        let (edges_of_a, _) = self.nodes[first_index..].as_chunks();
        let mut previous = self.nodes[self.nodes.len() - 1];
        let mut gain = 0;
        for &[a, b] in edges_of_a {
            gain += get_edge_cost(distance, a, b) - get_edge_cost(distance, previous, a);
            previous = b;
        }
        self.cycles.push(Cycle { nodes: first_index..self.nodes.len(), gain });
        self.nodes.push(self.nodes[first_index]);
        self.truncate_path(index + 1);
    }

    fn truncate_path(&mut self, length: usize) {
        for (index, node) in (length..).zip(self.path.drain(length..)) {
            self.path_indices[node as usize][index % 2] = NOT_ON_PATH;
        }
    }
}

/// Returns a mask in which bit `i` is set if `unvisited_edges[i]` marks an A edge (bit 0 or 1).
#[inline(always)]
fn pack_edge_flags(unvisited_edges: &[u8; 64]) -> u64 {
    const LOWEST_BIT_OF_EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    /// Multiplying by this moves the lowest bit of byte `i` to bit `56 + i`.
    const GATHER_MULTIPLIER: u64 = 0x0102_0408_1020_4080;
    let (words, _) = unvisited_edges.as_chunks::<8>();
    let mut mask = 0;
    for (index, &bytes) in words.iter().enumerate() {
        let word = u64::from_le_bytes(bytes);
        let flags = (word | word >> 1) & LOWEST_BIT_OF_EACH_BYTE;
        mask |= (flags.wrapping_mul(GATHER_MULTIPLIER) >> 56) << (8 * index);
    }
    mask
}

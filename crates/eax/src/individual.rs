//! An individual of the population, and the difference between two tours.

use evotsp_model::Distance;

/// Nodes are compared and copied in blocks of this size, because most positions do not change.
const BLOCK_SIZE: usize = 64;

/// A node's two neighbours, in either order.
pub(crate) type Links = [u32; 2];

pub(crate) type Edge = (u32, u32);

/// The difference between a parent and its offspring.
#[derive(Clone, Default)]
pub(crate) struct TourDiff {
    /// The changed nodes, each with its new neighbours.
    pub nodes: Vec<(u32, Links)>,
    /// Each edge has its lower node first.
    pub removed: Vec<Edge>,
    pub added: Vec<Edge>,
    /// The decrease in cost.
    pub gain: i64,
}

impl TourDiff {
    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.removed.clear();
        self.added.clear();
        self.gain = 0;
    }
}

/// One tour of the population.
pub(crate) struct Individual {
    /// Indexed by node.
    pub links: Vec<Links>,
    /// For each node, the higher of its two edge costs, which bounds what a merge can save there.
    pub max_edge_costs: Vec<f32>,
    pub layout: Layout,
    pub cost: i64,
}

/// A tour as a sequence of nodes.
pub(crate) struct Layout {
    pub order: Vec<u32>,
    /// Each node's index in `order`.
    pub positions: Vec<u32>,
}

/// Returns the cost of the edge between `a` and `b`. Unlike a closure, it is always inlined.
#[inline(always)]
pub(crate) fn get_edge_cost(distance: &impl Distance, a: u32, b: u32) -> i64 {
    distance.between(a as usize, b as usize)
}

/// Returns the higher cost of the two edges from `node` to `links`.
#[inline(always)]
pub(crate) fn compute_max_edge_cost(distance: &impl Distance, node: u32, links: Links) -> f32 {
    get_edge_cost(distance, node, links[0]).max(get_edge_cost(distance, node, links[1])) as f32
}

impl Individual {
    /// Creates the individual that visits the nodes in `order`, at the total `cost`.
    pub(crate) fn new(distance: &impl Distance, order: Vec<u32>, cost: i64) -> Self {
        let mut links = vec![[0; 2]; order.len()];
        let mut positions = vec![0; order.len()];
        let mut previous = order[order.len() - 1];
        for (position, &node) in order.iter().enumerate() {
            links[node as usize][0] = previous;
            links[previous as usize][1] = node;
            positions[node as usize] = position as u32;
            previous = node;
        }
        let max_edge_costs = (0..)
            .zip(&links)
            .map(|(node, &links)| compute_max_edge_cost(distance, node, links))
            .collect();
        Self { links, max_edge_costs, layout: Layout { order, positions }, cost }
    }

    /// Replaces this tour with the offspring that `diff` describes. `cuts` and `suffix` are scratch
    /// buffers.
    pub(crate) fn apply_diff(
        &mut self,
        distance: &impl Distance,
        diff: &TourDiff,
        cuts: &mut Vec<u32>,
        suffix: &mut Vec<u32>,
    ) {
        for &(node, links) in &diff.nodes {
            self.links[node as usize] = links;
            self.max_edge_costs[node as usize] = compute_max_edge_cost(distance, node, links);
        }
        self.layout.update_order(&self.links, diff, cuts, suffix);
        self.cost -= diff.gain;
    }
}

impl Layout {
    /// Returns the *cut* of the tour edge between `a` and `b`: the position just after that edge.
    #[inline(always)]
    pub(crate) fn get_cut_position(&self, a: u32, b: u32) -> u32 {
        let (a, b) = (self.positions[a as usize], self.positions[b as usize]);
        let is_closing_edge = a.abs_diff(b) != 1;
        if is_closing_edge { 0 } else { a.max(b) }
    }

    /// Updates the order to match `links`, which differ from it by `diff`. `cuts` and `suffix` are
    /// scratch buffers.
    ///
    /// The removed edges split the order into segments. Copying segments is several times faster
    /// than following the links node by node.
    fn update_order(
        &mut self,
        links: &[Links],
        diff: &TourDiff,
        cuts: &mut Vec<u32>,
        suffix: &mut Vec<u32>,
    ) {
        cuts.clear();
        cuts.extend(diff.removed.iter().map(|&(a, b)| self.get_cut_position(a, b)));
        cuts.extend([0, self.order.len() as u32]);
        cuts.sort_unstable();
        cuts.dedup();

        // The first segment keeps its position, and the others are collected in `suffix`.
        let prefix_length = cuts[1] as usize;
        let mut last = self.order[prefix_length - 1];
        let mut before_last =
            if prefix_length > 1 { self.order[prefix_length - 2] } else { links[last as usize][0] };
        suffix.clear();
        while prefix_length + suffix.len() < self.order.len() {
            let [a, b] = links[last as usize];
            let next = if a == before_last { b } else { a };
            let position = self.positions[next as usize];
            let cut_after = cuts.partition_point(|&cut| cut <= position);
            let (start, end) = (cuts[cut_after - 1], cuts[cut_after]);
            let segment = &self.order[start as usize..end as usize];
            if position == start {
                suffix.extend(segment);
            } else {
                suffix.extend(segment.iter().rev());
            }
            before_last = if segment.len() > 1 { suffix[suffix.len() - 2] } else { last };
            last = suffix[suffix.len() - 1];
        }
        self.overwrite_from(prefix_length, suffix);
    }

    /// Writes `nodes` to `order[start..]`, and updates `positions`.
    fn overwrite_from(&mut self, start: usize, nodes: &[u32]) {
        let blocks = self.order[start..].chunks_mut(BLOCK_SIZE).zip(nodes.chunks(BLOCK_SIZE));
        for (index, (old, new)) in blocks.enumerate() {
            if old == new {
                continue;
            }
            old.copy_from_slice(new);
            let first_position = (start + BLOCK_SIZE * index) as u32;
            for (position, &node) in (first_position..).zip(new) {
                self.positions[node as usize] = position;
            }
        }
    }
}

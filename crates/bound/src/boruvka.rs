//! The minimum spanning tree of the complete graph on points with penalties: Borůvka's algorithm
//! with a k-d tree (Bentley and Friedman, 1978).
//!
//! In each round, every component of the forest adds its lightest outgoing edge. The weight of an
//! edge into a subtree is at least the distance to its bounding box plus its minimum penalty, which
//! prunes nearly all subtrees.

use evotsp_heuristics::Embedding;
use evotsp_local_search::Graph;
use evotsp_model::Tour;
use evotsp_model::spatial::{BoundingBox, KdTree, ROOT, Site, TopK};

use crate::one_tree::{Edge, SparseGraph};

const MAX_LEAF_SIZE: usize = 8;

/// The number of queries between two polls of `should_stop`.
const SITES_PER_POLL: usize = 1024;

/// A k-d tree of all graph nodes except the last.
pub(crate) struct SpatialIndex<'a> {
    embedding: Embedding<'a>,
    tree: KdTree,
    /// The graph node of each city.
    nodes: Vec<u32>,
    /// Indexed by subtree.
    bounding_boxes: Vec<BoundingBox>,
}

/// The data of one Borůvka round.
struct Round<'a> {
    /// Indexed by node.
    penalties: &'a [f64],
    components: &'a [u32],
    /// Indexed by subtree.
    min_penalties: &'a [f64],
    /// For each subtree, the component that contains all its sites, if there is one.
    uniform_components: Vec<Option<u32>>,
}

/// The lightest known edge that leaves a component.
#[derive(Clone, Copy)]
struct OutgoingEdge {
    weight: f64,
    edge: Edge,
}

impl<'a> SpatialIndex<'a> {
    /// Returns `None` unless the instance is symmetric and has an [`Embedding`]. `cycle` is the
    /// graph's cycle for `tour`.
    pub(crate) fn new(graph: &Graph<'a>, tour: &Tour, cycle: &[u32]) -> Option<Self> {
        let instance = graph.instance();
        let embedding = Embedding::from_instance(instance).filter(|_| instance.is_symmetric())?;
        let mut nodes = vec![0; instance.cities()];
        let mut sites = Vec::with_capacity(instance.cities());
        for (&city, &node) in tour.iter().zip(cycle) {
            nodes[city as usize] = node;
            if node as usize + 1 < graph.node_count() {
                sites.push(embedding.embed_city(city));
            }
        }
        let tree = KdTree::new(sites, MAX_LEAF_SIZE, &mut || false);
        Some(Self { embedding, bounding_boxes: tree.compute_bounding_boxes(), tree, nodes })
    }

    /// Returns the minimum spanning tree, or `None` if `should_stop` returns true. `known_edges`
    /// must include the fixed edges, whose costs do not follow from coordinates. Its other edges
    /// only speed up the search.
    pub(crate) fn compute_spanning_tree(
        &self,
        known_edges: &SparseGraph,
        penalties: &[f64],
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Option<Vec<Edge>> {
        let min_penalty_in_leaf = |leaf: &[Site]| {
            self.iter_nodes(leaf).map(|node| penalties[node as usize]).fold(f64::INFINITY, f64::min)
        };
        let min_penalties = &self.tree.aggregate(min_penalty_in_leaf, |a, b| a.min(*b));
        let mut forest = Forest::new(self.tree.items.len());
        while forest.edges.len() + 1 < self.tree.items.len() {
            let components = &forest.list_roots();
            let uniform_components = self.find_uniform_components(components);
            let round = Round { penalties, components, min_penalties, uniform_components };
            let mut lightest_edges = round.find_lightest_edges(known_edges);
            for sites in self.tree.items.chunks(SITES_PER_POLL) {
                if should_stop() {
                    return None;
                }
                for site in sites {
                    let component = components[self.get_node(site) as usize];
                    self.search_from_site(site, &round, &mut lightest_edges[component as usize]);
                }
            }
            for lightest in lightest_edges.iter().filter(|lightest| lightest.weight < f64::INFINITY)
            {
                forest.add_edge(lightest.edge);
            }
        }
        Some(forest.edges)
    }

    fn get_node(&self, site: &Site) -> u32 {
        self.nodes[site.city as usize]
    }

    fn iter_nodes(&self, sites: &[Site]) -> impl Iterator<Item = u32> {
        sites.iter().map(|site| self.get_node(site))
    }

    fn find_uniform_components(&self, components: &[u32]) -> Vec<Option<u32>> {
        let component_of_leaf = |leaf: &[Site]| {
            let mut components = self.iter_nodes(leaf).map(|node| components[node as usize]);
            components.next().filter(|&first| components.all(|other| other == first))
        };
        self.tree.aggregate(component_of_leaf, |a, b| a.filter(|_| a == b))
    }

    /// Replaces `lightest` with the lightest edge from `site` to another component, if that is
    /// lighter.
    fn search_from_site(&self, site: &Site, round: &Round, lightest: &mut OutgoingEdge) {
        let node = self.get_node(site);
        let (component, penalty) =
            (round.components[node as usize], round.penalties[node as usize]);
        let lower_bound = |subtree: usize| {
            if round.uniform_components[subtree] == Some(component) {
                return f64::INFINITY;
            }
            let nearest_point = self.bounding_boxes[subtree].clamp_point(site.point);
            let min_cost = self.embedding.compute_lower_bound(site.point, nearest_point);
            min_cost as f64 + (penalty + round.min_penalties[subtree])
        };
        let visit_site = |other_site: &Site, best: &mut TopK<_, 1>| {
            let other = self.get_node(other_site);
            if round.components[other as usize] != component {
                let cost = self.embedding.compute_cost(site, other_site) as f64;
                best.insert(round.compute_weight(cost, (node, other)), other);
            }
        };
        let mut best = TopK::new(lightest.weight);
        self.tree.search(ROOT, &mut best, &lower_bound, &visit_site);
        if let Some(other) = best.values().next() {
            *lightest = OutgoingEdge { weight: best.threshold(), edge: (node, other) };
        }
    }
}

impl Round<'_> {
    /// The penalties are summed first, so that rounding gives the same weight from both endpoints.
    fn compute_weight(&self, cost: f64, (a, b): Edge) -> f64 {
        cost + (self.penalties[a as usize] + self.penalties[b as usize])
    }

    /// Returns each component's lightest outgoing edge among `known_edges`.
    fn find_lightest_edges(&self, known_edges: &SparseGraph) -> Vec<OutgoingEdge> {
        let mut lightest_edges =
            vec![OutgoingEdge { weight: f64::INFINITY, edge: (0, 0) }; self.components.len()];
        for (node, &component) in (0..).zip(self.components) {
            for &(other, cost) in known_edges.get_incident_edges(node) {
                // The graph's last node is in no component.
                if self.components.get(other as usize).is_some_and(|&root| root != component) {
                    lightest_edges[component as usize]
                        .keep_lighter(self.compute_weight(cost, (node, other)), (node, other));
                }
            }
        }
        lightest_edges
    }
}

impl OutgoingEdge {
    fn keep_lighter(&mut self, weight: f64, edge: Edge) {
        if weight < self.weight {
            *self = Self { weight, edge };
        }
    }
}

/// A union-find structure over the components of the forest, each identified by its root node.
struct Forest {
    /// Indexed by node. A root is its own parent.
    parents: Vec<u32>,
    edges: Vec<Edge>,
}

impl Forest {
    fn new(node_count: usize) -> Self {
        Self {
            parents: (0..node_count as u32).collect(),
            edges: Vec::with_capacity(node_count + 1),
        }
    }

    fn find_root(&mut self, mut node: u32) -> u32 {
        while self.parents[node as usize] != node {
            let grandparent = self.parents[self.parents[node as usize] as usize];
            self.parents[node as usize] = grandparent;
            node = grandparent;
        }
        node
    }

    /// Returns the root of each node.
    fn list_roots(&mut self) -> Vec<u32> {
        (0..self.parents.len() as u32).map(|node| self.find_root(node)).collect()
    }

    /// Adds the edge unless it closes a cycle. Lightest edges that form a cycle have equal weights,
    /// so any one of them can be omitted.
    fn add_edge(&mut self, (a, b): Edge) {
        let (root_a, root_b) = (self.find_root(a), self.find_root(b));
        if root_a != root_b {
            self.parents[root_a as usize] = root_b;
            self.edges.push((a, b));
        }
    }
}

#[cfg(test)]
mod tests {
    use evotsp_local_search::with_costs;
    use evotsp_model::{Distance, Ends, Instance, Metric, Rng};

    use super::*;
    use crate::one_tree::compute_dense_spanning_tree;

    #[test]
    fn spanning_tree_weight_matches_dense_prim() {
        let mut rng = Rng::new(1);
        let metrics = [Metric::ALL, Metric::ADDED, &[Metric::Haversine]].concat();
        for (case, &metric) in metrics.iter().cycle().take(4 * metrics.len()).enumerate() {
            let (city_count, grid_size) = (5 + rng.below(150), [4, 80][rng.below(2)]);
            let points =
                (0..city_count).map(|_| [(); 3].map(|()| rng.below(grid_size) as f64)).collect();
            let mut instance = Instance::from_points("points", metric, points).unwrap();
            if case % 3 > 0 {
                instance = instance.with_fixed_edges(vec![(1, 2), (2, 3)]).unwrap();
            }
            if case % 3 > 1 {
                instance = instance.with_ends(Ends { start: Some(0), end: None }).unwrap();
            }
            let (graph, tour) =
                (Graph::with_all_cities(&instance, &mut || false), Tour::canonical(city_count));
            let spatial_index =
                SpatialIndex::new(&graph, &tour, &graph.build_cycle(tour.iter().copied())).unwrap();
            let mut known_edges = SparseGraph::new(graph.node_count());
            known_edges.add_edges(&graph, graph.fixed_edges().iter().copied());
            // Integer penalties make the sums exact.
            let scale = 1 + instance.distance(0, 1) as usize / [1, 10][rng.below(2)];
            let penalties: Vec<_> =
                (0..graph.node_count()).map(|_| rng.below(scale) as f64).collect();

            with_costs!(graph.costs(), |d| {
                let weight = |&(a, b): &Edge| {
                    let (a, b) = (a as usize, b as usize);
                    d.between(a, b) + (penalties[a] + penalties[b]) as i64
                };
                let [actual, expected] = [
                    spatial_index
                        .compute_spanning_tree(&known_edges, &penalties, &mut || false)
                        .unwrap(),
                    compute_dense_spanning_tree(d, &penalties, &mut || false).unwrap(),
                ]
                .map(|tree| (tree.len(), tree.iter().map(weight).sum::<i64>()));
                assert_eq!(actual, expected, "case {case}");
            });
        }
    }
}

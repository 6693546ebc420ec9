//! The symmetric graph on which all searches operate.

mod node_order;
mod numbering;

use std::borrow::Cow;

use evotsp_model::{Distance, Distances, Instance, Monitor, Rng, Tour};

use self::node_order::NodeOrder;
use self::numbering::Numbering;
use crate::candidates::{Candidate, CandidateLists, MAX_CANDIDATES, SiteTree};
use crate::coincident::CoincidentCities;
use crate::costs::{Costs, FIXED, FORBIDDEN, ReducedCosts, RegionCosts, with_costs};
use crate::links::{Edge, iter_edges};

/// Groups of at least this many coincident points are always merged, even if rounding favours
/// splitting them. Otherwise all their candidate edges would stay within the group.
const MIN_ALWAYS_MERGED_CITIES: usize = 5;

/// An instance as a symmetric graph with a few candidate edges per node.
///
/// - Nodes are numbered so that spatial neighbours are close in memory.
/// - On an asymmetric instance, each city is an arriving node and a leaving node, joined by a fixed
///   edge (Jonker and Volgenant, 1983).
/// - An instance that requires a path gets a *dummy city* at zero cost from all others. A closed
///   tour through it is a path between its two neighbours.
///
/// A *cycle* lists all nodes in tour order.
pub struct Graph<'a> {
    instance: &'a Instance,
    numbering: Numbering,
    costs: Costs<'a>,
    /// The spatial index of the nodes, if they have coordinates.
    tree: Option<SiteTree>,
    fixed_edges: Vec<(u32, u32)>,
    candidate_lists: CandidateLists,
}

impl<'a> Graph<'a> {
    /// Numbers the nodes and builds their candidate lists. If `should_stop` returns true, some
    /// lists stay empty; the graph then still yields valid tours, but long ones.
    ///
    /// Coincident cities are merged into one node, unless a tour
    /// [may gain](CoincidentCities::may_gain_from_splitting) from visiting them separately.
    pub fn new(instance: &'a Instance, should_stop: &mut dyn FnMut() -> bool) -> Self {
        let mut coincident = CoincidentCities::from_instance(instance);
        if coincident.may_gain_from_splitting(instance) {
            coincident = Self::select_large_groups(instance, &coincident);
        }
        Self::build_sequential(instance, coincident, should_stop)
    }

    /// Like [`Self::new`], but coincident cities are not merged, so every tour has a cycle.
    pub fn with_all_cities(instance: &'a Instance, should_stop: &mut dyn FnMut() -> bool) -> Self {
        Self::build_sequential(instance, CoincidentCities::default(), should_stop)
    }

    /// Builds the graph of the monitor's instance on up to `thread_count` threads, with one node
    /// per group of `merged`. Returns `None` if the run is stopped.
    pub fn build_parallel(
        merged: CoincidentCities,
        thread_count: usize,
        monitor: &mut Monitor<'a>,
    ) -> Option<Self> {
        let instance = monitor.instance();
        let mut graph = Self::without_candidates(instance, merged, &mut || monitor.should_stop());
        if monitor.should_stop() {
            return None;
        }
        let (costs, tree) = (&graph.costs, graph.tree.as_ref());
        graph.candidate_lists = CandidateLists::build_parallel(
            costs,
            &graph.list_real_nodes(),
            tree,
            thread_count,
            monitor,
        );
        if monitor.is_halted() { None } else { Some(graph.with_edges_to_dummy()) }
    }

    /// Returns the groups of `coincident` that stay merged even if a tour may gain from splitting
    /// them.
    pub fn select_large_groups(
        instance: &Instance,
        coincident: &CoincidentCities,
    ) -> CoincidentCities {
        let min_group_size =
            if instance.geometry().is_some() { MIN_ALWAYS_MERGED_CITIES } else { usize::MAX };
        coincident.filter_by_size(min_group_size, instance)
    }

    fn build_sequential(
        instance: &'a Instance,
        merged: CoincidentCities,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Self {
        let mut graph = Self::without_candidates(instance, merged, should_stop);
        let (costs, tree) = (&graph.costs, graph.tree.as_ref());
        graph.candidate_lists =
            CandidateLists::new(costs, &graph.list_real_nodes(), tree, should_stop);
        graph.with_edges_to_dummy()
    }

    fn without_candidates(
        instance: &'a Instance,
        merged: CoincidentCities,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Self {
        let NodeOrder { cities, tree } =
            NodeOrder::new(instance, merged.list_representatives(instance), should_stop);
        let is_original_order = tree.is_none() && cities.len() == instance.cities();
        let distances = if is_original_order {
            Cow::Borrowed(instance.distances())
        } else {
            Cow::Owned(instance.distances().select_cities(&cities))
        };
        let numbering = Numbering::new(instance, &cities, merged);
        let fixed_edges = numbering.collect_fixed_edges(instance);
        let costs = if fixed_edges.is_empty() && instance.ends().is_none() {
            Costs::Unconstrained(distances)
        } else {
            Costs::Reduced(ReducedCosts::new(
                instance,
                distances,
                cities.len(),
                &fixed_edges,
                should_stop,
            ))
        };
        Self {
            instance,
            numbering,
            costs,
            tree,
            fixed_edges,
            candidate_lists: CandidateLists::default(),
        }
    }

    /// Returns all nodes except those of the dummy city, which come last.
    fn list_real_nodes(&self) -> Vec<u32> {
        (0..self.node_count() as u32).filter(|&node| !self.is_dummy(node)).collect()
    }

    /// Adds the dummy city to every candidate list if an endpoint of the path is unspecified, so
    /// that any city can become that endpoint. The dummy city itself has no candidates.
    fn with_edges_to_dummy(mut self) -> Self {
        if let Costs::Reduced(reduced) = &self.costs {
            for dummy in (0..self.node_count()).filter(|&node| self.numbering.is_dummy(node as u32))
            {
                if reduced.has_free_edge(dummy) {
                    self.candidate_lists
                        .add_to_all_lists(dummy as u32, |node| reduced.between(node, dummy));
                }
            }
        }
        self.candidate_lists.pad_to(self.node_count());
        self
    }

    /// Returns the instance that the graph represents.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// Returns the number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.numbering.node_count()
    }

    /// Returns the number of cities, counting each merged group once.
    pub fn location_count(&self) -> usize {
        let nodes_per_city = if self.is_directed() { 2 } else { 1 };
        self.node_count() / nodes_per_city
            - usize::from(self.is_dummy(self.node_count() as u32 - 1))
    }

    /// Returns the edge costs. A fixed edge has a large negative cost, so that no move gains by
    /// removing it, and only differences between cycles are meaningful.
    #[inline]
    pub fn costs(&self) -> &Costs<'a> {
        &self.costs
    }

    /// Returns up to [`MAX_CANDIDATES`] candidate edges of `node`, sorted by cost: to its nearest
    /// nodes, and to nodes in other directions, which connect clusters.
    #[inline(always)]
    pub fn candidates(&self, node: u32) -> &[Candidate] {
        let list = self.candidate_lists.get_list(node as usize);
        debug_assert!(list.len() <= MAX_CANDIDATES);
        list
    }

    /// Returns the cost above which an edge at `node` is *long*: twice that of its fourth
    /// candidate. Later candidates are unsuitable, because they may lead to another cluster.
    #[inline(always)]
    pub(crate) fn get_long_edge_threshold(&self, node: u32) -> i64 {
        self.candidates(node).get(3).map_or(FORBIDDEN, |fourth| fourth.cost + fourth.cost.abs())
    }

    /// Returns the cost of the tour that `cycle` represents. In a [region](crate::Region), fixed
    /// edges are excluded.
    pub fn compute_cost(&self, cycle: &[u32]) -> i64 {
        if let Costs::Region(costs) = &self.costs {
            let costs = iter_edges(cycle).map(|(a, b)| costs.between(a as usize, b as usize));
            return costs.filter(|&cost| cost != FIXED).sum();
        }
        let do_edges_match_tour =
            matches!(self.costs, Costs::Unconstrained(_)) && !self.numbering.has_merged_cities();
        if !do_edges_match_tour {
            return self.instance.cost(&self.tour(cycle));
        }
        let edges = iter_edges(cycle);
        with_costs!(&self.costs, |d| edges.map(|(a, b)| d.between(a as usize, b as usize)).sum())
    }

    /// Converts a `tour` of the instance's cities to a cycle of the graph's nodes.
    pub fn build_cycle(&self, tour: impl IntoIterator<Item = u32>) -> Vec<u32> {
        self.numbering.build_cycle(tour)
    }

    /// Converts `cycle` to a tour of the instance's cities.
    ///
    /// # Panics
    /// If `cycle` is not a cycle of this graph.
    pub fn tour(&self, cycle: &[u32]) -> Tour {
        self.numbering.build_tour(cycle)
    }

    /// Returns the edges that every cycle must contain.
    pub fn fixed_edges(&self) -> &[(u32, u32)] {
        &self.fixed_edges
    }

    /// Returns whether the graph has only one tour.
    pub fn is_trivial(&self) -> bool {
        if self.node_count() <= 3 {
            return true;
        }
        // Two segments of fixed edges can be joined in two ways, but in only one if they are
        // directed.
        let free_edge_count = self.node_count() - self.fixed_edges.len();
        free_edge_count <= if self.is_directed() { 2 } else { 1 }
    }

    /// Returns whether the nodes have coordinates, which [regions](crate::Regions) require.
    pub fn has_coordinates(&self) -> bool {
        self.tree.is_some()
    }

    /// Returns the unconstrained distances if the nodes have coordinates. They exclude the dummy
    /// city.
    fn distances(&self) -> Option<&Distances> {
        match &self.costs {
            Costs::Unconstrained(distances) if self.has_coordinates() => Some(distances),
            Costs::Reduced(reduced) if self.has_coordinates() => Some(reduced.distances()),
            _ => None,
        }
    }

    /// Partitions the nodes that have coordinates into areas of at most `max_area_size` nodes.
    pub(crate) fn partition_into_areas(
        &self,
        max_area_size: usize,
        rng: &mut Rng,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Vec<Vec<u32>> {
        self.tree
            .as_ref()
            .map_or(Vec::new(), |tree| tree.partition_into_areas(max_area_size, rng, should_stop))
    }

    /// Builds the subgraph on `nodes`. `find_index` maps a node to its index in `nodes`, and
    /// `fixed_edges` uses those indices.
    pub(crate) fn build_subgraph(
        &self,
        nodes: &[u32],
        find_index: impl Fn(u32) -> Option<u32>,
        fixed_edges: Vec<Edge>,
    ) -> Self {
        let distances = self
            .distances()
            .expect("only a graph with coordinates has regions")
            .select_cities(nodes);
        let costs = Costs::Region(RegionCosts::new(distances, nodes.len(), &fixed_edges));
        Self {
            instance: self.instance,
            numbering: self.numbering.restrict_to(nodes),
            candidate_lists: self.candidate_lists.restrict_to(nodes, find_index, &costs),
            costs,
            tree: self.tree.as_ref().map(|tree| tree.restrict_to(nodes, &mut || false)),
            fixed_edges,
        }
    }

    /// Returns the city that `node` represents.
    pub(crate) fn get_city(&self, node: u32) -> u32 {
        self.numbering.get_city(node)
    }

    /// Returns whether `node` belongs to the dummy city that closes a path.
    pub(crate) fn is_dummy(&self, node: u32) -> bool {
        self.numbering.is_dummy(node)
    }

    /// Returns whether each city is two nodes.
    pub(crate) fn is_directed(&self) -> bool {
        !self.instance.is_symmetric()
    }

    pub(crate) fn candidate_lists(&self) -> &CandidateLists {
        &self.candidate_lists
    }

    /// Builds candidate lists for `nodes` that contain only other elements of `nodes`.
    pub(crate) fn build_candidate_lists(
        &self,
        nodes: &[u32],
        should_stop: &mut dyn FnMut() -> bool,
    ) -> CandidateLists {
        let tree = self.tree.as_ref().map(|tree| tree.restrict_to(nodes, should_stop));
        CandidateLists::new(&self.costs, nodes, tree.as_ref(), should_stop)
    }
}

//! The mapping between an instance's cities and a graph's nodes.

use evotsp_model::{Ends, Instance, Tour};

use crate::coincident::CoincidentCities;

/// Maps nodes to cities and back.
///
/// On an asymmetric instance, a city has an even arriving node, followed by its leaving node. The
/// dummy city of a path has the index after the last city, and the last nodes.
pub(super) struct Numbering {
    /// Indexed by node.
    cities: Vec<u32>,
    /// Each city's first node, or `None` for a merged duplicate.
    first_nodes: Vec<Option<u32>>,
    /// The groups of coincident cities that share a node.
    merged: CoincidentCities,
    is_directed: bool,
    dummy_city: u32,
    /// The endpoints, if the instance requires a path.
    ends: Option<Ends>,
}

impl Numbering {
    /// Assigns nodes to `selected_cities`, in that order. All other cities are duplicates in
    /// `merged`.
    pub(super) fn new(
        instance: &Instance,
        selected_cities: &[u32],
        merged: CoincidentCities,
    ) -> Self {
        let (is_directed, ends) = (!instance.is_symmetric(), instance.ends());
        let dummy_city = instance.cities() as u32;
        let nodes_per_city = if is_directed { 2 } else { 1 };
        let mut cities = Vec::with_capacity(nodes_per_city * (selected_cities.len() + 1));
        let mut first_nodes = vec![None; instance.cities() + 1];
        for &city in selected_cities.iter().chain(ends.map(|_| &dummy_city)) {
            first_nodes[city as usize] = Some(cities.len() as u32);
            cities.extend(std::iter::repeat_n(city, nodes_per_city));
        }
        Self { cities, first_nodes, merged, is_directed, dummy_city, ends }
    }

    /// Returns the numbering of the region that consists of `nodes`. It cannot convert tours.
    pub(super) fn restrict_to(&self, nodes: &[u32]) -> Self {
        let cities = nodes.iter().map(|&node| self.cities[node as usize]).collect();
        Self {
            cities,
            first_nodes: Vec::new(),
            merged: CoincidentCities::default(),
            ends: None,
            ..*self
        }
    }

    #[inline]
    pub(super) fn node_count(&self) -> usize {
        self.cities.len()
    }

    pub(super) fn get_city(&self, node: u32) -> u32 {
        self.cities[node as usize]
    }

    pub(super) fn is_dummy(&self, node: u32) -> bool {
        self.cities[node as usize] == self.dummy_city
    }

    pub(super) fn has_merged_cities(&self) -> bool {
        !self.merged.is_empty()
    }

    /// Returns the edges that every cycle must contain: between each city's two nodes, for the
    /// instance's fixed edges, and between the dummy city and the specified endpoints.
    pub(super) fn collect_fixed_edges(&self, instance: &Instance) -> Vec<(u32, u32)> {
        let mut edges = Vec::new();
        if self.is_directed {
            edges.extend((0..self.node_count() as u32).step_by(2).map(|node| (node, node + 1)));
        }
        for &(from, to) in instance.fixed_edges() {
            edges.push(self.get_edge(from, to));
        }
        let Ends { start, end } = self.ends.unwrap_or_default();
        if let Some(start) = start {
            edges.push(self.get_edge(self.dummy_city, start as u32));
        }
        if let Some(end) = end {
            edges.push(self.get_edge(end as u32, self.dummy_city));
        }
        edges
    }

    /// Returns the graph edge that represents the edge from city `from` to city `to`.
    fn get_edge(&self, from: u32, to: u32) -> (u32, u32) {
        let first_node = |city: u32| {
            self.first_nodes[city as usize].expect("a city with a fixed edge is never merged")
        };
        let leaving = if self.is_directed { first_node(from) + 1 } else { first_node(from) };
        (leaving, first_node(to))
    }

    /// Converts `tour` to a cycle of nodes.
    pub(super) fn build_cycle(&self, tour: impl IntoIterator<Item = u32>) -> Vec<u32> {
        let mut cycle = Vec::with_capacity(self.node_count());
        for city in tour.into_iter().chain(self.ends.map(|_| self.dummy_city)) {
            let Some(node) = self.first_nodes[city as usize] else { continue };
            cycle.push(node);
            if self.is_directed {
                cycle.push(node + 1);
            }
        }
        cycle
    }

    /// Converts `cycle` to a tour of cities, expanding merged groups.
    pub(super) fn build_tour(&self, cycle: &[u32]) -> Tour {
        let mut cities = Vec::with_capacity(self.first_nodes.len());
        for &node in cycle {
            if self.is_directed && !is_arriving(node) {
                continue;
            }
            let mut next = Some(self.cities[node as usize]);
            while let Some(city) = next {
                cities.push(city);
                next = self.merged.get_next_duplicate(city);
            }
        }
        if self.is_directed && is_cycle_reversed(cycle) {
            cities.reverse();
        }
        if let Some(ends) = self.ends {
            self.convert_to_path(&mut cities, ends);
        }
        Tour::new(cities).expect("a cycle contains each node once")
    }

    /// Converts the closed tour `cities` to the path between the dummy city's two neighbours.
    fn convert_to_path(&self, cities: &mut Vec<u32>, Ends { start, end }: Ends) {
        let dummy_index = cities.iter().position(|&city| city == self.dummy_city);
        cities.rotate_left(dummy_index.expect("a cycle contains the dummy city") + 1);
        cities.pop();
        let has_expected_start = start.is_none_or(|start| cities[0] as usize == start);
        let has_expected_end = end.is_none_or(|end| cities[cities.len() - 1] as usize == end);
        if !has_expected_start || !has_expected_end {
            cities.reverse();
        }
    }
}

fn is_arriving(node: u32) -> bool {
    node.is_multiple_of(2)
}

/// Returns whether the directed `cycle` lists each city's leaving node before its arriving node.
fn is_cycle_reversed(cycle: &[u32]) -> bool {
    let begins_within_a_city = cycle[0] / 2 == cycle[1] / 2;
    is_arriving(cycle[0]) != begins_within_a_city
}

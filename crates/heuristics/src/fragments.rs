//! The greedy edge and savings heuristics, which join path fragments edge by edge.
//!
//! Neither sorts the edges. An edge that is the best edge of both its fragments would also be
//! selected in sorted order, regardless of other joins. A nearest-neighbour chain finds such edges
//! in O(n) queries, even with many ties (Mamano et al., "New applications of nearest-neighbor
//! chains: Euclidean TSP and motorcycle graphs", 2019).

use std::collections::BinaryHeap;

use evotsp_model::Instance;

use crate::city_set::{CitySet, Direction};
use crate::stop_check::StopCheck;

const NO_CITY: u32 = u32::MAX;

/// Builds the savings tour around `hub`, or the greedy tour if `hub` is `None`. Returns an empty
/// vector if stopped.
pub(crate) fn build_tour(
    instance: &Instance,
    hub: Option<u32>,
    stop_check: &mut StopCheck,
) -> Vec<u32> {
    let mut fragments = Fragments::new(instance, hub, stop_check);
    fragments.join_fragments(stop_check);
    if stop_check.is_stopped() {
        return Vec::new();
    }
    let mut path = Vec::from_iter(hub);
    if let Some(head) = fragments.iter_cities().find(|&city| fragments.is_head(city)) {
        fragments.append_fragment(head, &mut path);
    }

    // Normalises rotation and direction to the form that `Heuristic` documents.
    let first = path.iter().position(|&city| city == hub.unwrap_or(0));
    path.rotate_left(first.expect("every city is in a fragment"));
    if instance.is_symmetric() && path.get(1) > path.last() {
        path[1..].reverse();
    }
    path
}

/// Edges are selected in ascending order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    /// The distance, or the negated saving.
    cost: i64,
    from: u32,
    to: u32,
}

/// Disjoint paths. Each is identified by either endpoint: its first city (*head*) or its last
/// (*tail*).
struct Fragments<'a> {
    instance: &'a Instance,
    /// The hub of the savings heuristic. It is in no fragment, and initially joined to both ends of
    /// each.
    hub: Option<u32>,
    /// Each city's two neighbours: on an asymmetric instance, its predecessor and its successor.
    links: Vec<[u32; 2]>,
    /// For each endpoint, the opposite endpoint of its fragment.
    other_end: Vec<u32>,
    /// The cities that can still receive an incoming edge.
    heads: CitySet<'a>,
    /// The cities that can still receive an outgoing edge. `None` on a symmetric instance, where
    /// they equal `heads`.
    tails: Option<CitySet<'a>>,
}

impl<'a> Fragments<'a> {
    fn new(instance: &'a Instance, hub: Option<u32>, stop_check: &mut StopCheck) -> Self {
        let cities = 0..instance.cities() as u32;
        let mut build_ends = |direction| {
            let discounts =
                cities.clone().map(|city| compute_hub_cost(instance, hub, direction, city));
            let mut ends = CitySet::new(instance, Some(discounts.collect()), stop_check);
            if let Some(hub) = hub {
                ends.remove(hub);
            }
            ends
        };
        Self {
            instance,
            hub,
            links: vec![[NO_CITY; 2]; cities.len()],
            heads: build_ends(Direction::Outgoing),
            tails: (!instance.is_symmetric()).then(|| build_ends(Direction::Incoming)),
            other_end: cities.collect(),
        }
    }

    /// Iterates over all cities except the hub.
    fn iter_cities(&self) -> impl Iterator<Item = u32> {
        (0..self.instance.cities() as u32).filter(|&city| Some(city) != self.hub)
    }

    /// Joins fragments until one remains or `stop_check` stops the build.
    fn join_fragments(&mut self, stop_check: &mut StopCheck) {
        // Any fragment can start a chain. But savings proceeds inwards from the cities farthest
        // from the hub, and queries are fast only along that frontier, so fragments are prioritised
        // by an upper bound on their saving.
        let max_saving = |city| {
            self.get_discount(city, Direction::Incoming)
                + self.get_discount(city, Direction::Outgoing)
        };
        let mut queue: BinaryHeap<_> =
            self.iter_cities().map(|city| (max_saving(city), city)).collect();

        // One endpoint of each fragment in the chain. Each fragment's best edge leads to the next.
        let mut chain = Vec::new();
        while !stop_check.is_stopped() {
            let Some(&end) = chain.last() else {
                let Some((_, city)) = queue.pop() else { return };
                if self.is_end(city) {
                    chain.push(city);
                }
                continue;
            };
            let Some((edge, partner)) = self.find_best_edge(end, stop_check) else { return };
            let is_reciprocal =
                matches!(chain[..], [.., previous, _] if self.is_same_fragment(previous, partner));
            if is_reciprocal {
                // The edge is the best of both fragments.
                chain.truncate(chain.len() - 2);
                let joined_end = self.add_edge(edge);
                queue.push((-edge.cost, joined_end));
            } else {
                chain.push(partner);
            }
        }
    }

    fn get_discount(&self, city: u32, direction: Direction) -> i64 {
        compute_hub_cost(self.instance, self.hub, direction, city)
    }

    fn is_same_fragment(&self, end: u32, other: u32) -> bool {
        end == other || self.other_end[end as usize] == other
    }

    fn is_end(&self, city: u32) -> bool {
        self.links[city as usize].contains(&NO_CITY)
    }

    /// Returns whether `city` is the head of a fragment. An undirected fragment's head is its lower
    /// endpoint.
    fn is_head(&self, city: u32) -> bool {
        match self.tails {
            Some(_) => self.links[city as usize][0] == NO_CITY,
            None => self.is_end(city) && city <= self.other_end[city as usize],
        }
    }

    /// Returns the best edge from the fragment of `end` to another fragment, and its endpoint in
    /// that other fragment.
    fn find_best_edge(&mut self, end: u32, stop_check: &mut StopCheck) -> Option<(Edge, u32)> {
        let head = if self.is_head(end) { end } else { self.other_end[end as usize] };
        let tail = self.other_end[head as usize];
        let successor = self.heads.find_nearest(tail, Direction::Outgoing, head, stop_check)?;
        let tails = self.tails.as_mut().unwrap_or(&mut self.heads);
        let predecessor = tails.find_nearest(head, Direction::Incoming, tail, stop_check)?;

        let edge = |cost, from: u32, to: u32| match self.tails {
            Some(_) => Edge { cost, from, to },
            None => Edge { cost, from: from.min(to), to: from.max(to) },
        };
        let outgoing = edge(
            successor.cost - self.get_discount(tail, Direction::Incoming),
            tail,
            successor.city,
        );
        let incoming = edge(
            predecessor.cost - self.get_discount(head, Direction::Outgoing),
            predecessor.city,
            head,
        );
        Some((outgoing, successor.city).min((incoming, predecessor.city)))
    }

    /// Joins two fragments by an edge, and returns an endpoint of the result.
    fn add_edge(&mut self, Edge { from, to, .. }: Edge) -> u32 {
        if let Some(tails) = &mut self.tails {
            self.links[from as usize][1] = to;
            self.links[to as usize][0] = from;
            tails.remove(from);
            self.heads.remove(to);
        } else {
            for (city, neighbour) in [(from, to), (to, from)] {
                let links = &mut self.links[city as usize];
                *links = [neighbour, links[0]];
                if links[1] != NO_CITY {
                    self.heads.remove(city);
                }
            }
        }
        let (head, tail) = (self.other_end[from as usize], self.other_end[to as usize]);
        self.other_end[head as usize] = tail;
        self.other_end[tail as usize] = head;
        head
    }

    /// Appends the fragment that starts at `head` to `path`.
    fn append_fragment(&self, head: u32, path: &mut Vec<u32>) {
        let (mut previous, mut city) = (NO_CITY, head);
        while city != NO_CITY {
            path.push(city);
            let [a, b] = self.links[city as usize];
            let next = if a == previous { b } else { a };
            (previous, city) = (city, next);
        }
    }
}

/// Returns the cost of the edge between `hub` and `city` in `direction`, which a join saves, or 0
/// without a hub.
fn compute_hub_cost(instance: &Instance, hub: Option<u32>, direction: Direction, city: u32) -> i64 {
    let Some(hub) = hub else { return 0 };
    match direction {
        Direction::Outgoing => instance.distance(hub as usize, city as usize),
        Direction::Incoming => instance.distance(city as usize, hub as usize),
    }
}

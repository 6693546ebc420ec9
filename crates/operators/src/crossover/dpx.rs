use evotsp_model::{City, Distance, Instance, with_distance};

use super::Crossover;
use crate::cyclic::{next_index, previous_index};
use crate::nearest::NearestNeighbours;
use crate::representation::Path;
use crate::union_graph::UnionGraph;
use crate::{Child, Context, Individual};

const CLOSED: u32 = u32::MAX;

/// Distance-preserving crossover (Freisleben and Merz, 1996).
///
/// The offspring inherits the fragments that the parents share. Starting from a random fragment, it
/// repeatedly connects to the nearest end of an unused one, by an edge that neither parent has if
/// possible. So its distance to each parent is about the distance between the parents. With asymmetric
/// costs, no fragment is reversed.
#[derive(Clone, Debug, Default)]
pub struct Dpx {
    nearest: NearestNeighbours,
    graph: UnionGraph,
    /// For each city, the end at which the offspring may still enter a fragment there, or `CLOSED`.
    entries: Vec<u32>,
    /// The open cities. Closed ones are removed lazily.
    open_cities: Vec<u32>,
}

impl<C: City> Crossover<C, Path> for Dpx {
    fn cross(
        &mut self,
        parents: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let Context { instance, rng, scratch } = context;
        let ([first, second], city_count) = (parents.map(Individual::path), instance.cities());
        let is_symmetric = instance.is_symmetric();
        self.graph.fill([first, second], is_symmetric, scratch);
        if self.graph.end_count() == 0 {
            return offspring.copy_from(parents[0]);
        }
        self.nearest.ensure_built(instance);
        self.open_fragments(first, is_symmetric);

        let path = offspring.write_path();
        let (mut entry, mut length) = (2 * rng.below(self.graph.end_count() / 2), 0);
        loop {
            length += self.graph.copy_fragment(first, entry, &mut path[length..]);
            let [entry_position, exit_position] =
                [entry, entry ^ 1].map(|end| self.graph.position(end));
            let city = first[exit_position].index();
            (self.entries[first[entry_position].index()], self.entries[city]) = (CLOSED, CLOSED);
            if length == city_count {
                return;
            }
            let second_position = scratch.by_city[city].index();
            let successors = [
                first[next_index(exit_position, city_count)],
                second[next_index(second_position, city_count)],
            ];
            let predecessors = [
                first[previous_index(exit_position, city_count)],
                second[previous_index(second_position, city_count)],
            ];
            let parental = [successors, if is_symmetric { predecessors } else { successors }];
            let is_parental =
                |other: u32| parental.as_flattened().contains(&C::new(other as usize));
            let next = with_distance!(instance.distances(), |distance| {
                self.find_nearest_open_city(city, is_parental, distance)
            });
            entry = self.entries[next as usize] as usize;
        }
    }

    fn prepare(&mut self, instance: &Instance, should_stop: &mut dyn FnMut() -> bool) {
        self.nearest = NearestNeighbours::new(instance, should_stop);
    }
}

impl Dpx {
    fn open_fragments<C: City>(&mut self, first: &[C], is_symmetric: bool) {
        self.entries.resize(first.len(), CLOSED);
        self.open_cities.clear();
        self.open_cities.reserve(first.len());
        for end in 0..self.graph.end_count() {
            if end % 2 == 0 || (is_symmetric && !self.graph.is_single_city(end)) {
                let city = first[self.graph.position(end)].index();
                self.entries[city] = end as u32;
                self.open_cities.push(city as u32);
            }
        }
    }

    #[inline(always)]
    fn find_nearest_open_city(
        &mut self,
        city: usize,
        is_parental: impl Fn(u32) -> bool,
        distance: &impl Distance,
    ) -> u32 {
        let is_open = |other: u32| self.entries[other as usize] != CLOSED;
        for &other in self.nearest.list_of(city) {
            if is_open(other) && !is_parental(other) {
                return other;
            }
        }
        let mut kept_count = 0;
        for index in 0..self.open_cities.len() {
            let other = self.open_cities[index];
            self.open_cities[kept_count] = other;
            kept_count += usize::from(is_open(other));
        }
        self.open_cities.truncate(kept_count);

        // If every remaining edge is parental, use the first open city.
        let (mut best_city, mut min_cost) = (self.open_cities[0], i64::MAX);
        for &other in &self.open_cities {
            let cost = distance.between(city, other as usize);
            if cost < min_cost && !is_parental(other) {
                (best_city, min_cost) = (other, cost);
            }
        }
        best_city
    }
}

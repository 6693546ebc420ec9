//! Nearest and farthest insertion, which extend a subtour by one city at a time.
//!
//! Each iteration computes the cost between the new city and every other city once, or twice on an
//! asymmetric instance. The rest is branch-free passes over flat arrays.

use evotsp_model::Instance;

use crate::city_list::CityList;
use crate::city_set::Direction;
use crate::float::fast_min;
use crate::stop_check::StopCheck;

/// Selects the next city by its distance to the subtour.
#[derive(Clone, Copy)]
pub(crate) enum SelectionRule {
    Nearest,
    Farthest,
}

/// Builds the tour from `start`. The result is incomplete if stopped.
pub(crate) fn build_tour(
    instance: &Instance,
    start: u32,
    rule: SelectionRule,
    stop_check: &mut StopCheck,
) -> Vec<u32> {
    let city_count = instance.cities();
    let mut tour = Subtour::new(instance, start);
    // In ascending order, so that ties go to the lowest index.
    let mut unvisited =
        CityList::new(instance, (0..city_count as u32).filter(|&city| city != start));
    // For each unvisited city, the cost to the nearest subtour city and to the last inserted city.
    let mut costs_to_tour = vec![f64::INFINITY; city_count - 1];
    let mut costs_to_newest = Vec::new();
    let mut newest = start;
    while !costs_to_tour.is_empty() && !stop_check.is_stopped() {
        unvisited.compute_costs(newest, Direction::Incoming, &mut costs_to_newest);
        for (cost_to_tour, &cost_to_newest) in costs_to_tour.iter_mut().zip(&costs_to_newest) {
            *cost_to_tour = fast_min(*cost_to_tour, cost_to_newest);
        }
        let position = match rule {
            SelectionRule::Nearest => find_first_minimum(&costs_to_tour, |cost| cost),
            SelectionRule::Farthest => find_first_minimum(&costs_to_tour, |cost| -cost),
        };
        costs_to_tour.remove(position);
        newest = unvisited.remove(position);
        tour.insert(newest);
        stop_check.add_work(city_count);
    }
    tour.cities.into_cities()
}

/// A closed tour of a subset of the cities. Edge `i` leaves the city at position `i`.
struct Subtour<'a> {
    is_symmetric: bool,
    cities: CityList<'a>,
    edge_costs: Vec<f64>,
    /// Scratch buffers, indexed by position: the costs to and from the new city, and the cost of
    /// inserting it into each edge.
    incoming_costs: Vec<f64>,
    outgoing_costs: Vec<f64>,
    insertion_costs: Vec<f64>,
}

impl<'a> Subtour<'a> {
    fn new(instance: &'a Instance, start: u32) -> Self {
        Self {
            is_symmetric: instance.is_symmetric(),
            cities: CityList::new(instance, [start]),
            edge_costs: vec![0.0],
            incoming_costs: Vec::new(),
            outgoing_costs: Vec::new(),
            insertion_costs: Vec::new(),
        }
    }

    /// Inserts `city` into the edge with the lowest insertion cost. Ties go to the earliest edge.
    fn insert(&mut self, city: u32) {
        self.cities.compute_costs(city, Direction::Outgoing, &mut self.outgoing_costs);
        // The last edge ends at the first city.
        self.outgoing_costs.push(self.outgoing_costs[0]);
        let incoming_costs = if self.is_symmetric {
            &self.outgoing_costs
        } else {
            self.cities.compute_costs(city, Direction::Incoming, &mut self.incoming_costs);
            &self.incoming_costs
        };
        let detours = incoming_costs.iter().zip(&self.outgoing_costs[1..]);
        self.insertion_costs.clear();
        self.insertion_costs
            .extend(detours.zip(&self.edge_costs).map(|((to, from), edge)| to + from - edge));

        let edge = find_first_minimum(&self.insertion_costs, |cost| cost);
        self.edge_costs[edge] = incoming_costs[edge];
        self.edge_costs.insert(edge + 1, self.outgoing_costs[edge + 1]);
        self.cities.insert(edge + 1, city);
    }
}

/// Returns the index of the first of `values` with the minimum `key`. A block's minimum is computed
/// without branches, and only the best block is scanned for the index.
fn find_first_minimum(values: &[f64], key: impl Fn(f64) -> f64) -> usize {
    const BLOCK_SIZE: usize = 128;
    const LANE_COUNT: usize = 8;
    let (mut minimum, mut offset) = (f64::INFINITY, 0);
    for (index, block) in values.chunks(BLOCK_SIZE).enumerate() {
        let (rows, remainder) = block.as_chunks::<LANE_COUNT>();
        // Independent minima, which the compiler keeps in vector registers.
        let mut lanes = [f64::INFINITY; LANE_COUNT];
        for row in rows {
            for (lane, &value) in lanes.iter_mut().zip(row) {
                *lane = fast_min(*lane, key(value));
            }
        }
        let block_minimum =
            remainder.iter().map(|&value| key(value)).chain(lanes).fold(minimum, fast_min);
        if block_minimum < minimum {
            (minimum, offset) = (block_minimum, index * BLOCK_SIZE);
        }
    }
    let index_in_block = values[offset..].iter().position(|&value| key(value) == minimum);
    offset + index_in_block.expect("`values` is nonempty and finite")
}

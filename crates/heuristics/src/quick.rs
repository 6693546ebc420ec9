//! The fallback tour for a run that has reached its time limit.

use evotsp_model::{Instance, Tour};

use crate::city_set::{CitySet, Direction};
use crate::embedding::Embedding;
use crate::midpoint_tree::MidpointTree;
use crate::stop_check::StopCheck;

/// Up to this many points, the search of the `nn` heuristic takes at most about 10 ms.
const MAX_POINTS_FOR_NN: usize = 10_000;

const NO_CITY: u32 = u32::MAX;

/// Builds a nearest-neighbour tour that respects the fixed edges and path endpoints of `instance`.
/// It cannot be interrupted, and is optimised for speed instead.
///
/// Without such constraints, the result is the tour of [`Heuristic::Nn`](crate::Heuristic::Nn) from
/// `start`. Above 10,000 points it uses a search that is several times faster, and that may break a
/// tie among dozens of cities differently.
///
/// # Panics
/// If `start >= instance.cities()`.
pub fn quick_tour(instance: &Instance, start: usize) -> Tour {
    if let Some((metric, points)) = instance.geometry()
        && (points.len() > MAX_POINTS_FOR_NN || Embedding::from_instance(instance).is_none())
    {
        let mut tree = MidpointTree::new(Embedding::new(metric, points), points.len());
        return build_constrained_tour(instance, start, |from| tree.pop_nearest(from));
    }
    let mut never_stop = || false;
    let mut stop_check = StopCheck::new(&mut never_stop);
    let mut unvisited = CitySet::new(instance, None, &mut stop_check);
    build_constrained_tour(instance, start, |from| {
        let nearest = unvisited.find_nearest(from, Direction::Outgoing, from, &mut stop_check)?;
        unvisited.remove(nearest.city);
        Some(nearest.city)
    })
}

/// Repeatedly moves to the nearest enterable city, and then follows its fixed edges. `pop_nearest`
/// removes and returns the remaining city that is nearest to its argument.
fn build_constrained_tour(
    instance: &Instance,
    start: usize,
    mut pop_nearest: impl FnMut(u32) -> Option<u32>,
) -> Tour {
    let city_count = instance.cities();
    let ends = instance.ends().unwrap_or_default();
    let mut state = VisitState::new(instance);

    // The end of a path, and the cities that fixed edges connect to it, are reserved for last.
    let mut suffix = Vec::new();
    if let Some(end) = ends.end {
        state.follow_fixed_edges(end as u32, &mut suffix);
        suffix.reverse();
    }

    let mut path = Vec::with_capacity(city_count);
    if suffix.len() < city_count {
        let requested_start = ends.start.unwrap_or(start) as u32;
        let mut start_candidates = std::iter::once(requested_start).chain(0..city_count as u32);
        // If no city is enterable, the fixed edges form a complete tour.
        let first =
            start_candidates.find(|&city| state.is_enterable(city)).unwrap_or(requested_start);
        state.follow_fixed_edges(first, &mut path);
    }
    while path.len() + suffix.len() < city_count {
        let nearest = pop_nearest(path[path.len() - 1]).expect("an unvisited city is enterable");
        if state.is_enterable(nearest) {
            state.follow_fixed_edges(nearest, &mut path);
        }
    }
    path.extend(suffix);
    Tour::new(path).expect("each city is visited once")
}

/// The visited cities and the fixed-edge adjacency.
struct VisitState {
    is_visited: Vec<bool>,
    /// Each city's neighbours along fixed edges: `[successor, predecessor]` on an asymmetric
    /// instance, and with a single neighbour first on a symmetric one. Empty if no edge is fixed.
    fixed_neighbours: Vec<[u32; 2]>,
}

impl VisitState {
    fn new(instance: &Instance) -> Self {
        let mut fixed_neighbours = Vec::new();
        if !instance.fixed_edges().is_empty() {
            fixed_neighbours.resize(instance.cities(), [NO_CITY; 2]);
        }
        for &(from, to) in instance.fixed_edges() {
            if instance.is_symmetric() {
                fixed_neighbours[from as usize] = [to, fixed_neighbours[from as usize][0]];
                fixed_neighbours[to as usize] = [from, fixed_neighbours[to as usize][0]];
            } else {
                fixed_neighbours[from as usize][0] = to;
                fixed_neighbours[to as usize][1] = from;
            }
        }
        Self { is_visited: vec![false; instance.cities()], fixed_neighbours }
    }

    fn get_fixed_neighbours(&self, city: u32) -> [u32; 2] {
        self.fixed_neighbours.get(city as usize).copied().unwrap_or([NO_CITY; 2])
    }

    /// Returns whether `city` is unvisited and can be entered by an edge that is not fixed.
    fn is_enterable(&self, city: u32) -> bool {
        let has_free_entry = self.get_fixed_neighbours(city)[1] == NO_CITY;
        has_free_entry && !self.is_visited[city as usize]
    }

    /// Marks `first` and the cities along its fixed edges as visited, and appends them to `path`.
    fn follow_fixed_edges(&mut self, first: u32, path: &mut Vec<u32>) {
        let mut next = Some(first);
        while let Some(city) = next {
            self.is_visited[city as usize] = true;
            path.push(city);
            let is_unvisited = |&other: &u32| other != NO_CITY && !self.is_visited[other as usize];
            next = self.get_fixed_neighbours(city).into_iter().find(is_unvisited);
        }
    }
}

//! The single-ended and double-ended nearest-neighbour heuristics.

use std::collections::VecDeque;

use evotsp_model::Instance;

use crate::city_set::{CitySet, Direction};
use crate::stop_check::StopCheck;

/// Extends the path from `start` at its last city. The result is incomplete if stopped.
pub(crate) fn build_single_ended(
    instance: &Instance,
    start: u32,
    stop_check: &mut StopCheck,
) -> Vec<u32> {
    let mut unvisited = CitySet::new(instance, None, stop_check);
    let mut path = Vec::with_capacity(instance.cities());
    let mut next = Some(start);
    while let Some(city) = next
        && !stop_check.is_stopped()
    {
        path.push(city);
        unvisited.remove(city);
        next = unvisited
            .find_nearest(city, Direction::Outgoing, city, stop_check)
            .map(|nearest| nearest.city);
    }
    path
}

/// Extends the path from `start` at the end with the nearer unvisited city. The result is
/// incomplete if stopped.
pub(crate) fn build_double_ended(
    instance: &Instance,
    start: u32,
    stop_check: &mut StopCheck,
) -> Vec<u32> {
    let mut unvisited = CitySet::new(instance, None, stop_check);
    unvisited.remove(start);
    let mut path = VecDeque::from([start]);
    let (mut head, mut tail) = (start, start);
    while !stop_check.is_stopped()
        && let Some(successor) = unvisited.find_nearest(tail, Direction::Outgoing, tail, stop_check)
        && let Some(predecessor) =
            unvisited.find_nearest(head, Direction::Incoming, head, stop_check)
    {
        if predecessor.cost < successor.cost {
            head = predecessor.city;
            path.push_front(head);
            unvisited.remove(head);
        } else {
            tail = successor.city;
            path.push_back(tail);
            unvisited.remove(tail);
        }
    }
    path.into()
}

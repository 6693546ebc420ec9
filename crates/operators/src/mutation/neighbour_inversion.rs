use evotsp_model::{City, Instance, Rng, Simd};

use super::PathMutation;
use crate::cyclic::{next_index, previous_index};
use crate::nearest::{LIST_LENGTH, NearestNeighbours};
use crate::scan;

/// A random neighbour-list 2-opt move (Johnson and McGeoch, 1997): [`neighbour_inversion`] of a random
/// city and one of its 10 nearest neighbours that is not adjacent to it.
///
/// It panics unless [`PathMutation::prepare`] was called for the instance, which a run does.
#[derive(Clone, Debug, Default)]
pub struct NeighbourInversion {
    nearest: NearestNeighbours,
}

impl PathMutation for NeighbourInversion {
    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng) {
        let city_count = path.len();
        assert!(self.nearest.is_built_for(city_count), "not prepared for {city_count} cities");
        let position = rng.below(city_count);
        let adjacent = [previous_index(position, city_count), next_index(position, city_count)]
            .map(|index| path[index]);
        let (mut candidates, mut candidate_count) = ([C::default(); LIST_LENGTH], 0);
        for &city in self.nearest.list_of(path[position].index()) {
            candidates[candidate_count] = C::new(city as usize);
            candidate_count += usize::from(!adjacent.contains(&candidates[candidate_count]));
        }
        // With 3 cities, all are adjacent, so there is no candidate.
        if candidate_count > 0 {
            let target =
                scan::find_city(Simd::detect(), path, candidates[rng.below(candidate_count)]);
            neighbour_inversion(path, (position, target), rng.draw_bool(0.5));
        }
    }

    fn prepare(&mut self, instance: &Instance, should_stop: &mut dyn FnMut() -> bool) {
        self.nearest = NearestNeighbours::new(instance, should_stop);
    }
}

/// Makes the cities at the distinct positions `a` and `b` adjacent, by reversing the segment between
/// them. The segment includes the later position if `moves_later`, and otherwise the earlier one.
#[inline]
pub fn neighbour_inversion<C>(path: &mut [C], (a, b): (usize, usize), moves_later: bool) {
    let offset = usize::from(moves_later);
    path[a.min(b) + offset..a.max(b) + offset].reverse();
}

//! Tests whether visiting a location twice can shorten a tour.
//!
//! It cannot if the costs satisfy the triangle inequality. But the path through a location may be
//! cheaper than the direct edge, because of rounding or because that edge is forbidden. The
//! location is then a *shortcut*, which a tour can use once for each of its cities.

use evotsp_model::Instance;

use super::groups::CoincidentCities;

/// Shortcuts are tested between this many nearest neighbours of a group.
const NEIGHBOUR_COUNT: usize = 16;

/// With coordinates, shortcuts arise only from rounding, and two visits gain only if both are
/// shortcuts, as on the outward and return trips along a line. Above this many locations, they are
/// ignored.
const MAX_POINTS: usize = 50;

impl CoincidentCities {
    /// Returns whether a tour may be shorter if it visits coincident cities separately. With up to
    /// 17 [representatives](Self::list_representatives), a result of `false` is exact.
    pub fn may_gain_from_splitting(&self, instance: &Instance) -> bool {
        if self.is_empty() {
            return false;
        }
        let representatives = self.list_representatives(instance);
        if instance.geometry().is_some() && representatives.len() > MAX_POINTS {
            return false;
        }
        representatives.iter().any(|&city| match self.get_next_duplicate(city) {
            Some(other) => is_shortcut(instance, &representatives, city as usize, other as usize),
            None => false,
        })
    }
}

/// Returns whether visiting `duplicate` between two other `representatives` can be cheaper than
/// visiting it next to `representative`.
fn is_shortcut(
    instance: &Instance,
    representatives: &[u32],
    representative: usize,
    duplicate: usize,
) -> bool {
    let find_nearest_by = |cost: &dyn Fn(usize) -> i64| {
        let others = representatives
            .iter()
            .map(|&city| city as usize)
            .filter(|&city| city != representative);
        let mut others: Vec<_> = others.map(|city| (cost(city), city)).collect();
        if others.len() > NEIGHBOUR_COUNT {
            others.select_nth_unstable(NEIGHBOUR_COUNT);
            others.truncate(NEIGHBOUR_COUNT);
        }
        others
    };
    let sources = find_nearest_by(&|from| instance.distance(from, representative));
    let destinations = find_nearest_by(&|to| instance.distance(representative, to));
    // Some metrics give coincident cities a distance of 1.
    let adjacent_cost = instance.distance(representative, duplicate);
    // A negative edge gains even at the end of a path, where the city has no second edge.
    let has_negative_edge = sources.iter().chain(&destinations).any(|&(cost, _)| cost < 0);
    has_negative_edge
        || sources.iter().any(|&(incoming_cost, from)| {
            let is_improvement = |&(outgoing_cost, to)| {
                incoming_cost + outgoing_cost < instance.distance(from, to) + adjacent_cost
            };
            destinations.iter().any(is_improvement)
        })
}

//! Delta evaluation of an offspring against a parent.

use std::ops::Range;

use evotsp_model::{City, Distance, Distances, Instance, Simd, with_distance};

use crate::work_limit::AdaptiveWorkLimit;
use crate::{cyclic, scan};

/// Approximate CPU cycles to look up an edge in a table, to compute one from coordinates, and to match
/// one segment. Locating a segment's start adds one cycle per `CITIES_SEARCHED_PER_CYCLE` cities.
const CYCLES_PER_LOOKED_UP_EDGE: usize = 2;
const CYCLES_PER_COMPUTED_EDGE: usize = 4;
const CYCLES_PER_SEGMENT: usize = 130;
const CITIES_SEARCHED_PER_CYCLE: usize = 32;

/// Evaluating one changed position takes as long as summing this many consecutive edges.
const EDGES_PER_POSITION: usize = 5;

/// Few offspring differ from a parent by less than this, so a lower limit disables delta evaluation.
const MIN_SEGMENT_LIMIT: usize = 7;
const MIN_POSITION_LIMIT: usize = 20;

/// Computes the cost of a tour from the cost of a similar tour.
///
/// An offspring's cost is its parent's cost plus the added edges minus the removed edges. For long
/// tours, those edges are found by matching the *segments* that both share, in either direction. For
/// shorter tours, they are the edges at the *positions* that differ. An offspring that differs too much
/// is evaluated in full.
#[derive(Clone, Debug)]
pub struct DeltaEvaluator<'a, C> {
    instance: &'a Instance,
    simd: Simd,
    compares_segments: bool,
    work_limit: AdaptiveWorkLimit,
    /// A buffer for the positions that differ.
    buffer: Vec<C>,
}

impl<'a, C: City> DeltaEvaluator<'a, C> {
    /// Creates an evaluator for tours of `instance`.
    ///
    /// # Panics
    /// If `instance` is an open-path instance.
    pub fn new(instance: &'a Instance) -> Self {
        assert!(instance.ends().is_none(), "expected a closed-tour instance, not an open path");
        let city_count = instance.cities();
        let edge_cycles = match instance.distances() {
            Distances::Narrow(_) | Distances::Medium(_) | Distances::Wide(_) => {
                CYCLES_PER_LOOKED_UP_EDGE
            }
            _ => CYCLES_PER_COMPUTED_EDGE,
        };
        let segment_cycles = CYCLES_PER_SEGMENT + city_count / CITIES_SEARCHED_PER_CYCLE;
        let max_segments = city_count * edge_cycles / segment_cycles;
        let compares_segments = max_segments >= MIN_SEGMENT_LIMIT;
        let work_limit = if compares_segments {
            AdaptiveWorkLimit::new(max_segments, MIN_SEGMENT_LIMIT)
        } else {
            AdaptiveWorkLimit::new(city_count / EDGES_PER_POSITION, MIN_POSITION_LIMIT)
        };
        let buffer = vec![C::default(); city_count + scan::LANES];
        Self { instance, simd: Simd::detect(), compares_segments, work_limit, buffer }
    }

    /// Returns the cost of the tour `path`, given the tour `parent` and its cost.
    #[inline(always)]
    pub fn evaluate(&mut self, path: &[C], parent: &[C], parent_cost: i64) -> i64 {
        if let Some(max_steps) = self.work_limit.next_limit()
            && let Some(delta) = self.compute_delta(path, parent, max_steps)
        {
            debug_assert_eq!(parent_cost + delta, self.instance.cost(path));
            return parent_cost + delta;
        }
        self.instance.cost(path)
    }

    /// Returns the cost of `path` minus that of `parent`, or `None` if it takes over `max_steps` steps.
    fn compute_delta(&mut self, path: &[C], parent: &[C], max_steps: usize) -> Option<i64> {
        let result = with_distance!(self.instance.distances(), |distance| {
            if self.compares_segments {
                self.compare_segments(distance, path, parent, max_steps)
            } else {
                self.compare_positions(distance, path, parent, max_steps)
            }
        });
        match result {
            Some((_, step_count)) => self.work_limit.record_success(step_count),
            None => self.work_limit.record_failure(),
        }
        result.map(|(delta, _)| delta)
    }

    /// Returns the cost delta and the number of positions that differ.
    fn compare_positions(
        &mut self,
        distance: &impl Distance,
        path: &[C],
        parent: &[C],
        max_steps: usize,
    ) -> Option<(i64, usize)> {
        let positions = scan::find_differences(self.simd, path, parent, &mut self.buffer);
        if positions.len() > max_steps {
            return None;
        }
        let edge_delta = |position| {
            compute_edge_cost(distance, path, position)
                - compute_edge_cost(distance, parent, position)
        };
        let mut delta = 0;
        for position in positions.iter().map(|position| position.index()) {
            delta += edge_delta(position);
            // Add the incoming edge, unless its source position also differs.
            let previous = position.checked_sub(1).unwrap_or(path.len() - 1);
            if path[previous] == parent[previous] {
                delta += edge_delta(previous);
            }
        }
        Some((delta, positions.len()))
    }

    /// Returns the cost delta and the number of segments of `parent` that `path` consists of.
    fn compare_segments(
        &self,
        distance: &impl Distance,
        path: &[C],
        parent: &[C],
        max_steps: usize,
    ) -> Option<(i64, usize)> {
        let (mut delta, mut covered_length) = (0, 0);
        for segment_count in 1..=max_steps {
            let segment = self.find_shared_segment(path, covered_length, parent);
            covered_length += segment.len();
            // The segments partition `parent`, so the edge after each of them in `parent` is removed.
            delta += compute_edge_cost(distance, path, covered_length - 1);
            delta -= compute_edge_cost(distance, parent, segment.end - 1);
            if covered_length == path.len() {
                return Some((delta, segment_count));
            }
        }
        None
    }

    /// Returns the range in `parent` of the longest shared segment that begins at `path[start]`.
    #[inline(always)]
    fn find_shared_segment(&self, path: &[C], start: usize, parent: &[C]) -> Range<usize> {
        let rest = &path[start..];
        let is_aligned = parent[start] == rest[0];
        let index = if is_aligned { start } else { scan::find_city(self.simd, parent, rest[0]) };
        let is_reversed = index > 0 && rest.get(1) == Some(&parent[index - 1]);
        if is_reversed && self.instance.is_symmetric() {
            index + 1 - scan::count_reversed_prefix(self.simd, rest, &parent[..=index])..index + 1
        } else {
            index..index + scan::count_common_prefix(self.simd, rest, &parent[index..])
        }
    }
}

/// Returns the cost of the outgoing edge at `position` of `tour`.
#[inline(always)]
fn compute_edge_cost<C: City>(distance: &impl Distance, tour: &[C], position: usize) -> i64 {
    distance.between(tour[position].index(), tour[cyclic::next_index(position, tour.len())].index())
}

#[cfg(test)]
mod tests {
    use evotsp_model::{Metric, Rng};

    use super::*;
    use crate::PathMutation;
    use crate::mutation::{Displacement, Inversion, Swap};

    fn build_instances(city_count: usize, rng: &mut Rng) -> [Instance; 2] {
        let points = (0..city_count).map(|_| [0; 3].map(|_| rng.below(9999) as f64)).collect();
        let weights = (0..city_count * city_count).map(|_| rng.below(1000) as i64 - 500).collect();
        let euclidean = Instance::from_points("points", Metric::Euc2d, points).unwrap();
        [euclidean, Instance::from_matrix("asymmetric", city_count, weights).unwrap()]
    }

    #[test]
    fn segment_and_position_comparisons_return_cost_delta() {
        let mut rng = Rng::new(1);
        for instance in [3, 4, 17, 50, 2100]
            .map(|city_count| build_instances(city_count, &mut rng))
            .as_flattened()
        {
            let (mut evaluator, city_count) = (DeltaEvaluator::new(instance), instance.cities());
            let mut parent: Vec<u16> = (0..city_count as u16).collect();
            for _ in 0..100 {
                rng.shuffle(&mut parent);
                let mut offspring = parent.clone();
                offspring.rotate_left(rng.below(2));
                Swap.mutate_path(&mut offspring, &mut rng);
                Displacement.mutate_path(&mut offspring, &mut rng);
                Inversion.mutate_path(&mut offspring, &mut rng);

                let expected = instance.cost(&offspring) - instance.cost(&parent);
                let max_segments = if instance.is_symmetric() { 11 } else { city_count };
                with_distance!(instance.distances(), |distance| {
                    assert_eq!(
                        evaluator
                            .compare_segments(distance, &offspring, &parent, max_segments)
                            .unwrap()
                            .0,
                        expected
                    );
                    assert_eq!(
                        evaluator
                            .compare_positions(distance, &offspring, &parent, city_count)
                            .unwrap()
                            .0,
                        expected
                    );
                });
            }
        }
    }

    #[test]
    fn evaluate_matches_full_cost_for_similar_and_random_tours() {
        let mut rng = Rng::new(2);
        for instance in
            [60, 700].map(|city_count| build_instances(city_count, &mut rng)).as_flattened()
        {
            let mut evaluator = DeltaEvaluator::new(instance);
            let parent: Vec<u32> = (0..instance.cities() as u32).collect();
            for _ in 0..500 {
                let mut offspring = parent.clone();
                if rng.draw_bool(0.3) {
                    rng.shuffle(&mut offspring)
                } else {
                    Swap.mutate_path(&mut offspring, &mut rng)
                }
                assert_eq!(
                    evaluator.evaluate(&offspring, &parent, instance.cost(&parent)),
                    instance.cost(&offspring)
                );
            }
        }
    }
}

//! Each heuristic returns exactly the tour of its reference implementation.

use evotsp_heuristics::Heuristic;
use evotsp_model::{Distances, Instance, Metric, Rng};

use crate::instances::{SHAPES, Shape, generate_matrix, generate_points};
use crate::reference;

fn assert_matches_reference(instance: &Instance, rng: &mut Rng) {
    for &heuristic in Heuristic::ALL {
        let start = rng.below(instance.cities());
        assert_eq!(
            *heuristic.build(instance, start),
            reference::build_tour(heuristic, instance, start),
            "{heuristic:?} from {start} on {}",
            instance.name()
        );
    }
}

fn assert_matches_reference_for_all_metrics(
    city_counts: impl Iterator<Item = usize>,
    rng: &mut Rng,
) {
    for city_count in city_counts {
        for &metric in Metric::ALL.iter().chain(Metric::ADDED) {
            for shape in SHAPES {
                assert_matches_reference(&generate_points(metric, shape, city_count, rng), rng);
            }
        }
    }
}

#[test]
fn heuristics_match_reference_with_linear_scan() {
    assert_matches_reference_for_all_metrics((1..=20).chain([50]), &mut Rng::new(1));
}

/// The k-d tree replaces the linear scan above 400 cities.
#[test]
fn heuristics_match_reference_with_kd_tree() {
    assert_matches_reference_for_all_metrics([401].into_iter(), &mut Rng::new(2));
}

#[test]
fn heuristics_match_reference_without_distance_matrix() {
    let rng = &mut Rng::new(3);
    for (metric, shape) in [
        (Metric::Euc2d, Shape::Grid),
        (Metric::Euc2d, Shape::FarClusters),
        (Metric::Ceil2d, Shape::Grid),
        (Metric::Geo, Shape::Uniform),
        (Metric::Man3d, Shape::Uniform),
    ] {
        let instance = generate_points(metric, shape, 2049, rng);
        assert!(matches!(
            instance.distances(),
            Distances::Rounded(_) | Distances::Ceiled(_) | Distances::Space(_)
        ));
        assert_matches_reference(&instance, rng);
    }
}

#[test]
fn heuristics_match_reference_on_explicit_matrices() {
    let rng = &mut Rng::new(4);
    for city_count in (1..=30).chain([140]) {
        // The maximum weight that an instance of this size accepts.
        let max_weight = (1 << 53) / city_count as i64;
        for range in
            [(0, 0), (0, 1), (-2, 2), (-900, -1), (0, 999), (0, 1 << 31), (-max_weight, max_weight)]
        {
            for is_symmetric in [true, false] {
                assert_matches_reference(
                    &generate_matrix(is_symmetric, range, city_count, rng),
                    rng,
                );
            }
        }
    }
    assert_matches_reference(&generate_matrix(false, (-3, 50), 401, rng), rng);
}

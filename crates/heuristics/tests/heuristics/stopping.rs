//! Interrupted builds and the fallback tour.

use evotsp_heuristics::{Heuristic, Pool, quick_tour};
use evotsp_model::{Metric, Rng};

use crate::instances::{Shape, generate_matrix, generate_points, generate_uniform};

#[test]
fn try_build_returns_none_and_stops_polling_when_stopped() {
    for instance in
        [generate_uniform(5000), generate_matrix(false, (0, 999), 600, &mut Rng::new(1))]
    {
        for &heuristic in Heuristic::ALL {
            let mut poll_count = 0;
            let tour = heuristic.try_build(&instance, 7, &mut || {
                poll_count += 1;
                poll_count == 2
            });
            assert_eq!((poll_count, tour), (2, None), "{heuristic:?}");
        }
    }
}

#[test]
fn quick_tour_equals_nearest_neighbour_on_small_instances() {
    for instance in
        [generate_uniform(5000), generate_matrix(false, (0, 999), 600, &mut Rng::new(1))]
    {
        assert_eq!(quick_tour(&instance, 7), Heuristic::Nn.build(&instance, 7));
    }
}

#[test]
fn stopped_pool_holds_only_completed_tours() {
    let instance = generate_uniform(100);
    let complete = Pool::build(&instance, Heuristic::ALL, 100, &mut || false);
    let partial = Pool::build(&instance, Heuristic::ALL, 100, &mut || true);
    assert!((2..20).contains(&partial.tours().len()));
    assert!(partial.tours().iter().all(|tour| complete.tours().contains(tour)));
}

#[test]
fn pool_stopped_in_first_tour_falls_back_to_nearest_neighbour() {
    let instance = generate_uniform(3000);
    let actual = Pool::build(&instance, &[Heuristic::Fi], 5, &mut || true);
    let expected = Pool::build(&instance, &[Heuristic::Nn], 1, &mut || false);
    assert_eq!(actual.tours(), expected.tours());
}

#[test]
fn quick_tour_is_within_ten_percent_of_nearest_neighbour_on_large_instances() {
    let rng = &mut Rng::new(2);
    for metric in [Metric::Euc2d, Metric::Man3d, Metric::Max2d, Metric::Att, Metric::Geo] {
        for shape in
            [Shape::Uniform, Shape::Grid, Shape::Line, Shape::Coincident, Shape::FarClusters]
        {
            if metric == Metric::Geo && matches!(shape, Shape::FarClusters) {
                // These are not valid latitudes, so `nn` would compare every pair.
                continue;
            }
            let instance = generate_points(metric, shape, 10_001, rng);
            let actual = instance.cost(&quick_tour(&instance, 7));
            let expected = instance.cost(&Heuristic::Nn.build(&instance, 7));
            assert!(10 * actual <= 11 * expected, "{actual} vs {expected} on {}", instance.name());
        }
    }
}

//! The distance storage of instances on points.

use evotsp_model::{Distances, Instance, Metric, Point, Rng, Tour};

fn draw_points(city_count: usize) -> Vec<Point> {
    let mut rng = Rng::new(1);
    (0..city_count).map(|_| [(); 3].map(|()| rng.unit() * 80.0)).collect()
}

fn has_table(instance: &Instance) -> bool {
    matches!(instance.distances(), Distances::Narrow(_) | Distances::Medium(_) | Distances::Wide(_))
}

fn assert_distances_match_metric(instance: &Instance) {
    let (metric, points) = instance.geometry().unwrap();
    let tour = Tour::canonical(points.len());
    let expected: Vec<_> =
        tour.edges().map(|(a, b)| metric.between(points[a], points[b])).collect();
    assert!(tour.edges().map(|(a, b)| instance.distance(a, b)).eq(expected.clone()), "{metric:?}");
    assert_eq!(instance.cost(&tour), expected.iter().sum(), "{metric:?}");
    assert_eq!(instance.distance(7, 7), 0, "{metric:?}");
}

#[test]
fn small_instances_have_a_table() {
    for &metric in Metric::ALL.iter().chain(Metric::ADDED) {
        let instance = Instance::from_points("small", metric, draw_points(100)).unwrap();
        assert!(has_table(&instance), "{metric:?}");
        assert_distances_match_metric(&instance);
    }
}

/// The smaller size comes first, so that a table fails the test before it exhausts the memory.
#[test]
fn large_instances_have_no_table() {
    for city_count in [5000, 100_000] {
        for &metric in Metric::ALL.iter().chain(Metric::ADDED) {
            let instance = Instance::from_points("large", metric, draw_points(city_count)).unwrap();
            assert!(!has_table(&instance), "{metric:?}");
            assert_distances_match_metric(&instance);
        }
    }
}

#[test]
fn table_width_fits_the_maximum_cost() {
    for cost in [0xFFFF, 0x1_0000, 0xFFFF_FFFF, 0x1_0000_0000_i64] {
        let points = vec![[0.0; 3], [cost as f64, 0.0, 0.0]];
        let pair = Instance::from_points("pair", Metric::Euc2d, points).unwrap();
        assert_eq!(pair.cost(&Tour::canonical(2)), 2 * cost);
    }
}

#[test]
#[should_panic(expected = "city index 5 is out of range 0..5")]
fn distance_panics_on_out_of_range_city() {
    Instance::from_points("", Metric::Euc2d, draw_points(5)).unwrap().distance(1, 5);
}

//! Worked examples.

use evotsp_heuristics::Heuristic::{self, Dnn, Fi, Greedy, Ni, Nn, Savings};
use evotsp_model::Instance;

/// Table 1 of the thesis.
fn build_five_city_instance() -> Instance {
    let rows =
        [[0, 8, 4, 9, 9], [8, 0, 6, 7, 10], [4, 6, 0, 5, 6], [9, 7, 5, 0, 4], [9, 10, 6, 4, 0]];
    Instance::from_matrix("five", 5, rows.concat()).unwrap()
}

fn assert_tour(heuristic: Heuristic, start: usize, expected: [u32; 5], expected_cost: i64) {
    let instance = build_five_city_instance();
    let actual = heuristic.build(&instance, start);
    assert_eq!((&*actual, instance.cost(&actual)), (&expected[..], expected_cost), "{heuristic:?}");
}

#[test]
fn heuristics_reproduce_thesis_examples() {
    assert_tour(Nn, 0, [0, 2, 3, 4, 1], 31);
    assert_tour(Nn, 2, [2, 0, 1, 3, 4], 29);
    assert_tour(Dnn, 0, [1, 0, 2, 3, 4], 31);
    assert_tour(Dnn, 2, [4, 3, 2, 0, 1], 31);
    assert_tour(Ni, 0, [0, 4, 3, 1, 2], 30);
    assert_tour(Fi, 0, [0, 1, 3, 4, 2], 29);
}

/// Greedy adds 0-2, 3-4 and 2-3, skips the other edges at 2 and 3, which have degree 2, and adds
/// 0-1.
#[test]
fn greedy_skips_edges_that_exceed_degree_two() {
    assert_tour(Greedy, 3, [0, 1, 4, 3, 2], 31);
}

/// 3-4 saves 14 and 1-3 saves 10. 2-3 would give city 3 degree 3, and 1-4 would close a subtour, so
/// 2-4 follows with a saving of 7.
#[test]
fn savings_skips_edges_that_close_a_subtour() {
    assert_tour(Savings, 0, [0, 1, 3, 4, 2], 29);
}

#[test]
fn heuristics_follow_direction_of_asymmetric_ring() {
    let weights = (0..36).map(|i| if i / 6 == (i % 6 + 1) % 6 { 1 } else { 9 }).collect();
    let ring = Instance::from_matrix("ring", 6, weights).unwrap();
    for heuristic in [Nn, Dnn, Ni, Greedy, Savings] {
        assert_eq!(*heuristic.build(&ring, 0), [0, 5, 4, 3, 2, 1], "{heuristic:?}");
    }
}

#[test]
#[should_panic(expected = "invalid start 5: expected a city in 0..5")]
fn build_panics_on_out_of_range_start() {
    Nn.build(&build_five_city_instance(), 5);
}

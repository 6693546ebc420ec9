//! Matrices of real numbers: integer costs for solvers, true lengths for users.

use evotsp_model::{Instance, InstanceError, Rng, Tour};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// The tour 0, 1, 2 has the edge lengths `a`, `b` and `c`. Each reverse edge has the length 9.
fn build_triangle([a, b, c]: [f64; 3]) -> Result<Instance, InstanceError> {
    Instance::from_real_matrix("real", 3, vec![0.0, a, 9.0, 9.0, 0.0, b, c, 9.0, 0.0])
}

#[test]
fn decimals_are_scaled_by_the_smallest_power_of_ten_and_sum_exactly() {
    let tour = Tour::canonical(3);
    for (edge_lengths, cost, length) in [
        ([0.1, 0.2, 0.3], 6, 0.6),
        ([1.0, 2.5, 0.125], 3625, 3.625),
        ([-0.07, 1.1, 0.0], 103, 1.03),
    ] {
        let instance = build_triangle(edge_lengths).unwrap();
        assert!(!instance.is_integral() && !instance.is_symmetric());
        assert_eq!((instance.cost(&tour), instance.length(&tour)), (cost, length));
        assert_eq!(
            (instance.length_of(cost), instance.edge_length(1, 2)),
            (length, edge_lengths[1])
        );
    }
}

#[test]
fn integers_are_not_scaled() {
    let instance = build_triangle([1.0, 2.0, 3.0]).unwrap();
    assert!(instance.is_integral());
    assert_eq!(instance.cost(&Tour::canonical(3)), 6);
}

#[test]
fn huge_length_is_compressed_and_others_stay_exact() {
    let weights = vec![0.0, 0.3, 1e15, 1e15, 0.0, 0.4, 0.2, 1e15, 0.0];
    let instance = Instance::from_real_matrix("capped", 3, weights).unwrap();
    let (tour, reversed) = (Tour::canonical(3), Tour::new(vec![2, 1, 0]).unwrap());
    assert_eq!((instance.cost(&tour), instance.length(&tour)), (9, 0.9));
    assert_eq!(instance.length(&reversed), 3e15);
}

#[test]
fn non_finite_diagonal_is_ignored() {
    let weights = vec![f64::INFINITY, 0.5, 0.5, f64::NAN];
    let instance = Instance::from_real_matrix("pair", 2, weights).unwrap();
    assert!(instance.is_symmetric());
    assert_eq!((instance.distance(1, 1), instance.length(&Tour::canonical(2))), (0, 1.0));
}

#[test]
fn invalid_matrices_are_rejected() {
    let error = |edge_lengths| build_triangle(edge_lengths).unwrap_err();
    assert_eq!(error([1.0, f64::NAN, 1.0]), InstanceError::NotFinite { city: 1 });
    assert_eq!(error([1.0, 1.0, f64::INFINITY]), InstanceError::NotFinite { city: 2 });
    assert_eq!(error([1.0, -1e16, 1.0]), InstanceError::TooLarge { max_length: 1e16 });
    let build_matrix =
        |city_count, entries| Instance::from_real_matrix("bad", city_count, vec![1.5; entries]);
    assert_eq!(build_matrix(0, 0).unwrap_err(), InstanceError::Empty);
    let expected = InstanceError::WrongSize { what: "matrix", expected: 4, actual: 3 };
    assert_eq!(build_matrix(2, 3).unwrap_err(), expected);
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn costs_follow_lengths_at_any_magnitude(city_count in 2..30_usize, power in -30..6, seed: u64) {
        let mut rng = Rng::new(seed);
        let weights: Vec<_> = (0..city_count * city_count).map(|_| rng.unit() * 10_f64.powi(power)).collect();
        let instance = Instance::from_real_matrix("real", city_count, weights.clone()).unwrap();
        let mut order = Tour::canonical(city_count).into_vec();
        rng.shuffle(&mut order);
        let tour = Tour::new(order).unwrap();
        let sum: f64 = tour.edges().map(|(from, to)| weights[from * city_count + to]).sum();
        prop_assert!((instance.length(&tour) - sum).abs() <= 1e-14 * sum);
        prop_assert!((instance.length_of(instance.cost(&tour)) - sum).abs() <= 1e-11 * sum);
    }
}

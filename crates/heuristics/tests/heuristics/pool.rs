//! The contents and order of a pool.

use std::collections::HashSet;

use evotsp_heuristics::{Heuristic, Pool};
use evotsp_model::Tour;

use crate::instances::generate_uniform;

#[test]
fn pool_holds_distinct_tours_sorted_by_cost() {
    for city_count in [1, 2, 3, 25] {
        let instance = generate_uniform(city_count);
        let tours = |start| Heuristic::ALL.iter().map(move |h| (h, start));
        let distinct: HashSet<_> = (0..city_count)
            .flat_map(tours)
            .map(|(heuristic, start)| heuristic.build(&instance, start).starting_at(0))
            .collect();
        let mut expected = Vec::from_iter(distinct);
        expected.sort_by_key(|tour| (instance.cost(tour), tour.to_vec()));

        let actual = Pool::build(&instance, Heuristic::ALL, usize::MAX, &mut || false);
        assert_eq!(actual.tours(), expected);
        assert_eq!(actual.best(), &expected[0]);
    }
}

/// Cached pools and seeded runs depend on this order.
#[test]
fn start_cities_are_prefix_of_fixed_permutation() {
    let instance = generate_uniform(100);
    let order = [38, 97, 85, 44];
    for start_count in 1..=order.len() {
        let tours = order[..start_count].iter().map(|&start| Heuristic::Nn.build(&instance, start));
        let expected = Pool::from_tours(&instance, tours.collect()).unwrap();
        let actual = Pool::build(&instance, &[Heuristic::Nn], start_count, &mut || false);
        assert_eq!(actual.tours(), expected.tours());
    }
}

#[test]
fn pool_without_heuristics_or_starts_holds_one_tour() {
    assert_eq!(Pool::build(&generate_uniform(9), &[], 0, &mut || false).tours().len(), 1);
}

#[test]
fn from_tours_validates_tours_and_merges_rotations() {
    let instance = generate_uniform(4);
    assert!(Pool::from_tours(&instance, vec![]).is_none());
    assert!(Pool::from_tours(&instance, vec![Tour::canonical(4), Tour::canonical(5)]).is_none());

    let reverse = Tour::new(vec![0, 3, 2, 1]).unwrap();
    let tours = vec![reverse.clone(), Tour::canonical(4).starting_at(2), Tour::canonical(4)];
    assert_eq!(Pool::from_tours(&instance, tours).unwrap().tours(), [Tour::canonical(4), reverse]);
}

#[test]
fn default_start_count_decreases_from_all_cities_to_one() {
    let city_counts = [0, 1, 531, 532, 1000, 2000, 10_000, usize::MAX];
    assert_eq!(city_counts.map(Pool::default_start_count), [1, 1, 531, 529, 150, 37, 1, 1]);
}

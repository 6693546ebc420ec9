//! The catalogue, the generators and the instances in `datasets/`.

use std::collections::HashSet;
use std::path::Path;

use evotsp_datasets::generate::{clustered, drill, uniform};
use evotsp_datasets::{GROUPS, ProblemType, catalogue, find, find_group, size_class};
use evotsp_model::{Instance, Tour};

#[test]
fn groups_match_thesis_and_cover_tsplib() {
    let groups: Vec<_> = GROUPS.iter().map(|name| find_group(name).unwrap()).collect();
    let sizes: Vec<_> = groups.iter().map(Vec::len).collect();
    assert_eq!(sizes, [22, 24, 18, 23, 15, 7, 19, 2]);
    let e_opt_counts =
        groups.iter().map(|group| group.iter().filter(|e| e.is_in_thesis_e_opt()).count());
    assert_eq!(e_opt_counts.collect::<Vec<_>>(), [14, 9, 3, 3, 1, 0, 0, 0]);
    assert!(groups.iter().all(|group| group.is_sorted_by_key(|entry| entry.cities)));
    assert!(
        find_group("ATSP").unwrap().iter().all(|entry| entry.problem_type == ProblemType::Atsp)
    );
    assert_eq!(find_group("berlin52"), None);
}

#[test]
fn size_class_includes_lower_bound() {
    let classes = [1, 99, 100, 200, 500, 1499, 1500, 9999, 10_000].map(size_class);
    assert_eq!(classes, [0, 0, 1, 2, 3, 3, 4, 4, 5].map(|index| GROUPS[index]));
}

#[test]
fn entry_names_and_checksums_are_unique() {
    let mut checksums = HashSet::new();
    for entry in catalogue() {
        assert_eq!(find(&entry.name.to_uppercase()), Some(entry));
        assert!(entry.optimum <= entry.canonical_length, "{entry:?}");
        for checksum in [entry.sha256].into_iter().chain(entry.alternate_sha256) {
            assert!(checksum.len() == 64 && checksums.insert(checksum), "{entry:?}");
        }
    }
    assert_eq!(checksums.len(), 130 + 3);
    assert_eq!(find("linhp318").unwrap().optimum, 45214);
    assert_eq!(find("berlin"), None);
}

#[test]
fn generators_match_golden_values() {
    let compute_fingerprint = |instance: Instance| {
        (instance.name().to_owned(), instance.cost(&Tour::canonical(instance.cities())))
    };
    assert_eq!(compute_fingerprint(uniform(5000, 7)), ("uniform5000-7".into(), 2_599_698_968));
    assert_eq!(compute_fingerprint(clustered(5000, 7)), ("clustered5000-7".into(), 2_487_200_875));
    assert_eq!(compute_fingerprint(drill(5000, 7)), ("drill5000-7".into(), 45_132_832));
    assert_ne!(uniform(9, 1).geometry(), uniform(9, 2).geometry());
}

/// Returns the sum of each city's minimum incoming edge cost, a lower bound on every tour.
fn compute_lower_bound(instance: &Instance) -> i64 {
    (0..instance.cities())
        .map(|to| instance.distance(find_nearest_predecessor(instance, to), to))
        .sum()
}

fn find_nearest_predecessor(instance: &Instance, to: usize) -> usize {
    let candidates = (0..instance.cities()).filter(|&from| from != to);
    candidates.min_by_key(|&from| instance.distance(from, to)).unwrap()
}

#[test]
fn clustered_has_shorter_neighbour_distances_than_uniform() {
    assert!(
        compute_lower_bound(&clustered(1000, 1)) * 4 < compute_lower_bound(&uniform(1000, 1)) * 3
    );
}

#[test]
fn drill_generates_requested_count_of_distinct_holes() {
    for city_count in (1..60).chain([3000]) {
        let board = drill(city_count, city_count as u64);
        let holes = board.geometry().unwrap().1.iter().map(|hole| hole.map(f64::to_bits));
        assert_eq!((board.cities(), holes.collect::<HashSet<_>>().len()), (city_count, city_count));
    }
}

#[test]
fn drill_holes_are_mostly_on_grid_and_one_pitch_apart() {
    let board = drill(2000, 1);
    let off_grid_count =
        board.geometry().unwrap().1.iter().filter(|hole| hole[0] % 100.0 != 0.0).count();
    let one_pitch_apart =
        (0..2000).filter(|&to| board.distance(find_nearest_predecessor(&board, to), to) == 100);
    assert!((20..150).contains(&off_grid_count), "{off_grid_count}");
    assert!(one_pitch_apart.count() > 1500);
}

fn read_bundled_instance(file: &str) -> Instance {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../datasets");
    evotsp_tsplib::read_instance(directory.join(file)).unwrap()
}

#[test]
fn bundled_random_instances_match_generators() {
    assert_eq!(read_bundled_instance("uniform60.tsp").geometry(), uniform(60, 1).geometry());
    assert_eq!(read_bundled_instance("clustered100.tsp").geometry(), clustered(100, 1).geometry());
}

#[test]
fn bundled_grid_has_documented_optimum() {
    let grid = read_bundled_instance("grid64.tsp");
    let points = grid.geometry().unwrap().1;
    // Traverse the rows in alternating directions, and return along the first column.
    let mut order = Tour::canonical(64).into_vec();
    order.sort_by_key(|&city| match points[city as usize].map(|x| x as i64) {
        [0, y, _] => (800, -y),
        [x, y, _] => (y, if y % 200 == 0 { x } else { -x }),
    });
    assert_eq!((compute_lower_bound(&grid), grid.cost(&order)), (6400, 6400));
}

#[test]
fn bundled_asymmetric_instance_has_documented_optimum() {
    let instance = read_bundled_instance("oneway30.atsp");
    let predecessors =
        std::iter::successors(Some(0), |&to| Some(find_nearest_predecessor(&instance, to)));
    let mut order: Vec<_> = predecessors.take(30).map(|city| city as u32).collect();
    order.reverse();
    assert!(!instance.is_symmetric());
    assert_eq!(
        (compute_lower_bound(&instance), instance.cost(&Tour::new(order).unwrap())),
        (7834, 7834)
    );
}

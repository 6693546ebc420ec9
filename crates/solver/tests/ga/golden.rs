//! Seeded runs that must be identical on every platform and with every instruction set.
//!
//! A line of `golden.txt` has an instance, settings, the tour's length and a hash of the tour.

use evotsp_solver::model::{Instance, Rng};

use crate::{build_points, build_solver, list_values, solve};

const GOLDEN: &str = include_str!("golden.txt");

/// Returns the instance `name` and an evaluation count far below convergence, so that any change is
/// detected.
fn build_case(name: &str) -> (Instance, u64) {
    match name {
        "points70" => (build_points(70), 3000),
        // Too many for a table of distances, and then for 16-bit cities.
        "points2100" => (build_points(2100), 300),
        // Enough for `auto` to sweep regions.
        "points6100" => (build_points(6100), 4000),
        "points66000" => (build_points(66_000), 20),
        "asymmetric45" => {
            let mut rng = Rng::new(1);
            let weights = (0..45 * 45).map(|_| rng.below(1000) as i64).collect();
            (Instance::from_matrix(name, 45, weights).unwrap(), 3000)
        }
        _ => panic!("there is no instance {name}"),
    }
}

/// FNV-1a over the cities, as the standard library's hash may change.
fn hash_tour(tour: &[u32]) -> u64 {
    let mix = |hash: u64, &city| (hash ^ u64::from(city)).wrapping_mul(0x0100_0000_01B3);
    tour.iter().fold(0xCBF2_9CE4_8422_2325, mix)
}

fn parse_columns(line: &str) -> [&str; 4] {
    line.split(" | ").collect::<Vec<_>>().try_into().unwrap()
}

#[test]
fn seeded_runs_are_unchanged() {
    let rerun = |line: &str| {
        let [name, pairs, ..] = parse_columns(line);
        let (instance, evaluations) = build_case(name);
        let outcome = solve(&build_solver(pairs), &instance, evaluations);
        let actual =
            format!("{name} | {pairs} | {} | {:016x}", outcome.length, hash_tour(&outcome.tour));
        (actual != line).then_some(actual)
    };
    let changed: Vec<_> = GOLDEN.lines().filter_map(rerun).collect();
    assert!(
        changed.is_empty(),
        "Seeded runs have changed. If that is intended, increment the solver's version in src/version.rs, so \
         that stored results are invalidated, and put these lines in golden.txt:\n{}\n",
        changed.join("\n")
    );
}

#[test]
fn every_operator_and_solver_has_a_golden_run() {
    let pinned: Vec<_> =
        GOLDEN.lines().flat_map(|line| parse_columns(line)[1].split(' ')).collect();
    let keys =
        ["crossover", "mutation", "selection", "replacement", "init", "local_search", "solver"];
    let operators =
        keys.into_iter().flat_map(|key| list_values(key).into_iter().map(move |n| (key, n)));
    for (key, name) in operators {
        assert!(pinned.contains(&&*format!("{key}={name}")), "golden.txt lacks {key}={name}");
    }
}

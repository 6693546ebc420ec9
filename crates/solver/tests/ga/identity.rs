//! The identity of a solver, by which stored results are looked up.

use crate::{build_points, build_solver, list_values, solve};

fn get_identity(pairs: &str) -> String {
    build_solver(pairs).identity()
}

/// A change here invalidates every stored run.
#[test]
fn identity_is_the_version_and_the_non_default_settings() {
    for (pairs, expected) in [
        ("solver=ga", "solver=ga"),
        ("solver=nn start=3", "solver=nn;start=3"),
        ("population=3n crossover=hx", "crossover=hx;population=3n;solver=ga"),
        ("init=heuristics replacement=parent", "init=heuristics;replacement=parent;solver=ga"),
    ] {
        let identity = get_identity(pairs);
        let (version, settings) = identity.split_once(';').unwrap();
        assert!(version.strip_prefix('v').is_some_and(|v| v.parse::<u32>().is_ok()), "{version}");
        assert_eq!(settings, expected);
    }
}

#[test]
fn equivalent_settings_have_equal_identities() {
    let instance = build_points(30);
    for (one, other) in [
        ("solver=ga", "crossover=ox population=100 selection=tournament"),
        ("crossover=CX_Multi", "crossover=cx-multi"),
        ("mutation_rate=35%", "mutation_rate=0.350"),
        ("population=1e2", "population=1_00"),
        ("selection=tournament:3-3", "selection=tournament:3"),
        ("init=heuristics heuristics=fi+nn", "init=heuristics heuristics=NN,fi,nn"),
        ("mutation=swap mutation_rate=0", "mutation_rate=0"),
        ("mutation=none mutation_rate=0.5", "mutation=none"),
        ("solver=ga elites=5 heuristics=nn", "solver=ga"),
        ("islands=1 migrants=3 offspring=5", "solver=ga"),
        ("crossover=none", "crossover=none mutation_rate=1"),
        ("selection=rank:1.90", "selection=rank:1.9"),
        ("solver=fi crossover=pmx", "solver=fi"),
    ] {
        assert_eq!(get_identity(one), get_identity(other));
        let [a, b] = [one, other].map(|pairs| solve(&build_solver(pairs), &instance, 500).tour);
        assert_eq!(a, b, "{one}");
    }
}

#[test]
fn every_effective_setting_changes_the_identity() {
    let others = [
        "population=100n",
        "population=99",
        "mutation=swap",
        "mutation=none",
        "mutation_rate=0.2",
        "crossover_rate=0.2",
        "selection=rank",
        "selection=tournament:2",
        "replacement=parent",
        "replacement=generational",
        "replacement=generational elites=2",
        "selection=rank:1.9",
        "replacement=plus",
        "replacement=plus offspring=7",
        "replacement=diverse",
        "replacement=diverse diverse_closest=2",
        "crossover=vr vr_parents=3",
        "crossover=none mutation_rate=0.1",
        "islands=2",
        "islands=2 migrants=2",
        "islands=2 migration_interval=2",
        "init=heuristics",
        "init=heuristics heuristics=nn",
        "init=heuristics heuristic_starts=2",
        "solver=ga start=2",
        "solver=nn",
    ];
    let crossovers = list_values("crossover").into_iter().map(|name| format!("crossover={name}"));
    let mut identities: Vec<_> =
        crossovers.chain(others.map(String::from)).map(|p| get_identity(&p)).collect();
    identities.sort();
    assert_eq!(identities.windows(2).find(|pair| pair[0] == pair[1]), None);
}

#[test]
fn solver_round_trips_through_its_values() {
    for pairs in ["solver=ga", "solver=dnn start=4", "init=heuristics mutation_rate=0 elites=3"] {
        let original = build_solver(pairs);
        let values: Vec<_> = original.values().iter().map(|(k, v)| format!("{k}={v}")).collect();
        let rebuilt = build_solver(&values.join(" "));
        assert_eq!(
            (rebuilt.identity(), rebuilt.values()),
            (original.identity(), original.values())
        );
        assert_eq!(rebuilt.unused(), []);
    }
}

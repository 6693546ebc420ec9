//! Settings that are invalid, unused or incompatible with an instance.

use evotsp_ga_core::GaError;
use evotsp_solver::model::{Budget, Monitor};
use evotsp_solver::{SolveError, budget_values, set_budget};

use crate::{build_points, build_solver, solve, try_build_solver};

#[test]
fn setting_error_names_the_key_and_the_reason() {
    for (pairs, key, expected) in [
        ("crosover=ox", "crosover", r#"did you mean "crossover"?"#),
        ("solver=gredy", "solver", r#"did you mean "greedy"?"#),
        ("crossover=pxm", "crossover", r#"did you mean "pmx"?"#),
        ("mutation=zzz", "mutation", r#"unknown mutation "zzz": choose from"#),
        ("replacement=best", "replacement", "generational"),
        ("init=heuristic", "init", r#"did you mean "heuristics"?"#),
        ("selection=elite", "selection", "roulette"),
        ("selection=roulette:3", "selection", "takes no value"),
        ("selection=rank:3", "selection", "a bias from 1 to 2"),
        ("selection=truncation:30", "selection", "a fraction above 0 and at most 1"),
        ("crossover=ivm", "crossover", "that is a value of mutation"),
        ("crossover=vr vr_parents=1", "crossover", "vr_parents must be from 2 to 16"),
        ("crossover=upmx upmx_chance=nan", "crossover", "upmx_chance must be from 0 to 1"),
        ("replacement=comma offspring=99", "replacement", "99 offspring are too few"),
        ("islands=0", "islands", "at least 1"),
        ("islands=51", "islands", "too small for 51 islands"),
        ("islands=10 migrants=10", "migrants", "fewer than the island size of 10"),
        ("islands=2 migration_interval=0", "migration_interval", "at least 1"),
        ("islands=10 replacement=generational elites=10", "elites", "one of 10 islands"),
        ("selection=tournament:0", "selection", "a size or a range"),
        ("selection=tournament:5-2", "selection", "a size or a range"),
        ("population=0", "population", "at least 1"),
        ("population=1", "population", "expected at least 2"),
        ("population=many", "population", "such as 3n"),
        ("mutation_rate=10", "mutation_rate", "from 0 to 1"),
        ("crossover_rate=nan", "crossover_rate", "from 0 to 1"),
        ("elites=-1", "elites", "at least 0"),
        ("replacement=generational population=8 elites=8", "elites", "8 elites are too many"),
        ("init=heuristics heuristics=nn+savngs", "heuristics", r#"did you mean "savings"?"#),
        ("init=heuristics heuristic_starts=0", "heuristic_starts", "at least 1"),
        ("crossover=ox mutation=creep", "mutation", "is for ordinal genomes"),
        ("crossover=opx mutation=keep-edges", "mutation", "is for adjacency genomes"),
        ("solver=nn start=", "start", "a city's name or id"),
        ("open=false end=3", "open", "a closed tour has no end"),
    ] {
        let error = try_build_solver(pairs).expect_err(pairs);
        assert_eq!(error.key(), key, "{pairs}");
        assert!(error.to_string().contains(expected), "{pairs}: {error}");
    }
}

#[test]
fn unused_setting_is_reported_with_a_reason() {
    for (pairs, key, reason) in [
        ("solver=nn crossover=pmx", "crossover", "the solver is nn"),
        ("solver=ga elites=2", "elites", "replacement is not generational"),
        ("offspring=9", "offspring", "replacement is not plus, comma or diverse"),
        ("migrants=2", "migrants", "there is only one island"),
        (
            "islands=2 migrants=0 migration_interval=9",
            "migration_interval",
            "there are no migrants",
        ),
        ("crossover=none crossover_rate=0.5", "crossover_rate", "crossover is none"),
        ("solver=ga heuristics=nn", "heuristics", "init is random"),
        ("solver=ga heuristic_starts=2", "heuristic_starts", "init is random"),
        ("mutation=none mutation_rate=0.3", "mutation_rate", "mutation is none"),
        ("mutation=swap mutation_rate=0", "mutation", "the mutation rate is 0"),
    ] {
        let solver = build_solver(pairs);
        let unused: Vec<_> = solver.unused().iter().map(|u| (u.key, u.reason.as_str())).collect();
        assert_eq!(unused, [(key, reason)], "{pairs}");
    }
    for pairs in ["replacement=generational elites=2", "init=heuristics heuristics=nn start=1"] {
        assert_eq!(build_solver(pairs).unused(), [], "{pairs}");
    }
}

#[test]
fn ga_setting_implies_the_ga() {
    for pairs in ["crossover=pmx", "mutation=swap", "population=50", "init=heuristics"] {
        assert_eq!(build_solver(pairs).name(), "ga");
    }
}

#[test]
fn heuristic_needs_no_budget_and_uses_the_seed_only_for_its_start() {
    let (ga, nn) = (build_solver("solver=ga"), build_solver("solver=nn"));
    assert!(ga.capabilities().needs_budget && ga.default_budget().is_bounded());
    assert!(!nn.capabilities().needs_budget && nn.default_budget() == Budget::default());
    assert!(nn.ignores_budget_key("evaluations") && !ga.ignores_budget_key("evaluations"));
    assert!(!nn.ignores_budget_key("time_limit"));
    let all = ["solver=ga start=1", "solver=nn", "solver=nn start=1", "solver=greedy"];
    assert_eq!(all.map(|pairs| build_solver(pairs).uses_seed()), [true, true, false, false]);
}

#[test]
fn start_selects_a_city_by_id() {
    let instance = build_points(8).with_ids((0..8).map(|city| 10 * city).collect()).unwrap();
    for name in ["ga", "nn", "greedy"] {
        let first =
            |start| solve(&build_solver(&format!("solver={name} {start}")), &instance, 9).tour[0];
        assert_eq!((first(""), first("start=50")), (0, 5));
        let error = build_solver(&format!("solver={name} start=5")).check(&instance).unwrap_err();
        assert_eq!(error.to_string(), "start: in points, no city has the name or id \"5\"");
    }
}

#[test]
fn check_validates_instance_dependent_settings() {
    let elitist = build_solver("replacement=generational population=1n elites=10");
    assert_eq!(elitist.check(&build_points(11)), Ok(()));
    let error = GaError::TooManyElites { elite_count: 10, population: 10 };
    assert_eq!(elitist.check(&build_points(10)), Err(error.into()));

    for (pairs, expected) in [
        ("replacement=comma offspring=9n", "90 offspring are too few"),
        ("replacement=plus offspring=1e9", "1000000000 offspring are too many"),
        ("replacement=diverse population=300n", "at most 5000 individuals"),
        ("population=1n islands=6", "too small for 6 islands"),
        ("population=1e6 islands=20000", "20000 islands are too many"),
    ] {
        let error = build_solver(pairs).check(&build_points(10)).expect_err(pairs);
        assert!(error.to_string().contains(expected), "{pairs}: {error}");
    }

    let fixed = build_points(10).with_fixed_edges(vec![(0, 1)]).unwrap();
    for name in ["ga", "nn"] {
        let monitor = Monitor::new(&fixed, &Budget::of_evaluations(1));
        let error = build_solver(&format!("solver={name}")).solve(monitor, 1, None).unwrap_err();
        assert_eq!(
            error,
            SolveError::Unsupported {
                solver: name,
                feature: "fixed edges",
                instance: "points".into()
            }
        );
    }
}

#[test]
fn prebuilt_pool_does_not_change_the_result() {
    let (instance, solver) = (build_points(60), build_solver("init=heuristics heuristics=nn"));
    let pool = solver.pool_recipe(&instance).unwrap().build(&instance, &mut || false);
    let monitor = Monitor::new(&instance, &Budget::of_evaluations(2000));
    let shared = solver.solve(monitor, 1, Some(&pool)).unwrap();
    assert_eq!(shared.tour, solve(&solver, &instance, 2000).tour);
}

#[test]
fn stop_rules_parse_and_format_by_key() {
    for (key, valid, canonical, invalid) in [
        ("time_limit", "1.50s", "1.5", "0"),
        ("cpu_limit", "2", "2", "-1"),
        ("evaluations", "2e3", "2000", "1.5"),
        ("generations", "3N", "3n", "x"),
        ("stall", "n", "1n", "0"),
        ("target", "7_542", "7542", "inf"),
    ] {
        let mut budget = Budget::default();
        set_budget(&mut budget, key, valid).unwrap();
        assert_eq!(set_budget(&mut budget, key, invalid).unwrap_err().key(), key);
        assert_eq!(budget_values(&budget), [(key, canonical.to_owned())]);
    }
}

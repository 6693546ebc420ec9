//! Custom replacement schemes, observers, and operators that read the population.

use evotsp_solver::ga_core::survival::{Candidates, Fate, ReplaceParent};
use evotsp_solver::ga_core::{Birth, Observer, Survival};
use evotsp_solver::model::{Budget, City, Instance, Monitor, Outcome, Rng};
use evotsp_solver::operators::representation::Path;
use evotsp_solver::operators::*;
use evotsp_solver::{Description, Registry, SolveError};

use crate::custom_operators::build_solver_with;
use crate::{build_points, build_solver};

const CITY_COUNT: usize = 20;

/// A replacement scheme with the defect that its suffix names.
#[derive(Clone)]
struct DefectiveReplacement(String);

impl Survival for DefectiveReplacement {
    fn judge(&mut self, _: &Birth, population: &dyn Members, _: &mut Rng) -> Fate {
        match self.0.as_str() {
            "rank" => Fate::Replace(population.size()),
            "panic" => panic!("no decision"),
            _ => Fate::Wait,
        }
    }

    fn births(&self, _: usize) -> usize {
        if self.0 == "empty" { 0 } else { 5 }
    }

    fn choose_survivors(&mut self, _: &Candidates, survives: &mut [bool], _: &mut Rng) {
        survives.fill(true);
    }
}

/// An inversion that joins a random city to its nearest neighbour.
#[derive(Clone, Default)]
struct JoinNearest {
    nearest: Vec<usize>,
}

impl PathMutation for JoinNearest {
    fn check(&self, instance: &Instance) -> Result<(), String> {
        if instance.is_symmetric() { Ok(()) } else { Err("it needs symmetric costs".into()) }
    }

    fn prepare(&mut self, instance: &Instance, _: &mut dyn FnMut() -> bool) {
        for city in 0..instance.cities() {
            let others = (0..instance.cities()).filter(|&other| other != city);
            self.nearest.push(others.min_by_key(|&other| instance.distance(city, other)).unwrap());
        }
    }

    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng) {
        assert_eq!(self.nearest.len(), path.len(), "it is prepared once for each run");
        path.rotate_left(rng.below(path.len()));
        let nearest = C::new(self.nearest[path[0].index()]);
        let position = path.iter().position(|&city| city == nearest).unwrap();
        path[1..=position].reverse();
    }
}

/// As a selection, it picks the individuals with the lowest first cities. As a crossover, it copies the
/// longest individual.
#[derive(Clone)]
struct PopulationReader;

fn select_lowest_first_cities(population: &dyn Members) -> [usize; 2] {
    let mut ranks: Vec<_> = (0..population.size()).collect();
    ranks.sort_by_key(|&rank| population.path(rank).at(0));
    [ranks[0], ranks[1]]
}

impl Selection for PopulationReader {
    fn select(&mut self, _: &[i64], _: &mut Rng) -> usize {
        unreachable!("a run passes the population")
    }

    fn select_among(&mut self, population: &mut dyn Members, _: &mut Rng) -> [usize; 2] {
        select_lowest_first_cities(population)
    }
}

impl<C: City> Crossover<C, Path> for PopulationReader {
    fn cross(&mut self, _: [&Individual<C, Path>; 2], _: &mut Child<C, Path>, _: &mut Context<C>) {
        unreachable!("a run passes the population")
    }

    fn cross_among(
        &mut self,
        _: [&Individual<C, Path>; 2],
        population: &dyn Members,
        offspring: &mut Child<C, Path>,
        _: &mut Context<C>,
    ) {
        let longest = population.path(population.size() - 1);
        for (slot, city) in offspring.write_path().iter_mut().zip(longest.iter()) {
            *slot = C::new(city);
        }
    }
}

fn build_registry() -> Registry {
    let describe = |name| Description::new(name, "").version(1);
    let mut registry = Registry::default();
    registry.add_replacement(describe("my-parent"), |_| Ok(ReplaceParent));
    let faulty = describe("faulty").with_suffix::<String>(Some("surplus"));
    registry
        .add_replacement(faulty, |arguments| Ok(DefectiveReplacement(arguments.suffix().unwrap())));
    registry.add_path_mutation(describe("join"), |_| Ok(JoinNearest::default()));
    registry.add_selection(describe("peek"), |_| Ok(PopulationReader));
    registry.add_crossover(describe("peek"), |_| Ok(PopulationReader));
    registry
}

/// Calls a closure for each offspring.
struct CallbackObserver<F>(F);

impl<F: FnMut(&Birth, &dyn Members)> Observer for CallbackObserver<F> {
    fn born(&mut self, offspring: &Birth, population: &dyn Members) {
        (self.0)(offspring, population);
    }
}

/// Creates 300 offspring, and calls `callback` for each.
fn run_observed(
    pairs: &str,
    mut callback: impl FnMut(&Birth, &dyn Members),
) -> Result<Outcome, SolveError> {
    let (instance, mut offspring_count) = (build_points(CITY_COUNT), 0);
    let mut observer = CallbackObserver(|offspring: &Birth, population: &dyn Members| {
        offspring_count += 1;
        callback(offspring, population);
    });
    let monitor = Monitor::new(&instance, &Budget::of_evaluations(300));
    let solver = build_solver_with(&build_registry(), pairs).unwrap();
    let outcome = solver.solve_observed(monitor, 1, None, Some(&mut observer))?;
    assert_eq!(offspring_count, 300);
    Ok(outcome)
}

#[test]
fn custom_replacement_matches_built_in_in_every_representation() {
    for crossover in ["ox", "opx", "hx", "rk-opx"] {
        let built_in = build_solver(&format!("crossover={crossover} replacement=parent"));
        let custom =
            run_observed(&format!("crossover={crossover} replacement=my-parent"), |_, _| {});
        assert_eq!(
            custom.unwrap().tour,
            crate::solve(&built_in, &build_points(CITY_COUNT), 300).tour
        );
        assert!(built_in.capabilities().supports_observer);
    }
    assert!(!build_solver("solver=eax").capabilities().supports_observer);
    let rows = build_registry().list();
    assert!(rows.iter().any(|row| (row.key, row.name) == ("replacement", "my-parent")));
}

#[test]
fn invalid_replacement_result_fails_the_run_with_its_name() {
    for (text, expected) in [
        ("faulty:rank", "chose to replace rank 100, expected a rank below 100"),
        ("faulty:panic", "panicked: no decision"),
        ("faulty:empty", "requested 0 offspring per generation, expected at least 1"),
        ("faulty", "chose 105 survivors, expected 100"),
    ] {
        let error = run_observed(&format!("replacement={text}"), |_, _| {}).unwrap_err();
        assert_eq!(error.to_string(), format!("the replacement faulty {expected}"));
    }
}

#[test]
fn identity_includes_the_suffix_or_its_default() {
    let identity = |pairs| build_solver_with(&build_registry(), pairs).unwrap().identity();
    assert_eq!(identity("replacement=faulty"), identity("replacement=faulty:surplus"));
    assert_ne!(identity("replacement=faulty"), identity("replacement=faulty:rank"));
}

#[test]
fn operator_prepares_for_or_rejects_an_instance() {
    let instance = build_points(CITY_COUNT);
    let assert_joins_nearest = |offspring: &Birth, _: &dyn Members| {
        let (city, next) = (offspring.path.at(0), offspring.path.at(1));
        let others = (0..CITY_COUNT).filter(|&other| other != city);
        let min_distance = others.map(|other| instance.distance(city, other)).min();
        assert_eq!(Some(instance.distance(city, next)), min_distance);
    };
    run_observed("mutation=join mutation_rate=1", assert_joins_nearest).unwrap();

    let asymmetric = Instance::from_matrix("atsp", 4, (0..16).collect()).unwrap();
    let error = build_solver_with(&build_registry(), "mutation=join")
        .unwrap()
        .check(&asymmetric)
        .unwrap_err();
    assert_eq!(error.to_string(), "the mutation join cannot run on atsp: it needs symmetric costs");
}

#[test]
fn selection_and_crossover_receive_the_population() {
    let assert_parents_match = |offspring: &Birth, population: &dyn Members| {
        assert_eq!(offspring.parents, select_lowest_first_cities(population));
    };
    run_observed("selection=peek", assert_parents_match).unwrap();
    let assert_copies_longest = |offspring: &Birth, population: &dyn Members| {
        assert_eq!(offspring.path, population.path(99));
    };
    run_observed("crossover=peek mutation=none", assert_copies_longest).unwrap();
}

#[test]
fn fingerprint_replaces_the_executable_hash_in_the_identity() {
    let identity = |fingerprint| {
        let mut registry = Registry::default();
        let description = Description::new("x", "").fingerprint(fingerprint);
        registry.add_replacement(description, |_| Ok(ReplaceParent));
        build_solver_with(&registry, "replacement=x").unwrap().identity()
    };
    assert!(identity("9f2c").ends_with(";replacement=x;replacement@\"9f2c\";solver=ga"));
    assert_ne!(identity("9f2c"), identity("9f2d"));
}

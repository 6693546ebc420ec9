//! Custom operators that another program registers.

use evotsp_solver::model::{Budget, City, Monitor, Outcome, Rng};
use evotsp_solver::operators::crossover::Ox;
use evotsp_solver::operators::mutation::Inversion;
use evotsp_solver::operators::representation::{Adjacency, Ordinal, Path};
use evotsp_solver::operators::selection::Rank;
use evotsp_solver::operators::*;
use evotsp_solver::{Description, Parameter, Registry, SettingError, Settings, SolveError, Solver};

use crate::build_points;

const CITY_COUNT: usize = 20;
const VALUE: Parameter<usize> = Parameter::new("corrupt_value", "007", "The value to write");

/// Writes a value over the first gene of a copy of the first parent.
#[derive(Clone)]
struct CorruptingOperator(usize);

impl<C: City, R: Representation<Gene<C> = C>> Crossover<C, R> for CorruptingOperator {
    fn cross(
        &mut self,
        parents: [&Individual<C, R>; 2],
        offspring: &mut Child<C, R>,
        context: &mut Context<C>,
    ) {
        offspring.copy_from(parents[0]);
        let genes = if R::HAS_GENOME {
            offspring.edit_genome(&mut context.rng)
        } else {
            offspring.edit_path()
        };
        genes[0] = C::new(self.0);
    }
}

impl PathMutation for CorruptingOperator {
    fn mutate_path<C: City>(&mut self, path: &mut [C], _: &mut Rng) {
        path[0] = path[self.0];
    }
}

impl Selection for CorruptingOperator {
    fn select(&mut self, _: &[i64], _: &mut Rng) -> usize {
        self.0
    }
}

fn build_registry() -> Registry {
    let describe = |name| Description::new(name, "").version(1);
    let mut registry = Registry::default();
    registry.add_crossover(describe("my-ox"), |_| Ok(Ox));
    registry.add_path_mutation(describe("my-inversion"), |_| Ok(Inversion));
    registry.add_selection(describe("my-rank"), |_| Ok(Rank::default()));
    registry.add_crossover::<Path, _>(describe("corrupt").with(&VALUE), |arguments| {
        Some(CorruptingOperator(arguments.get(&VALUE)))
            .filter(|corrupt| corrupt.0 < 100)
            .ok_or("too large".into())
    });
    registry
        .add_crossover::<Ordinal, _>(describe("overrun"), |_| Ok(CorruptingOperator(CITY_COUNT)));
    registry.add_crossover::<Adjacency, _>(describe("loop"), |_| Ok(CorruptingOperator(0)));
    registry.add_path_mutation(describe("twice"), |_| Ok(CorruptingOperator(1)));
    registry.add_mutation::<Path, _>(describe("crash"), |_| Ok(CorruptingOperator(CITY_COUNT)));
    registry.add_selection(describe("out-of-range"), |_| Ok(CorruptingOperator(100)));
    registry
}

pub fn build_solver_with(registry: &Registry, pairs: &str) -> Result<Solver, SettingError> {
    let mut settings = Settings::default();
    for (key, value) in pairs.split_whitespace().filter_map(|pair| pair.split_once('=')) {
        settings.set_key(registry.key(key)?, value)?;
    }
    Solver::new(&settings, registry)
}

fn solve_custom(pairs: &str) -> Result<Outcome, SolveError> {
    let (instance, budget) = (build_points(CITY_COUNT), Budget::of_evaluations(2000));
    build_solver_with(&build_registry(), pairs).unwrap().solve(
        Monitor::new(&instance, &budget),
        1,
        None,
    )
}

#[test]
fn guard_does_not_change_the_result() {
    for crossover in ["ox", "opx", "hx", "rk-opx"] {
        let built_in = solve_custom(&format!("crossover={crossover} selection=rank")).unwrap();
        let crossover = crossover.replace("ox", "my-ox");
        let custom =
            solve_custom(&format!("crossover={crossover} mutation=my-inversion selection=my-rank"));
        assert_eq!(custom.unwrap().tour, built_in.tour, "{crossover}");
    }
}

#[test]
fn invalid_result_fails_the_run_with_the_operator_name() {
    for (pairs, expected) in [
        (
            "crossover=corrupt",
            "crossover corrupt produced an invalid offspring: city 7 is visited twice",
        ),
        (
            "crossover=corrupt corrupt_value=20",
            "corrupt produced an invalid offspring: city 20 does not",
        ),
        (
            "crossover=overrun",
            "overrun produced an invalid offspring: genes are not a valid ordinal",
        ),
        ("crossover=loop", "loop produced an invalid offspring: city 0 is visited twice"),
        ("crossover=hx mutation=twice", "the mutation twice produced an invalid offspring"),
        ("mutation=crash", "the mutation crash panicked: index out of bounds"),
        (
            "selection=out-of-range",
            "the selection out-of-range chose [100, 1], expected two distinct ranks",
        ),
    ] {
        let error = solve_custom(pairs).unwrap_err().to_string();
        assert!(error.contains(expected), "{pairs}: {error}");
    }
}

#[test]
fn parameter_applies_only_to_its_operator() {
    let build = |pairs| build_solver_with(&build_registry(), pairs);
    let default = build("crossover=corrupt").unwrap();
    assert_eq!(default.values().last(), Some(&("corrupt_value", "7".into())));
    assert_eq!(default.identity(), build("crossover=corrupt corrupt_value=+7").unwrap().identity());
    assert_ne!(default.identity(), build("crossover=corrupt corrupt_value=8").unwrap().identity());

    let unused = build("corrupt_value=8").unwrap();
    assert_eq!(unused.unused()[0].reason, "the crossover is not corrupt");
    assert_eq!(unused.identity(), crate::build_solver("solver=ga").identity());
    for (pairs, expected) in [
        ("corrupt_value=x", "invalid corrupt_value \"x\""),
        ("corrupt_valeu=1", "did you mean \"corrupt_value\""),
        ("crossover=corrupt corrupt_value=100", "invalid crossover \"corrupt\": too large"),
        ("crossover=hx mutation=crash", "crash is for path genomes"),
    ] {
        let error = build(pairs).unwrap_err().to_string();
        assert!(error.contains(expected), "{pairs}: {error}");
    }
}

#[test]
fn operator_version_changes_the_identity() {
    let identity = |version: Option<u32>| {
        let mut registry = Registry::default();
        let description = version.into_iter().fold(Description::new("x", ""), Description::version);
        registry.add_crossover(description, |_| Ok(Ox));
        build_solver_with(&registry, "crossover=x").unwrap().identity()
    };
    let [first, second, unversioned] = [Some(1), Some(2), None].map(identity);
    assert!(first != second && first != unversioned && unversioned.contains("crossover@"));
    assert_eq!([first, unversioned], [Some(1), None].map(identity));
}

#[test]
fn registration_panics_on_duplicate_or_malformed_name() {
    const LIMIT: Parameter<u8> = Parameter::new("time_limit", "1", "");
    const INVALID: Parameter<u8> = Parameter::new("x_size", "many", "");
    let describe = |name| Description::new(name, "").version(1);
    for (description, expected) in [
        (describe("first"), "called first already"),
        (describe("My OX"), "lower-case"),
        (describe("x").with(&VALUE), "begin with x_"),
        (describe("time").with(&LIMIT), "called time_limit already"),
        (describe("x").with(&INVALID), "invalid default"),
    ] {
        let add = || {
            let mut registry = Registry::default();
            registry.add_crossover(describe("first"), |_| Ok(Ox));
            registry.add_crossover(description, |_| Ok(Ox));
        };
        let panic = std::panic::catch_unwind(add).unwrap_err();
        assert!(evotsp_solver::panic_message(&*panic).contains(expected), "{expected}");
    }
}

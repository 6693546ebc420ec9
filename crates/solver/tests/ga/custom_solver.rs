//! Solvers that another program registers.

use evotsp_solver::model::{Budget, Ends, Instance, Monitor, Outcome, Rng, Tour};
use evotsp_solver::{Algorithm, Description, Parameter, Registry, RunContext, SolveError};

use crate::custom_operators::build_solver_with;
use crate::{build_points, build_solver, solve};

const DEFECT: Parameter<String> = Parameter::new("sampling_defect", "none", "");

/// Random sampling, with the `defect` that a test selects.
struct Sampling {
    defect: String,
}

impl Algorithm for Sampling {
    fn solve(&self, mut monitor: Monitor, context: RunContext) -> Result<Outcome, SolveError> {
        let (instance, mut rng) = (monitor.instance(), Rng::new(context.seed));
        let mut order = Tour::canonical(instance.cities()).into_vec();
        let mut best_order = order.clone();
        while monitor.next_evaluation() {
            rng.shuffle(&mut order);
            if monitor.offer(instance.cost(&order)) {
                best_order.clone_from(&order);
            }
        }
        let tour = match self.defect.as_str() {
            "panic" => panic!("index out of bounds"),
            "error" => return Err(SolveError::Custom("no licence".into())),
            "short" => Tour::canonical(3),
            "last" => Tour::new(order).unwrap(),
            _ => Tour::new(best_order).unwrap(),
        };
        let mut outcome = monitor.finish(tour);
        outcome.length -= f64::from(self.defect == "length");
        Ok(outcome)
    }
}

fn build_registry(description: Description) -> Registry {
    let mut registry = Registry::default();
    registry.add_solver(description, |reader, _| Ok(Sampling { defect: DEFECT.read(reader)? }));
    registry
}

fn describe_sampling() -> Description {
    Description::new("sampling", "random tours").with(&DEFECT).version(1)
}

#[test]
fn custom_solver_is_listed_and_runs_within_its_budget() {
    let registry = build_registry(describe_sampling());
    assert!(registry.list().iter().any(|row| (row.key, row.name) == ("solver", "sampling")));
    let sampling = build_solver_with(&registry, "solver=sampling start=5").unwrap();
    let outcome = solve(&sampling, &build_points(20), 100);
    assert_eq!((outcome.evaluations, outcome.tour[0]), (100, 4));
    assert_eq!(outcome.trace.last().unwrap().length, outcome.length);
    assert!(sampling.ignores_budget_key("generations") && sampling.default_budget().is_timed());
}

#[test]
fn parameter_implies_its_solver_and_is_unused_by_others() {
    let registry = build_registry(describe_sampling());
    let implied = build_solver_with(&registry, "sampling_defect=none").unwrap();
    assert_eq!(implied.identity(), "v1;sampling_defect=none;solver=sampling;solver@1");
    let other = build_solver_with(&registry, "solver=nn sampling_defect=none").unwrap();
    assert_eq!(other.unused()[0].key, "sampling_defect");
}

#[test]
fn custom_solver_shadows_a_built_in_one_with_another_identity() {
    let shadow =
        build_solver_with(&build_registry(Description::new("auto", "").version(8)), "").unwrap();
    assert_ne!(shadow.identity(), build_solver("").identity());
    assert_eq!(solve(&shadow, &build_points(8), 7).evaluations, 7);
}

#[test]
fn unsupported_instance_is_rejected_by_name() {
    let sampling =
        build_solver_with(&build_registry(describe_sampling()), "solver=sampling").unwrap();
    for (instance, expected) in [
        (build_points(5).with_fixed_edges(vec![(0, 1)]).unwrap(), "fixed edges"),
        (build_points(5).with_ends(Ends::default()).unwrap(), "open paths"),
        (Instance::from_matrix("", 2, vec![0, 1, 2, 0]).unwrap(), "asymmetric costs"),
    ] {
        let actual = sampling.check(&instance).unwrap_err().to_string();
        assert!(actual.contains("solver sampling") && actual.contains(expected), "{actual}");
    }
}

#[test]
fn invalid_result_fails_the_run() {
    let (registry, instance) = (build_registry(describe_sampling()), build_points(20));
    for (defect, expected) in [
        ("panic", "the solver sampling panicked: index out of bounds"),
        ("error", "no licence"),
        ("short", "returned a tour of 3 cities, expected 20"),
        ("last", "offered the length"),
        ("length", "reported the length"),
    ] {
        let sampling = build_solver_with(&registry, &format!("sampling_defect={defect}")).unwrap();
        let monitor = Monitor::new(&instance, &Budget::of_evaluations(100));
        let actual = sampling.solve(monitor, 1, None).unwrap_err().to_string();
        assert!(actual.contains(expected), "{actual}");
    }
}

//! The declared solvers and types of the keys match their use.

use evotsp_solver::operators::selection::Random;
use evotsp_solver::{BUDGET_KEYS, Description, Kind, Parameter, Registry, Settings};

use crate::{build_solver, list_values};

#[test]
fn key_declares_exactly_the_solvers_that_read_it() {
    for name in list_values("solver") {
        let all_in_use = "replacement=generational init=heuristics open=true start=1 end=2";
        let mut values = build_solver(&format!("solver={name} {all_in_use}")).values();
        values.extend(build_solver(&format!("solver={name} replacement=plus islands=2")).values());
        for key in Settings::KEYS {
            let is_read = values.iter().any(|(read, _)| *read == key.name);
            let is_declared = key.solvers.is_empty() || key.solvers.contains(&name);
            assert_eq!(is_read, is_declared, "{} in {name}", key.name);
        }
    }
}

#[test]
fn only_ga_keys_imply_the_ga() {
    let implied = ["population=9", "local_search=lk", "children=9", "open=true", "start=1"];
    assert_eq!(implied.map(|pair| build_solver(pair).name()), ["ga", "ga", "auto", "auto", "auto"]);
}

#[test]
fn keys_declare_their_value_kinds() {
    const FRACTION: Parameter<f64> = Parameter::new("custom_fraction", "0.5", "");
    const SIZE: Parameter<std::num::NonZeroU8> = Parameter::new("custom_size", "2", "");
    const TAG: Parameter<String> = Parameter::new("custom_tag", "1", "");
    let mut registry = Registry::default();
    let description = Description::new("custom", "").with(&FRACTION).with(&SIZE).with(&TAG);
    registry.add_selection(description, |_| Ok(Random));
    for (name, kind) in [
        ("crossover", Kind::Text),
        ("population", Kind::IntegerOrText),
        ("elites", Kind::Integer),
        ("open", Kind::Boolean),
        ("time_limit", Kind::Number),
        ("custom_fraction", Kind::Number),
        ("custom_size", Kind::Integer),
        ("custom_tag", Kind::Text),
    ] {
        let key = registry.keys().chain(BUDGET_KEYS).find(|key| key.name == name).unwrap();
        assert_eq!(key.kind, kind, "{name}");
    }
}

/// A change here invalidates that solver's stored runs.
#[test]
fn identity_begins_with_the_combined_version_of_the_code_that_runs() {
    for (pairs, expected) in [
        ("solver=auto", "v8;"),
        ("solver=eax", "v6;"),
        ("solver=local-search", "v3;"),
        ("solver=ga", "v1;"),
        ("init=heuristics", "v1;"),
        ("local_search=2-opt", "v3;"),
        ("solver=savings", "v1;"),
    ] {
        let actual = build_solver(pairs).identity();
        assert!(actual.starts_with(expected), "{actual}");
    }
}

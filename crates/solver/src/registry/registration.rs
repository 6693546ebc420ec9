//! Registers built-in and custom solvers and operators.

use std::sync::Arc;

use evotsp_ga_core::Survival;
use evotsp_keys::{Key, SettingError};
use evotsp_operators::{Crossover, Mutation, PathMutation, Representation, Selection};

use super::description::{Arguments, Description, is_same_name};
use super::engine::Engine;
use super::entry::{Build, Entry, Role};
use super::erased::ErasedOperator;
use super::table::{BuildSolver, Registry, SolverEntry};
use crate::algorithm::Algorithm;
use crate::budget::BUDGET_KEYS;
use crate::settings::{SOLVER, SettingsReader};

/// In each method, `build` creates the operator from its parameter values, or returns an error message.
/// Every run gets a clone. A custom operator's results are validated, and an invalid result or a panic
/// ends the run with [`SolveError::Operator`](crate::SolveError::Operator).
///
/// A custom solver or operator shadows a built-in one of the same name.
///
/// # Panics
/// Each method panics if a name is taken or malformed, or a parameter's default does not parse.
impl Registry {
    /// Adds a solver, as a value of the setting `solver`. `build` [reads](crate::Parameter::read) its
    /// parameters, and may build other solvers from the registry that it is given.
    pub fn add_solver<A: Algorithm>(
        &mut self,
        description: Description,
        build: impl Fn(&mut SettingsReader, &Self) -> Result<A, SettingError> + Send + Sync + 'static,
    ) {
        let build = move |reader: &mut SettingsReader, registry: &Self| {
            Ok(Arc::new(build(reader, registry)?) as _)
        };
        self.add_solver_entry(description, Arc::new(build));
    }

    /// The part of [`Self::add_solver`] that is compiled once for all solvers.
    fn add_solver_entry(&mut self, mut description: Description, build: Arc<BuildSolver>) {
        assert!(description.suffix.is_none(), "a solver takes parameters, but no suffix");
        let has_name = |entry: &SolverEntry| is_same_name(entry.description.name, description.name);
        self.solvers.retain(|entry| !(entry.is_built_in && has_name(entry)));
        check_name(&description, SOLVER.0, self.solvers.iter().any(has_name));
        self.check_parameters(&description);
        for parameter in &mut description.parameters {
            parameter.solvers = &[];
        }
        self.solvers.push(SolverEntry { description, is_built_in: false, build });
    }

    /// Adds a crossover for genomes of representation `R`.
    pub fn add_crossover<R, X>(
        &mut self,
        description: Description,
        build: impl Fn(&Arguments) -> Result<X, String> + Send + Sync + 'static,
    ) where
        R: Representation,
        X: Crossover<u16, R> + Crossover<u32, R> + Clone + Send + Sync + 'static,
    {
        self.add(
            description,
            Role::Crossover(Engine::new::<R>()),
            build,
            ErasedOperator::from_crossover::<R, X>,
        );
    }

    /// Adds a mutation for genomes of representation `R`.
    pub fn add_mutation<R, M>(
        &mut self,
        description: Description,
        build: impl Fn(&Arguments) -> Result<M, String> + Send + Sync + 'static,
    ) where
        R: Representation,
        M: Mutation<u16, R> + Mutation<u32, R> + Clone + Send + Sync + 'static,
    {
        self.add(
            description,
            Role::Mutation(Some(R::NAME)),
            build,
            ErasedOperator::from_mutation::<R, M>,
        );
    }

    /// Adds a mutation of paths, which works with every built-in representation.
    pub fn add_path_mutation<M: PathMutation + Clone + Send + Sync + 'static>(
        &mut self,
        description: Description,
        build: impl Fn(&Arguments) -> Result<M, String> + Send + Sync + 'static,
    ) {
        self.add(description, Role::Mutation(None), build, ErasedOperator::from_path_mutation);
    }

    /// Adds a selection.
    pub fn add_selection<S: Selection + Clone + Send + Sync + 'static>(
        &mut self,
        description: Description,
        build: impl Fn(&Arguments) -> Result<S, String> + Send + Sync + 'static,
    ) {
        self.add(description, Role::Selection, build, ErasedOperator::from_selection);
    }

    /// Adds a replacement scheme, as a value of the setting `replacement`.
    pub fn add_replacement<S: Survival + Clone + Send + Sync + 'static>(
        &mut self,
        description: Description,
        build: impl Fn(&Arguments) -> Result<S, String> + Send + Sync + 'static,
    ) {
        self.add(description, Role::Replacement, build, ErasedOperator::from_survival);
    }

    fn add<T: 'static>(
        &mut self,
        description: Description,
        role: Role,
        build: impl Fn(&Arguments) -> Result<T, String> + Send + Sync + 'static,
        erase: fn(T) -> ErasedOperator,
    ) {
        self.add_entry(description, role, Arc::new(move |arguments| build(arguments).map(erase)));
    }

    /// The part of [`Self::add`] that is compiled once for all operators.
    fn add_entry(&mut self, description: Description, role: Role, build: Arc<Build>) {
        let has_name = |entry: &Entry| entry.is_named(role.key(), description.name);
        self.entries.retain(|entry| !(entry.is_built_in && has_name(entry)));
        let is_reserved = matches!(role, Role::Mutation(_)) && description.name == "none";
        check_name(&description, role.key(), is_reserved || self.entries.iter().any(has_name));
        self.check_parameters(&description);
        self.entries.push(Entry { description, role, is_built_in: false, build });
    }

    fn check_parameters(&self, description: &Description) {
        for (index, parameter) in description.parameters.iter().enumerate() {
            let (name, prefix) = (parameter.name, description.name.replace('-', "_") + "_");
            let has_prefix = is_identifier(name, '_') && name.starts_with(&prefix);
            assert!(
                has_prefix,
                "the parameter {name:?} must be in lower case and begin with {prefix}"
            );
            let mut others = self.keys().chain(BUDGET_KEYS).chain(&description.parameters[..index]);
            assert!(others.all(|key| key.name != name), "there is a setting called {name} already");
            if let Err(message) = parameter.canonical(parameter.default.unwrap_or_default()) {
                panic!("invalid default: {message}");
            }
        }
        if let Some(suffix) = description.suffix
            && let Some(Err(message)) = suffix.default.map(suffix.canonical)
        {
            panic!("invalid default for the suffix of {}: {message}", description.name);
        }
    }
}

/// Panics if a name in `description` is malformed, or if `is_taken` as a value of `key`.
fn check_name(Description { name, aliases, .. }: &Description, key: Key, is_taken: bool) {
    for name in aliases.iter().chain([name]) {
        let is_valid = is_identifier(&name.replace('_', "-"), '-');
        assert!(is_valid, "{name:?} must be lower-case letters, digits and hyphens");
    }
    assert!(!is_taken, "there is a {} called {name} already", key.name);
}

/// Whether `name` is a lower-case letter, followed by such letters, digits and `separator`.
fn is_identifier(name: &str, separator: char) -> bool {
    name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == separator)
}

//! Validates the results of custom operators, which the GA loop would otherwise trust.
//!
//! An error unwinds to [`catch_operator_error`], so the loop needs no error path for built-in
//! operators.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use evotsp_ga_core::survival::{Candidates, Fate};
use evotsp_ga_core::{Birth, GaError, Survival};
use evotsp_model::{City, Instance, Rng};
use evotsp_operators::{
    Child, Context, Crossover, Individual, Members, Mutation, Representation, Selection,
};

use crate::error::{SolveError, panic_message};

/// Calls `function`, and returns the error if a guard inside it raises one.
pub(super) fn catch_operator_error<T>(function: impl FnOnce() -> T) -> Result<T, SolveError> {
    match catch_unwind(AssertUnwindSafe(function)) {
        Ok(result) => Ok(result),
        Err(panic) => match panic.downcast::<SolveError>() {
            Ok(error) => Err(*error),
            Err(other) => resume_unwind(other),
        },
    }
}

/// The unwind payload of [`fail_run`].
struct FailurePayload(String);

/// Ends a custom operator's run with [`SolveError::Operator`]. Unlike a panic, it prints nothing.
/// `message` follows the operator's name, as in "found no edge to cut".
pub fn fail_run(message: String) -> ! {
    resume_unwind(Box::new(FailurePayload(message)))
}

/// Identifies an operator or solver in error messages.
#[derive(Clone, Copy)]
pub(super) struct OperatorId {
    pub key: &'static str,
    pub name: &'static str,
}

impl OperatorId {
    pub fn build_error(self, message: String) -> SolveError {
        SolveError::Operator { key: self.key, name: self.name, message }
    }

    pub fn reject_instance(self, instance: &Instance, reason: &str) -> SolveError {
        self.build_error(format!("cannot run on {}: {reason}", instance.name()))
    }

    fn fail(self, message: String) -> ! {
        resume_unwind(Box::new(self.build_error(message)))
    }

    /// Calls `function`, and converts a panic or a [`fail_run`] to this operator's error.
    pub fn call_guarded<T>(self, function: impl FnOnce() -> T) -> T {
        catch_unwind(AssertUnwindSafe(function)).unwrap_or_else(|panic| self.fail_with_panic(panic))
    }

    /// Not generic, so that it is compiled once for all guarded calls.
    #[cold]
    fn fail_with_panic(self, panic: Box<dyn Any + Send>) -> ! {
        match panic.downcast::<FailurePayload>() {
            Ok(payload) => self.fail(payload.0),
            Err(panic) => self.fail(format!("panicked: {}", panic_message(&*panic))),
        }
    }
}

/// A wrapper that validates every result of `operator`.
pub(super) struct Guard<T: ?Sized> {
    id: OperatorId,
    operator: Box<T>,
    visited: Vec<bool>,
}

impl<T: ?Sized> Guard<T> {
    pub fn new(id: OperatorId, operator: Box<T>) -> Self {
        Self { id, operator, visited: Vec::new() }
    }

    fn validate_offspring<C: City, R: Representation>(
        &mut self,
        offspring: &mut Child<C, R>,
        city_count: usize,
    ) {
        self.visited.resize(city_count, false);
        if let Err(reason) = self.id.call_guarded(|| offspring.check(&mut self.visited)) {
            self.id.fail(format!("produced an invalid offspring: {reason}"));
        }
    }

    fn validate_pair(&self, pair: [usize; 2], population_size: usize) -> [usize; 2] {
        let [first, second] = pair;
        if first == second || first.max(second) >= population_size {
            self.id.fail(format!(
                "chose {pair:?}, expected two distinct ranks below {population_size}"
            ));
        }
        pair
    }
}

impl<C: City, R: Representation> Crossover<C, R> for Guard<dyn Crossover<C, R>> {
    fn cross(
        &mut self,
        parents: [&Individual<C, R>; 2],
        offspring: &mut Child<C, R>,
        context: &mut Context<C>,
    ) {
        self.id.call_guarded(|| self.operator.cross(parents, offspring, context));
        self.validate_offspring(offspring, parents[0].path().len());
    }

    fn cross_among(
        &mut self,
        parents: [&Individual<C, R>; 2],
        population: &dyn Members,
        offspring: &mut Child<C, R>,
        context: &mut Context<C>,
    ) {
        self.id.call_guarded(|| self.operator.cross_among(parents, population, offspring, context));
        self.validate_offspring(offspring, parents[0].path().len());
    }

    fn check(&self, instance: &Instance) -> Result<(), String> {
        self.id.call_guarded(|| self.operator.check(instance))
    }

    fn prepare(&mut self, instance: &Instance, should_stop: &mut dyn FnMut() -> bool) {
        self.id.call_guarded(|| self.operator.prepare(instance, should_stop));
    }
}

impl<C: City, R: Representation> Mutation<C, R> for Guard<dyn Mutation<C, R>> {
    fn mutate(
        &mut self,
        offspring: &mut Child<C, R>,
        fitter_parent: &Individual<C, R>,
        context: &mut Context<C>,
    ) {
        self.id.call_guarded(|| self.operator.mutate(offspring, fitter_parent, context));
        self.validate_offspring(offspring, fitter_parent.path().len());
    }

    fn check(&self, instance: &Instance) -> Result<(), String> {
        self.id.call_guarded(|| self.operator.check(instance))
    }

    fn prepare(&mut self, instance: &Instance, should_stop: &mut dyn FnMut() -> bool) {
        self.id.call_guarded(|| self.operator.prepare(instance, should_stop));
    }
}

impl Selection for Guard<dyn Selection> {
    fn select(&mut self, costs: &[i64], rng: &mut Rng) -> usize {
        self.select_pair(costs, rng)[0]
    }

    fn select_pair(&mut self, costs: &[i64], rng: &mut Rng) -> [usize; 2] {
        let pair = self.id.call_guarded(|| self.operator.select_pair(costs, rng));
        self.validate_pair(pair, costs.len())
    }

    fn select_among(&mut self, population: &mut dyn Members, rng: &mut Rng) -> [usize; 2] {
        let pair = self.id.call_guarded(|| self.operator.select_among(population, rng));
        self.validate_pair(pair, population.size())
    }

    fn check(&self, instance: &Instance) -> Result<(), String> {
        self.id.call_guarded(|| self.operator.check(instance))
    }

    fn prepare(&mut self, instance: &Instance, should_stop: &mut dyn FnMut() -> bool) {
        self.id.call_guarded(|| self.operator.prepare(instance, should_stop));
    }
}

impl Survival for Guard<dyn Survival> {
    fn judge(&mut self, offspring: &Birth, population: &dyn Members, rng: &mut Rng) -> Fate {
        let decision = self.id.call_guarded(|| self.operator.judge(offspring, population, rng));
        let population_size = population.size();
        if let Fate::Replace(rank) = decision
            && rank >= population_size
        {
            self.id.fail(format!(
                "chose to replace rank {rank}, expected a rank below {population_size}"
            ));
        }
        decision
    }

    fn births(&self, population_size: usize) -> usize {
        let offspring_count = self.id.call_guarded(|| self.operator.births(population_size));
        if offspring_count == 0 {
            self.id.fail("requested 0 offspring per generation, expected at least 1".into());
        }
        offspring_count
    }

    fn choose_survivors(&mut self, candidates: &Candidates, survives: &mut [bool], rng: &mut Rng) {
        self.id.call_guarded(|| self.operator.choose_survivors(candidates, survives, rng));
        let survivor_count = survives.iter().filter(|&&survives| survives).count();
        let population_size = candidates.members.size();
        if survivor_count != population_size {
            self.id.fail(format!("chose {survivor_count} survivors, expected {population_size}"));
        }
    }

    fn check_size_on(&self, population_size: usize, instance: &Instance) -> Result<(), GaError> {
        self.id.call_guarded(|| self.operator.check_size_on(population_size, instance))
    }

    fn check_size(&self, population_size: usize) -> Result<(), GaError> {
        self.id.call_guarded(|| self.operator.check_size(population_size))
    }

    fn check(&self, instance: &Instance) -> Result<(), String> {
        self.id.call_guarded(|| self.operator.check(instance))
    }

    fn prepare(&mut self, instance: &Instance, should_stop: &mut dyn FnMut() -> bool) {
        self.id.call_guarded(|| self.operator.prepare(instance, should_stop));
    }
}

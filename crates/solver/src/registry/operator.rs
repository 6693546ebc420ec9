//! An operator that the settings select.

use evotsp_ga_core::{GaError, Survival};
use evotsp_model::City;
use evotsp_operators::{Crossover, Mutation, Representation, Selection};

use super::erased::ErasedOperator;
use super::guard::{Guard, OperatorId, catch_operator_error};

/// A configured operator. Each run takes a clone, which is wrapped in a guard unless it is built in.
#[derive(Clone)]
pub(crate) struct Operator {
    pub(super) erased: ErasedOperator,
    pub(super) id: OperatorId,
    pub(super) is_built_in: bool,
}

impl Operator {
    /// The name that users type.
    pub fn name(&self) -> &'static str {
        self.id.name
    }

    pub fn is_built_in(&self) -> bool {
        self.is_built_in
    }

    /// Whether it is a mutation that supports the representation `R`.
    pub(super) fn is_mutation_for<R: Representation>(&self) -> bool {
        self.erased.downcast_clone::<dyn Mutation<u16, R>>().is_some()
    }

    /// Validates the population `size` for this replacement scheme. A panic is ignored here, and
    /// reported by its runs.
    pub fn check_size(&self, size: usize) -> Result<(), GaError> {
        catch_operator_error(|| self.survival().check_size(size)).unwrap_or(Ok(()))
    }

    pub(super) fn crossover<C: City, R: Representation>(&self) -> Box<dyn Crossover<C, R>> {
        self.instantiate::<dyn Crossover<C, R>>(|guard| guard)
    }

    pub(super) fn mutation<C: City, R: Representation>(&self) -> Box<dyn Mutation<C, R>> {
        self.instantiate::<dyn Mutation<C, R>>(|guard| guard)
    }

    pub(super) fn selection(&self) -> Box<dyn Selection> {
        self.instantiate::<dyn Selection>(|guard| guard)
    }

    pub(super) fn survival(&self) -> Box<dyn Survival> {
        self.instantiate::<dyn Survival>(|guard| guard)
    }

    /// `as_trait` is an unsizing cast: generic code cannot express that a guard implements its
    /// operator's trait.
    fn instantiate<T: ?Sized + 'static>(&self, as_trait: fn(Box<Guard<T>>) -> Box<T>) -> Box<T> {
        let operator =
            self.erased.downcast_clone().expect("the role was validated with the settings");
        if self.is_built_in { operator } else { as_trait(Box::new(Guard::new(self.id, operator))) }
    }
}

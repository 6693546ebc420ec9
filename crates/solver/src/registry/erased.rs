//! Type erasure of an operator's representation and city index type, until a run selects them.

use std::any::Any;
use std::sync::Arc;

use evotsp_ga_core::Survival;
use evotsp_operators::representation::{Adjacency, Ordinal, Path, RandomKey};
use evotsp_operators::{Crossover, Mutation, PathMutation, Representation, Selection};

/// The bounds that let any thread clone an operator for its run.
pub(super) trait Shared: Clone + Send + Sync + 'static {}
impl<T: Clone + Send + Sync + 'static> Shared for T {}

/// Receives an empty `Option<Box<dyn Trait>>`, and fills it with a clone of the operator if that
/// implements the trait.
type Filler = dyn Fn(&mut dyn Any) + Send + Sync;

/// An operator of any kind.
#[derive(Clone)]
pub(super) struct ErasedOperator(Arc<Filler>);

impl ErasedOperator {
    /// Returns a clone of the operator, if it implements the trait object type `T`.
    pub fn downcast_clone<T: ?Sized + 'static>(&self) -> Option<Box<T>> {
        let mut slot: Option<Box<T>> = None;
        (self.0)(&mut slot);
        slot
    }

    pub fn from_crossover<R: Representation, X>(crossover: X) -> Self
    where
        X: Crossover<u16, R> + Crossover<u32, R> + Shared,
    {
        Self(Arc::new(move |slot| {
            fill_slot::<dyn Crossover<u16, R>>(slot, || Box::new(crossover.clone()));
            fill_slot::<dyn Crossover<u32, R>>(slot, || Box::new(crossover.clone()));
        }))
    }

    pub fn from_mutation<R: Representation, M>(mutation: M) -> Self
    where
        M: Mutation<u16, R> + Mutation<u32, R> + Shared,
    {
        Self(Arc::new(move |slot| fill_mutation_slot::<R, M>(slot, &mutation)))
    }

    pub fn from_path_mutation<M: PathMutation + Shared>(mutation: M) -> Self {
        Self(Arc::new(move |slot| {
            fill_mutation_slot::<Path, M>(slot, &mutation);
            fill_mutation_slot::<Ordinal, M>(slot, &mutation);
            fill_mutation_slot::<Adjacency, M>(slot, &mutation);
            fill_mutation_slot::<RandomKey, M>(slot, &mutation);
        }))
    }

    pub fn from_selection<S: Selection + Shared>(selection: S) -> Self {
        Self(Arc::new(move |slot| fill_slot::<dyn Selection>(slot, || Box::new(selection.clone()))))
    }

    pub fn from_survival<S: Survival + Shared>(survival: S) -> Self {
        Self(Arc::new(move |slot| fill_slot::<dyn Survival>(slot, || Box::new(survival.clone()))))
    }
}

/// Fills `slot` with `copy`, if it is a slot for a `T`.
fn fill_slot<T: ?Sized + 'static>(slot: &mut dyn Any, copy: impl FnOnce() -> Box<T>) {
    if let Some(slot) = slot.downcast_mut::<Option<Box<T>>>() {
        *slot = Some(copy());
    }
}

fn fill_mutation_slot<R: Representation, M>(slot: &mut dyn Any, mutation: &M)
where
    M: Mutation<u16, R> + Mutation<u32, R> + Shared,
{
    fill_slot::<dyn Mutation<u16, R>>(slot, || Box::new(mutation.clone()));
    fill_slot::<dyn Mutation<u32, R>>(slot, || Box::new(mutation.clone()));
}

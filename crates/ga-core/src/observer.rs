//! The observer interface.

use evotsp_operators::{Cities, Members};

use crate::birth::Birth;

/// Receives the events of a [`Run`](crate::Run), and cannot modify it.
///
/// For each offspring, the methods are called in declaration order. Each does nothing by default.
pub trait Observer {
    /// Called once with the current population when the observer is attached.
    fn started(&mut self, _population: &dyn Members) {}

    /// Called with the offspring after crossover, or after it was copied from its first parent, and
    /// before mutation and local search.
    fn crossed(&mut self, _parents: [Cities; 2], _offspring: Cities) {}

    /// Called after the offspring is evaluated and before replacement, so the parents' ranks are valid.
    fn born(&mut self, _birth: &Birth, _population: &dyn Members) {}

    /// Called after replacement, which includes survivor selection if the offspring ended a generation.
    fn stepped(&mut self, _step: &Step, _population: &dyn Members) {}

    /// Called at the end of each generation. Generations are numbered from 1.
    fn generation_ended(&mut self, _generation: u64, _population: &dyn Members) {}

    /// Called with the final population, which excludes any offspring that are still buffered.
    fn finished(&mut self, _population: &dyn Members) {}
}

/// The result of one call of [`Run::step`](crate::Run::step).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// The number of offspring created so far, including this step's.
    pub evaluations: u64,
    /// The number of offspring that entered the population in this step. Buffered offspring are counted
    /// in the last step of their generation.
    pub entered: usize,
    /// Whether the step's offspring was the last of a generation.
    pub ends_generation: bool,
}

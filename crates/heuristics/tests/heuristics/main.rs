//! Tests the heuristics against the thesis's examples and against reference implementations.

mod agreement;
mod examples;
mod instances;
mod pool;
mod reference;
mod stopping;

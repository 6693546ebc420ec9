//! The model through its public interface.

mod instances;
mod monitor;
mod real;

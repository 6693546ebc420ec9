//! The errors of running a solver on an instance.

use std::any::Any;

use evotsp_ga_core::GaError;
use evotsp_model::CityError;

/// An unsupported instance, an invalid input or a failed run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "the error messages document the variants")]
pub enum SolveError {
    #[error(
        "the solver {solver} cannot run on {instance}: it does not support {feature}; use the built-in solver auto"
    )]
    Unsupported { solver: &'static str, feature: &'static str, instance: String },
    /// An error message from a custom solver.
    #[error("{0}")]
    Custom(String),
    #[error("{key}: in {instance}, {cause}")]
    City { instance: String, key: &'static str, cause: CityError },
    #[error("start and end conflict with the fixed edges of {instance}")]
    Ends { instance: String },
    #[error("the initial tour {0}")]
    InitialTour(String),
    #[error(
        "invalid population {population} for eax: expected 2 to {limit} for {city_count} cities"
    )]
    EaxPopulation { population: u64, city_count: usize, limit: u64 },
    #[error(
        "{} of {instance} that avoids the forbidden edges; the best uses {count}, one from {from} to {to}{}",
        if *proven { "there is no tour" } else { "found no tour" },
        if *proven { "" } else { ". If there is one, the solver auto may find it, given more time" }
    )]
    NoTour { instance: String, proven: bool, count: usize, from: String, to: String },
    #[error("the {key} {name} {message}")]
    Operator { key: &'static str, name: &'static str, message: String },
    #[error(transparent)]
    Ga(#[from] GaError),
    /// Detected without a search. `reason` describes the `cities`, which are zero-based indexes here.
    #[error("there is no tour of {instance} that avoids the forbidden edges: {reason}")]
    Infeasible { instance: String, reason: String, cities: Vec<usize> },
}

/// Returns the message of a caught `panic`.
pub fn panic_message(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

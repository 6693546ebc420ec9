#![doc = include_str!("../README.md")]

mod candidates;
mod chain;
mod coincident;
mod costs;
mod double_bridge;
mod graph;
mod kick_origins;
mod links;
mod moves;
mod order;
mod patching;
mod queue;
mod regions;
mod search;
mod start;
mod worker_pool;

pub use candidates::{Candidate, MAX_CANDIDATES};
pub use coincident::CoincidentCities;
pub use costs::{Costs, ReducedCosts, RegionCosts};
pub use evotsp_model as model;
pub use graph::Graph;
pub use moves::Moves;
pub use regions::{Region, RegionResult, RegionShape, Regions};
pub use search::Search;
// Used by `evotsp-eax`; not part of the documented API.
#[doc(hidden)]
pub use worker_pool::WorkerPool;

#[doc(hidden)]
pub use evotsp_model::with_distance;

#![doc = include_str!("../README.md")]

pub mod survival;

mod birth;
mod deme;
mod error;
mod evaluation_counter;
mod ga;
mod initial_population;
mod islands;
mod local_search;
mod memory_limit;
mod observer;
mod offspring_buffer;
mod params;
mod population;
mod ranking;
mod rotation;
mod run;

pub use birth::Birth;
pub use error::GaError;
pub use evotsp_model as model;
pub use evotsp_operators as operators;
pub use ga::Ga;
pub use islands::{IslandOperators, Islands};
pub use local_search::LocalSearch;
pub use observer::{Observer, Step};
pub use params::Params;
pub use run::Run;
pub use survival::Survival;

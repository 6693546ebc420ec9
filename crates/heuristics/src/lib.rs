#![doc = include_str!("../README.md")]

mod city_list;
mod city_set;
mod embedding;
mod float;
mod fragments;
mod heuristic;
mod insertion;
mod midpoint_tree;
mod nearest_neighbour;
mod pool;
mod quick;
mod semidynamic_tree;
mod stop_check;

pub use evotsp_model as model;
pub use heuristic::Heuristic;
pub use pool::Pool;
pub use quick::quick_tour;
// Used by `evotsp-bound`; not part of the documented API.
#[doc(hidden)]
pub use embedding::Embedding;

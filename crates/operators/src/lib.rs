#![doc = include_str!("../README.md")]

pub mod crossover;
pub mod mutation;
pub mod representation;
pub mod selection;

mod city_set;
mod context;
mod cyclic;
mod delta_evaluator;
mod edge_table;
mod individual;
mod members;
mod nearest;
mod sampling;
mod scan;
mod union_graph;
mod unvisited;
mod work_limit;

pub use context::{Context, Scratch};
pub use crossover::Crossover;
pub use delta_evaluator::DeltaEvaluator;
pub use evotsp_model as model;
pub use individual::{Child, Individual};
pub use members::{Cities, Members};
pub use mutation::{Mutation, PathMutation};
pub use representation::Representation;
pub use selection::Selection;

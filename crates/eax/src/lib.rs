#![doc = include_str!("../README.md")]

mod ab_cycles;
mod block2;
mod crossover;
mod entropy;
mod evolution;
mod incumbent;
mod individual;
mod merge;
mod offspring;
mod population;
mod regions;
mod segments;
mod workspace;

pub use evolution::Eax;
pub use evotsp_local_search as local_search;
pub use evotsp_model as model;

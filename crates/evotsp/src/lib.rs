#![doc = include_str!("../README.md")]

mod answer;
mod assess;
mod batch;
mod city_selector;
mod contents;
mod control;
mod cores;
mod error;
mod output_file;
#[cfg(feature = "plans")]
pub mod plans;
mod problem;
#[cfg(feature = "reports")]
pub mod reports;
mod request;
mod route_files;
mod sample_file;
mod signature;
mod solve;
#[cfg(feature = "tuning")]
pub mod tuning;

pub use answer::{Answer, Setting};
pub use assess::assess;
pub use batch::{Batch, BatchFiles, BatchResults, Checkpoint, solve_batch};
pub use city_selector::CitySelector;
pub use contents::Contents;
pub use control::Control;
pub use cores::count_available_cores;
pub use error::Error;
pub use evotsp_datasets as datasets;
pub use evotsp_input::{BatchInstance, Reading};
pub use evotsp_model as model;
pub use evotsp_model::{Progress, StopReason, Tour};
pub use evotsp_places::{Format, Route};
pub use evotsp_solver as solver;
pub use evotsp_solver::bound::BoundProgress;
pub use evotsp_solver::{Registry, Sample, Scalar};
pub use evotsp_text::{Mention, spelled};
pub use evotsp_tsplib as tsplib;
pub use output_file::OutputFile;
pub use problem::Problem;
pub use request::Request;
pub use route_files::RouteFiles;
pub use sample_file::SampleFile;
pub use solve::{lower_bound, share_threads, solve, solve_many, solve_many_until, solve_with};

/// Includes the manual's page on this crate, so that its examples run as doctests.
#[cfg(all(doctest, feature = "reports"))]
#[doc = include_str!("../../../docs/rust.md")]
struct Manual;

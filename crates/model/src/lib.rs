#![doc = include_str!("../README.md")]

pub mod spatial;

mod budget;
mod city;
mod deadline;
mod distance;
mod instance;
mod metric;
mod monitor;
mod outcome;
mod path_cost;
mod point;
mod poll_interval;
mod rng;
mod simd;
mod tour;
mod trace;

pub use budget::{Budget, Count, CountError};
pub use city::City;
pub use deadline::Deadline;
pub use distance::{Distance, Distances, Matrix, Plane, Space};
pub use instance::{CityError, CostPurpose, Ends, Instance, InstanceError};
pub use metric::Metric;
pub use monitor::{Monitor, Phase};
pub use outcome::{Outcome, Progress, StopReason};
pub use point::Point;
pub use rng::Rng;
pub use simd::Simd;
pub use tour::{Tour, TourError};

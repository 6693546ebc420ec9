//! Decomposes a large cycle into regions, which can be improved sequentially or in parallel.

mod cover;
mod descent;
mod pipeline;
mod segmented_tour;
mod sweep;

pub use cover::RegionShape;
pub use pipeline::RegionResult;
pub use sweep::{Region, Regions};

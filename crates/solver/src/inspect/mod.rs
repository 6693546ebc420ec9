//! Population diagnostics for a run of the classic GA.

mod entropy;
mod inheritance;
mod sample;
mod sampler;

pub use sample::Sample;
pub use sampler::Sampler;

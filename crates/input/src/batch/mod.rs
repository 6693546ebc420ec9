//! Files of many instances, as used in machine learning.

#[cfg(feature = "npy")]
mod array;
mod file;
mod instance;
mod lines;
mod options;
mod selection;
pub(crate) mod tours;

#[cfg(feature = "npy")]
pub use array::write_tours_as_array;
pub use file::Batch;
pub use instance::BatchInstance;

//! Solving a file of many instances, with a checkpoint from which an aborted run resumes.

mod checkpoint;
mod files;
mod input;
mod solve;

pub use self::checkpoint::Checkpoint;
pub use self::files::{BatchFiles, BatchResults};
pub use self::input::Batch;
pub use self::solve::solve_batch;

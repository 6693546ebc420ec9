//! End-to-end tests of the executable, each in a temporary directory and without network access.

#[cfg(unix)]
mod batch_resume;
mod batches;
mod commands;
mod getting_started;
mod imported_results;
mod input_formats;
mod overwriting;
#[cfg(unix)]
mod plan_resume;
mod plans;
mod population_samples;
mod reader_fixtures;
mod reference_lengths;
#[cfg(unix)]
mod results_directory;
#[cfg(unix)]
mod signals;
#[cfg(unix)]
mod simd;
#[cfg(unix)]
mod slurm;
mod solve;
mod tables;
mod test_dir;
mod tuning;

//! Tunes settings by iterated racing.

pub(crate) mod ablation;
mod csv_format;
mod csv_tables;
mod evaluator;
mod instance_files;
pub(crate) mod pipeline;
pub(crate) mod race;
mod race_runner;
pub(crate) mod space;
pub(crate) mod tuning;
pub(crate) mod winner;

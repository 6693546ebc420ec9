#![doc = include_str!("../README.md")]

mod configuration;
mod error;
mod estimate;
mod experiment;
mod fingerprint;
mod import;
mod overrides;
mod plan;
mod plan_instance;
mod record;
mod runner;
mod shard;
mod slurm_resources;
mod slurm_scripts;
mod statistics;
mod stop_rules;
mod store;
mod stored_samples;
mod study;
mod target;
mod trace;
mod tune;

pub use error::{Error, ErrorKind};
pub use estimate::{WorkEstimate, Workload};
pub use evotsp_datasets as datasets;
pub use evotsp_places::Reading;
pub use evotsp_solver as solver;
pub use experiment::{Experiment, PlanSize};
pub use overrides::Overrides;
pub use plan::{Plan, build_schema};
pub use record::{Claims, InstanceInfo, Record, Results, Solution, Study, TracePoint};
pub use runner::events::{Event, RaceSummary, RunOptions, RunSummary};
pub use shard::Shard;
pub use slurm_resources::Slurm;
pub use slurm_scripts::Submission;
pub use statistics::{Question, Statistics};
pub use target::Target;
pub use toml;
pub use tune::ablation::{Ablation, AblationChange};
pub use tune::pipeline::TuningResult;
pub use tune::tuning::Tuning;
// Used by the other crates of this workspace only.
#[doc(hidden)]
pub use {error::PathConflict, store::generated_files::GeneratedFiles};

//! Runs experiment plans, locally or on a cluster. Requires the feature `plans`.
//!
//! [`run`] executes the runs that are not yet stored, and returns all runs as a [`Study`]. A [`Job`]
//! separates the steps, so that a program can estimate, observe and interrupt the work.
//!
//! ```
//! use evotsp::datasets::generate;
//! use evotsp::plans::{self, Options, Plan};
//!
//! let text = r#"
//!     instances = ["towns"]
//!     seeds = 3
//!     budget = { evaluations = 500 }
//!     matrix = [{ crossover = ["ox", "hx"] }]
//! "#;
//! let plan = Plan::from_text(text, ".").with_instance("towns", generate::uniform(30, 1));
//! # let directory = tempfile::tempdir()?;
//! let study = plans::run(&plan, &Options::new().out(directory.path()))?;
//! for record in &study.plans[0].records {
//!     println!("{} with seed {}: {:?}", record.settings["crossover"], record.seed, record.result);
//! }
//! assert_eq!(study.plans[0].records.len(), 6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod fetch;
pub(crate) mod job;
pub(crate) mod options;
mod slurm;
mod template;
pub(crate) mod watch;

pub use evotsp_experiments::{
    Claims, Event, Experiment, InstanceInfo, Overrides, Plan, PlanSize, Question, RaceSummary,
    Record, Results, RunSummary, Shard, Slurm, Solution, Statistics, Study, Submission, Target,
    TracePoint, WorkEstimate, Workload, build_schema, toml,
};

pub use self::fetch::{copy_mirror, resolve_instances};
pub use self::job::{Job, Outcome, run};
pub use self::options::Options;
pub use self::slurm::{SubmitOutput, submit};
pub use self::template::{SCHEMA_FILE, write_plan_template};
pub use self::watch::Watch;

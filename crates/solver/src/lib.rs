#![doc = include_str!("../README.md")]

mod algorithm;
mod algorithms;
mod budget;
mod builtin;
mod endpoints;
mod error;
mod feasibility;
mod identity;
mod inspect;
mod key;
mod memetic;
mod parallel;
mod pool;
mod registry;
mod run;
mod settings;
mod solver;
mod value;
mod version;

pub use algorithm::{Algorithm, Capabilities, RunContext, SeedUse};
pub use budget::{BUDGET_KEYS, budget_values, set_budget};
pub use error::SolveError;
// For this workspace's other crates.
#[doc(hidden)]
pub use error::panic_message;
pub use evotsp_bound as bound;
pub use evotsp_ga_core as ga_core;
pub use evotsp_heuristics::Pool;
#[doc(hidden)]
pub use evotsp_keys::suggest_name;
pub use evotsp_keys::{Key, Kind, Scalar, SettingError};
pub use evotsp_model as model;
pub use evotsp_operators as operators;
pub use inspect::{Sample, Sampler};
pub use parallel::for_each_index;
pub use pool::PoolRecipe;
pub use registry::{Arguments, Description, Listing, Parameter, Registry, Standalone, fail_run};
pub use run::{RunOptions, RunResult};
pub use settings::{Settings, SettingsReader, Unused};
pub use solver::Solver;

use model::{Budget, Instance, Monitor, Outcome};

/// Returns an optimal or near-optimal tour of `instance`, from the solver `auto` on all cores. It stops
/// at convergence or after 60 s, and fails only if it cannot avoid the forbidden edges.
///
/// ```
/// use evotsp_solver::model::Instance;
///
/// let square = Instance::from_plane("square", &[[0.0, 0.0], [0.5, 0.5], [0.5, 0.0], [0.0, 0.5]])?;
/// assert_eq!(evotsp_solver::solve(&square)?.length, 2.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve(instance: &Instance) -> Result<Outcome, SolveError> {
    let auto =
        Solver::new(&Settings::default(), &Registry::default()).expect("the defaults are valid");
    let thread_count = std::thread::available_parallelism().unwrap_or(std::num::NonZeroUsize::MIN);
    auto.with_threads(thread_count).solve(Monitor::new(instance, &Budget::default()), 1, None)
}

//! The built-in solvers, and the code that they share.

mod auto;
mod construction;
mod eax;
mod exact;
mod fallback;
mod ga;
mod local_search;
mod restarts;
mod search;
mod shared_settings;

pub(crate) use auto::Auto;
pub(crate) use construction::Construction;
pub(crate) use eax::EaxSolver;
pub(crate) use ga::GaSolver;
pub(crate) use local_search::LocalSearchSolver;
pub(crate) use search::DEFAULT_TIME_LIMIT;

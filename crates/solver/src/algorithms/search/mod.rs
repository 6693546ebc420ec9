//! The candidate graph search that `local-search`, `eax` and `auto` share. Their stages depend on the
//! city count and never on the budget, so a longer run extends a shorter one.

mod driver;
mod rescaling;
mod task;

pub(crate) use driver::DEFAULT_TIME_LIMIT;
pub(super) use driver::{CAPABILITIES, SearchDriver, estimate_search_seconds};
pub(super) use task::Task;

//! Solvers and operators by name.

mod description;
mod engine;
mod entry;
mod erased;
mod guard;
mod listing;
mod operator;
mod registration;
mod solver_guard;
mod standalone;
mod suggestion;
mod table;

pub use self::description::{Arguments, Description, Parameter};
pub(crate) use self::engine::{Engine, GaConfig};
pub(crate) use self::entry::Role;
pub use self::guard::fail_run;
pub use self::listing::Listing;
pub(crate) use self::operator::Operator;
pub use self::standalone::Standalone;
pub use self::table::Registry;

//! Parses and validates plans, studies and profiles.

mod axis;
mod budget;
mod control;
mod expand;
mod file;
mod files;
mod gap_target;
mod initial_candidates;
mod instances;
mod keys;
mod limits;
mod matrix;
mod node;
mod paths;
mod profile;
mod read;
mod schema;
mod seeds;
mod source;
mod space;
mod statistics;

mod tune;

pub use self::schema::build_schema;
pub use self::source::Plan;

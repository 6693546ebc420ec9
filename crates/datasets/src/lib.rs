#![doc = include_str!("../README.md")]

mod catalogue;
mod collection;
mod error;
pub mod generate;
mod groups;
mod source;
mod store;

pub use catalogue::{Entry, ProblemType, catalogue, find, find_by_content, find_group};
pub use collection::{BestKnownLengths, Collection};
pub use error::{FetchAttempt, FetchError};
pub use groups::{GROUPS, THESIS_GROUPS, size_class};
pub use store::Store;

//! Tests of every input format through the crate's public interface. All data is synthetic.

mod arrays;
mod edge_lists;
mod geographic;
mod json;
mod matrices;
mod points;
mod properties;
mod round_trips;
mod support;
mod workbooks;

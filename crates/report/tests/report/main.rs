//! Tests of the report files, on synthetic runs.

mod critical_difference;
mod diagnostics;
mod files;
mod findings;
mod instance_table;
mod labels;
mod progress;
mod python;
mod resource_usage;
mod significance;
#[path = "../support/mod.rs"]
mod support;
mod svg_reader;
mod thesis;
